"""The numbers that a rule gives: a constant, a rate, a formula or a curve."""

import numpy as np

from fpbrp.config import columns
from fpbrp.config.formula import Formula
from fpbrp.config.rule_models import Curve, FromColumn
from fpbrp.config.study import Filling, Rate, operands
from fpbrp.inventory.prepare.conditions import measure, named_column
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.model.problem import Bools, Floats
from fpbrp.util.errors import Finding

_ROUNDING = 1e-9


def calculate(sheet: Sheet, where: Bools, column: str, filling: Filling, rule: str) -> Floats:
    """A number for each row, or NaN. Only the rows in `where` are warned of."""
    if not isinstance(filling, Formula | Curve):
        return _by_rate(sheet, where, filling, rule)
    found = {name: named_column(sheet, name, rule) for name in operands(filling)}
    if None in found.values():
        return np.full(len(sheet), np.nan)
    values, blank = {}, np.zeros(len(sheet), dtype=bool)
    for name, operand in found.items():
        values[name] = measure(sheet, str(operand))
        _refuse_words(sheet, where & np.isnan(values[name]), str(operand), rule)
        what = f"There is no number, so {rule} gives a blank for '{column}',"
        sheet.warn(where & np.isnan(values[name]), str(operand), what)
        blank |= np.isnan(values[name])
    if isinstance(filling, Curve):
        result = np.interp(values[filling.column], *np.array(filling.points).T)
    else:
        result = filling.evaluate(values, len(sheet))
    what = f"The formula of {rule} has no finite result, and gives a blank,"
    remedy = "Look for a division by 0, or the root or log of a number that is too small."
    sheet.warn(where & ~blank & np.isnan(result), column, what, remedy)
    if _has_range(sheet, column):
        nearest = np.clip(result, *columns.number_range(column)[:2])
        result = np.where(np.abs(result - nearest) < _ROUNDING, nearest, result)
    return np.asarray(result)


def check_range(sheet: Sheet, where: Bools, column: str, values: Floats, rule: str) -> Bools:
    """Report the values that one of fpbrp's columns cannot hold, and give their rows."""
    if not _has_range(sheet, column):
        return np.zeros(len(sheet), dtype=bool)
    least, most, wanted = columns.number_range(column)
    remedy = f"It must be {wanted}. In a formula, min and max can keep it so."
    outside = where & ((values < least) | (values > most))
    for index in np.flatnonzero(outside).tolist():
        problem = f"Here {rule} gives {values[index]:,.6g}."
        sheet.change_log.errors.append(sheet.finding(index, column, problem, remedy))
    return outside


def _has_range(sheet: Sheet, column: str) -> bool:
    return sheet.is_ours(column) and columns.holds_numbers(column)


def _refuse_words(sheet: Sheet, no_number: Bools, column: str, rule: str) -> None:
    """A file's words have been refused already, but not those that an earlier rule has set."""
    if sheet.cells[column].dtype.kind != "f" and column in sheet.supplied:
        words = sheet.cells[column][no_number & ~sheet.faulty[column]].dropna()
        if len(words):
            problem = f"'{column}' holds '{words.iloc[0]}', but {rule} needs a number."
            sheet.change_log.errors.append(Finding(problem, "Set it to a number."))


def _by_rate(sheet: Sheet, where: Bools, filling: Filling | FromColumn, rule: str) -> Floats:
    if isinstance(filling, Rate):
        parts = (FromColumn(column=filling.per), filling.rate, filling.plus)
        quantity, rate, plus = (_by_rate(sheet, where, part, rule) for part in parts)
        return plus + rate * quantity
    if not isinstance(filling, FromColumn):
        return np.full(len(sheet), filling, dtype=np.float64)
    if (column := named_column(sheet, filling.column, rule)) is None:
        return np.full(len(sheet), np.nan)
    figures = measure(sheet, column)
    _refuse_words(sheet, where & np.isnan(figures), column, rule)
    sheet.warn(where & np.isnan(figures), column, f"There is no number, so {rule} fills nothing,")
    mend = "Correct it. If it marks a blank, list it under 'missing'."
    sheet.error(where & (figures < 0), column, f"{rule} needs a number of 0 or more.", mend)
    return np.asarray(np.maximum(figures, 0))
