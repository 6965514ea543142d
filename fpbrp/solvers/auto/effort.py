"""What one solve may use, and has used."""

import math
from dataclasses import dataclass

from fpbrp.solvers.interface import check_time

_USUAL_SIZE = 20_000  # barriers


def scale(n_barriers: int) -> int:
    """How many times the usual size a problem is, for what must grow or shrink in step."""
    return max(math.ceil(n_barriers / _USUAL_SIZE), 1)


@dataclass(frozen=True)
class Caps:
    """Counts, not seconds, so that the same input takes the same path on any machine."""

    arcs: int = 3_000_000  # in one state graph
    arcs_per_barrier: int = 30  # on top, so that sheer size is not taken for an explosion
    first_states: int = 300  # in a core, past which branching is tried first
    first_points: int = 300_000
    states: int = 20_000  # in a core that branching cannot help
    points: int = 30_000_000
    work_before_thorough: int = 5_000_000  # about one unit an arc
    work_before_table: int = 20_000_000
    work_before_milp: int = 300_000_000
    table_cells: int = 60_000_000
    table_work: int = 20_000_000_000

    def most_arcs(self, n_barriers: int) -> int:
        return self.arcs + self.arcs_per_barrier * n_barriers


@dataclass
class Effort:
    deadline: float
    most_arcs: int
    work: int = 0

    def spend(self, work: int) -> None:
        self.work += work
        check_time(self.deadline)
