"""A synthetic river from a seed, its true barrier network, and the many ways to write it down."""

import json
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyogrio.raw
import pyproj
import shapely
import shapely.ops

from tests.maps import LOCAL, points, project

FORMS = ("links", "reaches", "nodes", "lines")
_SYSTEMS = (LOCAL, "EPSG:4326", "EPSG:3857", "EPSG:26848", "EPSG:5070", "EPSG:32619")
_FORMATS = ("csv", "geojson", "gpkg", "parquet", "shp")
_IDS = ("{}", "{:05}", "No. {}", "55000100{:06}", "{}é")


@dataclass
class Reach:
    line: shapely.LineString  # from head to foot
    below: "str | None"
    head: str  # its nodes
    foot: str
    side: bool = False


@dataclass
class River:
    reaches: dict
    barriers: dict  # each one's reach, and the tenths up it
    shortcut: bool  # whether the side channels are shorter than the main ones

    @property
    def mouths(self):
        return [reach.line.coords[-1] for reach in self.reaches.values() if not reach.below]

    def place(self, barrier):
        name, tenths = self.barriers[barrier]
        return self.reaches[name].line.interpolate(1 - tenths / 10, normalized=True).coords[0]

    def first_below(self, name, tenths):
        while name:
            met = [(at, b) for b, (on, at) in self.barriers.items() if on == name and at < tenths]
            if met:
                return max(met)[1]
            name, tenths = self.reaches[name].below, 11
        return None

    def network(self):
        """Each barrier's next one down, and its km of habitat, by a walk from every tenth."""
        habitat = dict.fromkeys([*self.barriers, None], 0.0)
        for name, reach in self.reaches.items():
            for tenths in range(10):
                habitat[self.first_below(name, tenths + 0.5)] += reach.line.length / 1e4
        return {b: (self.first_below(*place), habitat[b]) for b, place in self.barriers.items()}


def draw_river(random):
    """Two basins of reaches that never cross, each a step north; some pass an island."""
    shortcut, reaches = random.random() < 0.3, {}
    row = [(None, "sea0", (0.0, 0.0)), (None, "sea1", (3000.0, 0.0))]
    for depth in range(1, random.randint(3, 5)):
        counts = [1] if depth == 1 else [0, 1, 2, 2]
        feet = [foot for foot in row for _ in range(random.choice(counts))]
        feet, row = feet if depth != 2 or len(feet) > 1 else [row[0]] * 2, []
        for k, (below, node, foot) in enumerate(feet):
            name, head = f"r{depth}.{k}", (900.0 * k + random.uniform(0, 300), 2000.0 * depth)
            reaches[name] = Reach(shapely.LineString([head, foot]), below, name, node)
            row.append((name, name, head))
    fed = {reach.below for reach in reaches.values()}
    for name, reach in list(reaches.items()):
        if name in fed and reach.below and random.random() < 0.5:
            head, foot = np.array(reach.line.coords)
            bend = shapely.LineString([head, (head + foot) / 2 + (60, 0), foot])
            reach.line, side = (bend, reach.line) if shortcut else (reach.line, bend)
            reaches[f"{name} side"] = Reach(side, reach.below, reach.head, reach.foot, side=True)
    places = {(random.choice(list(reaches)), random.randint(1, 9)) for _ in range(12)}
    pattern = random.choice(_IDS)
    ids = map(pattern.format, random.sample(range(1, 999), len(places)))
    return River(reaches, dict(zip(ids, sorted(places), strict=True)), shortcut)


@dataclass
class Draft:
    """The tables before they are saved, in local metres, so that a fault can be planted."""

    river: River
    form: str
    lines: pd.DataFrame  # the columns that start with _ are not saved
    barriers: pd.DataFrame
    outlets: list
    backwards: bool  # whether any line is drawn upstream
    rivers: dict = field(default_factory=dict)
    reach_columns: dict = field(default_factory=dict)
    barrier_settings: dict = field(default_factory=dict)


def draft(river, form, random):
    lines = _split(river, random)
    share = random.choice([0, 0, 0.1, 0.5, 1])
    turned = pd.Series([random.random() < share for _ in lines.index])
    # A side channel drawn from its middle to both ends would be two brooks: another river.
    for _, rows in lines[lines["rank"] == "Secondary"].groupby("_reach"):
        turned[rows.index[0]] = turned[rows.index[-1]]
    lines["geometry"] = np.where(turned, shapely.reverse(lines["geometry"]), lines["geometry"])
    barriers = pd.DataFrame({"barrier_id": list(river.barriers), "passability": 0.5, "cost": 1})
    needs_outlets = form == "lines" or turned.any() or random.random() < 0.3
    outlets = river.mouths if needs_outlets else []
    drafted = Draft(river, form, lines, barriers, outlets, turned.any())
    if form == "links":
        barriers[["downstream_id", "habitat_fish"]] = list(river.network().values())
        return drafted
    has_forks = (lines["rank"] == "Secondary").any()
    if form == "reaches":
        as_lists = has_forks and random.random() < 0.5
        lines["reach_id"], lines["downstream_reach_id"] = lines["_id"], lines["_link"]
        if as_lists:
            leaving = lines.groupby("_from")["_id"].agg(random.choice([",", ";", ", "]).join)
            lines["downstream_reach_id"] = lines["_to"].map(leaving).fillna("")
        has_forks = as_lists
    elif form == "nodes":
        names = random.choice([("from_node", "to_node"), ("FromNode", "ToNode"), ("a", "b")])
        lines["reach_id"], lines[list(names)] = lines["_id"], lines[["_from", "_to"]]
        if names == ("a", "b"):
            drafted.reach_columns = {"from_node": "a", "to_node": "b"}
        drafted.rivers["topology"] = "nodes"
    if has_forks and (river.shortcut or random.random() < 0.3):
        drafted.rivers["main_path"] = {"rank": "Primary"}
    random.choice([by_coordinates, by_shapes, *[by_position] * (form != "lines")])(drafted, random)
    return drafted


def _split(river, random):
    """A row for each part of each reach, from its head down."""
    rows, pattern = [], random.choice(_IDS)
    for name, reach in river.reaches.items():
        cuts = sorted(random.sample(np.arange(0.05, 1, 0.1).tolist(), random.choice([0, 0, 1, 3])))
        nodes = [reach.head, *(f"{name}/{cut}" for cut in cuts), reach.foot]
        for k, (start, stop) in enumerate(zip([0, *cuts], [*cuts, 1], strict=True)):
            line = shapely.ops.substring(reach.line, start, stop, normalized=True)
            rank = "Secondary" if reach.side else "Primary"
            rows.append((name, start, stop, nodes[k], nodes[k + 1], rank, line))
    names = ["_reach", "_start", "_stop", "_from", "_to", "rank", "geometry"]
    lines = pd.DataFrame(rows, columns=names)
    lines["_id"] = [pattern.format(n) for n in random.sample(range(1, 9999), len(lines))]
    onward = lines.sort_values("rank").drop_duplicates("_from").set_index("_from")["_id"]
    lines["_link"] = lines["_to"].map(onward).fillna("")
    nodes = sorted({*lines["_from"], *lines["_to"]})
    ids = dict(zip(nodes, map(pattern.format, random.sample(range(9999), len(nodes))), strict=True))
    return lines.assign(_from=lines["_from"].map(ids), _to=lines["_to"].map(ids))


def by_coordinates(drafted, random, crs=None):
    crs = crs or random.choice(_SYSTEMS)
    places = list(map(drafted.river.place, drafted.barriers["barrier_id"]))
    drafted.barriers[["longitude", "latitude"]] = project(places, crs)
    drafted.barrier_settings = {"crs": crs}


def by_shapes(drafted, random):
    """Points, crests across the river, and pools above the barrier."""

    def shape(barrier):
        x, y = drafted.river.place(barrier)
        crest = shapely.LineString([(x - 1, y), (x + 4, y)])
        return random.choice([shapely.Point(x, y), crest, shapely.box(x - 2, y, x + 4, y + 1)])

    drafted.barriers["geometry"] = list(map(shape, drafted.barriers["barrier_id"]))


def by_position(drafted, random):
    lines, found = drafted.lines, []
    for name, tenths in drafted.river.barriers.values():
        down = 1 - tenths / 10
        part = lines[(lines["_reach"] == name) & (lines["_stop"] > down)].iloc[0]
        found.append((part["_id"], (part["_stop"] - down) / (part["_stop"] - part["_start"])))
    drafted.barriers["reach_id"], drafted.barriers["position"] = zip(*found, strict=True)


def save(drafted, random):
    """Writes the files in the working folder, and gives the arguments of `read_inventory`."""
    barriers = drafted.barriers.sample(frac=1, random_state=random.randrange(999))
    if "geometry" in barriers:
        file = _save_layer("barriers", barriers, random, ("csv", "geojson", "gpkg", "parquet"))
        settings = {"barriers": file.pop("path"), **file}
    else:
        parts = np.array_split(np.arange(len(barriers)), min(random.randint(1, 2), len(barriers)))
        settings = {"barriers": [f"barriers{n}.csv" for n in range(len(parts))]}
        for name, rows in zip(settings["barriers"], parts, strict=True):
            barriers.iloc[rows].to_csv(name, index=False, sep=random.choice(",;\t"))
        settings |= drafted.barrier_settings
    if drafted.form == "links":
        return settings
    lines = drafted.lines.sample(frac=1, random_state=random.randrange(999))
    lines = lines[[name for name in lines if not name.startswith("_")]]
    formats = _FORMATS
    if max(map(len, lines)) > 10 or not (shapely.get_type_id(lines["geometry"]) == 1).all():
        formats = _FORMATS[:-1]  # a shapefile has short names, and one kind of shape
    settings["reaches"] = [
        _save_layer(f"lines{n}", lines.iloc[rows], random, formats)
        | {"columns": drafted.reach_columns}
        for n, rows in enumerate(np.array_split(np.arange(len(lines)), random.randint(1, 3)))
    ]
    if drafted.outlets:
        outlets = points(dict(enumerate(drafted.outlets)))[["longitude", "latitude"]]
        outlets.to_csv("outlets.csv", index=False)
        settings["outlets"] = random.choice(["outlets.csv", outlets.to_dict("records")])
    return settings | {"rivers": drafted.rivers}


def _save_layer(stem, table, random, formats):
    kind, crs = random.choice(formats), random.choice(_SYSTEMS)
    if "longitude" in table or kind == "geojson":
        crs = "EPSG:4326"
    shapes = shapely.transform(table["geometry"].to_numpy(), lambda xy: project(xy, crs))
    name, table = f"{stem}.{kind}", table.drop(columns="geometry")
    if kind == "csv":
        table.assign(wkt=shapely.to_wkt(shapes, rounding_precision=-1)).to_csv(name, index=False)
        return {"path": name, "crs": crs}
    if kind == "parquet":
        about = {"encoding": "WKB", "crs": pyproj.CRS(crs).to_json_dict()}
        geo = {"geo": json.dumps({"primary_column": "shape", "columns": {"shape": about}})}
        saved = pa.table(table.assign(shape=shapely.to_wkb(shapes)).reset_index(drop=True))
        pq.write_table(saved.replace_schema_metadata(geo), name)
    else:
        values = [table[column].to_numpy() for column in table]
        shape_type = "LineString" if kind == "shp" else "Unknown"
        wkb = shapely.to_wkb(shapes)
        pyogrio.raw.write(name, wkb, values, list(table), geometry_type=shape_type, crs=crs)
    return {"path": name}
