"""A task as a flow on its state graph, and as an arc-flow MILP (de Lima et al. 2022).

Without the limits its LP has whole-number corners, so it is tighter than the paper's chains of
probabilities. It holds only the arcs that reduced-cost fixing leaves.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse

from fpbrp.model import passage
from fpbrp.model.problem import NO_PROJECT, Floats, Ints
from fpbrp.model.sparse_task import SparseTask
from fpbrp.solvers.effort import Effort
from fpbrp.solvers.milp.highs import Program, habitat_unit
from fpbrp.solvers.relaxation.graph_relaxation import GraphRelaxation, Subproblem
from fpbrp.solvers.relaxation.states import END, build_graph

SEA = 0  # the outflow that reaches each mouth


@dataclass(frozen=True, eq=False)
class Arcs:
    """Arcs are in the order of their states, and states in that of their inflows."""

    layers: list[int]  # the first state of each, and then the number of states
    inflow: Ints  # for each state
    first_arc: Ints
    state: Ints  # from here on, for each arc
    barrier: Ints
    project: Ints
    outflow: Ints
    habitat: Floats  # arcs × targets

    @cached_property
    def first_state(self) -> Ints:
        """Of each outflow, which has a state at each barrier next above."""
        return self.inflow.searchsorted(np.arange(self.outflow.max(initial=SEA) + 1))

    def losses(self, values: Floats) -> tuple[Floats, Floats]:
        """For each column of values on the arcs: the best plan's, and how far short of that each
        arc leaves a plan, against the best arc of its state."""
        above, losses = np.zeros((len(self.first_state) + 1, values.shape[1])), values.copy()
        first_arc = np.append(self.first_arc, len(self.state))
        for start, stop in reversed(list(pairwise(self.layers))):
            arcs = slice(first_arc[start], first_arc[stop])
            totals = values[arcs] + above[self.outflow[arcs]]  # the spare last row is END's
            best = np.maximum.reduceat(totals, first_arc[start:stop] - arcs.start)
            losses[arcs] = best[self.state[arcs] - start] - totals
            inflows, firsts = np.unique(self.inflow[start:stop], return_index=True)
            above[inflows] = np.add.reduceat(best, firsts)
        return above[SEA], losses

    def program(self, task: SparseTask) -> Program:
        """A column for each arc, then one for each project."""
        n_arcs, n_projects = len(self.state), task.problem.n_projects
        # Flow conservation takes the place of (2) and (3). A project is built if one of its arcs
        # is used. The last rows are (4) and the other limits: on the projects' own columns, where
        # HiGHS can derive cover cuts from them.
        per_unit = sparse.diags_array(1 / task.row_units)
        on_habitat = sparse.csr_array(task.per_target) @ sparse.csc_array(self.habitat.T)
        reaching = _incidence(self.outflow, len(self.first_state))[self.inflow]
        matrix = sparse.block_array(
            [
                [_incidence(self.state, len(self.inflow)) - reaching, None],
                [_incidence(self.project, n_projects), -sparse.eye_array(n_projects)],
                [per_unit @ on_habitat, per_unit @ task.per_project],
            ]
        )
        equal = np.append(self.inflow == SEA, np.zeros(n_projects))
        gain = np.append(self.habitat @ task.objective.per_target, task.objective.per_project)
        unit = habitat_unit(gain)
        return Program(
            gain / unit,
            matrix,
            (
                np.append(equal, np.full(len(task.most), -math.inf)),
                np.append(equal, task.most / task.row_units),
            ),
            (np.zeros(len(gain)), np.ones(len(gain))),
            n_arcs + np.arange(n_projects),
            unit,
            task.constant,
            len(equal) + np.flatnonzero(task.on_habitat),
        )


def arcs_within(task: SparseTask, multipliers: Floats, thresholds: Floats, effort: Effort) -> Arcs:
    """Those with a reduced cost within their barrier's threshold."""
    problem, relaxed = task.problem, task.relaxed(multipliers)
    options = GraphRelaxation(problem, effort).options(np.sign(relaxed.per_target))
    # A target that comes to weigh nothing must still be told apart, since a row may count it.
    start = np.where(relaxed.per_target == 0, 1, np.abs(relaxed.per_target))
    options = options.costing(-relaxed.per_project)
    graph = build_graph(options, (1, 1), thresholds.max(), effort, start)
    above_today = passage.reachable_above(problem, problem.passability)
    flows, reached = np.ones((1, problem.habitat.shape[1])), np.ones(1, dtype=bool)
    parts, layers, first_inflow = [], [0], SEA
    for layer, reduced_costs in zip(
        graph.layers, Subproblem(graph, 1.0).reduced_costs, strict=True
    ):
        within = reduced_costs <= thresholds[options.barrier[layer.option]]
        if not len(arcs := np.flatnonzero(within & reached[layer.inflow[layer.state]])):
            break
        states, state = np.unique(layer.state[arcs], return_inverse=True)
        option, outflow, inflow = layer.option[arcs], layer.outflow[arcs], layer.inflow[states]
        z = flows[inflow[state]] * options.passability[option]
        at, ends = options.barrier[option], outflow == END
        onward = np.where(ends, END, first_inflow + len(flows) + outflow)
        habitat = z * np.where(ends[:, None], above_today[at], problem.habitat[at])
        if problem.added_habitat is not None:
            built = (project := options.project[option]) != NO_PROJECT
            habitat[built] += z[built] * problem.added_habitat[project[built]]
        parts.append((first_inflow + inflow, layers[-1] + state, option, onward, habitat))
        layers.append(layers[-1] + len(states))
        first_inflow += len(flows)
        flows, reached = np.zeros((layer.n_outflows, z.shape[1])), np.zeros(layer.n_outflows, bool)
        flows[outflow[~ends]], reached[outflow[~ends]] = z[~ends], True
    inflow, state, option, outflow, habitat = map(np.concatenate, zip(*parts, strict=True))
    first_arc, barrier = state.searchsorted(np.arange(layers[-1])), options.barrier[option]
    return Arcs(
        layers, inflow, first_arc, state, barrier, options.project[option], outflow, habitat
    )


def _incidence(rows: Ints, n_rows: int) -> Any:
    """A 1 in each column's row; none where that is negative."""
    columns = np.flatnonzero(rows >= 0)
    entries = (np.ones(len(columns)), (rows[columns], columns))
    return sparse.csr_array(entries, shape=(n_rows, len(rows)))
