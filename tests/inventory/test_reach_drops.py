"""Rules that drop reaches."""

import pandas as pd
import pytest

import fpbrp
from tests.support import column, errors

# Metres. A river bends round from the sea to a spring, and a canal cuts the bend.
LINES = {
    "low": ("", "river", "0 1000, 0 0"),
    "bend": ("low", "river", "0 2000, 1000 2000, 1000 1000, 0 1000"),
    "top": ("bend", "river", "0 4000, 0 2000"),
    "canal": ("low", "canal", "0 2000, 0 1000"),
}
PLACES = {"LOW": (0, 500), "BEND": (1000, 1500), "TOP": (0, 3000), "GATE": (0, 1050)}
UTM = "EPSG:32619"


def shifted(points):
    pairs = (map(float, point.split()) for point in points.split(","))
    return ", ".join(f"{x + 500_000} {y + 5_000_000}" for x, y in pairs)


@pytest.fixture(params=["links", "geometry"])
def settings(request, write):
    def make(*rules):
        rows = [
            f'{n},{to},{kind},"LINESTRING ({shifted(xy)})"' for n, (to, kind, xy) in LINES.items()
        ]
        reaches = write("r.csv", "\n".join(["reach_id,downstream_reach_id,kind,wkt", *rows]))
        rows = [f"{n},{x + 500_000},{y + 5_000_000},0,1" for n, (x, y) in PLACES.items()]
        barriers = write(
            "b.csv", "\n".join(["barrier_id,longitude,latitude,passability,cost", *rows])
        )
        outlets = write("o.csv", "longitude,latitude\n500000,5000000\n")
        tables = {"barriers": barriers}
        tables |= {
            "reaches": {"path": reaches, "crs": UTM},
            "outlets": {"path": outlets, "crs": UTM},
        }
        return tables | {"crs": UTM, "rivers": {"topology": request.param, "rules": list(rules)}}

    return make


def test_fish_go_round_a_dropped_canal_and_its_gate_is_not_snapped_to_the_river(settings):
    inventory = fpbrp.read_inventory(**settings({"when": {"kind": "canal"}, "drop": True}))
    links = inventory.barriers.set_index("barrier_id")["downstream_id"].fillna("")
    assert links.to_dict() == {"LOW": "", "BEND": "LOW", "TOP": "BEND"}
    assert column(inventory, "habitat_fish") == pytest.approx(
        {"LOW": 2, "BEND": 2.5, "TOP": 1}, rel=1e-3
    )
    assert len(inventory.warnings) == 1 and "A rule drops its reach" in inventory.warnings[0]
    logged = inventory.changes.query("how == 'dropped by river rule 1'")
    assert logged[["file", "row", "before"]].to_numpy().tolist() == [
        [logged["file"].iloc[0], 5, "canal"]
    ]


def test_river_with_no_other_way_down_is_left_out_with_a_warning(settings):
    given = settings({"when": {"reach_id": "bend"}, "drop": True})
    given["rivers"]["rules"].append({"when": {"kind": "canal"}, "drop": True})
    inventory = fpbrp.read_inventory(**given)
    assert column(inventory, "habitat_fish") == pytest.approx({"LOW": 0.5}, rel=1e-3)
    said = " ".join(inventory.warnings)
    assert "2.001 km of river reach no outlet" in said and "No fish passes a dropped reach" in said


def test_dropping_every_reach_is_refused(settings):
    found = errors(**settings({"when": {"kind": ["river", "canal"]}, "drop": True}))
    assert [finding.problem for finding in found] == ["Every reach is dropped."]


def test_a_drop_may_use_the_computed_stream_order(write):
    reaches = "reach_id,downstream_reach_id,length\nstem,,1\neast,stem,2\nwest,stem,4\n"
    barriers = pd.DataFrame({"barrier_id": ["S"], "reach_id": "stem", "position": 0})
    inventory = fpbrp.read_inventory(
        barriers.assign(passability=0, cost=1),
        reaches=write("r.csv", reaches),
        rivers={"rules": [{"when": {"stream_order": 1}, "drop": True}]},
    )
    assert column(inventory, "habitat_fish") == {"S": 1} and not inventory.warnings


def test_a_formula_may_use_the_length_of_the_line_to_choose_the_main_path(settings):
    given = settings({"set": {"metres": {"formula": "1000 * length"}}})
    given["rivers"]["main_path"] = {"metres": {"over": 1500}}
    given["rivers"]["rules"].insert(0, {"when": {"reach_id": "low"}, "set": {"metres": 2000}})
    assert column(fpbrp.read_inventory(**given), "downstream_id")["TOP"] == "BEND"
