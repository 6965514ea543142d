"""The column names that fpbrp understands."""

from collections.abc import Collection

from fpbrp.text import fold

FILE, ROW = "_file", "_row"

POST = ("post_passability", "post_downstream_passability")
PER_TARGET = ("habitat", "quality", "passability", "downstream_passability", *POST)
NUMBERS = ("cost", "longitude", "latitude")
KNOWN = {
    "barriers": (
        *("barrier_id", "downstream_id", "type", "name", "region", "force"),
        *NUMBERS,
        *PER_TARGET,
    ),
    "projects": ("barrier_id", "project_id", "cost", *POST),
}
ALL_KNOWN = tuple(dict.fromkeys(name for names in KNOWN.values() for name in names))


def split(column: str) -> tuple[str, str]:
    """`habitat_salmon` is (`habitat`, `salmon`). Any other name has an empty ending."""
    folded = fold(column)
    for base in PER_TARGET:
        if folded.startswith(f"{base}_") and len(folded) > len(base) + 1:
            return base, folded[len(base) + 1 :]
    return folded, ""


def unclaimed(column: str, taken: Collection[str], prefix: str = "input") -> str:
    """A name for a carried column that hides none of `taken`. DuckDB ignores case, so we do."""
    folded = {fold(name) for name in taken}
    while fold(column) in folded:
        column = f"{prefix}_{column}"
    return column
