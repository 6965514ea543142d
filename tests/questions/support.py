"""What the tests of single questions share."""

import itertools
import time

import pandas as pd

import fpbrp
from tests.support import ROOT


def six_barriers():
    return fpbrp.read_inventory(ROOT / "config" / "six_barriers" / "barriers.csv")


def river_of(ids, below=None, projects=None, **columns):
    table = pd.DataFrame({"barrier_id": list(ids), "downstream_id": below, **columns})
    return fpbrp.read_inventory(table, projects)


def count_seconds(monkeypatch):
    """Each look at the clock takes a second."""
    ticks = itertools.count()
    monkeypatch.setattr(time, "perf_counter", lambda: float(next(ticks)))
    return ticks
