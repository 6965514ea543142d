"""What the planner's controls offer."""

import math
import re
from collections.abc import Iterator
from itertools import compress

import pandas as pd

from fpbrp.config import columns
from fpbrp.config.budgets import in_money
from fpbrp.network.plan_tables import RESERVED
from fpbrp.results.project_list import DESCRIPTIONS
from fpbrp.serve.live_study import LiveStudy
from fpbrp.serve.scenario import as_written, budget_text, weights_in_order
from fpbrp.util.errors import InputError, suggestion
from fpbrp.util.text import fold, fold_word

_MOST_VALUES = 300  # of a column that barriers can be chosen by
_STEPS = (10, 12, 15, 20, 25, 30, 40, 50, 60, 70, 80, 90)  # of the slider, in each power of ten
_NOT_GROUPS = (columns.FILE, "downstream_id", "force", "name", "reach_id")


def controls(live: LiveStudy) -> dict[str, object]:
    config, targets, groups = live.study.config, live.network.targets, list(_groups(live))
    names = [name for name, _ in groups]
    return {
        "first": as_written(live.first),
        "budgets": [{"amount": amount, "text": budget_text(amount)} for amount in _budgets(live)],
        "weightings": [
            {"name": name, "weights": weights_in_order(weights, config, targets)}
            for name, weights in config.weights.items()
        ],
        "effects": [effect.label(name) for name, effect in config.effects.items()],
        "columns": [
            {"name": name, "inLimits": _in_limits(name), "values": values}
            for name, values in groups
        ],
        "region": next((name for name in names if name == "region"), None),
        "owner": next((name for name in names if "owner" in fold(name)), None),
    }


def barrier_details(live: LiveStudy, barrier: str) -> dict[str, object]:
    """Its projects are all that the inventory offers, so that any decision can be taken back."""
    if barrier not in live.barriers.index:
        raise InputError(f"No barrier has the id '{barrier}'. {_near(live, barrier)}".strip())
    row, offered = live.barriers.loc[barrier].dropna(), live.prepared.offered
    own = offered.loc[offered["barrier_id"] == barrier, ["project_id", "cost"]]
    return {
        "about": ", ".join(dict.fromkeys(row[name] for name in DESCRIPTIONS if name in row)),
        "facts": list(_facts(live, row)),
        "projects": own.to_dict("records"),
        "forced_in_file": row.get("force", ""),
    }


def _facts(live: LiveStudy, row: pd.Series) -> Iterator[tuple[str, str]]:
    """Its owner, species and position, where the inventory has them."""
    listing = live.prepared.preparation.species
    for name, value in row.items():
        if "owner" in fold(name):
            yield "Owner" if fold(name) == "owner" else f"Owner ({name})", str(value)
        elif "species" in fold(name) or (listing and fold(name) == fold(listing.column)):
            yield "Species" if fold(name) == "species" else f"Species ({name})", str(value)
    targets, barriers = live.network.targets, live.network.barriers
    if len(targets) > 1:
        habitat = live.network.habitat_by_target("net_habitat")[barriers["barrier_id"] == row.name]
        yield "Habitat above for", ", ".join(compress(targets, habitat[0] > 0)) or "no species"
    if "longitude" in row and "latitude" in row:
        yield "Latitude, longitude", f"{row['latitude']:.5f}, {row['longitude']:.5f}"


def _near(live: LiveStudy, barrier: str) -> str:
    ids = live.barriers.index
    return suggestion(barrier, ids[ids.str.casefold() == barrier.casefold()])


def _budgets(live: LiveStudy) -> list[float]:
    """Round sums from the cheapest project to the cost of all, and the config's own."""
    problem = live.network.problem
    total, costs = problem.total_cost, problem.cost[problem.cost > 0]
    amounts = {0.0, *(in_money(budget, total) for budget in live.study.config.budgets)}
    if len(costs):
        least = max(float(costs.min()), total / 1e5)
        powers = range(math.floor(math.log10(least)) - 1, math.floor(math.log10(total)) + 1)
        rounds = [float(f"{step}e{power}") for power in powers for step in _STEPS]
        enough = min(amount for amount in rounds if amount >= total)
        amounts |= {amount for amount in rounds if least <= amount <= enough}
    return sorted(amounts)


def _groups(live: LiveStudy) -> Iterator[tuple[str, list[str]]]:
    """The columns of words that sort the study area's barriers into a few groups."""
    inside = live.inventory.barriers.loc[live.inventory.barriers[columns.IN_SCOPE], "barrier_id"]
    for name, cells in live.barriers.loc[inside].items():
        if name in _NOT_GROUPS or not pd.api.types.is_string_dtype(cells):
            continue
        spellings = cells.fillna("").unique()
        if len(spellings) <= 2 * _MOST_VALUES:
            values = {fold_word(spelling): spelling for spelling in spellings[::-1]}
            if 1 < len(values) <= _MOST_VALUES:
                yield name, [values[word] for word in sorted(values, key=_in_order)]


def _in_limits(column: str) -> str:
    """In a limit, `basin` is fpbrp's own column, and the user's is `input_basin`."""
    return columns.unclaimed(column, RESERVED)


def _in_order(word: str) -> tuple[bool, str]:
    """Numbers by their size, even within a name, and a blank last."""
    return not word, re.sub(r"\d+", lambda digits: digits[0].zfill(30), word)
