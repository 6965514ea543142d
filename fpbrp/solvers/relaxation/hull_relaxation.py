"""The Lagrangian subproblem, by the hull method."""

from dataclasses import dataclass, replace

import numpy as np

from fpbrp.model import evaluation
from fpbrp.model.problem import NO_PROJECT, Floats, Ints, Problem
from fpbrp.solvers.effort import Effort, TooLargeError, Tuning
from fpbrp.solvers.relaxation import hulls
from fpbrp.solvers.relaxation.options import ReducedCosts, Relaxed
from fpbrp.solvers.relaxation.tree import Tree

_SOLVE_WORK = 3_000  # the fixed cost of a solve, in points of a hull


@dataclass(frozen=True, eq=False)
class TreeRelaxed:
    bound: float  # on the objective less the charges
    chosen: Ints  # an option for each node
    value: float  # of that plan, in the relaxation
    reduced_cost: Floats  # a plan with an option falls short of `bound` by at least this
    shift: Floats  # how far each target's part of a charge is from an even one


class Pool:
    """The memory for hulls, which the solves of a search share."""

    def __init__(self, tuning: Tuning) -> None:
        self.points, self._most = np.empty((tuning.first_hull_points, 2)), tuning.hull_points

    def grow(self) -> None:
        if len(self.points) >= self._most:
            raise TooLargeError
        self.points = np.empty((4 * len(self.points), 2))


class TreeRelaxation:
    """Maximising minus a resident's habitat is not a convex problem, so no hull serves. That
    habitat is replaced by its tangent plane at the lowest passabilities, which never exceeds it."""

    def __init__(self, tree: Tree, pool: Pool, effort: Effort) -> None:
        self.tree, self.pool, self.effort, unwanted = tree, pool, effort, tree.sign < 0
        self.constant = float(tree.fixed_habitat.sum())
        self.added = 0 * tree.passability if tree.added_habitat is None else tree.added_habitat
        self.children, self.ranges = _measure(tree, tree.first_option, tree.passability, self.added)
        self.exact = not unwanted.any()
        self._arrays = [tree.habitat, tree.passability, self.added, self.ranges]
        self._resident, self._harm, linear = tree.resident, 0 * tree.cost, np.zeros_like(unwanted)
        if tree.added_habitat is not None:  # a target that nothing stops only moves the charges
            linear = (tree.passability == 1).all(axis=0) & ~tree.resident
            self._harm -= self.added[:, linear].sum(axis=1)
            self.constant += float(tree.habitat[:, linear].sum())
        if not self.exact:
            pull, _, reach, _, lowest, *_ = self.ranges[tree.node][:, unwanted].transpose(2, 0, 1)
            self._harm += (pull * reach * (tree.passability[:, unwanted] - lowest)).sum(axis=1)
            self.constant -= float(_lowest_value(tree, self.ranges)[unwanted].sum())
        if len(kept := np.flatnonzero(~(unwanted | linear))) < len(linear):
            self._arrays = [
                each.take(kept, axis=1) if len(kept) else 0 * each[:, :1] for each in self._arrays
            ]
            self._resident = tree.resident[kept if len(kept) else [0]]
        self.n_targets = len(self._resident)

    def solve(
        self, charge: Floats, shift: Floats | None, passes: int, progress: float
    ) -> TreeRelaxed:
        """Reduced costs need a pass at least. Passes end once they gain less than `progress`."""
        tree, even = self.tree, ((charge + self._harm) / self.n_targets)[:, None]
        split = even + (np.zeros(self.n_targets) if shift is None else shift)
        chosen, reduced_cost = np.empty(len(tree.parent), dtype=np.int64), np.empty(len(charge))
        habitat, passability, added, ranges = self._arrays
        while True:
            work, bound, value = hulls.maximise(
                *(tree.parent, habitat, tree.first_option, passability, added, self._resident),
                *(self.children, ranges, split, self.pool.points),
                *(passes, progress / len(chosen), chosen, reduced_cost),
            )
            if work != hulls.FULL:
                self.effort.spend(work + _SOLVE_WORK)
                bound, value = bound + self.constant, value + self.constant
                return TreeRelaxed(bound, chosen, value, reduced_cost, split - even)
            self.pool.grow()

    def objective(self, chosen: Ints) -> float:
        tree = replace(self.tree, habitat=self.tree.habitat + self.added[chosen])
        passability, each = tree.passability[chosen], np.arange(len(chosen) + 1)
        _, ranges = _measure(tree, each, passability, 0 * passability)
        return float(tree.sign @ _lowest_value(tree, ranges) + tree.fixed_habitat.sum())

    def most_change(self) -> Floats:
        """The most that each node's choice could change, summed over the targets."""
        _, pull, least, most, lowest, highest, *_ = self.ranges.transpose(2, 0, 1)
        change = np.maximum(-least, most) * (highest - lowest)
        if self.tree.added_habitat is not None:
            change += highest * np.maximum.reduceat(abs(self.added), self.tree.first_option[:-1])
        return np.asarray((pull * change).sum(axis=1))


class HullRelaxation:
    """A `Relaxation` for any targets. It is exact only for one target, which must be wanted."""

    def __init__(self, problem: Problem, effort: Effort) -> None:
        self.problem, self.effort = problem, effort
        self._tree, self._pool = Tree.of(problem), Pool(effort.tuning)
        self._habitat = np.abs(evaluation.accessible_range(problem)[1])

    def solve(self, weights: Floats, charges: Floats) -> Relaxed:
        tree, tuning = self._tree, self.effort.tuning
        habitat = float(self._habitat @ np.abs(weights))
        relaxation = TreeRelaxation(tree.weighted(weights), self._pool, self.effort)
        self.effort.counts["hull relaxations"] += 1
        exact = relaxation.exact and relaxation.n_targets == 1
        charge = np.append(charges, 0.0)[tree.project]
        passes = 1 if exact else tuning.averaging_passes
        relaxed = relaxation.solve(charge, None, passes, tuning.averaging_progress * habitat)
        noise, costs = 1e-13 * (habitat + float(np.abs(charges).sum())), relaxed.reduced_cost
        # So that each barrier keeps an option, however narrow the threshold.
        least = np.minimum.reduceat(costs, tree.first_option[:-1])[tree.node]
        costs = np.where(costs > least, costs - noise, 0.0)
        options = np.flatnonzero(tree.project != NO_PROJECT)
        options = options[np.argsort(tree.project[options])]
        unbuilt = np.zeros(self.problem.n_barriers)
        unbuilt[self.problem.project_barrier] = costs[tree.first_option[tree.node[options]]]
        chosen, reduced = tree.project[relaxed.chosen], ReducedCosts(costs[options], unbuilt)
        plan = np.sort(chosen[chosen != NO_PROJECT])
        return Relaxed(relaxed.bound, noise, exact, plan, lambda _: reduced)


def _measure(
    tree: Tree, first_option: Ints, passability: Floats, added: Floats
) -> tuple[Ints, Floats]:
    children, ranges = np.full((len(tree.parent), 2), -1), np.empty((*tree.habitat.shape, 8))
    hulls.measure(
        tree.parent, tree.habitat, first_option, passability, added, tree.resident, children, ranges
    )
    return children, ranges


def _lowest_value(tree: Tree, ranges: Floats) -> Floats:
    """Each target's accessible habitat at the lowest passabilities."""
    pull, _, reach, _, lowest, *_ = ranges.transpose(2, 0, 1)
    reached = np.where(tree.resident, (reach + lowest * pull) / 2, lowest * pull)
    return np.asarray((tree.habitat * reached).sum(axis=0))
