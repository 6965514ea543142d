"""Barriers as points, lines, outlines and text; and those that say twice where they are."""

import pytest
import shapely

import fpbrp
from tests.maps import points, project, said, write_lines, write_outlets, write_shapes
from tests.support import column, errors

# A stem 4 km north from the sea, which a 2 km branch joins from the east after 1 km.
LINES = [[(0, 1000), (0, 0)], [(0, 4000), (0, 1000)], [(2000, 1000), (0, 1000)]]
UTM = "EPSG:32619"


@pytest.fixture
def river(write):
    links = {"reach_id": ["low", "high", "east"], "downstream_reach_id": ["", "low", "low"]}
    return {"reaches": write_lines("r.gpkg", LINES, **links)}


def layer(shape, name="b.gpkg", **fields):
    return write_shapes(name, [shape], barrier_id=["A"], passability=[0], cost=[1], **fields)


def km(inventory):
    return pytest.approx(column(inventory, "habitat_fish")["A"], abs=2e-3)


@pytest.mark.parametrize(
    ("shape", "above"),
    [
        (shapely.LineString([(-20, 3000), (900, 3400)]), 0.9913),
        (shapely.LineString([(40, 3000), (900, 3000)]), 1),
        (shapely.LineString([(30, 1000), (0, 1000)]), 2),
        (shapely.MultiLineString([[(-900, 3000), (-9, 3000)], [(-9, 3000), (5, 3000)]]), 1),
        (shapely.box(-200, 600, 200, 3000), 5.4),
        (shapely.Polygon([(-200, 2000), (200, 2000), (-200, 3000), (200, 3000)]), 2),
        (shapely.MultiPoint([(10, 3000), (700, 3000)]), 1),
    ],
    ids=["crest", "short of it", "culvert", "parts", "reservoir", "invalid outline", "points"],
)
def test_a_shape_is_put_where_the_river_crosses_or_leaves_it(river, shape, above):
    inventory = fpbrp.read_inventory(layer(shape), **river)
    assert km(inventory) == above and "left out" not in said(inventory)


def test_a_crest_across_two_streams_is_put_on_the_larger_with_a_warning(river):
    inventory = fpbrp.read_inventory(layer(shapely.LineString([(-9, 1409), (409, 991)])), **river)
    assert km(inventory) == 2.6 and "Several streams pass" in said(inventory)


@pytest.mark.parametrize(
    ("header", "form", "crs"),
    [
        ("geometry", "{wkt}", None),
        ("WKT", "{wkt}", UTM),
        ("geom", "SRID=32619;{wkt}", None),
        ("the_geom", "{wkb}", UTM),
    ],
)
def test_a_table_may_hold_its_shapes_as_text(river, write, header, form, crs):
    system = UTM if "SRID" in form else crs or "EPSG:4326"
    crest = shapely.linestrings(project([(-9, 3000), (900, 3000)], system))
    cell = form.format(wkt=crest.wkt, wkb=crest.wkb_hex)
    barriers = write("b.csv", f'barrier_id,passability,cost,shape,{header}\nA,0,1,round,"{cell}"\n')
    inventory = fpbrp.read_inventory(barriers, **river, **({"crs": crs} if crs else {}))
    assert km(inventory) == 1 and ("No CRS is named" in said(inventory)) == (system != UTM)


def test_projected_text_with_no_crs_is_refused(river, write):
    barriers = write("b.csv", "barrier_id,passability,cost,wkt\nA,0,1,POINT (500000 4985950)\n")
    assert "CRS is missing" in str(errors(barriers, **river)[0])


@pytest.mark.parametrize("names", [("longitude", "latitude"), ("gps_x", "gps_y")])
def test_columns_are_compared_with_the_geometry(river, names):
    def read(fix, **rivers):
        fields = dict(zip(names, project([fix]).T.tolist(), strict=True))
        columns = dict(zip(("longitude", "latitude"), names, strict=True))
        barriers = layer(shapely.Point(400, 1000), f"{len(rivers)}{fix[0]}.gpkg", **fields)
        return fpbrp.read_inventory(barriers, **river, columns=columns, rivers=rivers)

    stale = read((0, 1300))
    assert km(stale) == 2.7
    assert "500 m away" in said(stale) and "'rivers.place_by: geometry'" in said(stale)
    assert km(read((0, 1300), place_by="geometry")) == 1.6
    assert not read((400, 1005)).warnings


def test_blank_columns_leave_it_to_the_geometry(river):
    barriers = layer(shapely.Point(400, 1000), longitude=[""], latitude=[""])
    assert km(fpbrp.read_inventory(barriers, **river)) == 1.6


def test_a_correction_moves_a_barrier_whatever_else_places_it(river, write):
    ((lon, lat),) = project([(5, 3500)])
    fixes = f"barrier_id,column,value,reason\nA,longitude,{lon},seen\nA,latitude,{lat},seen\n"
    inventory = fpbrp.read_inventory(
        layer(shapely.box(-9, 600, 9, 900)),
        **river,
        corrections=write("fixes.csv", fixes),
        rivers={"place_by": "geometry"},
    )
    assert km(inventory) == 0.5 and not inventory.warnings


def test_an_outlet_s_columns_are_compared_with_its_geometry(write):
    stale = dict(zip(("longitude", "latitude"), project([(0, 4000)]).T.tolist(), strict=True))
    river = {"reaches": write_lines("r.gpkg", LINES)}
    river["outlets"] = write_shapes("o.gpkg", [shapely.Point(0, 0)], **stale)
    dam = points({"A": (0, 3000)})
    assert "4,000 m away" in said(fpbrp.read_inventory(dam, **river))
    assert km(fpbrp.read_inventory(dam, **river, rivers={"place_by": "geometry"})) == 1


@pytest.mark.parametrize(("position", "hint"), [(0.1, True), (0.5, False)])
def test_a_position_is_compared_with_the_coordinates(river, position, hint):
    barriers = points({"A": (20, 3700)}, reach_id="high", position=position)
    text = said(fpbrp.read_inventory(barriers, **river))
    assert "'rivers.place_by: coordinates'" in text and ("start upstream" in text) == hint
    assert km(fpbrp.read_inventory(barriers, **river, rivers={"place_by": "coordinates"})) == 0.3
    assert not fpbrp.read_inventory(barriers.assign(position=0.9), **river).warnings


def test_a_position_that_is_not_used_stops_nothing(river):
    barriers = points({"A": (20, 3700)}, position=2700)
    assert km(fpbrp.read_inventory(barriers, **river, rivers={"place_by": "coordinates"})) == 0.3


@pytest.mark.parametrize("crs", [UTM, "EPSG:26848", "EPSG:5070", "EPSG:3857"])
def test_a_northing_before_its_easting_is_said_to_be_so(write, crs):
    river = {"reaches": write_lines("r.gpkg", LINES), "outlets": write_outlets((0, 0))}
    barriers = points({"A": (0, 500), "B": (0, 3000)})
    barriers[["latitude", "longitude"]] = project([(0, 500), (0, 3000)], crs)
    assert "look swapped in 2 rows" in errors(barriers, **river, crs=crs)[0].problem


def test_swapped_axes_are_noticed_with_no_river_too():
    barriers = points({"A": (0, 500)}, downstream_id="", habitat=1)
    barriers[["latitude", "longitude"]] = project([(0, 500)], UTM)
    assert "look swapped" in said(fpbrp.read_inventory(barriers, crs=UTM))


def test_the_table_s_links_and_habitat_are_compared_with_the_river_s(river):
    barriers = points({"A": (0, 500), "B": (0, 3000)}, downstream_id=["", "A"], habitat=[4.5, 1])
    assert not fpbrp.read_inventory(barriers, **river).warnings
    text = said(fpbrp.read_inventory(barriers.assign(downstream_id=["B", "A"], habitat=1), **river))
    assert "1 row (row 2: none against 'B')" in text and "row 2: 4.500 against 1.000" in text
