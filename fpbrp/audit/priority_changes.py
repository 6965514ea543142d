"""How a priority list moved from one study to another."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from fpbrp.audit.stored_study import StoredStudy
from fpbrp.util.errors import count

_KEY, _TOP = ["barrier_id", "project_id"], 25


@dataclass(frozen=True, eq=False)
class Moves:
    weighting: str
    # `rank_before` and `rank_after`, blank where a list lacks the project; and `rise`, the places
    # that it gained among the projects of both lists.
    projects: pd.DataFrame

    def __str__(self) -> str:
        rows = self.projects
        before, after, rise = rows["rank_before"], rows["rank_after"], rows["rise"].dropna()
        sentences = [
            f"{count(int(after.isna().sum()), 'project')} left the priority list, and"
            f" {before.isna().sum():,} joined it."
        ]
        if rise.any():
            most = rows.loc[rise.abs().idxmax()]
            move = f"{'up' if most.rise > 0 else 'down'} {count(int(abs(most.rise)), 'place')}"
            sentences.append(
                f"Among the {len(rise):,} in both, {(rise != 0).sum():,} moved, by a median of"
                f" {count(round(rise[rise != 0].abs().median()), 'place')}. {most.barrier_id} moved"
                f" most: {move} among them, to rank {most.rank_after:,.0f}."
            )
        elif len(rise):
            sentences.append(f"The {len(rise):,} in both lists keep their order.")
        if before.max() > _TOP:
            kept = ((before <= _TOP) & (after <= _TOP)).sum()
            sentences.append(f"Of the first {_TOP}, {kept} are still among the first {_TOP}.")
        return " ".join(sentences)


def priority_moves(a: StoredStudy, b: StoredStudy) -> Iterator[Moves]:
    """For each weighting that has a list in both."""
    if "priorities" not in a.other_tables & b.other_tables:
        return
    before, after = (study.read("priorities", ["weighting", *_KEY, "rank"]) for study in (a, b))
    both = after.merge(before, "outer", ["weighting", *_KEY], suffixes=("_after", "_before"))
    for weighting in dict.fromkeys(name for name, _ in b.figures):
        if any(name == weighting for name, _ in a.figures):
            rows = both[both["weighting"] == weighting].sort_values(["rank_after", "rank_before"])
            ranks = rows[["rank_before", "rank_after"]].dropna().rank()
            yield Moves(weighting, rows.assign(rise=ranks["rank_before"] - ranks["rank_after"]))
