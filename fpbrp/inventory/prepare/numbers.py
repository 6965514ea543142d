"""From the text in cells to numbers, in the study's units."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fpbrp.config import columns, units
from fpbrp.inventory.prepare.blanks import warn_of_possible_codes
from fpbrp.inventory.prepare.degrees import to_decimal_degrees
from fpbrp.inventory.prepare.sheet import MEASURE, Marks, Sheet
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.inventory.validate.input_schemas import mend_for
from fpbrp.model.problem import Bools, Floats
from fpbrp.util.amounts import plain
from fpbrp.util.errors import Finding
from fpbrp.util.numerals import COMMA, POINT, Numeral, mark_of_money, read_numeral

_PLAIN = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?"
_TWO_WAY = r"[+-]?[1-9][0-9]{0,2}\.[0-9]{3}"
_MARKS = {POINT: "point", COMMA: "comma"}
_ROUNDING = 1e-9  # of a GIS's subtractions


def _matches(text: pd.Series, pattern: str) -> Bools:
    """As `str.fullmatch`, which parses the pattern in Python at each call."""
    found = pc.match_substring_regex(_in_arrow(text), f"^({pattern})$")
    return np.asarray(found.fill_null(False), dtype=bool)


def _in_arrow(text: pd.Series) -> Any:
    return pa.array(text.array, pa.large_string())


class _Column:
    """One file's cells of one column, with what they show of its decimal mark."""

    def __init__(self, name: str, text: pd.Series, certain: Bools, money: bool) -> None:
        """`certain` cells come from a number and not from typing, so they have a point."""
        self.name, self.base, self.text = name, columns.split(name)[0], text
        self.money = money
        self.plain = _matches(text, _PLAIN)
        cells = _in_arrow(text)
        point = np.asarray(pc.find_substring(cells, ".").fill_null(-1))
        pointed = self.plain & ~certain & (point >= 0)
        self.two_way = pointed & (np.asarray(pc.binary_length(cells).fill_null(0)) - point == 4)
        self.two_way[self.two_way] = _matches(text[self.two_way], _TWO_WAY)
        self.pointed = pointed & ~self.two_way
        self.odd = text.notna().to_numpy() & ~self.plain
        self.numerals: dict[str, Numeral | None] = {}
        self.evidence = Counter({POINT: int(self.pointed.sum())})
        for written, times in text[self.odd].value_counts().items() if self.odd.any() else ():
            numeral = self.numerals[written] = read_numeral(written)
            if numeral and len(numeral.values) == 1:
                self.evidence.update(dict.fromkeys(numeral.values, times))
        self.evidence = +self.evidence
        if not columns.holds_numbers(name):  # a column of prices, which a formula may use
            self.money |= any(numeral and numeral.currency for numeral in self.numerals.values())

    @property
    def small(self) -> bool:
        """Whether its numbers are never in thousands."""
        return self.base.endswith(("passability", "itude"))


def read_numbers(
    sheet: Sheet,
    translated: Marks,
    measures: Iterable[str],
    unit: str | None,
    prices: Iterable[str] = (),
) -> None:
    """`measures` are columns that rules compare or multiply, and `prices` those that are money.

    A carried one gains a numeric copy.
    """
    money = {"cost", *map(sheet.find, prices)}
    names = [name for name in sheet.cells if sheet.is_ours(name) and columns.holds_numbers(name)]
    carried = [n for n in dict.fromkeys(map(sheet.find, measures)) if n and n not in names]
    for name in (name for name in names if name in ("longitude", "latitude")):
        written = sheet.cells[name]
        odd = written.notna().to_numpy() & ~_matches(written, _PLAIN)
        translated[name] |= to_decimal_degrees(sheet, name, odd)
    numbers = {name: np.full(len(sheet), np.nan) for name in (*names, *carried)}
    for table, headers, rows in sheet.by_file():
        own = []
        for name in numbers:
            text = sheet.cells[name] if rows.all() else sheet.cells[name].where(rows)
            if name in carried:
                text = text.str.strip().replace("", None)
            certain = translated[name] | sheet.corrected[name]
            if (header := headers.get(name)) in table.reading.typed:
                certain = certain | ~np.isin(sheet.rows, table.reading.typed[header])
            own.append(_Column(name, text, certain, name in money))
        in_ones = units.standard(table.source.units.get("cost", "ones")) == "ones"
        for column in (c for c in own if c.money and in_ones and not c.evidence):
            column.evidence.update(filter(None, map(mark_of_money, column.numerals.values())))
        shown = sum((column.evidence for column in own), Counter[str]())
        for column in own:
            values, percent = _read(sheet, table, column, shown)
            if column.name in carried or column.base in ("habitat", "cost"):
                as_written = np.where(translated[column.name], np.nan, values)
                warn_of_possible_codes(sheet, column.name, as_written)
            scale = _scale(sheet, table, headers, column, unit) if column.name in names else 1
            values = np.where(percent | translated[column.name], values, _times(values, scale))
            numbers[column.name][rows] = values[rows]
    for name, values in numbers.items():
        sheet.cells[name if name in names else MEASURE + name] = values + 0.0  # no -0
    for name in names:
        _drop_rounding(sheet, name)


def _read(
    sheet: Sheet, table: RawTable, column: _Column, shown: Counter[str]
) -> tuple[Floats, Bools]:
    """The numbers, and which of them had a percent sign."""
    name, text = column.name, column.text
    evidence = column.evidence or shown
    mark = table.source.decimal
    if mark is None and (column.evidence or len(shown) == 1):
        mark = evidence.most_common(1)[0][0]
        if len(shown) > 1 and mark != shown.most_common(1)[0][0]:
            what = f"Unlike the rest of the file, a decimal {_MARKS[mark]} is read"
            sheet.warn(column.odd | column.pointed, name, what)
    point_assumed = mark is None and not shown and table.reading.point_by_default
    commas_group = point_assumed and table.reading.commas
    easy = column.plain & ~(column.pointed & (mark == COMMA))
    if mark != POINT and not point_assumed:
        easy &= ~column.two_way
    values = np.array(pc.cast(_in_arrow(text.where(easy)), pa.float64()), dtype=np.float64)
    percent = np.zeros(len(sheet), dtype=bool)

    hard = np.flatnonzero(text.notna().to_numpy() & ~easy)
    if not len(hard):
        return values, percent
    codes, spellings = pd.factorize(text.iloc[hard])
    numerals = [column.numerals.get(written) or read_numeral(written) for written in spellings]
    currency = Counter(n.currency for n in numerals if n and n.currency).most_common(1)
    usual = currency[0][0] if currency else ""
    grouped = [commas_group and bool(n and n.ambiguous) and not column.small for n in numerals]
    readings = [
        _choose(sheet, column, n, POINT if by_default else mark, usual)
        for n, by_default in zip(numerals, grouped, strict=True)
    ]
    if any(grouped) and not any(written.endswith(",000") for written in spellings):
        assumed = np.isin(np.arange(len(sheet)), hard[np.array(grouped)[codes]])
        what = "As commas part the file's cells, a decimal point is assumed"
        sheet.warn(assumed, name, what, "The setting 'decimal' decides.")
    values[hard] = np.array([r if isinstance(r, float) else np.nan for r in readings])[codes]
    percent[hard] = np.array([bool(n and n.percent) for n in numerals], dtype=bool)[codes]
    for index, code in zip(hard.tolist(), codes.tolist(), strict=True):
        if isinstance(fault := readings[code], tuple):
            sheet.change_log.errors.append(sheet.finding(index, name, *fault))
            sheet.faulty[name][index] = True
    if mark and not (table.source.decimal or column.evidence or column.small):
        inferred = np.zeros(len(sheet), dtype=bool)
        inferred[hard] = np.array([bool(n and n.ambiguous) for n in numerals], dtype=bool)[codes]
        what = f"As other columns have a decimal {_MARKS[mark]}, one is assumed"
        sheet.warn(inferred, name, what, "The setting 'decimal' decides.")
    return values, percent


def _choose(
    sheet: Sheet, column: _Column, numeral: Numeral | None, mark: str | None, currency: str
) -> float | tuple[str, str]:
    """The number, or else the problem and its mend."""
    money, share = column.money, column.base.endswith(("passability", "quality"))
    if (
        not numeral
        or (numeral.percent and not share)
        or ((numeral.currency or numeral.scaled) and not money)
    ):
        rule = (
            mend_for(sheet.kind, column.name) if sheet.is_ours(column.name) else "A rule needs one."
        )
        return "This is not a number.", f"{rule} If it marks a blank, list it under 'missing'."
    if numeral.currency not in ("", currency):
        return f"Other costs are in {currency.upper()}.", "Give all costs in one currency."
    if column.small and numeral.ambiguous:
        return min(numeral.values.values(), key=abs)
    if mark is None and numeral.ambiguous:
        low, high = map(plain, sorted(numeral.values.values(), key=abs))
        mend = 'Set \'decimal\' in the config to "." or "," to say which is the decimal mark.'
        return f"This is ambiguous: {low} or {high}.", mend
    if mark and mark not in numeral.values:
        mend = "Write all of the column one way, and check the setting 'decimal'."
        return f"This is no number with a decimal {_MARKS[mark]}, as the column has.", mend
    return numeral.values[mark] if mark else next(iter(numeral.values.values()))


def declared_unit(table: RawTable, headers: dict[str, str], name: str) -> str | None:
    source, base = table.source, columns.split(name)[0]
    by_alias = base in source.alias_units and name in source.aliases and name not in source.columns
    by_alias = by_alias and columns.split(headers.get(name, name))[0] != base
    return (
        source.units.get(name)
        or source.units.get(base)
        or (source.alias_units[base] if by_alias else None)
    )


def _scale(
    sheet: Sheet,
    table: RawTable,
    headers: dict[str, str],
    column: _Column,
    habitat_unit: str | None,
) -> float:
    unit = declared_unit(table, headers, column.name)
    if unit is None or column.text.isna().all():
        return 1
    name, header = table.source.name, headers.get(column.name, column.name)
    scale = units.factor(column.base, unit, habitat_unit)
    if scale is None:
        mend = f"Set units.habitat to one of its kind: {', '.join(units.units_for('habitat'))}."
        problem = f"{unit} cannot be converted to {habitat_unit}."
        sheet.change_log.errors.append(Finding(problem, mend, name, column=header))
    elif scale != 1:
        sheet.change_log.warnings.append(
            Finding(
                f"Its unit is {unit}, so it is multiplied by {scale:,.7g}.", "", name, None, header
            )
        )
    return scale or 1


def _times(values: Floats, scale: float) -> Floats:
    return values / 100 if scale == 0.01 else values * scale  # 57 × 0.01 is not 0.57


def _drop_rounding(sheet: Sheet, name: str) -> None:
    base, values = columns.split(name)[0], sheet.cells[name].to_numpy()
    if base in columns.PER_TARGET:
        sheet.change((values < 0) & (values > -_ROUNDING), name, 0.0, "rounding error taken off")
    if base.endswith("passability"):
        sheet.change((values > 1) & (values < 1 + _ROUNDING), name, 1.0, "rounding error taken off")
