"""Fix by reduced cost, solve the core that is left, and widen it (Balas and Zemel 1980)."""

import math
from collections.abc import Callable, Iterable, Iterator

from fpbrp.model.problem import Ints
from fpbrp.solvers.core import Core
from fpbrp.solvers.effort import TooLargeError
from fpbrp.solvers.relaxation.options import ReducedCosts
from fpbrp.solvers.result import Incumbent

# Offers the incumbent a core's plans within a threshold of reduced cost, and gives their bound.
SolveCore = Callable[[Core, float], float]


class Fixing:
    """A feasible plan of the core falls short of `bound` by at least its reduced cost. So a plan
    that beats the incumbent has a reduced cost below the duality gap."""

    def __init__(
        self,
        core: Core,
        bound: float,
        reduced_costs: Callable[[float], ReducedCosts],
        incumbent: Incumbent,
    ) -> None:
        self.core, self.incumbent = core, incumbent
        self.bound, self.reduced_costs = bound, reduced_costs

    @property
    def duality_gap(self) -> float:
        """The threshold that holds every plan of interest."""
        return max(self.bound - self.incumbent.cutoff, 0.0)

    def fix(self, threshold: float) -> tuple[Ints, Ints]:
        """Of the plans within the threshold: the projects in some, and those in all."""
        return self.reduced_costs(threshold).fix(self.core.problem, threshold)

    def narrow_thresholds(self, n_choices: int, guess: float) -> Iterator[float]:
        """Those well below the duality gap that leave so many choices, twice as many, and so on.
        Reduced costs are dearer to find the wider they are, so they start from `guess`."""
        known = max(min(guess, self.duality_gap), self.duality_gap / 1e9)
        last = -math.inf
        while True:
            threshold = self.reduced_costs(known).threshold_for(n_choices)
            if threshold > known and known < self.duality_gap:
                known = min(threshold, 4 * known, self.duality_gap)
            elif threshold < self.duality_gap / 1.5:
                if threshold > last:
                    yield (last := threshold)
                n_choices *= 2
            else:
                return

    def widen(
        self, thresholds: Iterable[float], solve: SolveCore, most_open: float = math.inf
    ) -> Iterator[float]:
        """Solve within each threshold up to the duality gap, and yield each bound so proved."""
        for wanted in thresholds:
            gap = self.duality_gap
            offered, fixed = self.fix(threshold := min(wanted, gap))
            if len(offered) - len(fixed) > most_open:
                raise TooLargeError
            outside = self.bound - threshold
            yield (bound := max(outside, solve(self.core.contract(offered, fixed), threshold)))
            if wanted >= gap or bound <= self.incumbent.cutoff:
                return
