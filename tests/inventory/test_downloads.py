"""Files from Google Earth and from web services."""

import json
import zipfile

import numpy as np
import pyogrio.raw
import pytest
import shapely

import fpbrp
from tests.support import column, errors

ROWS = [
    {"barrier_id": "007", "downstream_id": None, "habitat": 2, "passability": 1, "cost": 5},
    {"barrier_id": "8", "downstream_id": "007", "habitat": 4, "passability": 0, "cost": 9},
]
POINT = {"type": "Point", "coordinates": [5, 50]}


def assert_is_the_river(inventory):
    assert column(inventory, "downstream_id") == {"8": "007"}
    assert column(inventory, "cost", "projects") == {"007": 5, "8": 9}
    assert column(inventory, "latitude") == {"007": 50, "8": 50}


def as_data(row):
    data = (f'<Data name="{k}"><value>{v}</value></Data>' for k, v in row.items() if v is not None)
    return f"<ExtendedData>{''.join(data)}</ExtendedData>"


def as_arcgis_table(row):
    shown = {k: "&lt;Null&gt;" if v is None else v for k, v in row.items()}
    rows = "".join(f"<tr>\n<td>{k}</td>\n<td>{v}</td>\n</tr>" for k, v in shown.items())
    html = f"<table><tr><td>Weir</td></tr><tr><td><table>{rows}</table></td></tr></table>"
    return f"<description><![CDATA[{html}]]></description>"


@pytest.mark.parametrize("name", ["b.kml", "b.KMZ"])
@pytest.mark.parametrize("attributes", [as_data, as_arcgis_table])
def test_placemarks_in_a_folder(write, name, attributes):
    point = "<Point><coordinates>5,50,0</coordinates></Point>"
    marks = "".join(f"<Placemark><name>Weir</name>{attributes(r)}{point}</Placemark>" for r in ROWS)
    folders = f"<Folder><name>Weirs</name>{marks}</Folder><Folder><name>Empty</name></Folder>"
    text = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{folders}</Document></kml>'
    write("b.kml", text)
    with zipfile.ZipFile("b.KMZ", "w") as archive:
        archive.writestr("doc.kml", text)
    inventory = fpbrp.read_inventory(name)
    assert_is_the_river(inventory)
    assert not inventory.warnings and set(inventory.barriers["name"]) == {"Weir"}
    assert not {"tessellate", "description", "begin"} & set(inventory.barriers)


def test_flatgeobuf_whole_and_cut_short(write):
    fields = [np.array([str(row[k] or 0) for row in ROWS], object) for k in ROWS[0]]
    points = shapely.to_wkb([shapely.Point(5, 50)] * 2)
    pyogrio.raw.write("b.fgb", points, fields, [*ROWS[0]], geometry_type="Point", crs="EPSG:4326")
    assert_is_the_river(fpbrp.read_inventory("b.fgb", values={"downstream_id": {0: ""}}))
    with open("b.fgb", "r+b") as file:
        file.truncate(file.seek(0, 2) - 20)
    assert "Export it again" in errors("b.fgb")[0].mend


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("b.gpx", "<gpx/>", "does not read .gpx"),
        ("b.xls", "<html><table></table></html>", "web page"),
        ("b.kmz", "PK", "cannot be read"),
        ("b.kml", '<kml xmlns="http://www.opengis.net/kml/2.2"><Document/></kml>', "no features"),
    ],
)
def test_a_file_that_is_not_read_is_refused_for_what_it_is(write, name, text, cause):
    assert cause in errors(write(name, text))[0].problem


def geojson(write, name, rows, before=None, after=None):
    features = [{"type": "Feature", "properties": row, "geometry": POINT} for row in rows]
    members = {"type": "FeatureCollection", **(before or {}), "features": features}
    return write(name, json.dumps(members | (after or {})))


@pytest.mark.parametrize("place", ["before", "after"])
@pytest.mark.parametrize(
    ("note", "warning"),
    [
        ({"properties": {"exceededTransferLimit": True}}, "2 records against more to come"),
        ({"exceededTransferLimit": True}, "2 records against more to come"),
        ({"numberMatched": 1500}, "2 records against 1,500 in all"),
        ({"exceededTransferLimit": False}, None),
        ({"totalFeatures": 2}, None),
    ],
)
def test_a_download_that_says_it_is_incomplete(write, place, note, warning):
    rows = [row | {"notes": "x" * 70_000} for row in ROWS]
    warnings = fpbrp.read_inventory(geojson(write, "b.geojson", rows, **{place: note})).warnings
    assert [warning in found for found in warnings] == ([True] if warning else [])


def test_pages_that_add_up_are_whole(write):
    pages = [geojson(write, f"{n}.json", [ROWS[n]], {"numberMatched": 2}) for n in range(2)]
    assert not fpbrp.read_inventory(pages).warnings


def test_incomplete_reaches_are_named_beside_the_errors_that_follow(write):
    reach = {"reach_id": 1, "downstream_reach_id": 2}
    reaches = geojson(write, "r.geojson", [reach], {"exceededTransferLimit": True})
    with pytest.raises(fpbrp.InputError) as caught:
        fpbrp.read_inventory(geojson(write, "b.geojson", ROWS), reaches=reaches)
    assert "r.geojson: The download is incomplete" in str(caught.value.warnings[0])


@pytest.mark.parametrize(("kind", "code"), [("SmallInteger", int), ("String", str)])
def test_esri_json_gives_the_labels_of_its_codes(write, kind, code):
    labels = [{"name": "Passable", "code": code(0)}, {"name": "Barrier", "code": code(1)}]
    fields = [{"name": name, "type": "esriFieldTypeString"} for name in ROWS[0]]
    fields[3] |= {"type": f"esriFieldType{kind}", "domain": {"codedValues": labels}}
    features = [
        {
            "attributes": row | {"passability": code(row["passability"])},
            "geometry": {"x": 5, "y": 50},
        }
        for row in ROWS
    ]
    about = {"geometryType": "esriGeometryPoint", "spatialReference": {"wkid": 4326}}
    path = write("b.json", json.dumps(about | {"fields": fields, "features": features}))
    assert {error.value for error in errors(path)} == {"Barrier", "Passable"}
    for words in ({"Passable": 1, "Barrier": 0}, {0: 1, 1: 0}):
        inventory = fpbrp.read_inventory(path, values={"passability": words})
        assert column(inventory, "passability") == {"007": 0, "8": 1}
