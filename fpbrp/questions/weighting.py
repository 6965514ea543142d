"""All that decides a plan, but for the inventory and the budget."""

from dataclasses import dataclass

from fpbrp.config.fund_settings import FundsByName
from fpbrp.config.limit_settings import Limits
from fpbrp.config.study_config import StudyConfig
from fpbrp.config.weights import EffectsByName, Weights
from fpbrp.questions.effects import with_effects
from fpbrp.questions.limits import study_rules
from fpbrp.questions.planner import Planner
from fpbrp.questions.study_data import StudyData
from fpbrp.solvers.effort import Effort
from fpbrp.solvers.settings import SolverSettings


@dataclass(frozen=True)
class Weighting:
    name: str
    weights: Weights
    scale_targets: bool
    limits: Limits
    funds: FundsByName
    effects: EffectsByName
    solver: SolverSettings

    @staticmethod
    def of(config: StudyConfig, name: str) -> "Weighting":
        shared = (config.scale_targets, config.limits, config.funds, config.effects)
        return Weighting(name, config.weights[name], *shared, config.solver.settings)

    @property
    def uses_columns(self) -> bool:
        """Whether a plan depends on the barriers' and projects' other columns."""
        return bool(self.limits or self.funds or self.effects)

    def planner(self, data: StudyData, log_file: str | None = None) -> Planner:
        data = with_effects(data, self.effects)
        return Planner(
            data.problem,
            data.weights(self.weights, self.scale_targets),
            self.solver,
            study_rules(data, self.limits, self.funds),
            Effort(log_file=log_file),
            data.effect_values(self.weights, self.scale_targets),
        )
