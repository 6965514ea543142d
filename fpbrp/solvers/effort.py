"""What a solve may use and has used: the clock, caps on work and memory, and tuning constants."""

import math
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from fpbrp.model.problem import Problem
from fpbrp.solvers.result import Progress


class OutOfTimeError(Exception):
    """Unwinds a method to where it can give its best plan so far."""


class TooLargeError(Exception):
    """A step would pass its cap on memory or work."""


@dataclass(frozen=True)
class Tuning:
    """Mostly counts, and not seconds, so that the same input takes the same path on any machine."""

    usual_size: int = 20_000  # barriers, past which some counts grow in step
    costly: float = 3  # times the typical project: one that is worth branching on
    # State graphs. A unit of work is about one arc.
    arcs: int = 3_000_000  # in one graph
    few_arcs: int = 150_000  # the same, before other stages are tried
    arcs_per_barrier: int = 30  # on top, so that sheer size is not taken for an explosion
    first_states: int = 300  # in a core, past which branching is tried first
    first_points: int = 300_000
    states: int = 20_000  # in a core that branching cannot help
    points: int = 30_000_000
    work_before_thorough: int = 5_000_000
    work_before_hulls: int = 20_000_000
    work_before_milp: int = 300_000_000
    # Hulls. A unit of work is about one point of a hull.
    hull_work: int = 4_000_000_000  # for sea-run targets
    hull_work_before_heuristics: int = 100_000_000
    hull_work_if_unwanted: int = 1_000_000_000  # since the bound is too weak for more to help
    first_hull_points: int = 2**16
    hull_points: int = 2**26  # in one basin: 1 GiB
    hull_node_bytes: int = 2**30
    first_hull_core: int = 16  # choices
    averaging_passes: int = 30  # among targets
    averaging_progress: float = 1e-7  # below which they end, as a share of all the habitat
    least_for_dive: int = 300  # choices
    # Limits.
    tiny_core: int = 12  # projects, which are solved sooner than their dual is
    first_core: int = 40  # choices
    small_core: int = 400  # choices, which are solved sooner than branching would
    small_resident_core: int = 40  # since the MILP of a resident target has a weak relaxation
    nodes: int = 400  # after which HiGHS gets all that is left
    resident_nodes: int = 5_000
    few_rows: int = 4  # that bind; more are solved in blocks
    beam_binding: int = 7  # rows; with more, beam search only finds plans, and HiGHS proves them
    beam_rows: int = 40  # that could be broken; with more, HiGHS does both
    beam_projects: int = 1000
    first_beam: int = 64  # partial plans
    beam: int = 1024
    arcs_per_project: int = 20  # past which the paper's compact MILP is the quicker
    master_parts: int = 100
    # HiGHS.
    milp_size: int = 200_000  # barriers and projects, times targets
    small_milp: int = 500  # projects
    confirmed_whole: int = 20  # projects; up to this many are confirmed with no presolve
    # The paper's dynamic programme, in well under 2 GB.
    dp_states: int = 300_000
    dp_points: int = 200_000_000
    # Schedules: solves for each year, and the years from which the first dives start.
    schedule_solves: int = 150
    schedule_solves_if_close: int = 20
    schedule_dives: int = 10
    # The longest open river.
    stretch_states: int = 200_000  # at one node
    # Segments and projects of its MILP. HiGHS does not watch its clock while it sets up, which
    # takes linear time, or in presolve, which here takes quadratic time.
    set_up_in_a_second: float = 15_000
    presolved_in_a_second: float = 2500
    # Surveys.
    least_screened: int = 200  # barriers; a smaller river is solved sooner than Numba is loaded

    def scale(self, problem: Problem) -> int:
        """How many times the usual size a problem is."""
        return max(math.ceil(problem.n_barriers / self.usual_size), 1)


DEFAULT_TUNING = Tuning()
_USUAL_TARGETS = 30


@dataclass
class Effort:
    """Copies share `counts`, which is the record of all that a solve and its parts have done."""

    deadline: float = math.inf  # a reading of `clock`
    tuning: Tuning = field(default_factory=lambda: DEFAULT_TUNING)
    clock: Callable[[], float] = field(default_factory=lambda: time.perf_counter)
    log_file: str | None = None  # for HiGHS
    progress: Progress | None = None
    counts: Counter[str] = field(default_factory=Counter)
    work: int = 0
    most_arcs: int = 0
    thin: bool = True  # whether a graph that passes `most_arcs` is thinned, or given up
    hulls: bool = False  # whether they are used in place of state graphs

    @property
    def seconds_left(self) -> float:
        return self.deadline - self.clock()

    @property
    def out_of_time(self) -> bool:
        return self.seconds_left <= 0

    def check_time(self, needed: float = 0.0) -> None:
        if self.seconds_left <= needed:
            raise OutOfTimeError

    def count(self, work: int) -> None:
        self.work += work
        self.counts["work"] += work

    def spend(self, work: int) -> None:
        self.count(work)
        self.check_time()

    def lasting(self, seconds: float) -> "Effort":
        """From now, but not past the deadline."""
        return replace(self, deadline=min(self.deadline, self.clock() + seconds), work=0)

    def with_grace(self, time_limit: float) -> "Effort":
        """For heuristics to improve the plan of a solve that has stopped. With what the last step
        overran, that stays within a second and 10% of the time limit."""
        return replace(self, deadline=min(self.deadline, self.clock()) + 0.6 + 0.06 * time_limit)

    def for_graphs(self, problem: Problem, few: bool = False) -> "Effort":
        """An arc holds a number for each target, so fewer fit where there are many."""
        tuning = self.tuning
        arcs = min(tuning.few_arcs, tuning.arcs) if few else tuning.arcs
        arcs = arcs * _USUAL_TARGETS // max(problem.habitat.shape[1], _USUAL_TARGETS)
        arcs += tuning.arcs_per_barrier * problem.n_barriers
        return replace(self, most_arcs=arcs, thin=not few)
