"""Barrier networks from river lines and points."""

import json

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyogrio.raw
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import fpbrp
from tests.maps import LOCAL, lengths, points, project, stored, write_lines, write_outlets
from tests.support import column, errors, fewer

# A stem 4 km north from the sea, which a 3 km branch joins from the east after 1 km.
STEM, BRANCH = [(0, 4000), (0, 0)], [(3000, 1000), (0, 1000)]
SITES = {"low": (10, 500), "high": (-10, 3000), "east": (2000, 1010)}
LINKS, NET = {"high": "low", "east": "low"}, {"low": 4.5, "high": 1, "east": 1}


def read(lines, sites=SITES, crs=LOCAL, barriers=None, fields=None, **settings):
    reaches = write_lines("r.gpkg", lines, crs, **fields or {})
    if "outlets" not in settings:
        settings["outlets"] = write_outlets((0, 0))
    barriers = points(sites) if barriers is None else barriers
    return fpbrp.read_inventory(
        barriers, reaches=reaches, **{k: v for k, v in settings.items() if v}
    )


def refusal(*arguments, **settings):
    with pytest.raises(fpbrp.InputError) as caught:
        read(*arguments, **settings)
    return str(caught.value)


def assert_is_the_fork(inventory):
    assert column(inventory, "downstream_id") == LINKS
    assert column(inventory, "habitat_fish") == pytest.approx(NET, abs=2e-3)
    assert lengths(inventory) == pytest.approx([6.5, 0.5, 0], abs=2e-3)


@pytest.mark.parametrize("crs", [LOCAL, "EPSG:4326", "EPSG:3857", "EPSG:26848", "EPSG:5070"])
def test_lengths_and_distances_are_true_in_any_crs(write, crs):
    inventory = read([STEM, BRANCH], crs=crs)
    assert_is_the_fork(inventory)
    assert stored(inventory, "review")["distance_m"].tolist() == pytest.approx([10] * 3, abs=0.2)


@pytest.mark.parametrize(
    "lines",
    [
        [STEM[::-1], BRANCH],
        [STEM, [(0.4, 1000), (3000, 1000)]],
        [STEM, [(3000, 1000), (-0.5, 1000)]],
        [[(0, 0), (0, 999.8)], [(0, 4000), (0.2, 1000.2)], [(3000, 1000), (0.3, 1000)]],
    ],
    ids=["drawn upstream", "falls short", "overshoots", "three ends that miss"],
)
def test_lines_as_people_draw_them(write, lines):
    assert_is_the_fork(read(lines))


@pytest.mark.parametrize(
    "fields",
    [
        {"reach_id": ["s", "b"], "downstream_reach_id": [None, "s"]},
        {"COMID": [1, 2], "Hydroseq": [70, 80], "DnHydroseq": [60, 70], "LENGTHKM": [9, 9]},
        {"NHDPlusID": [55000100000001, 55000100000002], "HydroSeq": [7, 8], "DnHydroSeq": [0, 7]},
        {"HYRIV_ID": [20, 21], "NEXT_DOWN": [0, 20]},
    ],
    ids=["own", "NHDPlus V2", "NHDPlus HR", "HydroRIVERS"],
)
@pytest.mark.parametrize("way", [1, -1])
def test_topology_from_attributes(write, fields, way):
    fields = {k: [own or "" for own in v] if None in v else v for k, v in fields.items()}
    assert_is_the_fork(read([STEM[::way], BRANCH[::way]], fields=fields, outlets=None))


def test_nhdplus_attributes_from_their_own_table_with_a_coastline(write):
    write("vaa.csv", "NHDPlusID,HydroSeq,DnHydroSeq\n1,7,5\n2,8,7\n3,5,0\n")
    fields = {"NHDPlusID": [1, 2, 3], "FType": [460, 460, 566]}
    coast = [(0, 0), (2000, 0)]
    inventory = read([STEM, BRANCH, coast], fields=fields, outlets=None, reach_attributes="vaa.csv")
    assert lengths(inventory) == pytest.approx([6.5, 0.5, 2], abs=1e-3)


def test_a_piece_that_reaches_no_outlet_is_listed_with_its_barrier(write):
    apart = [STEM, [(3000, 1000), (5, 1000)]]
    inventory = read(apart)
    assert lengths(inventory) == pytest.approx([3.5, 0.5, 2.995], abs=1e-4)
    assert stored(inventory, "review")["status"].tolist() == ["no outlet", "placed", "placed"]
    text = "\n".join(inventory.warnings)
    assert "2.995 km of river reach no outlet" in text and "barrier is left out" in text
    assert column(read(apart, rivers={"join_tolerance": 6}), "downstream_id") == LINKS


def test_a_gap_is_not_closed_where_that_would_make_a_loop(write):
    shortcut = [(0, 200), (500, 200), (500, 3500), (0.5, 3500)]
    inventory = read([STEM, shortcut], {"low": (0, 500)})
    assert set(stored(inventory, "segments")["channel"]) == {"main"}


@pytest.mark.parametrize("route", ["geometry", "links"])
def test_the_main_path_carries_the_fish_round_an_island(write, route):
    lines = [[(0, 1000), (0, 0)], [(0, 2000), (0, 1000)], [(0, 3000), (0, 2000)]]
    lines.append([(0, 2000), (500, 2000), (500, 1000), (0, 1000)])
    fields = {"COMID": [1, 2, 3, 4], "Hydroseq": [1, 2, 4, 3], "DnHydroseq": [0, 1, 2, 1]}
    fields["Divergence"] = [0, 1, 0, 2]
    sites = {"main": (0, 1500), "side": (500, 1500), "top": (0, 2500)}
    inventory = read(lines, sites, fields=fields, rivers={"topology": route})
    assert column(inventory, "downstream_id") == {"top": "main"}
    assert column(inventory, "habitat_fish") == pytest.approx(
        {"main": 1, "side": 1, "top": 0.5}, abs=1e-4
    )
    assert stored(inventory, "review")["side_channel"].tolist() == [False, True, False]


def test_the_review_flags_what_a_person_should_look_at(write):
    sites = {
        "fine": (0, 2000),
        "far": (900, 3000),
        "fork": (15, 1001),
        "one": (0, 3000),
        "two": (0, 3002),
    }
    barriers = points(sites, type=["dam", "dam", "culvert", "dam", "culvert"])
    fields = {"stream_order": [6, 2]}
    inventory = read([STEM, BRANCH], barriers=barriers, fields=fields)
    review = stored(inventory, "review").set_index("barrier_id")
    assert review.loc["far", ["status", "distance_m"]].tolist() == [
        "not snapped",
        pytest.approx(900),
    ]
    flags = {
        "same_spot": ["one", "two"],
        "near_confluence": ["fork"],
        "culvert_on_large_river": ["two"],
    }
    assert {flag: review.index[review[flag]].tolist() for flag in flags} == flags
    assert column(inventory, "downstream_id") == {"one": "fine", "two": "one"}
    assert "No line is within 100 m" in inventory.warnings[0]
    wide = read([STEM, BRANCH], barriers=barriers, rivers={"snap_tolerance": 1000})
    assert len(wide.barriers) == 5


def test_swapped_coordinates_are_said_to_be_so(write):
    swapped = points(SITES).rename(columns={"longitude": "latitude", "latitude": "longitude"})
    assert "look swapped" in refusal([STEM, BRANCH], barriers=swapped)
    assert "swapped" in refusal([STEM, BRANCH], barriers=swapped.assign(latitude=-123.0))
    one = pd.concat([points(SITES), swapped.iloc[:1].assign(barrier_id="x")])
    assert "look swapped in 1 row (5)" in "\n".join(read([STEM, BRANCH], barriers=one).warnings)
    assert "sign of the longitudes" in refusal(
        [STEM, BRANCH], barriers=points(SITES).assign(longitude=69.0)
    )


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
def test_a_missing_crs_is_said_to_be_so_and_can_be_named(write):
    lines = shapely.to_wkb([shapely.linestrings(line) for line in (STEM, BRANCH)])
    pyogrio.raw.write("r.shp", lines, [], [], geometry_type="LineString")
    places = shapely.to_wkb(shapely.points(list(SITES.values())))
    data = [np.array(list(SITES), dtype=object), np.zeros(3), np.ones(3)]
    pyogrio.raw.write(
        "b.gpkg", places, data, ["barrier_id", "passability", "cost"], geometry_type="Point"
    )
    outlets = write_outlets((0, 0))
    assert "CRS is missing" in errors(points(SITES), reaches="r.shp", outlets=outlets)[0].problem
    named = {"reaches": {"path": "r.shp", "crs": LOCAL}, "outlets": outlets}
    assert "CRS is missing" in str(errors("b.gpkg", **named)[0])
    assert_is_the_fork(fpbrp.read_inventory("b.gpkg", crs=LOCAL, **named))
    eastings = points(SITES).assign(longitude=[10, -10, 2000], latitude=[500, 3000, 1010])
    assert "'crs'" in errors(eastings, **named)[0].mend
    assert_is_the_fork(fpbrp.read_inventory(eastings, crs=LOCAL, **named))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"outlets": None}, "which way the reaches flow"),
        ({"fields": {"length": [4000, 3000]}}, "1000 times the lines' length"),
        ({"fields": {"reach_id": ["a", "a"]}}, "Another reach has this id"),
        ({"fields": {"reach_id": ["a", "b"], "downstream_reach_id": ["b", "a"]}}, "a -> b -> a"),
        (
            {"fields": {"reach_id": ["a", "b"], "downstream_reach_id": ["", "z"]}},
            "No reach has this id",
        ),
        ({"rivers": {"habitat": "area"}}, "column width"),
        (
            {"rivers": {"limits": {"eel": {"slope": {"over": 1}}}}, "targets": ["eels"]},
            "Did you mean 'eels'",
        ),
        ({"barriers": points({**SITES, "far": (900, 3000)}, force="in")}, "not on the river"),
    ],
)
def test_bad_rivers(write, settings, message):
    assert message in refusal([STEM, BRANCH], **settings)


def test_an_outlet_far_from_any_line_is_refused(write):
    reaches = write_lines("r.gpkg", [STEM])
    assert (
        "within 100 m"
        in errors(points(SITES), reaches=reaches, outlets=write_outlets((0, -500)))[0].problem
    )


REACHES = (
    "reach_id,downstream_reach_id,length,width,gradient,quality_eel\n"
    "a,,2,10,0.00,1\nb,a,4,5,0.03,0.5\nc,b,1,2,0.20,1\nd,c,8,1,0.01,1\n"
)
ON_A = pd.DataFrame(
    [{"barrier_id": "X", "reach_id": "a", "position": 0.25, "passability": 1, "cost": 1}]
)


@pytest.mark.parametrize(
    ("rivers", "eel", "salmon"),
    [
        ({}, 1.5 + 2 + 1 + 8, 1.5 + 4 + 1 + 8),
        ({"habitat": "area"}, 1.5 + 1 + 0.2 + 0.8, 1.5 + 2 + 0.2 + 0.8),  # ha
        ({"limits": {"salmon": {"gradient": {"over": 0.12}}}}, 12.5, 1.5 + 4),
        ({"suitability": {"salmon": {"gradient": [[0.01, 1], [0.05, 0]]}}}, 12.5, 1.5 + 2 + 0 + 8),
        ({"suitability": {"salmon": {"stream_order": [[1, 0.1], [3, 1]]}}}, 12.5, 1.45),
    ],
)
def test_habitat_for_each_target(write, rivers, eel, salmon):
    reaches = write("r.csv", REACHES)
    inventory = fpbrp.read_inventory(
        ON_A, reaches=reaches, rivers=rivers, targets=["eel", "salmon"]
    )
    assert fpbrp.evaluate(inventory).habitat["accessible"].tolist() == pytest.approx([eel, salmon])


def test_reaches_as_a_data_frame_with_lines_as_text(write):
    lines = [shapely.linestrings(project(line)).wkt for line in (STEM, BRANCH)]
    reaches = pd.DataFrame(
        {"reach_id": ["s", "b"], "downstream_reach_id": [None, "s"], "geometry": lines}
    )
    reaches.crs = "EPSG:4326"  # as a GeoDataFrame has
    assert_is_the_fork(fpbrp.read_inventory(points(SITES), reaches=reaches))


def test_geoparquet(write):
    def save(name, shapes, table):
        geo = {"primary_column": "shape", "columns": {"shape": {"encoding": "WKB"}}}
        table = pa.Table.from_pandas(table.assign(shape=shapely.to_wkb(shapes)))
        pq.write_table(table.replace_schema_metadata({"geo": json.dumps(geo)}), name)
        return name

    lines = [shapely.linestrings(project(line)) for line in (STEM, BRANCH)]
    reaches = save("r.parquet", lines, pd.DataFrame({"name": ["stem", "branch"]}))
    sites = points(SITES)
    places = shapely.points(sites.pop("longitude"), sites.pop("latitude"))
    barriers = save("b.parquet", places, sites)
    assert_is_the_fork(
        fpbrp.read_inventory(barriers, reaches=reaches, outlets=write_outlets((0, 0)))
    )


@st.composite
def drawn_rivers(draw):
    """Reaches that never cross, each a step north from the head of the one below; and barriers."""
    random = draw(st.randoms(use_true_random=True))
    reaches, row = {}, [(None, (3000.0 * k, 0.0)) for k in range(draw(st.integers(1, 2)))]
    for depth in range(1, draw(st.integers(2, 5))):
        feet = [foot for foot in row for _ in range(random.choice([0, 1, 2, 2, 3]))] or row[:1]
        row = [
            (f"r{depth}.{k}", (700.0 * k + random.uniform(0, 300), 4000.0 * depth))
            for k in range(len(feet))
        ]
        reaches |= {
            name: (below, foot, head) for (name, head), (below, foot) in zip(row, feet, strict=True)
        }
    places = {
        (random.choice(list(reaches)), random.randint(1, 9) / 10)
        for _ in range(draw(st.integers(1, 12)))
    }
    return reaches, {f"b{random.random():.6f}": place for place in sorted(places)}, random


def walk(reaches, barriers, reach, position):
    """The first barrier met on the way to the sea."""
    while reach:
        if met := [
            (at, name) for name, (own, at) in barriers.items() if own == reach and at < position
        ]:
            return max(met)[1]
        reach, position = reaches[reach][0], 2
    return None


@pytest.mark.parametrize("topology", ["links", "geometry"])
@fewer
@given(river=drawn_rivers(), by_position=st.booleans())
def test_against_a_walk_downstream_from_every_reach(tmp_path_factory, topology, river, by_position):
    reaches, barriers, random = river
    names = random.sample(list(reaches), len(reaches))
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("river"))
        spots = {b: np.array([1 - at, at]) @ reaches[r][1:] for b, (r, at) in barriers.items()}
        table = points(spots)
        if by_position:
            table = table.assign(
                reach_id=[r for r, _ in barriers.values()],
                position=[at for _, at in barriers.values()],
            )
        inventory = read(
            [reaches[name][1:][:: random.choice([1, -1])] for name in names]
            if topology == "geometry"
            else [reaches[name][:0:-1] for name in names],
            barriers=table,
            fields={"reach_id": names, "downstream_reach_id": [reaches[n][0] or "" for n in names]},
            outlets=write_outlets(*{foot for below, foot, _ in reaches.values() if not below})
            if topology == "geometry"
            else None,
            rivers={"topology": topology},
        )
    habitat = dict.fromkeys([*barriers, None], 0.0)
    for name, (_, foot, head) in reaches.items():
        for tenth in range(10):
            habitat[walk(reaches, barriers, name, (tenth + 0.5) / 10)] += (
                np.hypot(*np.subtract(head, foot)) / 1e4
            )
    links = {name: walk(reaches, barriers, *place) for name, place in barriers.items()}
    assert column(inventory, "downstream_id") == {k: v for k, v in links.items() if v}
    assert stored(inventory, "basins")["habitat_below"].sum() == pytest.approx(
        habitat.pop(None), rel=1e-4
    )
    assert column(inventory, "habitat_fish") == pytest.approx(habitat, rel=1e-4)
