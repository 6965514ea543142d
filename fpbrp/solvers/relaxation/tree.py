"""A problem as a forest of binary trees in flat arrays, which treats both kinds of target alike.

A node is a barrier with the segment above it. Nodes that pass all fish and have no habitat are
added, so that none has more than two children. A root is a basin's lowest segment.

A resident target's habitat is scaled to u = v √(2 / W), so that its accessible habitat is
½ Σ_i Σ_j u_i u_j c_ij. No resident fish comes from below a root, so its passability there is 0.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fpbrp.model import topology
from fpbrp.model.objectives.resident import in_channels, share
from fpbrp.model.problem import MOUTH, NO_PROJECT, RESIDENT, Basins, Bools, Floats, Ints, Problem

ROOT = -1  # the parent of a root


@dataclass(frozen=True, eq=False)
class Tree:
    """Nodes are in depth-first order. Each takes one of its options."""

    parent: Ints
    habitat: Floats  # nodes × targets
    first_option: Ints  # node i's options run from this to the next node's
    passability: Floats  # options × targets
    cost: Floats
    project: Ints  # for each option, or NO_PROJECT
    resident: Bools
    sign: Floats  # -1 for a resident target of negative weight, and otherwise 1
    fixed_habitat: Floats  # for each target, the accessible habitat that is in no node
    added_habitat: Floats | None  # to the node's, by each option; options × targets

    @staticmethod
    def of(problem: Problem) -> "Tree":
        if problem.basins and (channels := problem.basins.channels):
            at = channels.of_barrier[problem.project_barrier]
            order = np.argsort(at, kind="stable")
            river = replace(
                in_channels(problem, problem.passability),
                project_barrier=at[order],
                cost=problem.cost[order],
                post_passability=problem.post_passability[order],
                added_habitat=problem.added_by(order),
            )
            tree = Tree.of(river)
            return replace(tree, project=np.append(order, NO_PROJECT)[tree.project])
        n_targets, resident = problem.habitat.shape[1], problem.resident
        first, habitat = problem.first_above[0], problem.habitat
        basin, below = np.arange(first), np.zeros((first, n_targets))
        sign = np.ones(n_targets)
        if basins := problem.basins:
            sign[resident & (basins.total.sum(axis=0) < 0)] = -1
            scale = sign * np.sqrt(2 * share(np.ones_like(basins.total), np.abs(basins.total)))
            basin, below = basins.of_barrier[:first], basins.below * scale
            habitat = habitat * np.where(resident, scale[basins.of_barrier], 1)
        parent, barrier = _depth_first(problem, basin, len(below))

        real, roots = barrier != MOUTH, parent == ROOT
        nodes = np.zeros((len(parent), n_targets))
        nodes[real], nodes[roots] = habitat[barrier[real]], below
        counts = 1 + np.append(np.diff(problem.first_project), 0)[barrier]
        first_option = np.append(0, counts.cumsum())
        at = np.repeat(barrier, counts)
        place = np.arange(len(at)) - np.repeat(first_option[:-1], counts)
        project = np.where(place > 0, problem.first_project[at] + place - 1, NO_PROJECT)
        passability = np.vstack([problem.passability, np.ones(n_targets)])[at]
        passability[place > 0] = problem.post_passability[project[place > 0]]
        passability[first_option[:-1][roots]] = ~resident
        cost = np.append(problem.cost, 0.0)[project]
        if (added := problem.added_habitat) is not None:
            added = np.vstack([added, np.zeros(n_targets)])[project]
        of_targets = (resident.copy(), sign, 0 * sign)
        return Tree(parent, nodes, first_option, passability, cost, project, *of_targets, added)

    @cached_property
    def node(self) -> Ints:
        """Of each option."""
        return np.repeat(np.arange(len(self.parent)), np.diff(self.first_option))

    @property
    def n_choices(self) -> int:
        return len(self.cost) - len(self.parent)

    def weighted(self, weights: Floats) -> "Tree":
        scale = np.where(self.resident, np.sqrt(np.abs(weights)), weights)
        return replace(
            self,
            habitat=self.habitat * scale,
            sign=np.where(self.resident & (weights < 0), -self.sign, self.sign),
            fixed_habitat=self.fixed_habitat * weights,
            added_habitat=None if self.added_habitat is None else self.added_habitat * weights,
        )

    def as_problem(self) -> tuple[Problem, Ints]:
        """The same with no `fixed_habitat`, and the option that each of its projects is. Each
        node's first option must cost nothing and add nothing."""
        order, downstream = topology.level_by_level(self.parent)
        counts = np.diff(self.first_option)[order] - 1
        at = np.repeat(np.arange(len(order)), counts)
        options = np.arange(len(at)) + (self.first_option[order] + 1 + counts - counts.cumsum())[at]
        basin = np.cumsum(self.parent == ROOT)[order] - 1
        nothing = np.zeros((np.count_nonzero(self.parent == ROOT), len(self.resident)))
        problem = Problem(
            downstream,
            self.habitat[order] * self.sign,
            self.passability[self.first_option[order]],
            at,
            self.cost[options],
            self.passability[options],
            objective=RESIDENT,
            basins=Basins(self.resident, basin, nothing, nothing + 2 * self.sign),  # as scaled
            added_habitat=None if self.added_habitat is None else self.added_habitat[options],
        )
        return problem, options


def _depth_first(problem: Problem, basin: Ints, n_basins: int) -> tuple[Ints, Ints]:
    """Each node's parent, and its barrier or MOUTH. `basin` is that of each first barrier."""
    by_basin = np.argsort(basin, kind="stable")
    starts = basin[by_basin].searchsorted(np.arange(n_basins + 1)).tolist()
    barriers = [*by_basin.tolist(), *range(len(basin), problem.n_barriers)]
    first_above = problem.first_above.tolist()
    parents: list[int] = []
    kept: list[int] = []
    # A parent, with a run of siblings in `barriers` to put above it.
    waiting = [(ROOT, starts[b], starts[b + 1]) for b in reversed(range(n_basins))]
    while waiting:
        parent, start, stop = waiting.pop()
        barrier = barriers[start] if stop - start == 1 and parent != ROOT else MOUTH
        if barrier != MOUTH:
            start, stop = first_above[barrier], first_above[barrier + 1]
        node, middle = len(parents), (start + stop) // 2
        parents.append(parent)
        kept.append(barrier)
        if middle < stop:
            waiting.append((node, middle, stop))
        if start < middle:
            waiting.append((node, start, middle))
    return np.array(parents, dtype=np.int64), np.array(kept, dtype=np.int64)
