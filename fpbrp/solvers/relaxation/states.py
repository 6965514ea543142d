"""The state graph of the Lagrangian subproblem.

A state is a barrier with the vector of cumulative passabilities that arrives at it. An arc is an
option taken in a state. It leads to an outflow, the vector just above the barrier, which is a
state of each barrier next above. Equal outflows merge.

A plan's Lagrangian value is its objective less multiplier × cost. An arc is dominated, and left
out, if a switch to another option would add more than `threshold` to the value of every plan that
uses it, at every multiplier in the window. So the graph holds all plans with a reduced cost of up
to `threshold`, and few states besides.

Where that is still too many, close outflows merge too, into the most favourable of them. This
state-space relaxation is not exact, but it never understates a plan, so its bounds hold.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fpbrp.model.problem import Bools, Floats, Ints
from fpbrp.solvers.effort import Effort, TooLargeError
from fpbrp.solvers.relaxation.options import Options

END = -1  # the outflow of an arc above which nothing is built
_WIDTHS = (512, 64, 8)  # outflows a barrier, tried in turn
_NUMBERS_PER_SECOND = 3e7
_LAYER_WORK = 600  # the fixed cost of a layer, in arcs
_NOISE_BITS = 5  # the same factors in another order differ in these last bits
_MIX = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True)
class Layer:
    """The states of one level of barriers, with their arcs in the order of the states."""

    inflow: Ints  # for each state, an outflow of the layer below
    first_arc: Ints
    state: Ints  # from here on, for each arc
    option: Ints
    cost: Floats
    habitat: Floats  # at the barrier, or with all above it where the arc is an END
    outflow: Ints
    n_outflows: int


@dataclass(frozen=True)
class StateGraph:
    options: Options
    start: Floats  # the vector that arrives at each mouth
    layers: list[Layer]
    threshold: float
    n_arcs: int
    exact: bool
    work: int  # with that of the attempts that passed the cap


def capped_graph(
    options: Options,
    window: tuple[float, float],
    threshold: float,
    effort: Effort,
    start: Floats | None = None,
) -> StateGraph:
    """The exact graph if it fits the cap on arcs, or else the widest one that does."""
    for failures, width in enumerate((None, *_WIDTHS * effort.thin)):
        with suppress(TooLargeError):
            graph = build_graph(options, window, threshold, effort, start, width)
            return replace(graph, work=graph.work + failures * effort.most_arcs)
    raise TooLargeError


def build_graph(
    options: Options,
    window: tuple[float, float],
    threshold: float,
    effort: Effort,
    start: Floats | None = None,
    width: int | None = None,
) -> StateGraph:
    """`start` scales the fish of each target, and so weights it."""
    problem = options.problem
    low, high = window
    # An alternative dominates an option where it gains more than this.
    extra_costs = (options.cost[other.option] - options.cost for other in options.alternatives)
    hurdles = [np.maximum(low * extra, high * extra) + threshold for extra in extra_costs]
    # Nothing above is worth building where the best return there is under this.
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        least_return = np.where(options.cheapest > 0, low - threshold / options.cheapest, -np.inf)
    least_return[options.count_above == 0] = np.inf

    barrier = np.arange(problem.levels[0].stop)
    inflow = np.zeros(len(barrier), dtype=np.int64)
    start = np.ones(problem.habitat.shape[1]) if start is None else start
    flows, layers, n_arcs = start[None], [], 0
    while len(barrier):
        counts = options.count[barrier]
        if n_arcs + counts.sum() > effort.most_arcs:
            raise TooLargeError
        # A level that could not end in time is not begun.
        effort.check_time(counts.sum() * flows.shape[1] / _NUMBERS_PER_SECOND)
        state, option = expand(options.first[barrier], counts)
        z = flows.take(inflow[state], axis=0)
        kept = np.flatnonzero(_undominated(options, hurdles, option, z))
        state, option = state[kept], option[kept]
        z, at, added = z.take(kept, axis=0), barrier[state], None
        if problem.added_habitat is not None:
            added = _dot(z, options.added.take(option, axis=0))
        z *= options.passability.take(option, axis=0)

        effort.check_time()
        best_return = _dot(z, options.best_return.take(at, axis=0))
        going = np.flatnonzero(
            (best_return >= least_return[at]) & ((best_return > 0) | options.keep_idle)
        )
        habitat = _dot(z, options.above_today.take(at, axis=0))
        z, at = z.take(going, axis=0), at[going]
        habitat[going] = _dot(z, problem.habitat.take(at, axis=0))
        if added is not None:
            habitat += added
        effort.check_time()
        distinct, merged = _merge(at, z, np.uint64(_NOISE_BITS))
        flows, at = z.take(distinct, axis=0), at[distinct]
        if width:
            flows, at, group = _thin(flows, at, width, problem.wanted, effort)
            merged = group[merged]
        outflow = np.full(len(option), END)
        outflow[going] = merged

        first_arc = state.searchsorted(np.arange(len(barrier)))
        cost = options.cost[option]
        layers.append(Layer(inflow, first_arc, state, option, cost, habitat, outflow, len(at)))
        n_arcs += len(option)
        counts = options.count_above[at]
        if n_arcs + counts.sum() > effort.most_arcs:
            raise TooLargeError
        inflow, barrier = expand(problem.first_above[at], counts)
    work = n_arcs + _LAYER_WORK * len(layers)
    return StateGraph(options, start, layers, threshold, n_arcs, width is None, work)


def _dot(left: Floats, right: Floats) -> Floats:
    return np.asarray(np.einsum("it,it->i", left, right))


def expand(first: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """Each i with each of the `counts[i]` numbers from `first[i]` on."""
    owner = np.repeat(np.arange(len(first)), counts)
    return owner, np.arange(len(owner)) + (first + counts - counts.cumsum())[owner]


def _undominated(options: Options, hurdles: list[Floats], option: Ints, z: Floats) -> Bools:
    nearest, *others = zip(options.alternatives, hurdles, strict=True)
    undominated = _dot(z, nearest[0].least_gain.take(option, axis=0)) <= nearest[1][option]
    for alternatives, hurdle in others:
        arcs = np.flatnonzero(undominated & alternatives.exists[option])
        taken = option[arcs]
        undominated[arcs] = (
            _dot(z.take(arcs, 0), alternatives.least_gain.take(taken, 0)) <= hurdle[taken]
        )
    return undominated


def _thin(
    flows: Floats, at: Ints, width: int, wanted: Bools, effort: Effort
) -> tuple[Floats, Ints, Ints]:
    """Merge close outflows until no barrier has more than `width`. Also gives each one's group."""
    group = np.arange(len(at))
    for dropped in range(40, 58):  # from 12 binary digits down to bands of a factor of 2**32
        crowded = np.bincount(at)[at] > width
        if not crowded.any():
            break
        effort.check_time()
        effort.counts["thinning"] += 1
        ignored = np.where(crowded, dropped, _NOISE_BITS).astype(np.uint64)[:, None]
        distinct, merged = _merge(at, flows, ignored)
        best = flows.take(distinct, axis=0)
        for t, more_is_better in enumerate(wanted):
            (np.maximum if more_is_better else np.minimum).at(best[:, t], merged, flows[:, t])
        flows, at, group = best, at[distinct], merged[group]
    return flows, at, group


def _merge(barrier: Ints, z: Floats, ignored: Any) -> tuple[Ints, Ints]:
    """One row of each group of outflows that differ only in the last `ignored` bits, and each
    row's group."""
    bits = (z.view(np.uint64) + np.uint64(1 << (_NOISE_BITS - 1))) >> ignored
    key = barrier.astype(np.uint64)
    for column in bits.T:
        key = (key * _MIX) ^ column
        key ^= key >> np.uint64(29)
    order = key.argsort(kind="stable")
    # The hash only brings equal rows together; they are compared in full.
    barrier, bits = barrier[order], bits.take(order, axis=0)
    new = np.ones(len(order), dtype=bool)
    new[1:] = barrier[1:] != barrier[:-1]
    for column in bits.T:
        new[1:] |= column[1:] != column[:-1]
    group = np.empty(len(order), dtype=np.int64)
    group[order] = new.cumsum() - 1
    return order[new], group
