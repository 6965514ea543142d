"""Match the user's column names to fpbrp's."""

import difflib
import re
from collections.abc import Iterable, Iterator, Sequence

from fpbrp.config import columns
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.util.errors import Finding, suggestion
from fpbrp.util.numerals import read_numeral
from fpbrp.util.text import NOT_AVAILABLE, fold, fold_word

# Words that end an agency's own columns, and never name a species.
_ATTRIBUTES = re.compile(
    r"k?m2?|mi|ft2?|ha|ac|sq(km|m|mi|ft)?|pct|(mile|(kilo)?met(er|re)|acre|hectare)s?|feet"
    r"|percent(age)?|(value|code|score|rank|rating|class|type|note|comment|flag|unit)s?|category"
    r"|index|id|desc(ription)?|status|source|method|date|year|name|area|len(gth)?|total|sum|net"
    r"|gain|upstream|cum(ulative)?|quality|conf(idence)?|est(imated?)?|min|max|mean|avg|old|new"
    r"|orig(inal)?|raw|(19|20)\d\d"
)


def looks_like_attribute(ending: str) -> bool:
    return any(map(_ATTRIBUTES.fullmatch, re.findall(r"[^\W_]+", ending))) or "%" in ending


def target_columns(table: RawTable) -> dict[str, str]:
    """The header of each column whose name ends in what may be a target."""
    source, mapped = table.source, mapped_columns(table)
    own = {
        fold(h): h for h in table.cells if h not in mapped.values() and _may_name_target(table, h)
    }
    return {
        name: header
        for name, header in (mapped | {n: h for n, h in own.items() if n not in mapped}).items()
        if columns.split(name)[1] and columns.split(name)[0] in columns.KNOWN[source.table]
    }


def _may_name_target(table: RawTable, header: str) -> bool:
    """Not `habitat_notes`, if it holds no number and no word that the config maps."""
    (base, ending), source = columns.split(header), table.source
    if not ending or fold(header) in source.preset.carried:
        return False
    if not looks_like_attribute(ending):
        return True
    words = source.values.get(base, {}) | source.values.get(fold(header), {})
    cells = table.cells[header].unique()
    return any(read_numeral(cell) or words.get(fold_word(cell)) for cell in cells)


def find_targets(tables: Sequence[RawTable], filled: Iterable[str] = ()) -> tuple[str, ...]:
    """The column endings: those of habitat and passability first, in the order of the columns.

    `filled` are the columns that rules make.
    """
    names = [name for table in tables for name in target_columns(table)]
    main = ("habitat", "passability")
    parts = sorted(map(columns.split, [*names, *filled]), key=lambda part: part[0] not in main)
    return tuple(dict.fromkeys(ending for _, ending in parts if ending))


def name_columns(table: RawTable, targets: Sequence[str]) -> dict[str, str]:
    """The header behind each column: fpbrp's own under their names, then those carried along."""
    mapped = {k: v for k, v in mapped_columns(table).items() if is_ours(k, table, targets)}
    headers = dict(mapped)
    for header in (header for header in table.cells if header not in mapped.values()):
        if fold(header) in mapped:
            headers[columns.unclaimed(header, [*mapped, *table.cells])] = header
        else:
            headers[fold(header) if is_ours(header, table, targets) else header] = header
    return headers


def mapping_errors(tables: Sequence[RawTable]) -> Iterator[Finding]:
    """A mapped name may be absent from some files, as dams and culverts differ, but not all."""
    wanted: dict[tuple[str, str], list[RawTable]] = {}
    for table in tables:
        for pair in table.source.columns.items():
            wanted.setdefault(pair, []).append(table)
    for (ours, theirs), where in wanted.items():
        if not any(find_header(table, theirs) for table in where):
            headers = list(dict.fromkeys(h for table in where for h in table.cells))
            hint = suggestion(theirs, headers)
            if theirs.isdecimal() and where[0].source.header_row != "none":
                hint = "For a file with no header, set 'header_row: none'. "
            yield Finding(
                f"'{ours}' is mapped to this column, which is not there.",
                f"{hint}The columns are {', '.join(headers)}.",
                ", ".join(table.source.name for table in where),
                column=theirs,
            )


def unused_column_warnings(table: RawTable, targets: Sequence[str]) -> Iterator[Finding]:
    """Columns that look meant for the model, but that it will not read."""
    if table.source.made:  # an example's, in which the user can have made no slip
        return
    headers = name_columns(table, targets)
    known = columns.KNOWN[table.source.table]
    # A slip in a required name is an error elsewhere; in these it would pass unseen.
    optional = [b for b in (*columns.PER_TARGET, *columns.UNRECORDED) if b in known]
    likely = [*optional, *(f"{b}_{fold(t)}" for b in optional for t in targets), "cost", "force"]
    for name, header in headers.items():
        if is_ours(name, table, targets) or fold(name) in table.source.preset.carried:
            continue
        base, ending = columns.split(name)
        close = difflib.get_close_matches(fold(name), likely, n=1, cutoff=0.88)
        if len(name) == table.reading.name_length:
            close += [full for full in likely if full.startswith(re.sub(r"_\d+$", "", fold(name)))]
        if ending and base in known:
            mend = f"{suggestion(ending, targets)}'{ending}' is not among the targets."
        elif unread := [full for full in close if full not in headers]:
            mend = f"If it is '{unread[0]}', rename it or map it under inventory.columns."
        else:
            continue
        yield Finding("The model does not use this column.", mend, table.source.name, None, header)


def mapped_columns(table: RawTable) -> dict[str, str]:
    """The user's own mapping comes first, then a column by fpbrp's name, then a preset's names."""
    source, known = table.source, columns.KNOWN[table.source.table]
    mapped = {
        ours: header
        for ours, theirs in source.columns.items()
        if columns.split(ours)[0] in known and (header := find_header(table, theirs))
    }
    present = {fold(h) for h in table.cells if not (fold(h) in known and is_coded(table, h))}
    parts = map(columns.split, (*mapped, *present))
    own_habitat = any(base == "habitat" and not looks_like_attribute(end) for base, end in parts)
    by_species = [name for name in source.aliases if columns.split(name)[1]]
    by_fold = {fold(header): header for header in table.cells}
    for ours in (*known, *(by_species if "habitat" in known and not own_habitat else ())):
        if ours not in mapped and ours not in present:
            found = (_find_among(by_fold, table, n) for n in [*source.aliases.get(ours, []), ours])
            free = (h for h in found if h and h not in mapped.values())
            # A species that was not modelled has its columns, and nothing in them.
            if header := next((h for h in free if ours in known or _has_values(table, h)), None):
                mapped[ours] = header
    return mapped


def _has_values(table: RawTable, header: str) -> bool:
    return not table.cells[header].str.strip().str.lower().isin(["", *NOT_AVAILABLE]).all()


def is_coded(table: RawTable, header: str) -> bool:
    """Whether a column is one in which the preset's agency writes its codes."""
    preset = table.source.preset
    if not any(find_header(table, name) == header for name in preset.coded):
        return False
    if fold(header) not in columns.ALL_KNOWN:
        return True
    # SARP's `Passability` has the name of fpbrp's own column, so its cells must tell.
    cells = set(map(fold_word, table.cells[header].unique())) - {""}
    codes = {fold_word(w) for w, meaning in preset.values[fold(header)].items() if meaning != ""}
    return bool(cells & codes) or (bool(cells) and not any(map(read_numeral, cells)))


def find_header(table: RawTable, name: str) -> str | None:
    return _find_among({fold(header): header for header in table.cells}, table, name)


def _find_among(by_fold: dict[str, str], table: RawTable, name: str) -> str | None:
    if table.source.header_row == "none" and name.isdecimal():
        name = f"column_{name}"
    if fold(name) in by_fold or not (length := table.reading.name_length):
        return by_fold.get(fold(name))
    # A shapefile cuts names short, and numbers those that then clash: those cannot be told apart.
    stem = fold(name)[: length - 2]
    clash = any(re.fullmatch(rf"{re.escape(stem.rstrip('_'))}_\d+", other) for other in by_fold)
    return None if clash else by_fold.get(fold(name)[:length])


def is_ours(name: str, table: RawTable, targets: Sequence[str]) -> bool:
    base, ending = columns.split(name)
    return base in columns.KNOWN[table.source.table] and ending in ("", *map(fold, targets))
