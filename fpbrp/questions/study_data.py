"""What questions are asked about: the problem, and the tables that describe its rows."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fpbrp.config.budgets import Budget, in_money
from fpbrp.config.columns import ALIAS, WORD
from fpbrp.config.weights import Weights, ordered_weights, unknown_name
from fpbrp.model import evaluation
from fpbrp.model.commitments import Commitments
from fpbrp.model.problem import Floats, Problem
from fpbrp.model.task import Measure
from fpbrp.network.segments import Segments
from fpbrp.questions.attributes import Attributes
from fpbrp.util.errors import Finding, InputError
from fpbrp.util.table_spec import Frame
from fpbrp.util.text import fold

if TYPE_CHECKING:
    from fpbrp.network.build import Network


@dataclass(frozen=True, eq=False)
class StudyData:
    problem: Problem
    targets: tuple[str, ...]
    # Gives `barriers`, `projects`, `left_out`, `basins`, `built` or `river_points`, when needed.
    read: Callable[[str], Frame]
    warnings: Sequence[Finding] = ()  # about the network, for this study
    # What each project adds to each effect, once `with_effects` has read them.
    effects: Mapping[str, Floats] = field(default_factory=dict)

    @staticmethod
    def of(network: "Network", river_points: Frame = None) -> "StudyData":
        """An inventory with reaches has `river_points`, which only the C metric needs."""
        from fpbrp.network.condition_columns import barrier_columns, project_columns  # and pandas
        from fpbrp.network.residents import resident_warnings

        def read(name: str) -> Frame:
            if name == "basins":
                return network.basins
            if name == "left_out":
                left_out = network.originals and network.originals.left_out
                return network.projects[:0] if left_out is None else left_out
            if name == "built":
                return network.built
            if name == "river_points":
                return network.basins[["basin"]][:0] if river_points is None else river_points
            return project_columns(network) if name == "projects" else barrier_columns(network)

        return StudyData(network.problem, network.targets, read, list(resident_warnings(network)))

    @cached_property
    def barriers(self) -> Frame:
        return self.read("barriers")

    @cached_property
    def projects(self) -> Frame:
        """With the attributes of each one's barrier."""
        table = self.coded_projects
        return table.drop(columns=[name for name in table if name.startswith((WORD, ALIAS))])

    @cached_property
    def coded_projects(self) -> Frame:
        """Also with the names, words and codes of the files, which a `where` may use."""
        return self.read("projects")

    @cached_property
    def left_out(self) -> Frame:
        """The projects that are funded or outside the study area."""
        return self.read("left_out")

    def project_attributes(self, user: str) -> Attributes:
        """A word is no slip if it is anywhere in the inventory, even with no project on offer."""
        return Attributes(self.coded_projects, user, lambda: (self.barriers, self.left_out))

    @cached_property
    def segments(self) -> Segments:
        return Segments(self.barriers, self.read("basins"), self.problem.downstream)

    @cached_property
    def baseline(self) -> Floats:
        """Each target's accessible habitat before any of the work that is built."""
        from fpbrp.network.baseline import without_work  # brings pandas

        river = without_work(self.problem, self.barriers, self.targets, self.read("built"))
        return evaluation.accessible(river, evaluation.NO_PROJECTS)

    def target(self, name: str, user: str) -> int:
        if findings := list(unknown_name(user, name, self.targets)):
            raise InputError(findings)
        return list(map(fold, self.targets)).index(fold(name))

    def measure(self, weights: Mapping[str, float], user: str) -> Measure:
        """A weighted sum of targets' habitat and of effects."""
        unknown = (unknown_name(user, name, self.targets, self.effects) for name in weights)
        if findings := [finding for each in unknown for finding in each]:
            raise InputError(findings)
        return Measure(self.effect_values(weights, False), self.weights(weights, False))

    def money(self, budget: Budget) -> float:
        return in_money(budget, self.problem.total_cost) if isinstance(budget, str) else budget

    def weights(self, given: Weights, scaled: bool) -> Floats:
        """With `scaled`, a weight applies to each percent of the target's attainable habitat."""
        ordered = np.array(ordered_weights(given, self.targets))
        if not scaled:
            return ordered
        most = attainable(self.problem)
        return np.asarray(np.divide(100 * ordered, most, out=np.zeros(len(most)), where=most > 0))

    def effect_values(self, given: Weights, scaled: bool) -> Floats:
        """The weighted sum of each project's effects. With `scaled`, a weight applies to each
        percent of the largest total that a plan could have, whatever its sign."""
        values = np.zeros(self.problem.n_projects)
        weights = ordered_weights(given or {}, list(self.effects))
        for weight, amounts in zip(weights, self.effects.values(), strict=True):
            if weight and scaled:
                alone = self.problem.with_targets(evaluation.NO_PROJECTS).with_values(amounts)
                most = abs(float(attainable(alone)[0]))
                weight = 100 * weight / most if most else 0.0
            values += weight * amounts
        return values


def attainable(problem: Problem) -> Floats:
    """The most habitat that each target could have, were it the only one and money no object."""
    return np.asarray(evaluation.accessible_range(Commitments(problem).free)[1])
