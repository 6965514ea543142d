"""What a preset does besides naming columns and translating codes."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from fpbrp.config import columns
from fpbrp.config.preset import Drop, Marked
from fpbrp.config.study import Source
from fpbrp.inventory.ids import among
from fpbrp.inventory.prepare.link_lists import list_members
from fpbrp.inventory.prepare.naming import find_header
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.prepare.words import is_one_of, unknown_code
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.model.problem import Bools
from fpbrp.util.errors import Finding
from fpbrp.util.numerals import read_numeral
from fpbrp.util.text import NOT_AVAILABLE, fold, fold_word

_NAD83_UTM = 26900  # plus the zone, its EPSG code


def further_columns(table: RawTable, headers: dict[str, str]) -> list[str]:
    """The preset's columns that give a row's passability where the first has none."""
    found = (find_header(table, name) for name in table.source.aliases.get("passability", []))
    own = list(dict.fromkeys(filter(None, found)))
    by_preset = "passability" not in table.source.columns and own[:1] == [
        headers.get("passability")
    ]
    return own[1:] if by_preset else []


def shadowed_column_warnings(sheet: Sheet) -> Iterator[Finding]:
    """A column with fpbrp's own name comes before the preset's, which must not pass unseen."""
    for table, headers, _ in sheet.by_file():
        source = table.source
        for ours, names in source.aliases.items():
            if fold(headers.get(ours, "")) != ours or ours in source.columns:
                continue
            found = [h for name in names if (h := find_header(table, name))]
            further = further_columns(table, headers)
            for header in (h for h in found if h != headers[ours] and h not in further):
                problem = f"This is not used, since the file also has '{headers[ours]}'."
                mend = f"To use it, set 'columns: {{{ours}: {header}}}'."
                yield Finding(problem, mend, source.name, column=header)


def fill_passability(barriers: Sheet) -> None:
    """Where a row has no score, take the agency's word for it."""
    for table, headers, rows in barriers.by_file():
        if not (further := further_columns(table, headers)):
            continue
        source, names = table.source, {header: name for name, header in headers.items()}
        nothing = ["", *source.missing, *NOT_AVAILABLE]
        # A word for "unknown" is an answer, which no later column replaces.
        left = rows & is_one_of(barriers.written(headers["passability"]), nothing)
        for header in further:
            text = barriers.cells[names[header]]
            own = left & barriers.fillable("passability") & ~is_one_of(text, nothing)
            left = left & ~own
            for word in text[own].unique():
                _stand_in(barriers, source, own & (text == word).to_numpy(), names[header], word)


def _stand_in(barriers: Sheet, source: Source, where: Bools, column: str, word: str) -> None:
    meaning = source.values["passability"].get(fold_word(word))
    barriers.rows_with_word("passability")[fold_word(word)] |= where
    if numeral := read_numeral(meaning or ""):
        how = f"'{word}' read as {meaning}"
        barriers.change(where, "passability", min(numeral.values.values()), how)
        barriers.stands_in[column] |= where
    elif meaning != "":
        barriers.error(where, column, *unknown_code(source, "passability"))
        barriers.faulty["passability"] |= where


def add_degrees(barriers: Sheet) -> None:
    """Longitude and latitude, for a file that has only a UTM zone, easting and northing."""
    for table, headers, rows in barriers.by_file():
        utm = [find_header(table, name) or "" for name in table.source.preset.utm]
        if not all(utm) or {"longitude", "latitude"} & set(headers):
            continue
        import pyproj  # slow to import

        cells = barriers.cells
        zone, x, y = (pd.to_numeric(cells[barriers.find(h)], errors="coerce") for h in utm)
        free = rows & barriers.fillable("longitude") & barriers.fillable("latitude")
        sound = free & (zone.isin(range(1, 24)) & x.between(1e5, 9e5) & y.between(0, 9e6))
        barriers.warn(free & ~sound, utm[0], "There is no UTM position to read")
        for number in zone[sound].unique():
            own = (sound & (zone == number)).to_numpy()
            project = pyproj.Transformer.from_crs(_NAD83_UTM + int(number), 4326, always_xy=True)
            degrees = project.transform(x[own].tolist(), y[own].tolist())
            for name, values in zip(("longitude", "latitude"), degrees, strict=True):
                barriers.change(own, name, np.array(values), f"from NAD83 UTM zone {number:g}")


def rows_to_drop(barriers: Sheet, has_river: bool) -> Iterator[tuple[Bools, str, Drop]]:
    """The rows that a preset takes for no barriers, with the column and the entry that say so."""
    habitat = [
        n for n in barriers.cells if columns.split(n)[0] == "habitat" and barriers.is_ours(n)
    ]
    for table, _, rows in barriers.by_file():
        for drop in table.source.preset.drops:
            header = find_header(table, drop.column)
            if header is None or (has_river and drop.of_links):
                continue
            # How the agency measured habitat is a fact that no correction alters.
            met = rows & _marked(barriers, table, header, drop, as_written=drop.habitat_counted)
            for column in habitat if drop.unless_habitat else ():
                met &= ~barriers.given(column)
            if lists := find_header(table, drop.unless_listed_in):
                listed = {m for cell in table.cells[lists].unique() for m in list_members(cell)}
                met &= ~barriers.cells["barrier_id"].isin(listed).to_numpy()
            yield met, header, drop


def rows_to_spare(barriers: Sheet) -> Iterator[tuple[Bools, str, Marked]]:
    """The barriers that the agency wants to stay, unless the user's `force` says otherwise."""
    for table, _, rows in barriers.by_file():
        for entry in table.source.preset.spared:
            if header := find_header(table, entry.column):
                met = rows & _marked(barriers, table, header, entry, as_written=False)
                yield met & barriers.fillable("force"), header, entry


def _marked(
    barriers: Sheet, table: RawTable, header: str, entry: Marked, as_written: bool
) -> Bools:
    text = barriers.written(header) if as_written else barriers.cells[barriers.find(header)]
    if other := find_header(table, entry.differs_from):
        first, second = (pd.to_numeric(t, errors="coerce") for t in (text, barriers.written(other)))
        return np.asarray((first - second).abs() > 0)
    return is_one_of(text, list(map(fold_word, entry.words)))


def kind_below_column(barriers: Sheet) -> str | None:
    """The preset's column for the kind of the next barrier below."""
    names = filter(None, (table.source.preset.kind_below for table in barriers.tables))
    return next(filter(None, map(barriers.find, names)), None)


def links_to_natural_barriers(barriers: Sheet) -> Bools:
    """The rows that link to a waterfall which the table lacks."""
    if (column := kind_below_column(barriers)) is None:
        return np.zeros(len(barriers), dtype=bool)
    link, kind = barriers.cells["downstream_id"], barriers.cells[column].astype("str")
    lost = link.notna() & ~among(link, barriers.cells["barrier_id"])
    return np.asarray(lost & kind.str.contains(columns.NATURAL_TYPES), dtype=bool)


def mark_habitat(sheet: Sheet) -> None:
    """Note the habitat columns that a preset knows to be net or cumulative."""
    for table, headers, rows in sheet.by_file():
        patterns = table.source.preset.habitat_is
        for name in (name for name in headers if columns.split(name)[0] == "habitat"):
            kinds = (kind for kind in patterns if re.fullmatch(patterns[kind], fold(headers[name])))
            if kind := next(kinds, None):
                sheet.habitat_is[kind][name] |= rows


def cumulative_rows(barriers: Sheet, column: str, declared: bool) -> Bools:
    """The rows whose habitat is cumulative: as a preset knows it, or else as declared."""
    net, cumulative = (
        np.where(barriers.given(column), marks[column], marks["habitat"])
        for marks in (barriers.habitat_is["net"], barriers.habitat_is["cumulative"])
    )
    return np.asarray(cumulative | (declared & ~net))
