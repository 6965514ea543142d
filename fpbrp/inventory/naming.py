"""Match the user's column names to fpbrp's, and find the targets."""

import difflib
from collections.abc import Iterator, Sequence

from fpbrp import columns
from fpbrp.errors import Finding, suggestion
from fpbrp.inventory.read import RawTable
from fpbrp.text import fold

DEFAULT_TARGET = "fish"


def find_targets(tables: Sequence[RawTable]) -> tuple[str, ...]:
    """The column endings: those of habitat and passability first, in the order of the columns."""
    found = []
    for table in tables:
        mapped = _mapped(table)
        for name in [*mapped, *(h for h in table.cells if h not in mapped.values())]:
            base, ending = columns.split(name)
            if ending and base in columns.KNOWN[table.source.table]:
                spelt = name[-len(ending) :]
                found.append((base, ending, spelt if fold(spelt) == ending else ending))
    targets: dict[str, str] = {}
    for _, ending, spelt in sorted(found, key=lambda f: f[0] not in ("habitat", "passability")):
        targets.setdefault(ending, spelt)
    return tuple(targets.values()) or (DEFAULT_TARGET,)


def name_columns(table: RawTable, targets: Sequence[str]) -> dict[str, str]:
    """The header behind each column: fpbrp's own under their names, then those carried along."""
    mapped = {k: v for k, v in _mapped(table).items() if _is_ours(k, table, targets)}
    headers = dict(mapped)
    for header in table.cells:
        if header in mapped.values():
            continue
        if _is_ours(header, table, targets) and fold(header) not in mapped:
            headers[fold(header)] = header
        else:
            clashes = fold(header) in mapped
            headers[columns.unclaimed(header, [*mapped, *table.cells]) if clashes else header] = (
                header
            )
    return headers


def mapping_errors(tables: Sequence[RawTable]) -> Iterator[Finding]:
    """A mapped name may be absent from some files, as dams and culverts differ, but not all."""
    wanted: dict[tuple[str, str], list[RawTable]] = {}
    for table in tables:
        for pair in table.source.columns.items():
            wanted.setdefault(pair, []).append(table)
    for (ours, theirs), where in wanted.items():
        if not any(ours in _mapped(table) for table in where):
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
    likely = [*optional, *(f"{b}_{fold(t)}" for b in optional for t in targets), "cost"]
    for name, header in headers.items():
        if _is_ours(name, table, targets):
            continue
        base, ending = columns.split(name)
        close = difflib.get_close_matches(fold(name), likely, n=1, cutoff=0.88)
        if ending and base in known:
            mend = f"{suggestion(ending, targets)}'{ending}' is not among the targets."
        elif close and close[0] not in headers:
            mend = f"If it is '{close[0]}', rename it or map it under inventory.columns."
        else:
            continue
        yield Finding("The model does not use this column.", mend, table.source.name, None, header)


def _mapped(table: RawTable) -> dict[str, str]:
    by_fold = {fold(header): header for header in table.cells}
    return {
        ours: by_fold[fold(theirs)]
        for ours, theirs in table.source.columns.items()
        if fold(theirs) in by_fold and columns.split(ours)[0] in columns.KNOWN[table.source.table]
    }


def _is_ours(name: str, table: RawTable, targets: Sequence[str]) -> bool:
    base, ending = columns.split(name)
    return base in columns.KNOWN[table.source.table] and ending in ("", *map(fold, targets))
