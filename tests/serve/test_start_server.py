"""Uploads, and what `fpbrp start` may and may not do in its folder."""

import json
import socket
import struct
from pathlib import Path

import pandas as pd
import pyogrio
import pytest

from fpbrp.cli import main
from fpbrp.util import sizes
from tests.serve.start_support import starting, upload_body, zipped
from tests.support import HEADER, ROOT

TABLE = f"{HEADER}A,,5,0,10\nB,A,4,0.5,20\n".encode()
LINES = (ROOT / "config" / "tutorial" / "lines.geojson").read_bytes()


class Session:
    def __init__(self, server, folder):
        self.server, self.folder = server, folder

    def ask(self, route, **body):
        return self.server.post(route, body)[0]

    def upload(self, *files):
        target = f"/upload{self.server.query}"
        return json.loads(self.server.request("POST", target, upload_body(files))[1])

    def choose(self, first_file=None, **keys):
        state = self.ask("state")
        state["choices"]["files"][0] |= first_file or {}
        return self.ask("choose", revision=state["revision"], choices=state["choices"] | keys)

    def listing(self):
        files = (file for file in self.folder.rglob("*") if file.is_file() or "draft" in file.name)
        return sorted(file.relative_to(self.folder).as_posix() for file in files)


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    folder = tmp_path_factory.mktemp("start") / "study"
    with starting(folder) as server:
        yield Session(server, folder)


@pytest.fixture
def session(running):
    """With no files of the test before."""
    while (state := running.ask("state"))["files"]:
        running.ask("remove", revision=state["revision"], file=0)
    return running


def layer_files(folder, name, driver):
    about, table = pyogrio.read_arrow(ROOT / "config" / "tutorial" / "lines.geojson")
    shapes = {"geometry_name": "wkb_geometry", "geometry_type": "LineString", "crs": about["crs"]}
    pyogrio.write_arrow(table, folder / name, driver=driver, **shapes)
    files = (file for file in sorted(folder.rglob("*")) if file.is_file())
    return [(file.relative_to(folder).as_posix(), file.read_bytes()) for file in files]


def patched_zip(offset, form, value):
    """With a field of its directory's entry changed."""
    content = bytearray(zipped([("a.csv", TABLE)]))
    struct.pack_into(form, content, content.rindex(b"PK\x01\x02") + offset, value)
    return bytes(content)


def test_every_route_has_the_planners_guards(session):
    server = session.server
    routes = ("upload", "state", "choose", "example", "remove", "map", "lines", "snap", "plan")
    for route in ("", *routes, "planner/", "planner/run"):
        for query, headers in [
            ("", {}),
            (server.query, {"Host": "planner.example"}),
            (server.query, {"Origin": "http://planner.example"}),
        ]:
            assert server.request("POST", f"/{route}{query}", "{}", headers)[0].status == 403
    too_long = {"Content-Length": "2000001"}
    assert server.request("POST", f"/choose{server.query}", headers=too_long)[0].status == 413


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.csv", b"", "it is empty"),
        ("a.pdf", b"%PDF", "Copy its table into a spreadsheet"),
        ("a.zip", b"no zip", "This zip cannot be opened"),
        ("a.zip", zipped([]), "This zip is empty"),
        ("a.zip", zipped([("b.zip", b"PK")]), "Unzip it first"),
        ("a.zip", patched_zip(8, "<H", 1), "has a password"),
        (
            "a.zip",
            patched_zip(24, "<I", 5),
            "This zip cannot be opened",
        ),  # it holds more than it says
        ("a.zip", patched_zip(24, "<I", sizes.UNZIPPED_BYTES + 10**8), "limit of 4 GB"),
        ("a.zip", zipped((f"{n}.csv", b"") for n in range(5001)), "limit of 5,000"),
    ],
    ids=range(9),
)
def test_a_bad_upload_is_refused_with_its_cause_and_leaves_nothing(session, name, content, cause):
    before = session.listing()
    assert cause in " ".join(session.upload((name, content))["problems"])
    assert session.listing() == before


def test_an_oversized_or_broken_upload_is_refused_and_leaves_nothing(session):
    server, before = session.server, session.listing()
    target = f"/upload{server.query}"
    huge = {"Content-Length": str(sizes.UPLOAD_BYTES + 10**7)}
    assert server.request("POST", target, headers=huge)[0].status == 413
    for body, cause in [
        (json.dumps([{"name": "a.csv", "size": sizes.UPLOAD_BYTES + 1}]) + "\n", "limit of 2 GB"),
        (upload_body([("a.csv", TABLE)])[:-1], "cut short"),
        (upload_body([("a.csv", TABLE)]) + b"more", "grew"),
        (TABLE, "list of its files"),
        (b"", "list of its files"),
    ]:
        assert cause in server.request("POST", target, body)[1]
    with socket.create_connection(("127.0.0.1", server.port), timeout=60) as line:
        head = f"POST {target} HTTP/1.1\r\nHost: 127.0.0.1:{server.port}\r\nContent-Length: 999\r\n"
        line.sendall(f"{head}\r\n".encode() + upload_body([("a.csv", TABLE)])[:-5])
        while session.listing() == before:
            session.ask("state")
    while session.listing() != before:
        session.ask("state")


def test_a_name_is_never_a_path_and_a_large_file_arrives_whole(session):
    outside = session.folder.parent / "outside.csv"
    large = TABLE + b"\n" * 3_000_000
    inner = zipped([("../../outside.csv", TABLE), (str(outside), TABLE)])
    session.upload(("../outside.csv", large), ("C:\\x\\NUL.CSV", TABLE), ("Río ${HOME}.zip", inner))
    copies = [name for name in session.listing() if name.startswith("data/")]
    assert copies == [f"data/{stem}.csv" for stem in ("NUL_2", "outside", "outside_2", "outside_3")]
    assert not outside.exists() and (session.folder / "data/outside.csv").read_bytes() == large
    assert "not the study's" in session.choose({"path": str(outside)})["problems"][0]
    assert "no coordinate system" in session.choose({"crs": f"+init={outside}"})["problems"][0]


def test_a_file_that_cannot_be_read_stops_the_plan_until_it_is_mended_or_removed(session):
    russian = f"{HEADER}Плотина,,5,0,10\n".encode("cp1251")
    state = session.upload(("dams.csv", russian), ("b.csv", TABLE), ("c.xlsx", b"PK\x03\x04 cut"))
    assert [bool(file.get("error")) for file in state["files"]] == [True, False, True]
    assert state["summary"] is None and session.ask("plan")["kind"] == "refused"
    assert {"kind": "file", "name": "encoding", "file": 0} in state["problems"][0]["controls"]
    state = session.choose({"encoding": "cp1251"})
    assert session.ask("remove", revision=state["revision"], file=2)["summary"].startswith("3 barr")
    assert "data/c.xlsx" not in session.listing()


def test_a_file_that_is_dropped_again_keeps_its_choices_but_not_those_of_rows(session):
    session.upload(("b.csv", TABLE))
    fix = {"row": 2, "column": "cost", "value": "7"}
    session.choose({"units": {"habitat": "mi"}, "corrections": [fix]})
    state = session.upload(("b.csv", TABLE + b"C,B,1,0,5\n"))
    assert "not carried over" in state["notes"][0] and not state["changes"]
    assert state["summary"].startswith("3 barriers") and state["habitatUnit"] == "mi"
    assert [file["role"] for file in state["files"]] == ["unused", "barriers"]


def test_a_shapefiles_parts_may_come_apart_and_a_geodatabase_in_a_zip(session, tmp_path):
    *others, shapes, index = layer_files(tmp_path, "my river.shp", "ESRI Shapefile")
    state = session.upload(shapes, ("my river.sbn", b"index"))
    assert "needs its .shx and .dbf" in state["files"][0]["error"] and ".sbn" in state["notes"][0]
    (file,) = session.upload(index, *others)["files"]
    assert (file["name"], file["role"]) == ("data/my_river.shp", "reaches")
    (tmp_path / "gdb").mkdir()
    state = session.upload(
        ("n.zip", zipped(layer_files(tmp_path / "gdb", "river.gdb", "OpenFileGDB")))
    )
    assert state["files"][1]["about"] == "6 rows with lines"
    session.ask("remove", revision=state["revision"], file=1)
    assert not (session.folder / "data" / "river.gdb").exists()


def test_a_move_is_in_the_files_own_coordinates_and_the_map_outlives_other_errors(session):
    table = b"id,easting,northing,status\nA,510000,4900000,Bad\nB,500000,4874300,Bad\n"
    session.upload(("b.csv", table), ("lines.geojson", LINES))
    session.choose({"crs": "32619"})
    assert not session.ask("map")["isBuilt"]
    session.choose(outlets=[{"longitude": -69.0, "latitude": 44.0}])
    assert [each["state"] for each in session.ask("map")["barriers"]] == ["left out", "sound"]
    place = session.ask("snap", place=[-69.001, 44.08], metres=200, is_outlet=False)
    assert (place["longitude"], place["latitude"]) == pytest.approx((-69, 44.08))
    state = session.choose({"moves": [{"row": 2, "longitude": -69.0, "latitude": 44.08}]})
    assert state["summary"] is None
    assert session.ask("map")["barriers"][0]["snapped"] == pytest.approx([-69, 44.08])
    assert pd.read_csv(session.folder / "corrections.csv")["value"][0] == pytest.approx(500_000)


def test_a_view_gets_only_its_own_lines(session):
    session.upload(("lines.geojson", LINES))
    assert session.ask("map")["river"]["isWhole"]
    west = session.ask("lines", box=[-69.1, 44.02, -69.06, 44.04])["river"]
    assert not west["isWhole"] and [line[:2] for line in west["lines"]] == [[-69.09, 44.03]]
    assert session.ask("lines", box=[0, 0, 1, 1])["river"]["lines"] == []


def test_another_windows_change_is_not_undone_and_an_old_planner_says_so(session):
    state = session.upload(("b.csv", TABLE))
    planner = f"planner/plan{session.server.query}&study=old"
    assert "The study has changed" in session.server.request("POST", f"/{planner}", "{}")[1]
    session.choose(title="Newer")
    late = session.ask("choose", revision=state["revision"], choices=state["choices"])
    assert "Another window" in late["problems"][0] and session.ask("state")["title"] == "Newer"


def test_no_file_of_the_users_is_replaced_or_deleted(tmp_path, capsys):
    (tmp_path / "data").mkdir()
    own = [tmp_path / name for name in ("config.yaml", "corrections.csv", "data/B.csv")]
    for file in own:
        file.write_text("mine")
    with starting(tmp_path) as server:
        session = Session(server, tmp_path)
        session.upload(("b.csv", TABLE))
        state = session.choose({"corrections": [{"row": 2, "column": "cost", "value": "7"}]})
        assert Path(state["config"]).name == "config-2.yaml"
        assert "output: results-2" in (tmp_path / "config-2.yaml").read_text()
        assert main(["check", state["config"]]) == 0 and "corrected" in capsys.readouterr().out
        for file in (tmp_path / "config-2.yaml", tmp_path / "data/b_2.csv"):
            file.write_text("mine")
            own.append(file)
        state = session.ask("remove", revision=state["revision"], file=0)
        assert "has been edited" in state["notes"][0] and state["config"].endswith("config-3.yaml")
    assert {file.read_text() for file in own} == {"mine"}
    (tmp_path / "fpbrp-start.json").write_text("mine")
    assert main(["start", str(tmp_path)]) == main(["start", str(own[0])]) == 2
