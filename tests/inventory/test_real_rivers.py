import numpy as np
import pandas as pd
import pyogrio
import pyproj
import pytest
import shapely

import fpbrp
from tests.maps import lengths, stored
from tests.support import column


def true_lines(path):
    """The table, its lines in degrees, and their length in km, with nothing of fpbrp's."""
    about, table = pyogrio.read_arrow(path)
    table = table.to_pandas()
    degrees = pyproj.Transformer.from_crs(about["crs"], "EPSG:4326", always_xy=True).transform
    lines = shapely.from_wkb(table[about["geometry_name"] or "wkb_geometry"])
    lines = shapely.transform(shapely.line_merge(lines), degrees, interleaved=False)
    return table, lines, sum(map(pyproj.Geod(ellps="WGS84").geometry_length, lines)) / 1000


def test_new_hope_gives_one_tree_by_attributes_and_by_geometry(reference, write):
    path = reference / "new_hope" / "new_hope.gpkg"
    table, lines, total = true_lines(path)
    # A flowline is within a braid if some of the water from a divergence bypasses it.
    leaving = table.groupby("FromNode")["ToNode"].agg(list).to_dict()
    braided = set()
    for start in (node for node, onward in leaving.items() if len(onward) > 1):
        front = {start}
        while not (len(front) == 1 and front != {start}):
            highest = max(
                front,
                key=lambda node: (
                    table["Hydroseq"][table["FromNode"] == node].min() if node in leaving else 0
                ),
            )
            braided.add(highest)
            front = (front - {highest}) | set(leaving[highest])
    clear = table.index[~table["FromNode"].isin(braided) & (table["LENGTHKM"] > 0.1)]
    sites = np.random.default_rng(1).choice(clear, 300, replace=False)
    xy = shapely.get_coordinates(shapely.line_interpolate_point(lines[sites], 0.5, normalized=True))
    barriers = pd.DataFrame(xy, columns=["longitude", "latitude"]).assign(
        barrier_id=sites, passability=0.5, cost=1
    )
    lon, lat = lines[table["Hydroseq"].idxmin()].coords[-1]
    outlet = write("outlet.csv", f"longitude,latitude\n{lon},{lat}\n")

    by_links = fpbrp.read_inventory(barriers, reaches=path)
    by_lines = fpbrp.read_inventory(
        barriers, reaches=path, outlets=outlet, rivers={"topology": "geometry"}
    )
    assert len(column(by_links, "downstream_id")) > 250
    assert column(by_lines, "downstream_id") == column(by_links, "downstream_id")
    assert column(by_lines, "habitat_fish") == pytest.approx(
        column(by_links, "habitat_fish"), abs=1e-6
    )
    for inventory in (by_links, by_lines):
        above, below, left_out = lengths(inventory)
        assert above == pytest.approx(inventory.barriers["habitat_fish"].sum())
        assert below == pytest.approx(stored(inventory, "basins")["habitat_below"].sum())
        assert above + below + left_out == pytest.approx(total, rel=1e-9)
    assert total == pytest.approx(table["LENGTHKM"].sum(), rel=1e-3)


def test_yamaska_conserves_its_length(reference):
    folder = reference / "yamaska"
    inventory = fpbrp.read_inventory(
        folder / "yam_bar.shp",
        reaches=folder / "yam_riv.shp",
        outlets=folder / "yam_out.shp",
        numbered=True,
        columns={"passability": "pass_1"},
        rules=[{"set": {"cost": 1}}],
    )
    with pytest.warns(UserWarning, match="Measured"):
        total = true_lines(folder / "yam_riv.shp")[2]
    assert len(inventory.barriers) == 14 and sum(lengths(inventory)) == pytest.approx(
        total, rel=1e-9
    )
