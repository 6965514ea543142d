"""River lines against their own links, outlets and lengths; and layers as people have them."""

import pandas as pd
import pytest
import shapely

import fpbrp
from tests.maps import lengths, points, read_river, said, write_lines, write_outlets, write_shapes
from tests.support import column, errors

LOW, HIGH = [(0, 1000), (0, 0)], [(0, 4000), (0, 1000)]
BROOK = [(5000, 2000), (5000, 0)]
DAM = {"A": (0, 500)}
SEA = {"longitude": -69, "latitude": 45}


def linked(*links):
    return {"reach_id": ["low", "high", "brook"], "downstream_reach_id": list(links)}


def habitat(inventory):
    return pytest.approx(column(inventory, "habitat_fish"), abs=2e-3)


def test_a_link_to_a_distant_reach_is_shown_beside_the_one_that_it_touches(write):
    inventory = read_river([LOW, HIGH, BROOK], DAM, linked("", "brook", ""), outlets=[])
    assert "row 3: 'brook', 5,000 m away, against 'low', which it touches" in said(inventory)


def test_a_link_out_of_the_table_from_a_line_that_goes_on(write):
    fields = {"HYRIV_ID": [1, 2], "NEXT_DOWN": [77, 88]}
    text = said(read_river([LOW, HIGH], DAM, fields, outlets=[]))
    assert "ends on another river, in 1 row (row 3: '88' against '1', which it touches)" in text


@pytest.mark.parametrize(
    ("more", "mend"), [({"segment": [7, 8, 9]}, "{reach_id: segment}"), ({}, "unknown_links")]
)
def test_mapped_links_that_fit_no_id_are_refused(write, more, mend):
    path = write_lines("r.gpkg", [LOW, HIGH, BROOK], id=[1, 2, 3], to=[-1, 7, 8], **more)
    reaches = {"path": path, "columns": {"reach_id": "id", "downstream_reach_id": "to"}}
    (error,) = errors(points(DAM), reaches=reaches)
    assert error.column == "to" and mend in error.mend
    assert habitat(fpbrp.read_inventory(points(DAM), reaches=reaches, unknown_links="mouth")) == {
        "A": 0.5
    }


@pytest.mark.parametrize("way", [1, -1])
def test_an_outlet_shows_which_end_of_a_lone_reach_is_its_mouth(write, way):
    lines, outlets = [LOW, HIGH, BROOK[::way]], [(0, 0), (5000, -20)]
    inventory = read_river(lines, {"B": (5000, 500)}, linked("", "low", ""), outlets)
    assert habitat(inventory) == {"B": 1.5} and not inventory.warnings


def test_a_lone_reach_among_lines_drawn_both_ways_is_a_guess(write):
    inventory = read_river([LOW, HIGH[::-1], BROOK], DAM, linked("", "low", ""), outlets=[])
    assert "a guess which end is the river's mouth, in 1 row (4)" in said(inventory)


TWIGS = [[(500, y), (0, y)] for y in (1500, 2500, 3500)]


@pytest.mark.parametrize(
    ("fields", "outlet", "message"),
    [
        ({}, (0, 1000), "The outlet is where lines meet"),
        ({}, (0, 4000), "The outlet seems to be at a source"),
        (
            {"reach_id": list("abcde"), "downstream_reach_id": ["", *"abbb"]},
            (0, 4000),
            "the end of 'a' against a point 4,000 m from there",
        ),
    ],
)
def test_an_outlet_up_the_river_is_named(write, fields, outlet, message):
    assert message in said(read_river([LOW, HIGH, *TWIGS], DAM, fields, [outlet]))
    assert not read_river([LOW, HIGH, *TWIGS], DAM, fields).warnings


def test_two_rivers_may_share_a_mouth(write):
    assert not read_river([LOW, [(900, 900), (0, 0)]], DAM).warnings


@pytest.mark.parametrize("outlets", [SEA, [SEA], ["outlets.csv", SEA]])
def test_outlets_may_stand_in_the_config(write, outlets):
    write_outlets((5000, 0))
    reaches = write_lines("r.gpkg", [LOW, HIGH, BROOK])
    inventory = fpbrp.read_inventory(points(DAM), reaches=reaches, outlets=outlets, crs="EPSG:4326")
    assert habitat(inventory) == {"A": 3.5}
    assert lengths(inventory)[2] == pytest.approx(0 if "outlets.csv" in outlets else 2, abs=1e-3)


def test_an_outlet_in_the_config_that_is_off_the_river_is_refused(write):
    far = SEA | {"latitude": 44}
    (error,) = errors(points(DAM), reaches=write_lines("r.gpkg", [LOW]), outlets=far)
    assert (error.file, error.problem) == ("inventory.outlets", "No line is within 100 m.")


def test_a_length_is_compared_with_its_line(write):
    given = [LOW, HIGH], DAM, {"length": [1.04, 4]}
    inventory = read_river(*given)
    assert "in 1 row (row 3: 4.000 km against 3.000 km)" in said(inventory)
    assert habitat(inventory) == {"A": 4.52}
    measured = read_river(*given, lengths="lines")
    assert habitat(measured) == {"A": 3.5} and not measured.warnings


def test_a_published_length_is_compared_too_but_the_line_counts(write):
    inventory = read_river([LOW, HIGH], DAM, {"LENGTHKM": [1, 4]})
    assert "That from the line is used" in said(inventory) and habitat(inventory) == {"A": 3.5}


@pytest.mark.parametrize(("amounts", "copied"), [([4, 4], True), ([5, 5], False), ([4, 9], False)])
def test_the_parts_of_a_split_line_may_each_have_all_its_habitat(write, amounts, copied):
    inventory = read_river([LOW, HIGH], DAM, {"habitat": amounts})
    assert ("habitat of the whole in 2 rows" in said(inventory)) == copied


@pytest.mark.parametrize(
    "copy",
    [
        HIGH[::-1],
        [(0.3, 4000), (0.3, 1000)],
        [(0, 3000), (0, 300)],
        [(0.3, 3000), (0.3, 2000)],
    ],
    ids=["reversed", "rounded", "across a joint", "a rounded part"],
)
def test_river_that_is_drawn_twice_counts_once(write, copy):
    inventory = read_river([LOW, HIGH, copy], DAM)
    assert habitat(inventory) == {"A": 3.5} and sum(lengths(inventory)) == pytest.approx(4, 1e-3)
    assert "counts once" in said(inventory) and "side channel" not in said(inventory)


@pytest.mark.parametrize(("name", "km", "counts"), [("high", 3.5, "once"), ("other", 6.5, "twice")])
def test_a_linked_copy_counts_once_only_under_its_own_id(write, name, km, counts):
    fields = linked("", "low", "low") | {"reach_id": ["low", "high", name]}
    inventory = read_river([LOW, HIGH, HIGH], DAM, fields)
    assert habitat(inventory) == {"A": km} and f"counts {counts}" in said(inventory)


def test_each_file_is_told_its_own_length_of_river_that_is_left_out(write):
    files = [write_lines("a.gpkg", [LOW, BROOK]), write_lines("b.gpkg", [[(900, 0), (900, 700)]])]
    text = said(fpbrp.read_inventory(points(DAM), reaches=files, outlets=SEA))
    assert "a.gpkg: 2.000 km" in text and "b.gpkg: 0.700 km" in text


def test_text_in_a_column_stops_the_study_only_if_it_is_used(write):
    fields = {"width": ["3 m", "2-4"], "stream_order": ["2a", "1"], "length": ["long", "3"]}
    assert habitat(read_river([LOW, HIGH], DAM, fields, lengths="lines")) == {"A": 3.5}
    for used in ({"habitat": "area"}, {"limits": {"fish": {"width": {"under": 1}}}}):
        with pytest.raises(fpbrp.InputError, match="'2-4': This is not a number"):
            read_river([LOW, HIGH], DAM, fields, lengths="lines", **used)


def test_points_and_polygons_among_the_lines_are_left_out(write):
    weir, high = shapely.Point(0, 700), shapely.LineString(HIGH)
    shapes = [
        shapely.LineString(LOW),
        weir,
        shapely.GeometryCollection([weir, high]),
        weir.buffer(9),
    ]
    reaches = write_shapes("r.gpkg", shapes, length=["", "3 m", "", ""])
    inventory = fpbrp.read_inventory(points(DAM), reaches=reaches, outlets=SEA)
    assert habitat(inventory) == {"A": 3.5} and "left out, in 2 rows (3, 5)" in said(inventory)


def test_a_polygon_that_a_line_is_linked_to_is_not_left_out(write):
    shapes = [shapely.LineString(LOW), shapely.LineString(HIGH), shapely.Point(0, 1000).buffer(9)]
    reaches = write_shapes("r.gpkg", shapes, **linked("", "brook", "low"))
    (error,) = errors(points(DAM), reaches=reaches)
    assert (error.row, error.problem) == (4, "This is no line.")


def test_an_endorheic_river_is_named_and_can_be_kept():
    reaches = pd.DataFrame({"HYRIV_ID": [1, 2], "NEXT_DOWN": [0, 1], "length": 2, "ENDORHEIC": 1})
    dam = points(DAM, reach_id=1, position=0.5)
    (error,) = errors(dam, reaches=reaches)
    assert "endorheic" in error.problem and "'rivers.endorheic: keep'" in error.mend
    kept = fpbrp.read_inventory(dam, reaches=reaches, rivers={"endorheic": "keep"})
    assert column(kept, "habitat_fish") == {"A": 3}
