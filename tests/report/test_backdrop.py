"""What lies behind the map, with no browser."""

import json
import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyogrio.raw
import pytest
import shapely

import fpbrp
from fpbrp.cli import main
from fpbrp.report import backdrop_data
from fpbrp.report.map_data import map_data
from fpbrp.report.river_map import draw_map
from fpbrp.study.definition import config_without_inventory, load_study
from fpbrp.study.map_backdrop import map_backdrop
from tests.maps import LOCAL
from tests.report.support import STATE, km_per_unit, placed, rendered, stored
from tests.support import ROOT, SIX

MAINE = {"A": (-69.0, 45.0), "B": (-68.9, 45.1)}
BARRIERS = "barrier_id,downstream_id,longitude,latitude,habitat,passability,cost\n"
BARRIERS += "A,,-69,45,1,0,1\nB,A,-68.9,45.1,1,0,1\n"


def backdrop_of(study, network):
    return map_backdrop(study.config.report, study.background, network, {})


def drawn(results):
    return map_data(results, draw_map(results))


def walked(steps):
    return np.reshape(steps, (-1, 2)).cumsum(axis=0)


def area(layer):
    polygons = [[walked(ring) for ring in rings] for rings in layer["polygons"]]
    return shapely.MultiPolygon([(shell, holes) for shell, *holes in polygons])


def write_layer(name, shapes, crs=LOCAL, **options):
    kind = shapes[0].geom_type
    pyogrio.raw.write(name, shapely.to_wkb(shapes), [], [], geometry_type=kind, crs=crs, **options)


def config(write, background, barriers=BARRIERS):
    write("study/b.csv", barriers)
    text = "inventory: {barriers: b.csv}\nbudgets: [1]\n"
    text += f"report: {{coast: false, background: {background}}}"
    return write("study/c.yaml", text)


def with_layers(path):
    results = placed(MAINE)
    return replace(results, backdrop=backdrop_of(load_study(path), results.network))


@pytest.mark.parametrize(
    "places",
    [
        {  # Bellevue, Mount Olympus, Puget Sound off Edmonds, and the Strait of Juan de Fuca
            "land 1": (-122.15, 47.6),
            "land 2": (-123.71, 47.8),
            "sea 1": (-122.44, 47.8),
            "sea 2": (-123.5, 48.23),
        },
        {  # Viti Levu, Taveuni east of the date line, the Koro Sea, and the sea east of it
            "land 1": (178.0, -17.8),
            "land 2": (-179.95, -16.82),
            "sea 1": (179.9, -17.6),
            "sea 2": (-179.6, -17.2),
        },
    ],
)
def test_known_places_lie_on_land_or_at_sea(places):
    shown = drawn(placed(places))
    land = area(shown["world"]["layers"][0])
    for name, (x, y, _) in zip(shown["ids"], shown["points"], strict=True):
        assert shapely.intersects_xy(land, x, y) == name.startswith("land")


def test_lakes_and_both_kinds_of_border_are_where_an_atlas_has_them():
    places = {"lakes": (-87, 43.5), "states": (-88.5, 42.495), "countries": (-100, 49)}
    shown = drawn(placed(places))  # Lake Michigan, Wisconsin's south edge, the 49th parallel
    layers = {layer["name"]: layer for layer in shown["world"]["layers"]}
    points = dict(zip(shown["ids"], shapely.points(np.array(shown["points"])[:, :2]), strict=True))
    assert area(layers["lakes"]).intersects(points["lakes"])
    for name in ("states", "countries"):
        lines = shapely.MultiLineString([walked(line) for line in layers[name]["lines"]])
        assert lines.distance(points[name]) * km_per_unit(shown) < 3


def test_invented_places_get_no_coast_and_no_switch():
    real = placed(MAINE)
    page = rendered(real)
    assert "img-src data: blob: https://tile.openstreetmap.org" in page
    assert "are from Natural Earth. They are generalised" in page and "uses the internet" in page
    synthetic = replace(real, labels=replace(real.labels, synthetic=True))
    study = load_study(ROOT / "config" / "resident.yaml")
    example = replace(real, backdrop=backdrop_of(study, real.network))
    for results in (synthetic, example, stored(fpbrp.read_inventory(SIX))):
        assert [drawn(results)[key] for key in ("world", "tiles", "tile_origin")] == [
            None,
            None,
            "",
        ]


def test_own_layers_are_reprojected_named_and_cut(write):
    path = config(write, "[{path: g.gpkg, sheet: sheds, name: Watersheds}, roads.shp, far.geojson]")
    write_layer("study/g.gpkg", [shapely.box(0, 0, 3000, 2000)], layer="sheds")
    write_layer("study/g.gpkg", [shapely.Point(0, 0)], layer="other")
    write_layer("study/roads.shp", [shapely.LineString([(0, 0), (2e6, 0)])])
    write_layer("study/far.geojson", [shapely.Point(10, 50)], "EPSG:4326")
    results = with_layers(path)
    shown = drawn(results)
    sheds, roads, far = shown["layers"]
    assert [layer["name"] for layer in shown["layers"]] == ["Watersheds", "roads", "far"]
    assert area(sheds).area * km_per_unit(shown) ** 2 == pytest.approx(6, rel=0.01)
    start, end = walked(roads["lines"][0])
    assert start == pytest.approx(shown["points"][0][:2], abs=1)  # A is LOCAL's origin
    assert 1 < end[0] / shown["bounds"][0] < 1.1
    assert not sheds["note"] and "outside this map" in far["note"]
    (warning,) = results.backdrop.warnings
    assert warning.file == "far.geojson" and "wholly outside" in warning.problem


def test_a_projected_layer_crosses_the_date_line_whole(write):
    path = config(write, "fiji.gpkg")
    local = "+proj=tmerc +lat_0=-17 +lon_0=180 +datum=WGS84 +type=crs"
    write_layer("study/fiji.gpkg", [shapely.box(-5000, -5000, 5000, 5000)], local)
    results = placed({"A": (179.9, -17.1), "B": (-179.9, -16.9)})
    backdrop = backdrop_of(load_study(path), results.network)
    shown = drawn(replace(results, backdrop=backdrop))
    assert area(shown["layers"][0]).area * km_per_unit(shown) ** 2 == pytest.approx(100, rel=0.01)


def test_a_large_layer_is_cut_down_and_the_page_says_so(write, monkeypatch):
    monkeypatch.setattr(backdrop_data, "_MOST_IN_LAYERS", 120)
    path = config(write, "[lake.gpkg, wells.gpkg]")
    write_layer("study/lake.gpkg", [shapely.Point(0, 0).buffer(1000, quad_segs=200)])
    write_layer("study/wells.gpkg", shapely.points(np.arange(100), 0))
    results = with_layers(path)
    lake, wells = (shown := drawn(results))["layers"]
    ring = walked(lake["polygons"][0][0])
    # A chord strays from its circle by r (1 − cos(π / n)).
    strays = 1000 * (1 - math.cos(math.pi / (len(ring) - 1)))
    assert len(ring) <= 60 and strays <= int(re.search(r"up to (\d+) m", lake["note"])[1]) < 20
    assert f"leaves out {100 - len(wells['points'])} of" in wells["note"]
    assert len(shown["layers"]) == 2 and "To stay within 60 vertices" in rendered(results)


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
def test_check_names_every_bad_layer(write, capsys):
    layers = "bare.shp, junk.gpkg, two.gpkg, b.csv, {path: bare.shp, crs: 'EPSG:4326'}"
    path = config(write, f"[{layers}, {{path: bare.shp, crs: nowhere}}]")
    write("study/junk.gpkg", "junk")
    write_layer("study/bare.shp", [shapely.Point(5e5, 5e6)], None)
    for layer in ("one", "two"):
        write_layer("study/two.gpkg", [shapely.Point(0, 0)], layer=layer)
    assert main(["check", str(path)]) == 2
    said = "".join(capsys.readouterr())
    for problem in (
        "bare.shp: It names no CRS.",
        "junk.gpkg: This cannot be read",
        "two.gpkg: It is not clear which layer",
        "b.csv: This is not a GIS layer.",
        "bare.shp: Its CRS is wrong",
        "Its CRS 'nowhere' is not known.",
    ):
        assert problem in said
    with pytest.raises(fpbrp.InputError, match=r"file 'bear\.shp' is not at .* mean 'bare\.shp'"):
        load_study(config(write, "bear.shp"))
    path = config(write, "{path: bare.shp, crs: 'EPSG:32619'}", SIX.read_text())
    assert main(["check", str(path)]) == 0
    assert "bare.shp: This layer is not drawn, since the map is a" in capsys.readouterr().out


@pytest.mark.parametrize(
    "url",
    [
        "https://a.example; script-src */{z}/{x}/{y}",
        "https://*.example/{z}/{x}/{y}",
        "https://{s}.example/{z}/{x}/{y}",
        "https://me:word@a.example/{z}/{x}/{y}",
        "https://a.example/{z}/{x}/{y}{r}.png",
        "https://a.example/{z}/{x}/{y}\n",
        "https://a.example/{z}/{x}.png",
        "file:///tiles/{z}/{x}/{y}.png",
    ],
)
def test_a_tile_address_that_is_not_a_plain_template_is_refused(url):
    with pytest.raises(fpbrp.InputError, match=r"'report\.tiles\.url' is"):
        config_without_inventory({"report": {"tiles": {"url": url, "attribution": "Us"}}})


@pytest.mark.slow
def test_the_synthetic_states_two_lengths_are_explained(finished):
    state = finished("state", STATE)
    lines = json.loads(Path(state, "synthetic", "synthetic_rivers.geojson").read_bytes())
    total = sum(feature["properties"]["habitat"] for feature in lines["features"])
    page = (state / "report.html").read_text("utf-8")
    below = float(
        re.search(r"Below the first barriers</th><td>([\d,.]+)", page)[1].replace(",", "")
    )
    said = re.search(r"not the habitat, of which ([\d,]+) km lie above", page)[1]
    assert int(said.replace(",", "")) == pytest.approx(total - below, rel=0.01)
