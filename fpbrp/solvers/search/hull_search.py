"""Branch and bound under a budget, with the hull method as its relaxation."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fpbrp.model.problem import NO_PROJECT, Bools, Floats, Ints
from fpbrp.model.tolerance import common_step, spendable
from fpbrp.solvers.budget_dual import HullDual, Maximiser
from fpbrp.solvers.core import Core
from fpbrp.solvers.effort import Effort
from fpbrp.solvers.relaxation.contraction import contract
from fpbrp.solvers.relaxation.hull_relaxation import Pool, TreeRelaxation
from fpbrp.solvers.relaxation.tree import Tree
from fpbrp.solvers.result import Incumbent
from fpbrp.solvers.search.branch_and_bound import Search

_DIVE_CORE, _DIVE_DEPTH = 16, 12  # one choice in so many stays open; steps


@dataclass(eq=False)
class _Node:
    """The plans of a tree that take only the `allowed` options."""

    tree: Tree
    allowed: Bools
    built: tuple[Ints, ...]  # the projects that are no longer in the tree
    spent: float
    bound: float
    floor: float = -math.inf  # another node holds the plans that are no better than this
    multiplier: float = 0.0
    shift: Floats | None = None
    dual: HullDual | None = None  # once the tree is contracted and relaxed
    most_change: Floats | None = None
    narrowed: int = 0  # how many cores it has tried

    @property
    def n_bytes(self) -> int:
        """Roughly. Two nodes share a tree, but a relaxed one holds three solutions."""
        return 2000 + (self.tree.passability.size + 2 * len(self.allowed)) * (
            50 if self.dual else 12
        )


class HullSearch(Search[_Node]):
    def __init__(
        self,
        core: Core,
        tree: Tree,
        offered: Ints,
        limit: float,
        bound: float,
        incumbent: Incumbent,
        effort: Effort,
    ) -> None:
        """`tree` is that of the core's problem, of whose projects only `offered` may be built."""
        self.core, self.limit = core, limit
        self._pool, self._step = Pool(effort.tuning), common_step(core.problem.cost[offered])
        tree = replace(tree, fixed_habitat=core.fixed_habitat)
        allowed = np.isin(tree.project, np.append(offered, NO_PROJECT))
        self._large = 0  # nodes that were large enough for a dive
        self._noise = 1e-13 * abs(bound - incumbent.value)
        root = _Node(tree, allowed, (), core.spent, bound)
        self._bytes = root.n_bytes  # of the nodes that wait
        super().__init__(root, incumbent, replace(effort, work=0))

    def run_to(self, most_work: float) -> None:
        """Also stops at the caps on memory."""
        self.run(lambda: self.effort.work < most_work and self._bytes < self.tuning.hull_node_bytes)

    def _cutoff(self, node: _Node) -> float:
        return max(self.incumbent.cutoff, node.floor)

    def _prunes(self, node: _Node, bound: float) -> bool:
        if node.floor < bound <= self.incumbent.cutoff:
            self.close(bound)
        return bound <= self._cutoff(node)

    def explore(self, node: _Node) -> list[_Node]:
        self.effort.counts["hull nodes"] += 1
        relaxed = node if node.dual else self._relax(node)
        if relaxed and relaxed is not node and relaxed.tree.n_choices > self.tuning.least_for_dive:
            self._large += 1
            if not self._large & (self._large - 1):  # the 1st, 2nd, 4th and so on
                self._dive(relaxed)
        children = []
        if relaxed and relaxed.dual and not self._prunes(relaxed, relaxed.bound):
            children = self._split(relaxed, relaxed.dual)
        self._bytes += sum(child.n_bytes for child in children) - node.n_bytes
        if not children:
            node.bound = self._closed  # `_prunes` has closed all that it held
        return children

    def _relax(self, node: _Node, exactly: bool = False) -> _Node | None:
        """The node contracted, with its dual; or None if nothing in it is left to search."""
        while True:
            node = _contracted(node)
            tree, limit = node.tree, self.limit - node.spent
            cheapest = np.minimum.reduceat(tree.cost, tree.first_option[:-1])
            if (spare := limit - cheapest.sum()) < 0:
                return None
            if not tree.n_choices:
                self._offer(node, tree.first_option[:-1], float(tree.fixed_habitat.sum()))
                return None
            if (fits := tree.cost - cheapest[tree.node] <= spare).all():
                break
            node = replace(node, allowed=fits)

        relaxation = TreeRelaxation(tree, self._pool, self.effort)
        limit = spendable(limit, self._step)

        def report(found: Maximiser | None) -> float:
            if found and found.cost <= limit and found.objective > self.incumbent.value:
                self._offer(node, found.plan, relaxation.objective(found.plan))
            return self._cutoff(node)

        dual = HullDual(limit, node.multiplier, node.shift, node.bound)
        dual.solve(relaxation, self._noise, report, exactly)
        if self._prunes(node, dual.bound):
            return None
        return replace(
            node,
            bound=min(node.bound, dual.bound),
            multiplier=dual.multiplier,
            shift=dual.relaxed.shift,
            dual=dual,
            most_change=relaxation.most_change(),
        )

    def _dive(self, node: _Node) -> None:
        """A diving heuristic on a core of the node. Where the plans on each side of the budget
        differ, it takes first one side and then the other, and goes on by rounding down."""
        assert node.dual
        tree, dual, reduced_cost = node.tree, node.dual, node.dual.relaxed.reduced_cost
        size = len(tree.parent) + tree.n_choices // _DIVE_CORE
        inside = reduced_cost < np.partition(reduced_cost, size)[size]
        inside[dual.relaxed.chosen] = True
        if bracket := dual.bracket:
            inside[bracket.under.plan] = inside[bracket.over.plan] = True
        start = self._relax(replace(node, allowed=inside, floor=-math.inf), exactly=True)
        for up in (False, True):
            step = start
            for depth in range(_DIVE_DEPTH):
                if not (step and (rounded := _rounded(step, up and not depth))):
                    break
                step = self._relax(rounded, exactly=True)

    def _offer(self, node: _Node, chosen: Ints, objective: float) -> None:
        def plan() -> Ints:
            projects = np.concatenate([*node.built, node.tree.project[chosen]])
            return np.compress(projects != NO_PROJECT, projects)

        self.core.offer(self.incumbent, objective - self.core.constant, plan)

    def _split(self, node: _Node, dual: HullDual) -> list[_Node]:
        """Fix by reduced cost, then narrow or branch."""
        tree, bound, reduced_cost = node.tree, dual.bound, dual.relaxed.reduced_cost
        starts, gap = tree.first_option[:-1], bound - self._cutoff(node)
        allowed = reduced_cost <= gap + self._noise
        self._prunes(node, bound - reduced_cost.min(initial=math.inf, where=~allowed))
        counts = np.add.reduceat(allowed, starts, dtype=np.int64)
        if not counts.all():
            return []
        child = replace(node, allowed=allowed, dual=None, most_change=None, narrowed=0)
        n_choices = int(counts.sum()) - len(counts)
        if not n_choices or self.tuning.least_for_dive < n_choices < tree.n_choices / 4:
            return [child]

        # A small core of the choices of least reduced cost (Balas and Zemel 1980) is searched
        # first. The node waits, with the bound of the plans outside it, to try a wider one.
        if n_choices > 4 * (in_core := self.tuning.first_hull_core << node.narrowed):
            size = len(counts) + in_core
            inside = reduced_cost <= np.partition(reduced_cost, size)[size] + self._noise
            small = inside.sum() - len(counts) <= n_choices / 2
            if small and np.logical_or.reduceat(inside, starts).all():
                floor = bound - float(reduced_cost[~inside].min()) + self._noise
                self.effort.counts["narrow cores"] += 1
                return [
                    replace(child, allowed=inside, floor=max(floor, node.floor)),
                    replace(node, bound=min(node.bound, floor), narrowed=node.narrowed + 1),
                ]

        option = _branching_option(node, dual, allowed & (counts > 1)[tree.node], gap + self._noise)
        without, with_it, at = allowed.copy(), allowed.copy(), tree.node[option]
        with_it[tree.first_option[at] : tree.first_option[at + 1]] = False
        without[option], with_it[option] = False, True
        return [replace(child, allowed=each) for each in (with_it, without)]


def _contracted(node: _Node) -> _Node:
    tree, options, taken = contract(node.tree, node.allowed)
    return _Node(
        tree,
        np.ones(len(options), dtype=bool),
        (*node.built, node.tree.project[taken]),
        node.spent + float(node.tree.cost[taken].sum()),
        node.bound,
        node.floor,
        node.multiplier,
        None if node.shift is None else node.shift.take(options, axis=0),
    )


def _rounded(node: _Node, up: bool) -> _Node | None:
    if not (node.dual and node.dual.bracket):
        return None
    under, over = node.dual.bracket.under.plan, node.dual.bracket.over.plan
    allowed = (under == over)[node.tree.node]
    allowed[over if up else under] = True
    return replace(node, allowed=allowed)


def _branching_option(node: _Node, dual: HullDual, free: Bools, gap: float) -> int:
    """If the budget makes most of the gap, the dearest option on which the plans on each side of
    it differ. If the split among targets does, one near a tie with much at stake."""
    tree, bracket = node.tree, dual.bracket
    if bracket and dual.bound - bracket.mixed(dual.limit) < gap / 2:
        under, over = bracket.under.plan, bracket.over.plan
        dearer = np.where(tree.cost[over] > tree.cost[under], over, under)
        size = np.abs(tree.cost[over] - tree.cost[under]) * free[dearer]
        if size.max() > 0:
            return int(dearer[size.argmax()])
    assert node.most_change is not None
    others = free.copy()
    others[dual.relaxed.chosen] = False
    score = node.most_change[tree.node] / (dual.relaxed.reduced_cost / gap + 0.01)
    return int(np.where(others, score, -1).argmax())
