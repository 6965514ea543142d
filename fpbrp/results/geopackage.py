"""Results and the review as GeoPackages, in longitude and latitude."""

from collections.abc import Iterator, Mapping
from itertools import compress
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyogrio
import shapely
from numpy.typing import NDArray

from fpbrp.config import columns
from fpbrp.config.column_names import clear_of
from fpbrp.model.evaluation import NO_PROJECTS
from fpbrp.model.problem import Bools, Ints
from fpbrp.network.build import Network
from fpbrp.results.passage import CUT_OFF, places_of_segments, shares, shares_along
from fpbrp.results.thinning import spread
from fpbrp.util.amounts import short
from fpbrp.util.atomic import whole
from fpbrp.util.gis_paths import writable

# A GeoPackage takes under 2,000 columns, and a GIS is slow long before that.
_MOST_COLUMNS, _MOST_VALUES = 500, 50_000_000
_VERSION = "1.2"  # a GIS warns of a version that is newer than itself
Layer = tuple[str, pd.DataFrame, str | None]  # name, rows, and geometry type
Layers = Iterator[Layer]


def write_layers(path: Path, layers: Layers, description: str) -> None:
    with whole(path) as temporary_path, writable(temporary_path) as file:
        for name, table, kind in layers:
            try:
                _write_layer(file, name, table, kind, description)
                # GDAL makes the index as it closes the file, when pyogrio reports no errors.
                found = pyogrio.read_info(file, layer=name)
            except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
                raise OSError(f"{path.name} could not be written: {error}") from error
            has_index = kind is None or found["capabilities"]["fast_spatial_filter"]
            if found["features"] != len(table) or not has_index:
                raise OSError(f"{path.name} was cut short. Is the disk full?")


def _write_layer(
    path: Path, name: str, table: pd.DataFrame, kind: str | None, description: str
) -> None:
    table = clear_of(table, ["fid", "geom"])  # which GDAL keeps for itself
    attributes = table.drop(columns="geometry") if kind else table
    arrow = pa.Table.from_pandas(attributes, preserve_index=False, nthreads=1)
    geometry = {}
    if kind:
        geometry = {"geometry_name": "geometry", "geometry_type": kind, "crs": "EPSG:4326"}
        arrow = arrow.append_column("geometry", pa.array(table["geometry"], pa.binary()))
    pyogrio.write_arrow(
        arrow,
        path,
        layer=name,
        driver="GPKG",
        dataset_options={"VERSION": _VERSION},
        layer_options={"DESCRIPTION": description},
        **geometry,
    )


def plans_to_map(network: Network, cells: pd.DataFrame, n_rows: int) -> dict[str, Ints]:
    """The plans by column name, as many as fit."""
    most = min(_MOST_COLUMNS, _MOST_VALUES // n_rows) // len(network.targets)
    plans: dict[str, Ints] = {}
    for cell in spread(cells, most).itertuples():
        name = f"{cell.weighting}_{short(cell.budget).replace(',', '')}"
        plans[columns.unclaimed(name, plans, "other")] = cell.plan
    return plans


def plan_layers(
    network: Network,
    plans: Mapping[str, Ints],
    review: pd.DataFrame | None,
    segments: pd.DataFrame | None,
) -> Layers:
    problem = network.problem
    barriers = network.barriers.drop(columns=[columns.FILE, columns.ROW, columns.IN_SCOPE])
    added = {name: network.topology[name] for name in ("basin", "barriers_below", "barriers_above")}
    project_ids = network.projects["project_id"].array
    for name, plan in plans.items():
        chosen = np.full(problem.n_barriers, -1)
        chosen[problem.project_barrier[plan]] = plan
        added[f"plan_{name}"] = project_ids.take(chosen, allow_fill=True)
    if network.resident:  # a study with no lines has no other layer to hold them
        added |= _access(network, plans, np.arange(problem.n_barriers), problem.resident, False)
    places = network.places(review)
    barriers = clear_of(barriers, [*added, "geometry"])
    yield _points("barriers", pd.concat([barriers, pd.DataFrame(added)], axis=1), places)
    if segments is None:
        return
    every_target = np.ones_like(problem.resident)
    access = _access(network, plans, places_of_segments(network, segments), every_target, True)
    yield _lines("reaches", pd.concat([segments, pd.DataFrame(access)], axis=1))


def _access(
    network: Network, plans: Mapping[str, Ints], places: Ints, targets: Bools, are_segments: bool
) -> dict[str, NDArray[np.float32]]:
    """A column of shares for each of these targets, today and under each plan."""
    access: dict[str, NDArray[np.float32]] = {}
    for name, plan in {"now": NO_PROJECTS, **plans}.items():
        found = shares(network.problem, plan)[places].astype(np.float32)
        if are_segments and network.problem.decay:  # at the middle of each
            rows = np.flatnonzero(places != CUT_OFF)
            found[rows] = shares_along(network, plan, rows, np.full(len(rows), 0.5))
        for target, share in compress(zip(network.targets, found.T, strict=True), targets):
            access[columns.unclaimed(f"access_{name}_{target}", access, "other")] = share
    return access


def stretch_layers(
    network: Network,
    stretches: pd.DataFrame,
    selections: pd.DataFrame,
    review: pd.DataFrame | None,
    segments: pd.DataFrame | None,
) -> Layers:
    """The answers to `longest_open`. With no lines, a segment is drawn at the barrier below it."""
    places = network.places(review).set_axis(network.barriers["barrier_id"])
    if segments is not None and "geometry" in segments:
        keys = stretches.drop(columns="open_habitat")
        yield _lines("longest_open", keys.merge(segments, on=["basin", "barrier_below"]))
    else:
        yield _points("longest_open", stretches, places.reindex(stretches["barrier_below"]))
    projects = selections[["weighting", "budget", "barrier_id", "project_id", "cost"]]
    yield _points("longest_open_selections", projects, places.loc[projects["barrier_id"]])


def priority_layer(network: Network, listed: pd.DataFrame, review: pd.DataFrame | None) -> Layer:
    rows = pd.Index(network.barriers["barrier_id"]).get_indexer(listed["barrier_id"])
    listed = clear_of(listed, ["geometry"])
    return _points("priorities", listed, network.places(review).iloc[rows])


def review_layers(review: pd.DataFrame, segments: pd.DataFrame, outlets: pd.DataFrame) -> Layers:
    given, snapped = review[["longitude", "latitude"]], review.filter(like="snapped_")
    yield _points("barriers", review, snapped.fillna(given.add_prefix("snapped_")))
    if (moved := snapped.notna().all(axis=1) & (review["distance_m"] > 0)).any():
        lines = shapely.linestrings(np.stack([given[moved], snapped[moved]], axis=1))
        moves = review.loc[moved, ["barrier_id", "distance_m"]].assign(
            geometry=shapely.to_wkb(lines)
        )
        yield _lines("moves", moves)
    yield _lines("reaches", segments)
    yield _points("outlets", outlets, outlets[["longitude", "latitude"]])


def _points(name: str, table: pd.DataFrame, places: pd.DataFrame) -> Layer:
    xy = places.to_numpy(dtype=np.float64)
    known = ~np.isnan(xy).any(axis=1)
    if not known.any():
        return name, table, None
    points = np.full(len(xy), None, dtype=object)
    points[known] = shapely.to_wkb(shapely.points(xy[known]))
    return name, table.assign(geometry=points), "Point"


def _lines(name: str, table: pd.DataFrame) -> Layer:
    return name, table, "LineString" if "geometry" in table else None
