"""The river as a tree of stretches, between its barriers and confluences."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from fpbrp.config.columns import UNRECORDED_LOSS
from fpbrp.geometry.segments import Segments
from fpbrp.model.problem import MOUTH, Floats, Ints
from fpbrp.util.text import fold


def tree_table(
    pieces: pd.DataFrame, cut: Segments, piece: Ints, at: Floats, ids: Any, targets: Sequence[str]
) -> pd.DataFrame:
    """The table `river_tree`, for barriers `at` fractions up their `piece`. Its rows end at each
    barrier's foot and top, then at each confluence, and at each piece's head."""
    downstream, joins_at = pieces["downstream"].to_numpy(), pieces["joins_at"].to_numpy()
    n, each = len(piece), np.arange(len(pieces))
    midway = np.flatnonzero((downstream != MOUTH) & (joins_at < 1))
    barrier = np.pad(
        np.column_stack([np.full(n, -1), np.arange(n)]).ravel(),
        (0, len(midway) + len(each)),
        constant_values=-1,
    )
    piece = np.concatenate([piece.repeat(2), downstream[midway], each])
    at = np.concatenate([at.repeat(2), joins_at[midway], np.ones(len(each))])
    joins = np.where(downstream == MOUTH, MOUTH, len(piece) - len(each) + downstream)
    joins[midway] = 2 * n + np.arange(len(midway))

    order = np.lexsort((at, piece))  # at one spot they keep the order above, as segments have it
    follows = piece[order[1:]] == piece[order[:-1]]
    upper, lower = order[1:][follows], order[:-1][follows]
    below, start = joins[piece], np.zeros(len(piece))
    below[upper], start[upper] = lower, at[lower]

    segment = (cut.piece + 1j * cut.start).searchsorted(piece + 1j * start, side="right") - 1
    names = [
        f"{base}_{fold(t)}" for base in ("habitat", "quality", UNRECORDED_LOSS) for t in targets
    ]
    own, part = pieces.filter(["basin", "km", *names]).iloc[piece], at - start
    table = {
        "node": np.arange(len(piece)),
        "below": below,
        "basin": own["basin"].array,
        "barrier_id": ids.take(barrier, allow_fill=True),
        "km": part * own["km"].to_numpy(),
        "segment": np.where(part > 0, segment, -1),
        "up_to": (at - cut.start[segment]) / (cut.stop - cut.start)[segment],
    }
    for t in map(fold, targets):
        table[f"habitat_{t}"] = part * (own[f"habitat_{t}"] * own[f"quality_{t}"]).to_numpy()
        if (name := f"{UNRECORDED_LOSS}_{t}") in own:
            table[name] = own[name].to_numpy()
    return pd.DataFrame(table).dropna(subset="basin").reset_index(drop=True)
