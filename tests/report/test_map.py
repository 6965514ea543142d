"""The map's controls in Chromium. Tiles come from the test's own server, on loopback."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
import shapely

from fpbrp.report.backdrop import Backdrop, Layer
from fpbrp.study.definition import config_without_inventory
from tests.report.browser import needs_chromium, opened
from tests.report.support import AWKWARD, placed, rendered
from tests.report.tiles import colour_of, tile_server

pytestmark = needs_chromium

FIJI = {"west": (178.0, -17.8), "east": (-179.6, -17.2)}  # on Viti Levu, and at sea
LAND, SEA = (251, 250, 246), (220, 233, 242)


@pytest.fixture
def server():
    with tile_server("down") as running:
        yield running


def slippy(longitude, latitude, z):
    """https://wiki.openstreetmap.org/wiki/Slippy_map_tilenames, before rounding down."""
    north = math.log(math.tan(math.radians(latitude)) + 1 / math.cos(math.radians(latitude)))
    return (longitude + 180) / 360 * 2**z, (1 - north / math.pi) / 2 * 2**z


def places(report):
    return {m["datum"]["id"]: (m["x"], m["y"]) for m in report.marks("map", "barrierMarks")}


def texts(report, kind, field):
    return [mark["datum"][field] for mark in report.marks("map", kind)]


def test_tiles_wait_for_the_switch_lie_in_place_and_may_fail(server, tmp_path):
    origin, credit = server.origin, "© <b>Us</b>"
    given = {"url": origin + "/{z}/{x}/{y}.png", "attribution": credit}
    tiles = config_without_inventory({"report": {"tiles": given}}).report.tiles
    results = replace(placed(FIJI, budgets=[0]), backdrop=Backdrop(tiles=tiles))
    (path := tmp_path / "r.html").write_text(rendered(results), "utf-8")
    with opened(path, server=origin) as report:
        page = report.page

        def beside(name):
            x, y = places(report)[name]
            return report.pixel(x, y - 12)

        def switch_on(mode):
            page.uncheck("#map-tiles")
            server.mode = mode
            page.press("#map-tiles", "Space")
            page.wait_for_selector("#map[aria-busy=false]")

        def saved_svg():
            return report.download("[data-save=svg]").read_text("utf-8")

        assert (beside("west"), beside("east")) == (LAND, SEA)
        assert "Made with Natural Earth" in saved_svg() and not server.asked

        switch_on("down")
        assert re.match(r"(\d+) of \1 tiles did not load", report.text("#map-notes"))
        assert (beside("west"), beside("east")) == (LAND, SEA)

        switch_on("no CORS")
        assert "leaves out the tiles" in report.text("#map-notes")
        assert report.download("[data-save=png]").read_bytes().startswith(b"\x89PNG")
        assert "<image" not in saved_svg()

        server.asked.clear()
        page.reload()  # since those tiles bar `pixel` from the canvas
        report.settle()
        assert not page.is_checked("#map-tiles") and not server.asked
        switch_on("up")
        (z,) = {z for z, _, _ in server.asked}
        drawn = {mark["datum"]["key"]: mark for mark in report.marks("map", "tileMarks")}
        for name, place in FIJI.items():
            x, y = slippy(*place, z)
            tile = drawn[f"{z}/{int(x)}/{int(y)}"]
            size = tile["datum"]["size"] * report.signal("pixels")
            in_tile = (tile["x"] + x % 1 * size, tile["y"] + y % 1 * size)
            assert 180 < size < 363 and places(report)[name] == pytest.approx(in_tile, abs=1)
            veiled = 0.7 * np.array(colour_of(z, int(x), int(y - 12 / size))) + 0.3 * 255
            assert beside(name) == pytest.approx(veiled, abs=2)
        assert credit in texts(report, "creditMarks", "text") and not report.text("#map-notes")
        svg = saved_svg()
        assert "data:image/png" in svg and "&lt;b&gt;Us" in svg and origin not in svg


@pytest.mark.slow
def test_search_picks_flags_and_the_scale_bar(tmp_path):
    sites = {"b1": (10, 40), "b10": (11, 60), "b2": (12, 50), AWKWARD[3]: (14, 55)}
    names = ["Weir", "Rivière Noire", "Noire Mill", AWKWARD[2]]
    layers = [Layer(AWKWARD[3], np.array([shapely.box(9, 45, 13, 52)]))]
    results = replace(
        placed(sites, {"name": names}, budgets=[1]), backdrop=Backdrop(coast=False, layers=layers)
    )
    (path := tmp_path / "r.html").write_text(html := rendered(results), "utf-8")
    with opened(path, width=360) as report:
        page = report.page

        def search(text, *keys):
            page.fill("#map-search", text)
            listed = page.locator("#map-matches li").all_inner_texts()
            for key in keys:
                page.press("#map-search", key)
            return listed

        assert search("noire RIVIERE") == ["b10 Rivière Noire"]
        assert search("<img") == [f"{AWKWARD[3]} {AWKWARD[2]}"]
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        assert not search("dam", "Enter") and "matches “dam”" in report.text("#map-notes")
        for _ in range(3):
            page.press("#map", "+")
        for keys, name in ((["Enter"], "b1"), (["ArrowDown", "Enter"], "b10")):
            assert search("B1", *keys) == ["b1 Weir", "b10 Rivière Noire"]
            (ring,) = report.marks("map", "foundMarks")
            middle = (report.signal("width") / 2, report.signal("height") / 2)
            assert (ring["x"], ring["y"]) == places(report)[name] == pytest.approx(middle)
            # b1 and b10 are a degree of longitude apart.
            degree = places(report)["b10"][0] - places(report)["b1"][0]
            km = 111.32 * math.cos(math.radians(sites[name][1])) * report.signal("barPixels")
            assert report.signal("barKm") == pytest.approx(km / degree, rel=0.01)

        # As the planner makes it.
        html = html.replace("makeExplorer();", "makeExplorer(id => picked.push(id));")
        path.write_text(
            html.replace("= { views };", "= { views, map: explorer.map }; window.picked = [];"),
            "utf-8",
        )
        page.reload()
        report.settle()
        page.locator("#map").scroll_into_view_if_needed()
        box, (x, y) = page.locator("#map canvas").bounding_box(), places(report)["b2"]
        x, y = box["x"] + x, box["y"] + y
        for away in (8, 14):
            page.mouse.click(x + away, y)
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + 30, y, steps=2)
        page.mouse.up()
        search("weir", "Enter")
        search("not drawn", "Enter")
        assert page.evaluate("picked") == ["b2", "b1", "not drawn"]

        legend = ["Chosen project", "Ringed: b1", AWKWARD[3]]
        assert texts(report, "legendLabels", "label") == legend
        flags = [{"id": i, "kind": k} for i, k in (("b1", "out"), ("b2", "funded"), ("no", "in"))]
        page.evaluate("async flags => { await report.map.flag(flags) }", flags)
        page.evaluate("async () => { await report.map.highlight(null) }")
        flagged = {m["datum"]["id"]: (m["x"], m["y"]) for m in report.marks("map", "flagMarks")}
        assert flagged == {name: places(report)[name] for name in ("b1", "b2")}
        assert texts(report, "legendLabels", "label")[1:3] == ["Forced out", "Funded"]
        height = page.locator("#map canvas").bounding_box()["height"]
        assert all(mark["y"] < height for mark in report.marks("map", "legendLabels"))
        assert "not on the map: 1" in report.text("#map-notes")
        assert not report.marks("map", "foundMarks") and page.evaluate("window.ran") is None


def test_two_fingers_zoom_and_one_carries_on_moving(tmp_path):
    sites = {"west": (10, 50), "east": (10.1, 50), "far": (9.8, 49.9), "other": (10.3, 50.1)}
    (path := tmp_path / "r.html").write_text(rendered(placed(sites, budgets=[1])), "utf-8")
    with opened(path, width=360, has_touch=True) as report:
        page = report.page
        page.locator("#map").scroll_into_view_if_needed()
        box = page.locator("#map canvas").bounding_box()
        browser = page.context.new_cdp_session(page)

        def touch(kind, **fingers):
            points = [
                {"id": list(sites).index(name), "x": box["x"] + x, "y": box["y"] + y}
                for name, (x, y) in fingers.items()
            ]
            browser.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
            page.evaluate("async () => { await new Promise(requestAnimationFrame) }")
            page.evaluate("async () => { await report.views.map.runAsync() }")

        def are_at(*wanted):
            now = places(report)
            return np.allclose([now["west"], now["east"]], wanted, atol=2)

        west, east = (places(report)[name] for name in ("west", "east"))
        touch("touchStart", west=west, east=east)
        west, east = np.add(west, (-40, 20)), np.add(east, (50, 20))
        touch("touchMove", west=west, east=east)
        assert are_at(west, east)

        touch("touchEnd", west=west)
        touch("touchMove", east=np.add(east, (30, 0)))
        touch("touchEnd")
        assert are_at(*np.add([west, east], (30, 0)))
