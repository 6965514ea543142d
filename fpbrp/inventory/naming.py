"""Match the user's column names to fpbrp's, and find the targets."""

import difflib
import re
from collections.abc import Iterable, Iterator, Sequence

from fpbrp import columns
from fpbrp.errors import Finding, suggestion
from fpbrp.inventory.raw import RawTable
from fpbrp.text import fold

DEFAULT_TARGET = "fish"


def find_targets(tables: Sequence[RawTable], filled: Iterable[str] = ()) -> tuple[str, ...]:
    """The column endings: those of habitat and passability first, in the order of the columns.

    `filled` are the columns that rules make.
    """
    names = []
    for table in tables:
        mapped = _mapped(table)
        own = [*mapped, *(h for h in table.cells if h not in mapped.values())]
        names += [n for n in own if columns.split(n)[0] in columns.KNOWN[table.source.table]]
    main = ("habitat", "passability")
    parts = sorted(map(columns.split, [*names, *filled]), key=lambda part: part[0] not in main)
    return tuple(dict.fromkeys(ending for _, ending in parts if ending))


def name_columns(table: RawTable, targets: Sequence[str]) -> dict[str, str]:
    """The header behind each column: fpbrp's own under their names, then those carried along."""
    mapped = {k: v for k, v in _mapped(table).items() if _is_ours(k, table, targets)}
    headers = dict(mapped)
    for header in (header for header in table.cells if header not in mapped.values()):
        if fold(header) in mapped:
            headers[columns.unclaimed(header, [*mapped, *table.cells])] = header
        else:
            headers[fold(header) if _is_ours(header, table, targets) else header] = header
    return headers


def mapping_errors(tables: Sequence[RawTable]) -> Iterator[Finding]:
    """A mapped name may be absent from some files, as dams and culverts differ, but not all."""
    wanted: dict[tuple[str, str], list[RawTable]] = {}
    for table in tables:
        for pair in table.source.columns.items():
            wanted.setdefault(pair, []).append(table)
    for (ours, theirs), where in wanted.items():
        if not any(_find(table, theirs) for table in where):
            headers = list(dict.fromkeys(h for table in where for h in table.cells))
            yield Finding(
                f"'{ours}' is mapped to this column, which is not there.",
                f"{suggestion(theirs, headers)}The columns are {', '.join(headers)}.",
                ", ".join(table.source.name for table in where),
                column=theirs,
            )


def unused_column_warnings(table: RawTable, targets: Sequence[str]) -> Iterator[Finding]:
    """Columns that look meant for the model, but that it will not read."""
    headers = name_columns(table, targets)
    known = columns.KNOWN[table.source.table]
    # A slip in a required name is an error elsewhere; in these it would pass unseen.
    optional = [b for b in columns.PER_TARGET if b in known]
    likely = [*optional, *(f"{b}_{fold(t)}" for b in optional for t in targets), "cost", "force"]
    for name, header in headers.items():
        if _is_ours(name, table, targets):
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


def _mapped(table: RawTable) -> dict[str, str]:
    """The user's own mapping comes first, then a column by fpbrp's name, then a preset's names."""
    source, known = table.source, columns.KNOWN[table.source.table]
    mapped = {
        ours: header
        for ours, theirs in source.columns.items()
        if columns.split(ours)[0] in known and (header := _find(table, theirs))
    }
    present = set(map(fold, table.cells))
    for ours in known:
        if ours not in mapped and ours not in present:
            found = (_find(table, theirs) for theirs in [*source.aliases.get(ours, []), ours])
            if header := next((h for h in found if h and h not in mapped.values()), None):
                mapped[ours] = header
    return mapped


def _find(table: RawTable, name: str) -> str | None:
    by_fold = {fold(header): header for header in table.cells}
    if fold(name) in by_fold or not (length := table.reading.name_length):
        return by_fold.get(fold(name))
    # A shapefile cuts names short, and numbers those that then clash: those cannot be told apart.
    stem = fold(name)[: length - 2]
    clash = any(re.fullmatch(rf"{re.escape(stem.rstrip('_'))}_\d+", other) for other in by_fold)
    return None if clash else by_fold.get(fold(name)[:length])


def _is_ours(name: str, table: RawTable, targets: Sequence[str]) -> bool:
    base, ending = columns.split(name)
    return base in columns.KNOWN[table.source.table] and ending in ("", *map(fold, targets))
