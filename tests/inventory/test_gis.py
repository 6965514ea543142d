"""What GIS files have that plain tables lack: curves, coded-value domains, and GDAL's paths."""

import json
import sqlite3
import struct
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyogrio.raw
import pytest
import shapely

import fpbrp
from fpbrp.results.geopackage import write_layers
from tests.maps import LOCAL, points, write_lines
from tests.support import column, errors

ON_BEND = pd.DataFrame(
    [{"barrier_id": "A", "reach_id": "bend", "position": 0, "passability": 0, "cost": 1}]
)
ARC = [(0, 3000), (1000, 2000), (0, 1000)]  # half a circle of radius 1 km


def arc_wkb(dimensions):
    """A MultiCurve of a CompoundCurve of a CircularString; ISO's types rise by 1000 for Z."""
    more = {2: 0, 3: 1000, 4: 3000}[dimensions]
    wkb = b"".join(struct.pack("<BII", 1, kind + more, n) for kind, n in ((11, 1), (9, 1), (8, 3)))
    return wkb + np.pad(np.array(ARC, "<f8"), ((0, 0), (0, dimensions - 2))).tobytes()


@pytest.mark.filterwarnings("ignore::RuntimeWarning", "ignore:Measured")
@pytest.mark.parametrize("form", ["gpkg", "Z", "ZM", "parquet", "WKT", "hex"])
def test_curves_are_read_as_lines(write, form):
    wkb, name = arc_wkb({"Z": 3, "ZM": 4}.get(form, 2)), "r.gpkg"
    if form == "parquet":
        geo = {"primary_column": "g", "columns": {"g": {"encoding": "WKB"}}}
        table = pa.table({"reach_id": ["bend"], "downstream_reach_id": [""], "g": [wkb]})
        pq.write_table(table.replace_schema_metadata({"geo": json.dumps(geo)}), name := "r.parquet")
    elif form in ("WKT", "hex"):
        text = "MultiCurve (CompoundCurve (CircularString (0 3000, 1000 2000, 0 1000)))"
        text = text if form == "WKT" else wkb.hex()
        rows = f'bend,low,"{text}"\nlow,,"{text if form == "hex" else "LINESTRING (0 1000, 0 0)"}"'
        name = write("r.csv", f"reach_id,downstream_reach_id,WKT\n{rows}\n")
    else:
        data = [np.array([text], object) for text in ("bend", "")]
        fields = ["reach_id", "downstream_reach_id"]
        pyogrio.raw.write(
            name, np.array([wkb], object), data, fields, geometry_type="Unknown", crs=LOCAL
        )
        with closing(sqlite3.connect(name)) as file, file:  # as ArcGIS declares the layer
            file.execute(
                "UPDATE gpkg_geometry_columns SET geometry_type_name = ?, z = ?, m = ?",
                ("MULTICURVE", "Z" in form, "M" in form),
            )
    inventory = fpbrp.read_inventory(ON_BEND, reaches={"path": name, "crs": LOCAL})
    assert column(inventory, "habitat_fish") == pytest.approx({"A": np.pi}, rel=1e-3)


def test_text_that_is_no_shape_is_named_by_its_row(write):
    write("r.csv", 'reach_id,downstream_reach_id,WKT\nbend,,"LINESTRING (0 0, 0 9)"\nb,bend,oops\n')
    (error,) = errors(ON_BEND, reaches={"path": "r.csv", "crs": LOCAL})
    assert (error.row, error.problem) == (3, "This is no line.")


def coded_layer(name, fields, **domains):
    data = [np.array(v, object if isinstance(v[0], str) else "int32") for v in fields.values()]
    pyogrio.raw.write(name, None, data, list(fields), layer="coded")
    with closing(sqlite3.connect(name)) as file, file:
        file.executescript(
            "CREATE TABLE gpkg_data_columns (table_name, column_name, name, title, description,"
            " mime_type, constraint_name);"
            "CREATE TABLE gpkg_data_column_constraints (constraint_name, constraint_type,"
            " value TEXT, min, min_is_inclusive, max, max_is_inclusive, description TEXT);"
        )
        for field, labels in domains.items():
            file.execute(
                "INSERT INTO gpkg_data_columns (table_name, column_name, constraint_name)"
                " VALUES ('coded', ?, ?)",
                (field, field),
            )
            file.executemany(
                "INSERT INTO gpkg_data_column_constraints (constraint_name, constraint_type,"
                " value, description) VALUES (?, 'enum', ?, ?)",
                [(field, *pair) for pair in labels.items()],
            )
    return name


SITES = {"barrier_id": list("ABC"), "downstream_id": ["", "A", "B"], "habitat": [1, 1, 1]}
WORDS = {10: "None", 20: "Low", 40: "Full"}


@pytest.mark.parametrize(
    ("labels", "settings"),
    [
        ({10: "0", 20: "33", 40: "100"}, {"preset": "wdfw"}),
        (WORDS, {"preset": "wdfw"}),
        ({10: "None"}, {"preset": "wdfw"}),
        (WORDS, {"values": {"passability": {10: 0, 20: 0.33, 40: 1}}}),
        (WORDS, {"values": {"passability": {"None": 0, "Low": 0.33, "Full": 1}}}),
        ({10: "0%", 20: "33%", 40: "100%"}, {}),
    ],
    ids=["numbers", "words", "codes outside it", "map of codes", "map of labels", "no map"],
)
def test_a_coded_field_is_read_as_the_config_names_it(write, labels, settings):
    field = "PercentFishPassableCode"
    fields = SITES | {"cost": [1, 1, 1], field: [10, 20, 40]}
    layer = coded_layer("b.gpkg", fields, **{field: labels})
    names = {} if "preset" in settings else {"columns": {"passability": field}}
    inventory = fpbrp.read_inventory(layer, **names, **settings)
    assert inventory.barriers["passability"].tolist() == [0, 0.33, 1]


def test_codes_stored_as_text_have_labels_too(write):
    fields = SITES | {"cost": [1, 1, 1], "passability": ["0", "1", "1"]}
    layer = coded_layer("b.gpkg", fields, passability={"0": "Open", "1": "Shut"})
    inventory = fpbrp.read_inventory(layer, values={"passability": {"Open": 1, "Shut": 0}})
    assert inventory.barriers["passability"].tolist() == [1, 0, 0]


def test_wdfws_label_0_is_not_taken_for_its_code_0(write):
    fields = SITES | {"cost": [1, 1, 1], "PercentFishPassableCode": [10, 10, 10]}
    layer = coded_layer("b.gpkg", fields, PercentFishPassableCode={10: "0"})
    assert fpbrp.read_inventory(layer, preset="wdfw").barriers["passability"].tolist() == [0, 0, 0]


def test_a_code_that_nothing_explains_is_not_taken_for_a_number(write):
    fields = SITES | {"cost": [1, 1, 1], "passability": [0, 1, 1]}
    layer = coded_layer("b.gpkg", fields, passability={0: "No barrier", 1: "Barrier"})
    assert [error.value for error in errors(layer)] == ["No barrier", "Barrier", "Barrier"]


@pytest.mark.parametrize("dam", [2, "dam"])
def test_a_rule_may_name_a_code_or_its_label(write, dam):
    fields = SITES | {"passability": [0, 0, 0], "type": [1, 2, 1]}
    layer = coded_layer("b.gpkg", fields, type={1: "Culvert", 2: "Dam"})
    rules = [{"when": {"type": dam}, "set": {"cost": 9}}, {"set": {"cost": 1}}]
    inventory = fpbrp.read_inventory(layer, rules=rules)
    assert inventory.projects["cost"].tolist() == [1, 9, 1]
    assert inventory.barriers["type"].tolist() == ["Culvert", "Dam", "Culvert"]


def test_nhdplus_flags_are_read_by_their_codes(write):
    fields = {"NHDPlusID": ["coast", "bend", "side", "main"], "LengthKM": [5, 2, 1, 3]}
    fields |= {"HydroSeq": [1, 2, 3, 4], "DnHydroSeq": [0, 1, 2, 2]}
    fields |= {"FType": [566, 460, 460, 460], "Divergence": [0, 0, 2, 0]}
    domains = {"FType": {566: "Shore", 460: "Stream"}, "Divergence": {0: "None", 2: "Minor"}}
    inventory = fpbrp.read_inventory(ON_BEND, reaches=coded_layer("r.gpkg", fields, **domains))
    text = "\n".join(inventory.warnings)
    assert "5.000 km of river reach no outlet" in text and "1.000 km of river are side" in text


@pytest.mark.parametrize("links", [True, False])
@pytest.mark.parametrize("name", ["r.gpkg", "r.shp", "r.gdb", "r.geojson", "r!;1.shp"])
def test_the_name_of_a_folder_makes_no_difference(write, monkeypatch, name, links):
    def refuse(*_, **__):
        raise OSError("A required privilege is not held by the client")

    Path("plain").mkdir()
    line, fields = [(0, 4000), (0, 0)], {"COMID": [1], "NEXT_DOWN": [0]}
    write_lines(f"plain/r{Path(name).suffix}", [line], "EPSG:4326", **fields)
    for file in Path("plain").iterdir():
        file.rename(file.with_stem(Path(name).stem))
    folder = Path("plain").rename("Save the fish! a;b #1 50% [é]")
    if not links:
        monkeypatch.setattr(Path, "symlink_to", refuse)
    inventory = fpbrp.read_inventory(points({"A": (0, 1000)}), reaches=folder / name)
    assert column(inventory, "habitat_fish") == pytest.approx({"A": 3}, abs=1e-3)


def test_a_geopackage_is_written_in_a_folder_of_any_name(tmp_path):
    (folder := tmp_path / "Save the fish!").mkdir()
    table = pd.DataFrame({"id": ["A"], "geometry": [shapely.Point(1, 2).wkb]})
    write_layers(folder / "a.gpkg", iter([("one", table, "Point"), ("two", table, "Point")]), "")
    assert [file.name for file in folder.iterdir()] == ["a.gpkg"]
    assert pyogrio.list_layers(folder.rename(tmp_path / "b") / "a.gpkg")[:, 0].tolist() == [
        "one",
        "two",
    ]


@pytest.mark.parametrize(
    ("saved", "named"), [("utf-16", None), ("cp1252", None), ("cp850", "cp850"), ("utf-8", "cp850")]
)
def test_geojson_in_any_encoding(write, saved, named):
    row = {"barrier_id": "Rivière", "downstream_id": "", "habitat": 1, "passability": 0, "cost": 1}
    features = [{"type": "Feature", "properties": row, "geometry": None}]
    text = json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False)
    Path("b.geojson").write_text(text, saved)
    inventory = fpbrp.read_inventory("b.geojson", **{"encoding": named} if named else {})
    assert inventory.barriers["barrier_id"].tolist() == ["Rivière"]
