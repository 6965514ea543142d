"""Solve a small core exactly: a Pareto frontier for each of its basins, then a multiple-choice
knapsack over them, by dynamic programming on an expanding core (Pisinger 1995)."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from fpbrp.model.problem import Ints
from fpbrp.solvers.effort import TooLargeError
from fpbrp.solvers.frontiers import NOTHING, Branch, Combiner, Frontier, efficient, summed
from fpbrp.solvers.relaxation.graph_relaxation import Subproblem
from fpbrp.solvers.relaxation.states import END


def basin_frontiers(
    subproblem: Subproblem, threshold: float, combiner: Combiner, most_states: int
) -> list[Frontier]:
    """For each mouth, the plans with a reduced cost of at most `threshold`."""
    graph = subproblem.graph
    viable = [
        np.flatnonzero(reduced_costs <= threshold) for reduced_costs in subproblem.reduced_costs
    ]
    if sum(map(len, viable)) > 2 * most_states:
        raise TooLargeError
    outflows: dict[int, Frontier] = {}
    for number in reversed(range(len(graph.layers))):
        layer, arcs = graph.layers[number], viable[number]
        reaching = subproblem.reduced_costs[number][arcs] - subproblem.arc_loss[number][arcs]
        states: dict[int, tuple[float, list[Branch]]] = {}
        for state, path_cost, project, cost, habitat, outflow in zip(
            layer.state[arcs].tolist(),
            reaching.tolist(),
            graph.options.project[layer.option[arcs]].tolist(),
            layer.cost[arcs].tolist(),
            layer.habitat[arcs].tolist(),
            layer.outflow[arcs].tolist(),
            strict=True,
        ):
            above = NOTHING if outflow == END else outflows[outflow]
            states.setdefault(state, (threshold - path_cost, []))[1].append(
                Branch(project, cost, habitat, above)
            )
        state_values = subproblem.state_value[number]
        frontiers = {
            s: combiner.choose(bs, state_values[s] - room) for s, (room, bs) in states.items()
        }
        if number == 0:
            return list(frontiers.values())
        outflows, totals = {}, dict[int, float]()
        for state, frontier in frontiers.items():
            inflow = int(layer.inflow[state])
            totals[inflow] = totals.get(inflow, 0.0) + state_values[state]
            floor = totals[inflow] - states[state][0]
            outflows[inflow] = combiner.add(outflows.get(inflow, NOTHING), frontier, floor)
    return []


def share_budget(
    basins: list[Frontier],
    combiner: Combiner,
    floor: float,
    offer: Callable[[float, Callable[[], Ints]], float],
) -> float:
    """Offer ever better plans, and return a bound on all plans made of these frontiers.

    Each basin starts at its Lagrangian maximiser. Those whose slopes are nearest the multiplier
    are freed first, so the rest can change a sum only at known rates, which bounds it.
    `offer` takes an objective with a way to get its plan, and returns the objective to beat.
    """
    if not all(map(len, basins)):
        return -np.inf
    multiplier, limit = combiner.multiplier, combiner.limit
    start = _starting_points(basins, multiplier, limit)
    slope_up, slope_down = np.zeros(len(basins)), np.full(len(basins), np.inf)
    for i, (basin, point) in enumerate(zip(basins, start, strict=True)):
        cost, habitat = basin.cost - basin.cost[point], basin.habitat - basin.habitat[point]
        if point:
            slope_down[i] = (habitat[:point] / cost[:point]).min()
        if point + 1 < len(basin):
            slope_up[i] = (habitat[point + 1 :] / cost[point + 1 :]).max()
    # Among equals, take turns at those that can spend more and those that can spend less.
    distance = np.minimum(slope_down - multiplier, multiplier - slope_up).clip(multiplier * 1e-12)
    downward = slope_down - multiplier < multiplier - slope_up
    order = np.lexsort((np.where(downward, downward.cumsum(), (~downward).cumsum()), distance))
    basins, start = [basins[i] for i in order], [start[i] for i in order]

    def later(values: ArrayLike, combine: np.ufunc, empty: float) -> list[float]:
        """For each basin, the values of those after it, combined."""
        return list(combine.accumulate(np.append(values, empty)[:0:-1])[::-1].tolist())

    rest_cost = later([b.cost[p] for b, p in zip(basins, start, strict=True)], np.add, 0)
    rest_habitat = later([b.habitat[p] for b, p in zip(basins, start, strict=True)], np.add, 0)
    rest_up = later(slope_up[order], np.maximum, 0)
    rest_down = later(slope_down[order], np.minimum, np.inf)

    freed, bound, to_beat = NOTHING, -np.inf, floor
    for i, basin in enumerate(basins):
        cost, habitat = combiner.pairs(basin, freed)
        spare, value = limit - rest_cost[i] - cost, habitat + rest_habitat[i]
        fits = spare >= 0
        best = int(np.where(fits, value, -np.inf).argmax())
        if fits[best]:

            def plan(i: int = i, best: int = best, freed: Frontier = freed) -> Ints:
                point, earlier = divmod(best, len(freed))
                rest = map(Frontier.plan, basins[i + 1 :], start[i + 1 :])
                return np.concatenate([basins[i].plan(point), freed.plan(earlier), *rest])

            to_beat = max(floor, offer(float(value[best]), plan))
        upper = value + spare * np.where(fits, rest_up[i], rest_down[i])
        alive = upper > to_beat
        bound = max(bound, float(upper.max(where=~alive, initial=-np.inf)))
        kept = efficient(cost, habitat, alive)
        if not len(kept):
            return bound
        freed = summed(basin, freed, cost[kept], habitat[kept], kept)
    return max(bound, float(freed.habitat[-1]))


def _starting_points(basins: list[Frontier], multiplier: float, limit: float) -> list[int]:
    """Each basin's Lagrangian maximiser. Ties are broken to bring the total up to the limit."""
    tied = []
    for basin in basins:
        penalty = multiplier * basin.cost
        value = basin.habitat - penalty
        tied.append((value >= value.max() - 1e-14 * penalty[-1]).nonzero()[0])
    spare = limit - sum(basin.cost[points[0]] for basin, points in zip(basins, tied, strict=True))
    start = []
    for basin, points in zip(basins, tied, strict=True):
        extra = basin.cost[points] - basin.cost[points[0]]
        last = max(int(extra.searchsorted(spare, side="right")) - 1, 0)
        start.append(int(points[last]))
        spare -= extra[last]
    return start
