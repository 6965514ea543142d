"""Formulas, curves and new columns in rules."""

import pandas as pd
import pytest
import yaml

import fpbrp
from tests.manual import blocks
from tests.support import column, errors

SURVEY = """barrier_id,downstream_id,habitat,Channel Width,span,outlet_drop,owner
A,,5,6,2,0.15,town
B,,4,3,3,0.6,state
C,,3,4,0,-0.1,town
D,,2,NA,1,-99,town
"""
RATIO = {"set": {"Ratio": {"formula": "channel_width / span"}}}
COST = {"set": {"cost": {"formula": "1000 * max(ratio, 2) ** 2"}}}
CURVE = {"curve": {"column": "outlet_drop", "points": [[0, 1], [0.3, 0]]}}
REST = {"set": {"passability": 0, "cost": 1}}


@pytest.fixture
def survey(write):
    return write("b.csv", SURVEY.replace("-0.1", "0"))


def read(survey, *rules, **settings):
    return fpbrp.read_inventory(survey, rules=[*rules, REST], **settings)


def test_cost_and_passability_from_field_measures(survey):
    inventory = read(survey, RATIO, COST, {"set": {"passability": CURVE}})
    assert column(inventory, "Ratio") == {"A": 3, "B": 1}
    assert column(inventory, "cost", "projects") == {"A": 9000, "B": 4000, "C": 1, "D": 1}
    assert column(inventory, "passability") == pytest.approx({"A": 0.5, "B": 0, "C": 1, "D": 0})
    said = "\n".join(inventory.warnings)
    assert (
        "Channel Width: There is no number, so rule 1 gives a blank for 'Ratio', in 1 row (5)"
        in said
    )
    assert "rule 1 has no finite result, and gives a blank, in 1 row (4)" in said
    assert "rule 2 gives a blank for 'cost', in 2 rows (4, 5)" in said
    logged = inventory.changes.query("how == 'filled by rule 1'")[["barrier_id", "column", "after"]]
    assert logged.to_numpy().tolist() == [["A", "Ratio", "3.0"], ["B", "Ratio", "1.0"]]


def test_new_columns_are_seen_by_later_rules_limits_the_study_area_and_results(survey):
    rules = [
        RATIO,
        {"when": {"ratio": {"over": 2}}, "set": {"size class": "narrow", "phase": 1}},
        {"set": {"size class": "wide", "phase": "later"}},
    ]
    inventory = read(survey, *rules)

    def chosen(**limit):
        return fpbrp.solve(inventory, 9, limits={"it": limit}).selections

    plan = chosen(of="projects", by="size class", at_most=1)
    assert plan[["barrier_id", "Ratio", "size class", "phase"]].to_numpy().tolist() == [
        ["A", 3, "narrow", "1"],
        ["B", 1, "wide", "later"],
    ]
    banned = chosen(of="projects", where={"ratio": {"at_least": 3}}, at_most=0)
    assert banned["barrier_id"].tolist() == [*"BCD"]
    assert chosen(of="ratio", blank=9, at_most=2)["barrier_id"].tolist() == ["B"]
    area = read(survey, RATIO, scope={"where": {"ratio": {"under": 2}}})
    assert fpbrp.solve(area, 9).objective == 4


def test_a_rule_fills_or_replaces_a_column_of_the_file(survey):
    doubled = {"set": {"channel_width": {"formula": "2 * channel_width / span"}}, "override": True}
    assert column(read(survey, doubled), "Channel Width") == {"A": 6, "B": 2}
    filled = read(survey, {"set": {"channel_width": 9}}, RATIO)
    assert column(filled, "Ratio") == {"A": 3, "B": 1, "D": 9}
    cleared = {"when": {"owner": "town"}, "set": {"owner": ""}, "override": True}
    assert column(read(survey, cleared), "owner") == {"B": "state"}


def test_a_project_is_offered_only_where_all_its_figures_can_be_calculated(survey):
    ramp = {"project_id": "ramp", "cost": {"formula": "10 * span"}, "post_passability": CURVE}
    offered = read(survey, {"project": ramp}).projects.query("project_id == 'ramp'")
    assert offered[["cost", "post_passability"]].to_numpy().tolist() == [[20, 0.5], [30, 0], [0, 1]]


def test_prices_and_a_name_that_starts_like_habitat(survey, write):
    rates = {"path": write("r.csv", 'owner,price\ntown,"$1,500"\nstate,$2k\n'), "on": "owner"}
    rule = {"cost": {"formula": "price + span"}, "habitat_per_cost": {"formula": "habitat / cost"}}
    inventory = read(survey, {"set": rule}, join=rates)
    assert column(inventory, "habitat_per_cost")["B"] == 4 / 2003
    assert inventory.targets == ("fish",)


def test_a_result_out_of_range_is_refused_unless_a_later_rule_replaces_it(survey):
    rule = {"set": {"passability": {"formula": "span / 2"}}}
    (error,) = errors(survey, rules=[rule, REST])
    assert (error.row, error.problem) == (3, "Here rule 1 gives 1.5.")
    capped = {"set": {"passability": {"formula": "min(passability, 1)"}}, "override": True}
    assert column(read(survey, rule, capped), "passability") == {"A": 1, "B": 1, "C": 0, "D": 0.5}


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ([{"set": {"x": {"formula": "spam * 2"}}}], "Did you mean 'span'?"),
        ([{"set": {"x": {"formula": "owner * 2"}}}], "value 'town': This is not a number"),
        ([{"set": {"x": {"formula": "span *"}}}], "In rule 1, the formula for 'x' ends where"),
        ([{"set": {"x": {"formula": "span", "per": "span"}}}], "Give 'formula', or 'curve'"),
        ([{"set": {"x": {"per": "span"}}}], "'per' with 'rate'"),
        ([{"set": {"x": {"fromula": "span"}}}], "Did you mean 'formula'?"),
        ([{"set": {"x": {"curve": {"column": "span", "points": [[1, 0], [1, 1]]}}}}], "higher"),
        ([{"set": {"type": {"formula": "span"}}}], "holds text"),
        ([{"set": {"downstream_id": "A"}}], "cannot be filled"),
        ([{"set": {"_row": 1}}], "Start the name with a letter"),
        ([{"set": {"post_pasability": 0.5}}], "Did you mean 'post_passability'?"),
        ([{"set": {"x": "wide"}}, {"set": {"y": {"formula": "x"}}}], "holds 'wide'"),
        ([{"set": {"x": "wide"}}, {"set": {"x": {"formula": "span"}}}], "has given it text"),
        ([{"project": {"project_id": "p", "cost": {"formula": "-span"}}}], "gives -2"),
    ],
)
def test_a_bad_rule(survey, rules, message):
    assert message in "\n".join(map(str, errors(survey, rules=[*rules, REST])))


def test_a_new_column_with_a_name_like_one_of_the_model_is_doubted(survey):
    (warning,) = read(survey, {"set": {"costs": 5}}).warnings
    assert "Did you mean 'cost'?" in warning


def test_formulas_and_curves_on_reaches(write):
    reaches = "reach_id,downstream_reach_id,length,area,fall\n"
    reaches += "low,,1,100,10\nmid,low,2,25,100\ntop,mid,1,4,200\n"
    barriers = pd.DataFrame({"barrier_id": ["L", "M"], "reach_id": ["low", "mid"], "position": 0})
    rules = [
        {"set": {"width": {"formula": "2 * sqrt(area)"}}},
        {"set": {"gradient": {"formula": "fall / (1000 * length)"}}},
        {"set": {"quality": {"curve": {"column": "gradient", "points": [[0, 1], [0.1, 0]]}}}},
    ]
    limits = {"fish": {"gradient": {"over": 0.1}}}
    inventory = fpbrp.read_inventory(
        barriers.assign(passability=0, cost=1),
        reaches=write("r.csv", reaches),
        rivers={"habitat": "area", "rules": rules, "limits": limits},
    )
    assert column(inventory, "habitat_fish") == pytest.approx({"L": 2, "M": 2})
    assert column(inventory, "quality_fish") == pytest.approx({"L": 0.9, "M": 0.5})
    assert not inventory.warnings
    segments = inventory._clean.river_tables["segments"].drop_duplicates("reach_id")
    assert segments.set_index("reach_id")["gradient"].to_dict() == {
        "low": 0.01,
        "mid": 0.05,
        "top": 0.2,
    }


def test_the_example_in_the_manual(write):
    (survey,) = (block for block in blocks("docs/preparing.md", "csv") if "span" in block)
    (rules,) = (block for block in blocks("docs/preparing.md", "yaml") if "formula" in block)
    inventory = fpbrp.read_inventory(write("b.csv", survey), **yaml.safe_load(rules))
    assert column(inventory, "ratio") == {"A": 3, "B": 1}
    assert column(inventory, "cost", "projects") == {"A": 9000, "B": 4000}
    assert column(inventory, "passability") == pytest.approx({"A": 0.5, "B": 0, "C": 1})
