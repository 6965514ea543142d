"""Looking up one long column of ids in another."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fpbrp.model.problem import Bools


def among(ids: pd.Series, others: pd.Series) -> Bools:
    """As `ids.isin(others)`, which takes seconds when `others` is a state's worth of text."""
    wanted, known = (
        pa.array(each.astype("str").array, pa.large_string()) for each in (ids, others)
    )
    return np.array(pc.is_in(wanted, known), dtype=bool)
