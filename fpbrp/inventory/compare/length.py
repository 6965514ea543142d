"""The river's length: a table's figures against its lines, and lines that are there twice."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from fpbrp.config import columns, units
from fpbrp.geometry.space import Shapes
from fpbrp.inventory.compare.step import Disagreement, Statement, compare_sources
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.model.problem import Bools, Floats, Ints

# Simplified lines and rounded figures differ by less than one of these.
_SHARE, _METRES = 0.2, 50.0
_ROUNDING = 0.01


@dataclass(frozen=True)
class Lengths:
    """In metres, for each reach."""

    reaches: Sheet
    stated: Floats
    measured: Floats
    published: Bools  # whether `stated` is a national network's, which the line replaces
    unit: str  # of the study's habitat
    lines: Shapes


def compare_lengths(lengths: Lengths, uses_table: bool) -> None:
    of_table = [_total_length, _length_of_each] if uses_table else []
    compare_sources(lengths, [*of_table, _habitat_of_a_split_line])


def _km(metres: Floats) -> Statement:
    return Statement("the line", lambda row: f"{metres[row] / 1000:,.3f} km")


def _wrong_units(given: Lengths) -> Iterator[tuple[Bools, float]]:
    """The rows of each file whose total is far from that of its lines, with the ratio."""
    for table, _, rows in given.reaches.by_file():
        both = rows & ~np.isnan(given.stated) & ~given.published
        if given.measured[both].any() and "length" not in table.source.units:
            ratio = given.stated[both].sum() / given.measured[both].sum()
            if not 0.67 < ratio < 1.5:
                yield both, ratio


def _total_length(given: Lengths) -> Iterator[Disagreement]:
    unit = units.length_unit(given.unit)
    for rows, ratio in _wrong_units(given):
        yield Disagreement(
            given.reaches,
            rows,
            "length",
            "length",
            Statement("the table", _km(given.stated).value),
            _km(given.measured),
            "Give its unit, as in 'units: {length: m}', or set 'rivers.lengths: lines'.",
            is_error=True,
            summary=f"In {unit}, this is {ratio:.4g} times the lines' length",
        )


def _length_of_each(given: Lengths) -> Iterator[Disagreement]:
    table, line = Statement("the table", _km(given.stated).value), _km(given.measured)
    differs = np.abs(given.stated - given.measured) > np.fmax(_SHARE * given.measured, _METRES)
    for rows, _ in _wrong_units(given):
        differs &= ~rows
    remedy = "A line that is split keeps its old length. To measure, set 'rivers.lengths: lines'."
    reaches = given.reaches
    yield Disagreement(reaches, differs & ~given.published, "length", "length", table, line, remedy)
    remedy = "To use the table's, map this column to 'length' under the file's 'columns'."
    yield Disagreement(reaches, differs & given.published, "length", "length", line, table, remedy)


def _habitat_of_a_split_line(given: Lengths) -> Iterator[Disagreement]:
    """Habitat need not be a length, so only this shows that it was copied: lines that join end to
    end each have the length of them all."""
    reaches = given.reaches
    if (per_unit := units.factor("habitat", given.unit, "m")) is None:
        return
    names = [n for n in reaches.cells if reaches.is_ours(n) and columns.split(n)[0] == "habitat"]
    for name in names:
        metres = reaches.cells[name].to_numpy() * per_unit
        rows = np.flatnonzero(metres > given.measured)
        values, group = np.unique(metres[rows], return_inverse=True)
        fits = np.abs(np.bincount(group, given.measured[rows]) - values) <= _ROUNDING * values
        copied = np.zeros(len(reaches), dtype=bool)
        for number in np.flatnonzero(fits & (np.bincount(group) > 1)).tolist():
            alike = rows[group == number]
            joined = shapely.line_merge(
                shapely.multilinestrings(shapely.get_parts(given.lines[alike]))
            )
            copied[alike] = shapely.get_num_geometries(joined) == 1
        yield Disagreement(
            reaches,
            copied,
            name,
            "habitat",
            Statement("the table", _km(metres).value),
            _km(given.measured),
            "Blank the cells to count the lines.",
            summary="Each part of a split line seems to have the habitat of the whole",
        )


def compare_copies(reaches: Sheet, first: Ints, left_out: Bools) -> None:
    """`first` is, for each line, the earlier one that it repeats, or -1."""

    def repeats(reaches: Sheet) -> Iterator[Disagreement]:
        here = Statement("this row", lambda row: "this line")
        earlier = Statement("one copy", lambda row: f"that of {reaches.place(first[row])}")
        remedy = "Nothing else in the row is used."
        summary = "A line is repeated, and counts once,"
        yield Disagreement(
            reaches, left_out, "geometry", "length", earlier, here, remedy, summary=summary
        )
        yield Disagreement(
            reaches,
            (first >= 0) & ~left_out,
            "geometry",
            "length",
            Statement("both copies", here.value),
            earlier,
            "Delete one of them.",
            summary="A line is repeated with another id or other values, and counts twice,",
        )

    compare_sources(reaches, [repeats])


def compare_overlaps(reaches: Sheet, reach: Ints, beside: Ints, metres: Floats) -> None:
    """For each stretch that is left out: its reach, the one that it runs along, and its length."""

    def overlaps(reaches: Sheet) -> Iterator[Disagreement]:
        total = np.bincount(reach, metres, len(reaches)).astype(np.float64)
        yield Disagreement(
            reaches,
            total > 0,
            "geometry",
            "length",
            Statement(
                "one copy", lambda row: f"the line of {reaches.place(beside[reach == row][0])}"
            ),
            Statement("this row", lambda row: f"{_km(total).value(row)} of this one"),
            "",
            summary="Lines overlap, and the stretch counts once,",
        )
        how = "a stretch left out, as it repeats another line"
        reaches.record(total > 0, "geometry", None, None, how)

    compare_sources(reaches, [overlaps])
