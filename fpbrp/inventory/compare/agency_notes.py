"""What an agency's further columns say of a barrier, against its link and its projects."""

from collections.abc import Iterator
from dataclasses import dataclass

from fpbrp.inventory.compare.step import Disagreement, Statement
from fpbrp.inventory.prepare import presets
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.prepare.words import is_one_of
from fpbrp.model.problem import Bools
from fpbrp.util.text import NOT_AVAILABLE


def links_against_kinds(barriers: Sheet) -> Iterator[Disagreement]:
    """Where a column gives the kind of the next barrier below, and the table lacks that barrier."""
    if (header := presets.kind_below_column(barriers)) is None:
        return
    link, kind = barriers.cells["downstream_id"], barriers.cells[header].astype("str")
    yield Disagreement(
        barriers,
        presets.links_to_natural_barriers(barriers),
        "downstream_id",
        "kind of barrier",
        Statement(f"'{header}'", lambda row: f"the waterfall {link[row]}"),
        Statement("the table", lambda row: "no such row"),
        "It is taken to stop all fish. If fish pass it or live above it, add a row for it, or set"
        f" 'unknown_links: mouth' and add the rule {{set: {{{header}: \"\"}}, override: true}}.",
        summary="The next barrier below is a waterfall that the table lacks",
    )
    named = ~is_one_of(kind, ["", *NOT_AVAILABLE])
    yield Disagreement(
        barriers,
        link.isna().to_numpy() & named & ~barriers.corrected["downstream_id"],
        "downstream_id",
        "link",
        Statement("this column", lambda row: "a mouth"),
        Statement(f"'{header}'", lambda row: repr(kind[row])),
        "To count that barrier, add a row for it, and give its id by a correction.",
        summary=f"The link is blank, although '{header}' names a barrier below,",
    )


@dataclass(frozen=True)
class Spared:
    """Barriers that have a project, and that the agency wants to stay."""

    barriers: Sheet
    rows: Bools
    header: str
    why: str


def projects_against_purpose(spared: Spared) -> Iterator[Disagreement]:
    yield Disagreement(
        spared.barriers,
        spared.rows,
        spared.header,
        "advice",
        Statement(f"'{spared.header}'", lambda row: "keep it"),
        Statement("the costs", lambda row: "fix it"),
        f"No plan fixes it. To allow that, correct '{spared.header}' to no, or set its 'force'.",
        summary=f"A barrier has a project, although {spared.why},",
    )
