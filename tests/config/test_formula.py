"""The language of formulas."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fpbrp import InputError
from fpbrp.config.formula import parse_formula

VALUES = {"x": 4.0, "class": 2.0, "Drop (m)": 0.5, "größe": 3.0, "min": 7.0, "blank": math.nan}


def result(text):
    formula = parse_formula(text)
    return formula.evaluate({name: np.array([VALUES[name]]) for name in formula.columns}, 1)[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2 * 3 - 4 / 8", 6.5),
        ("(1 + 2) * 3", 9),
        ("8 / 4 / 2 - 1 - 1", -1),
        ("-2 ** 2", -4),
        ("2 ** 3 ** 2", 512),
        ("2 ** -1 * 3", 1.5),
        ("1.5e3 + .5 - -x", 1504.5),
        ("1000 * max(x, 2) ** 2", 16000),
        ("MIN(x*2,100, min)", 7),
        ("abs(-x) + sqrt(x) + log(exp(3))", 9),
        ('`Drop (m)` * class + "Drop (m)" * größe', 2.5),
        (" + ".join(["x"] * 250), 1000),
    ],
)
def test_arithmetic(text, expected):
    assert result(text) == pytest.approx(expected)


@pytest.mark.parametrize(
    "text",
    [
        *("blank ** 0", "1 ** blank", "max(blank, 1)", "0 * blank"),
        *("x / 0", "min(x / 0, 1)", "sqrt(-x)", "log(0)", "(-8) ** 0.5", "9 ** 9 ** 9", "1e999"),
    ],
)
def test_a_blank_or_a_step_that_is_not_finite_gives_a_blank(text):
    assert math.isnan(result(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "ends where a number or a column"),
        ("(x + 1", "a closing bracket"),
        ("x ^ 2", "for a power, **"),
        ("outlet drop", "'drop' at character 8"),
        ("40k * x", "numbers in full"),
        ("max(x, 1,500)", "comma within a number"),
        ("max(x,1,000)", "comma within a number"),
        ("0,5 * x", "decimal point"),
        ("sqr(x)", "Did you mean 'sqrt'?"),
        ("log(x, 10)", "one value"),
        ("max(x)", "two values or more"),
        ("__import__('os')", "no function"),
        ("x.real", "'.' at character 2"),
        ("x if x else 1", "'if'"),
        ("`x", "'`' at character 1"),
        ("x" + " + x" * 250, "the limit is 1,000"),
        ("(" * 400 + "x" + ")" * 400, "nested more than 30"),
        ("-" * 900 + "x", "nested more than 30"),
        ("2" + "**2" * 300, "nested more than 30"),
    ],
)
def test_a_refusal_names_its_cause(text, message):
    with pytest.raises(InputError) as caught:
        parse_formula(text)
    assert message in str(caught.value)


@given(st.lists(st.sampled_from([*"x2+-*/(), `", "**", "max(", "log(", "0.5"]), max_size=12))
def test_any_text_is_refused_or_gives_a_number_or_a_blank_for_each_row(parts):
    try:
        formula = parse_formula("".join(parts))
    except InputError:
        return
    values = formula.evaluate(dict.fromkeys(formula.columns, np.array([0.0, 4.0])), 2)
    assert values.shape == (2,) and not np.isinf(values).any()
