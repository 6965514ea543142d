"""The column names that fpbrp understands."""

from collections.abc import Collection
from functools import lru_cache

from fpbrp.util.text import fold

FILE, ROW, IN_SCOPE, GEOMETRY = "_file", "_row", "_in_scope", "_geometry"
IGNORED = "_ignored"  # outside the study area, and taken as fully passable
WORD = "_word_"  # before a column's name: the word in the file, where it was translated
ALIAS = "_alias_"  # before the name of a column that only conditions see
DATE = "date"  # mapped like a column, for `repeats: latest`, but carried under its own name
TOPOLOGY = ("basin", "barriers_below", "barriers_above")  # which fpbrp works out

NATURAL_TYPES = r"(?i)natural|waterfall|\bfalls\b|cascade|non-structural"  # in `type`

POST = ("post_passability", "post_downstream_passability")
ADDED = "added_habitat"
AFTER_PROJECT = (*POST, ADDED)
PER_TARGET = (
    "habitat",
    "quality",
    "passability",
    "downstream_passability",
    "downstream_habitat",
    *AFTER_PROJECT,
)
UNRECORDED = ("unrecorded_per_km", "unrecorded_passability")  # of the reaches, by target too
UNRECORDED_LOSS = "unrecorded_loss"  # for each km, which fpbrp works out from those
NUMBERS = ("cost", "longitude", "latitude", "position")
_MEASURES = ("length", "width", "stream_order")
NODES = ("from_node", "to_node")
_OF_REACHES = (
    "reach_id",
    "downstream_reach_id",
    *NODES,
    "habitat",
    "quality",
    *_MEASURES,
    *UNRECORDED,
)
_OF_BARRIERS = (
    "barrier_id",
    "downstream_id",
    "type",
    "name",
    "region",
    "force",
    "built",
    "outlet_id",
    "reach_id",
    *NUMBERS,
    *PER_TARGET,
)
KNOWN = {
    "barriers": _OF_BARRIERS,
    "projects": ("barrier_id", "project_id", "cost", "built", *AFTER_PROJECT),
    "join": _OF_BARRIERS,
    "corrections": ("barrier_id", "project_id", "column", "value", "reason"),
    "reaches": _OF_REACHES,
    "reach_attributes": _OF_REACHES,
    "outlets": ("longitude", "latitude"),
    "force": ("barrier_id", "project_id"),
}
ALL_KNOWN = tuple(dict.fromkeys(name for names in KNOWN.values() for name in names))


@lru_cache(maxsize=4096)
def split(column: str) -> tuple[str, str]:
    """`habitat_salmon` is (`habitat`, `salmon`). Any other name has an empty ending."""
    folded = fold(column)
    for base in (*PER_TARGET, *UNRECORDED):
        if folded.startswith(f"{base}_") and len(folded) > len(base) + 1:
            return base, folded[len(base) + 1 :]
    return folded, ""


def is_internal(column: str) -> bool:
    """Whether it is fpbrp's own record, which no condition may name and no message lists."""
    return column in (FILE, ROW, IN_SCOPE, GEOMETRY, IGNORED) or column.startswith(WORD)


def holds_numbers(column: str) -> bool:
    return split(column)[0] in (*NUMBERS, *_MEASURES, *PER_TARGET, *UNRECORDED)


def number_range(column: str) -> tuple[float, float, str]:
    """Of a column that a rule may fill: its least and most, as in the schemas, and in words."""
    base = split(column)[0]
    if base.endswith("passability"):
        return 0, 1, "a number from 0 to 1"
    return (-1e18, 1e18, "a number") if base == ADDED else (0, 1e18, "a number of 0 or more")


def unclaimed(column: str, taken: Collection[str], prefix: str = "input") -> str:
    """A name for a carried column that hides none of `taken`. DuckDB ignores case, so we do."""
    folded = {fold(name) for name in taken}
    while fold(column) in folded:
        column = f"{prefix}_{column}"
    return column
