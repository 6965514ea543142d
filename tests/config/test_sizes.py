"""A config that asks for too much is refused before it fills memory or time."""

import pytest

import fpbrp
from fpbrp.config.parse import parse_yaml
from fpbrp.questions.solve_count import check_solves
from fpbrp.study.definition import load_study
from tests.support import SIX

STUDY = f"inventory: {{barriers: '{SIX}'}}\nbudgets: {{from: 1, to: 1000, step: 1}}\n"
RANGES = "ranges: [{cost_factor: [0.8, 1.2]}]"


@pytest.mark.parametrize("form", ["[{}]", "{{<<: [{}]}}"])
def test_aliases_that_multiply(form):
    text = "a0: &a0 {x: 1}\n"
    for level in range(1, 12):
        text += f"a{level}: &a{level} {form.format(', '.join([f'*a{level - 1}'] * 10))}\n"
    with pytest.raises(fpbrp.InputError, match=r"c\.yaml: With its aliases written out"):
        parse_yaml(text, "c.yaml")


def test_an_alias_inside_itself_is_refused_and_an_ordinary_one_is_read():
    with pytest.raises(fpbrp.InputError, match="aliases"):
        parse_yaml("a: &a [1, *a]", "c.yaml")
    assert parse_yaml("a: &a {x: 1}\nb: {<<: *a, y: 2}", "c.yaml")["b"] == {"x": 1, "y": 2}


@pytest.mark.parametrize(
    ("asked", "solves", "name"),
    [
        (
            "limits: {l: {of: cost, at_most: {from: 1, to: 50000, step: 1}}}",
            50_001_000,
            "tradeoffs",
        ),
        (f"uncertainty: {{draws: 100000, {RANGES}}}", 100_001_000, "uncertainty"),
        (
            f"uncertainty: {{draws: 6000, {RANGES}}}\nweightings: {{a: {{t1: 1}}, b: {{t2: 1}}}}",
            12_002_000,
            "uncertainty",
        ),
    ],
)
def test_too_many_solves(write, asked, solves, name):
    with pytest.raises(fpbrp.InputError, match=f"{solves:,} solves .* Most are for '{name}'"):
        load_study(write("c.yaml", STUDY + asked))


@pytest.mark.parametrize(("draws", "warnings"), [(99, 0), (100, 1)])
def test_many_solves_get_a_warning(write, draws, warnings):
    study = load_study(write("c.yaml", f"{STUDY}uncertainty: {{draws: {draws}, {RANGES}}}"))
    found = [warning.problem for warning in check_solves(study.config)]
    assert len(found) == warnings and all("101,000 solves" in problem for problem in found)
