"""The barrier removal problem as plain arrays: all that a solver knows."""

import copy
import math
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fpbrp.model import topology
from fpbrp.model.decay import Channels, Decay
from fpbrp.model.topology import MOUTH as MOUTH
from fpbrp.model.topology import Bools as Bools
from fpbrp.model.topology import Floats as Floats
from fpbrp.model.topology import Ints as Ints

NO_PROJECT = -1
SEA_RUN, RESIDENT = "sea_run", "resident"
BARRED, FREE, REQUIRED = -1, 0, 1


@dataclass(frozen=True, eq=False)
class Basins:
    """What resident targets need to know besides the barriers."""

    resident: Bools  # for each target
    of_barrier: Ints
    below: Floats  # the habitat below the first barriers; basins × targets
    total: Floats  # W, by which a basin's sum over pairs is divided; basins × targets
    channels: Channels | None = None  # from a `Decay`, once that is folded in

    def with_targets(self, kept: Bools | Ints) -> "Basins":
        below, total = self.below[:, kept], self.total[:, kept]
        channels = self.channels and self.channels.with_targets(kept)
        return Basins(self.resident[kept], self.of_barrier, below, total, channels)

    def sums(self, values: Floats, barriers: slice = slice(None)) -> Floats:
        """By basin, of a row for each of these barriers."""
        basin, size = self.of_barrier[barriers], len(self.below)
        sums = [np.bincount(basin, column, size) for column in values.T]
        return np.reshape(sums, (values.shape[1], size)).T.astype(np.float64)


@dataclass(frozen=True, eq=False)
class Problem:
    """Barriers in breadth-first order from the mouths; projects in the order of their barriers.

    A plan is a sorted array of project numbers, with at most one project a barrier.
    """

    downstream: Ints  # d_j, or MOUTH
    habitat: Floats  # v_jt, barriers × targets
    passability: Floats  # today's, both directions multiplied; barriers × targets
    project_barrier: Ints
    cost: Floats
    post_passability: Floats  # after the project, not the increase; projects × targets
    # For each project: BARRED, FREE, or REQUIRED where one so marked at its barrier must be built.
    # Methods never see it: `solvers.commitments` takes it out first.
    force: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))
    objective: str = SEA_RUN  # a key of `objectives.OBJECTIVES`
    basins: Basins | None = None  # only where some target is resident
    # What each project adds to v_jt at its own barrier; projects × targets, and 0 for residents.
    added_habitat: Floats | None = None
    decay: Decay | None = None  # which the evaluator and `Task` fold in, so no solver sees it

    def __post_init__(self) -> None:
        if not len(self.force):
            object.__setattr__(self, "force", np.full(len(self.cost), FREE))
        for name, given in self.arrays.items():
            array = np.ascontiguousarray(given).view()
            array.flags.writeable = False
            object.__setattr__(self, name, array)
        below = self.downstream
        if np.any(np.diff(below) < 0) or np.any(below >= np.arange(len(below))):
            raise ValueError("barriers must be in breadth-first order from the mouths")
        if np.any(np.diff(self.project_barrier) < 0):
            raise ValueError("projects must be in the order of their barriers")

    @staticmethod
    def without_projects(downstream: Ints, habitat: Floats, passability: Floats) -> "Problem":
        return Problem(
            downstream, habitat, passability, downstream[:0], np.empty(0), passability[:0]
        )

    @property
    def arrays(self) -> dict[str, NDArray[Any]]:
        """The fields that are arrays."""
        values = {f.name: getattr(self, f.name) for f in fields(self)}
        return {name: value for name, value in values.items() if isinstance(value, np.ndarray)}

    @property
    def resident(self) -> Bools:
        return self.basins.resident if self.basins else np.zeros(self.habitat.shape[1], dtype=bool)

    @property
    def n_barriers(self) -> int:
        return len(self.downstream)

    @property
    def n_projects(self) -> int:
        return len(self.cost)

    @cached_property
    def levels(self) -> list[slice]:
        """Barriers with none below, then those with one below, and so on."""
        levels, start = [], 0
        while start < self.n_barriers:
            stop = int(self.downstream.searchsorted(start))
            levels.append(slice(start, stop))
            start = stop
        return levels

    @cached_property
    def confluences(self) -> list[tuple[slice, Ints, Ints]]:
        """Each level but the mouths, top first, with where each run of siblings starts in it
        and the barrier below that run."""
        starts = np.flatnonzero(np.diff(self.downstream, prepend=MOUTH))
        cuts = starts.searchsorted([level.stop for level in self.levels]).tolist()
        return [
            (level, starts[first:last] - level.start, self.downstream[starts[first:last]])
            for level, first, last in zip(self.levels[1:], cuts, cuts[1:], strict=False)
        ][::-1]

    @cached_property
    def first_project(self) -> Ints:
        """Barrier j's projects run from `first_project[j]` to `first_project[j + 1]`."""
        return self.project_barrier.searchsorted(np.arange(self.n_barriers + 1))

    @cached_property
    def first_above(self) -> Ints:
        """The barriers next above j run from `first_above[j]` to `first_above[j + 1]`."""
        return self.downstream.searchsorted(np.arange(self.n_barriers + 1))

    @cached_property
    def basin(self) -> Ints:
        """A number for each barrier's basin, from 0. The objective is a sum over them."""
        return self.basins.of_barrier if self.basins else topology.roots(self.downstream)

    @cached_property
    def wanted(self) -> Bools:
        """In a weighted problem, the targets for which more passage is no worse."""
        total = self.habitat.sum(axis=0) + (self.basins.below.sum(axis=0) if self.basins else 0)
        if self.added_habitat is not None:
            total = np.where(total == 0, self.added_habitat.sum(axis=0), total)
        return np.asarray((total > 0) | self.linear)

    @cached_property
    def linear(self) -> Bools:
        """The targets that nothing stops, so that a project gains just the habitat that it adds."""
        if self.added_habitat is None:
            return np.zeros(self.habitat.shape[1], dtype=bool)
        passes = (self.passability == 1).all(axis=0) & (self.post_passability == 1).all(axis=0)
        return np.asarray(passes & ~self.resident)

    @property
    def habitat_size(self) -> Floats:
        """For each target, all the habitat whatever its sign, by which to judge rounding."""
        added = 0 if self.added_habitat is None else np.abs(self.added_habitat).sum(axis=0)
        return np.asarray(np.abs(self.habitat).sum(axis=0) + added)

    @cached_property
    def dearest_projects(self) -> Ints:
        """The last project of each barrier that has any; the network lists them cheapest first."""
        return np.flatnonzero(np.diff(self.project_barrier, append=self.n_barriers))

    @property
    def total_cost(self) -> float:
        """The cost of fixing everything, to which a budget's share refers."""
        return math.fsum(self.cost[self.dearest_projects].tolist())

    def by_barrier(self, plan: Ints) -> Ints:
        """The plan's project at each barrier, or NO_PROJECT."""
        chosen = np.full(self.n_barriers, NO_PROJECT)
        chosen[self.project_barrier[plan]] = plan
        return chosen

    @property
    def folded(self) -> "Problem":
        """With the same accessible habitat under every plan, and no `decay`. Its passabilities
        include the way to each barrier."""
        return self._folded if self.decay else self

    @cached_property
    def _folded(self) -> "Problem":
        assert self.decay
        approach, basins = self.decay.approach, self.basins
        return replace(
            self.scaled(self.decay.reached),
            passability=self.passability * approach,
            post_passability=self.post_passability * approach[self.project_barrier],
            basins=basins and replace(basins, channels=self.decay.channels),
            decay=None,
        )

    def after(self, plan: Ints) -> "Problem":
        """The river once a plan is built. Each project then adds habitat only beyond the plan's."""
        at, passability = self.project_barrier, self.passability.copy()
        passability[at[plan]] = self.post_passability[plan]
        if self.added_habitat is None:
            return self.with_river(passability=passability)
        # By way of each project's whole habitat, so that one which leaves none leaves exactly 0.
        habitat, whole = self.habitat.copy(), self.habitat.take(at, axis=0) + self.added_habitat
        habitat[at[plan]] = whole[plan]
        added = whole - habitat.take(at, axis=0)
        return self.with_river(passability=passability, habitat=habitat, added_habitat=added)

    def with_river(self, **arrays: Floats | Basins) -> "Problem":
        """As `replace`, for habitat of the same signs and passability. It keeps what is cached."""
        changed = copy.copy(self)
        vars(changed).update(arrays)
        for stale in ("linear", "_folded"):
            vars(changed).pop(stale, None)
        return changed

    def scaled(self, factors: Floats) -> "Problem":
        """With habitat multiplied by a factor for each target, or for each barrier and target."""
        added = self.added_habitat
        if added is not None:
            added = added * np.broadcast_to(factors, self.habitat.shape)[self.project_barrier]
        return replace(self, habitat=self.habitat * factors, added_habitat=added)

    def weighted(self, weights: Floats) -> "Problem":
        """Habitat becomes w_t v_jt, and targets that cannot move the objective are left out."""
        scaled = self.scaled(weights)
        counts = scaled.habitat_size != 0
        if basins := self.basins:
            basins = replace(basins, below=basins.below * weights, total=basins.total * weights)
            scaled = replace(scaled, basins=basins)
            counts |= np.any(basins.below != 0, axis=0)
        return scaled.with_targets(np.asarray(counts))

    def with_values(self, values: Floats) -> "Problem":
        """With one more target, which is `linear`, and to which each project adds its value."""

        def wider(array: Floats, fill: float = 0.0) -> Floats:
            return np.column_stack([array, np.full(len(array), fill)])

        added, basins = self.added_habitat, self.basins
        if basins:
            resident, below, total = np.append(basins.resident, False), basins.below, basins.total
            channels = basins.channels and basins.channels.with_sea_run_target()
            basins = Basins(resident, basins.of_barrier, wider(below), wider(total), channels)
        return replace(
            self,
            habitat=wider(self.habitat),
            passability=wider(self.passability, 1.0),
            post_passability=wider(self.post_passability, 1.0),
            added_habitat=np.column_stack(
                [0 * self.post_passability if added is None else added, values]
            ),
            basins=basins,
        )

    def with_residents(self, resident: Bools, basin: Ints, below: Floats) -> "Problem":
        """`basin` numbers each barrier's, and `below` is the habitat below their first barriers."""
        if not resident.any():
            return self
        basins = Basins(resident, basin, below * resident, below)
        basins = replace(basins, total=basins.below + basins.sums(self.habitat))
        return replace(self, objective=RESIDENT, basins=basins)

    def with_targets(self, kept: Bools | Ints) -> "Problem":
        if self.decay:
            return self.folded.with_targets(kept)
        added = None if self.added_habitat is None else self.added_habitat[:, kept]
        part = replace(
            self,
            habitat=self.habitat[:, kept],
            passability=self.passability[:, kept],
            post_passability=self.post_passability[:, kept],
            basins=self.basins and self.basins.with_targets(kept),
            added_habitat=added if added is not None and added.any() else None,
        )
        if part.basins and not part.resident.any():
            return replace(part, objective=SEA_RUN, basins=None)
        return part

    def with_basins(self, barriers: Ints) -> "Problem":
        """Only these barriers, which make up whole basins, and their projects."""
        part = self.with_projects(np.flatnonzero(np.isin(self.project_barrier, barriers)))
        below, basins, decay = self.downstream[barriers], self.basins, self.decay
        kept, of_barrier = np.unique(self.basin[barriers], return_inverse=True)
        if basins:
            channels = basins.channels and basins.channels.with_basins(barriers, kept)
            amounts = (basins.below[kept], basins.total[kept])
            basins = Basins(basins.resident, of_barrier, *amounts, channels)
        if decay:
            channels = decay.channels and decay.channels.with_basins(barriers, kept)
            decay = Decay(decay.approach[barriers], decay.reached[barriers], channels)
        return replace(
            part,
            basins=basins,
            decay=decay,
            downstream=np.where(below == MOUTH, MOUTH, barriers.searchsorted(below)),
            habitat=self.habitat[barriers],
            passability=self.passability[barriers],
            project_barrier=barriers.searchsorted(part.project_barrier),
        )

    def with_projects(self, projects: Ints) -> "Problem":
        """The same river with only these projects on offer, numbered anew."""
        return replace(
            self,
            project_barrier=self.project_barrier[projects],
            cost=self.cost[projects],
            post_passability=self.post_passability[projects],
            force=self.force[projects],
            added_habitat=self.added_by(projects),
        )

    def added_by(self, projects: Ints) -> Floats | None:
        return None if self.added_habitat is None else self.added_habitat[projects]
