"""The Lagrangian subproblem, by dynamic programming over the state graph."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from fpbrp.model.problem import NO_PROJECT, Floats, Ints, Problem
from fpbrp.solvers.effort import Effort, TooLargeError
from fpbrp.solvers.relaxation.options import Options, ReducedCosts, Relaxed
from fpbrp.solvers.relaxation.states import END, StateGraph, capped_graph


class Subproblem:
    def __init__(self, graph: StateGraph, multiplier: float) -> None:
        """One pass from the headwaters down."""
        self.graph, self.multiplier = graph, multiplier
        self.state_value: list[Floats] = []
        self.arc_loss: list[Floats] = []  # against the best arc of the same state
        value, inflow = np.empty(0), np.empty(0, dtype=np.int64)
        for layer in reversed(graph.layers):
            above = np.bincount(inflow, value, layer.n_outflows + 1)  # the spare entry is END's
            arc_value = layer.habitat - multiplier * layer.cost + above[layer.outflow]
            value, inflow = arc_value[layer.first_arc], layer.inflow
            np.maximum.at(value, layer.state, arc_value)
            self.state_value.append(value)
            self.arc_loss.append(value[layer.state] - arc_value)
        self.state_value.reverse()
        self.arc_loss.reverse()
        self.value = float(value.sum())

    @cached_property
    def maximiser(self) -> Ints:
        taken, flowing = [], np.ones(1, dtype=bool)
        for layer, loss in zip(self.graph.layers, self.arc_loss, strict=True):
            arcs = np.flatnonzero((loss == 0) & flowing[layer.inflow][layer.state])
            if not len(arcs):
                break
            state = layer.state[arcs]
            if (tied := state[1:] == state[:-1]).any():
                arcs = arcs[np.append(True, ~tied)]
            taken.append(layer.option[arcs])
            flowing = np.zeros(layer.n_outflows + 1, dtype=bool)
            flowing[layer.outflow[arcs]] = True
        plan = self.graph.options.project[np.concatenate(taken)]
        return np.sort(plan[plan != NO_PROJECT])

    @cached_property
    def reduced_costs(self) -> list[Floats]:
        """One pass from the mouths up: the least reduced cost of a plan that uses each arc."""
        reduced_costs, reaching = [], np.zeros(1)
        for layer, loss in zip(self.graph.layers, self.arc_loss, strict=True):
            reduced_costs.append(reaching[layer.inflow][layer.state] + loss)
            reaching = np.full(layer.n_outflows + 1, np.inf)
            np.minimum.at(reaching, layer.outflow, reduced_costs[-1])
        return reduced_costs

    @cached_property
    def option_reduced_costs(self) -> Floats:
        """The same for each option. It is exact up to the graph's threshold."""
        options, layers = self.graph.options, self.graph.layers
        option = np.concatenate([x.option for x in layers])
        arc_costs = np.concatenate(self.reduced_costs)
        reduced_costs = np.full(len(options.cost), np.inf)
        np.minimum.at(reduced_costs, option, arc_costs)
        # An END stands for no project at any barrier above it.
        ends = np.concatenate([layer.outflow for layer in layers]) == END
        problem = options.problem
        ended = np.full(problem.n_barriers + 1, np.inf)
        np.minimum.at(ended, options.barrier[option[ends]], arc_costs[ends])
        for level in problem.levels[1:]:
            ended[level] = np.minimum(ended[level], ended[problem.downstream[level]])
        none = options.first[:-1]
        reduced_costs[none] = np.minimum(reduced_costs[none], ended[problem.downstream])
        return reduced_costs


def widening(first: Subproblem, noise: float, effort: Effort) -> Callable[[float], ReducedCosts]:
    """Gives the reduced costs up to a threshold, from a wider graph when one is needed."""
    widest, multiplier = first, first.multiplier

    def reduced_costs(threshold: float) -> ReducedCosts:
        nonlocal widest
        # A graph that is not exact overstates the best value, so it needs a wider threshold.
        for allowance in (1.01, 1.5, 3, None):
            graph, excess = widest.graph, widest.value - first.value + noise
            if graph.threshold >= threshold + excess:
                break
            if allowance is None:
                raise TooLargeError
            window, wider = (multiplier, multiplier), allowance * (threshold + excess)
            graph = capped_graph(graph.options, window, wider, effort, graph.start)
            effort.spend(graph.work)
            widest = Subproblem(graph, multiplier)
        costs = np.where(widest.option_reduced_costs > 0, widest.option_reduced_costs - excess, 0)
        return ReducedCosts(costs[graph.options.of_project], costs[graph.options.first[:-1]])

    return reduced_costs


class GraphRelaxation:
    """A `Relaxation` for sea-run targets. The size of a weight scales the fish that arrive, so
    only a change of sign needs new `Options`."""

    def __init__(self, problem: Problem, effort: Effort) -> None:
        self.problem, self.effort = problem, effort
        self._habitat = problem.habitat_size
        self._options: dict[bytes, Options] = {}

    def solve(self, weights: Floats, charges: Floats) -> Relaxed:
        noise = 1e-13 * float(self._habitat @ np.abs(weights) + np.abs(charges).sum())
        options = self.options(np.where(weights < 0, -1.0, 1.0)).costing(charges)
        # Hulls give a better bound than a thinned graph does, unless some weight is negative.
        effort = replace(self.effort, thin=self.effort.thin and bool((weights < 0).any()))
        graph = capped_graph(options, (1, 1), 10 * noise, effort, np.abs(weights))
        self.effort.spend(graph.work)
        best = Subproblem(graph, 1.0)
        costs = widening(best, noise, self.effort)
        return Relaxed(best.value, noise, graph.exact, best.maximiser, costs)

    def options(self, signs: Floats) -> Options:
        if (key := signs.tobytes()) not in self._options:
            self._options = {key: Options(self.problem.scaled(signs), keep_idle=True)}
        return self._options[key]
