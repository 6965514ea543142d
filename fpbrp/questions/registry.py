"""The further questions, in the order of the report."""

from collections.abc import Iterator
from typing import Any

from fpbrp.config.study_config import StudyConfig
from fpbrp.questions import (
    alternatives,
    effects,
    fit_budget,
    frontier,
    funds,
    least_cost,
    longest_open,
    own_plans,
    phases,
    priorities,
    rankings,
    replacements,
    schedule,
    surveys,
    tradeoffs,
    uncertainty,
    value,
)
from fpbrp.questions.question import Question

AnyQuestion = Question[Any, Any]
QUESTIONS: list[AnyQuestion] = [
    funds.FundsUsed(),
    effects.Effects(),
    frontier.Frontier(),
    priorities.Priorities(),
    rankings.Rankings(),
    value.Value(),
    tradeoffs.Tradeoffs(),
    least_cost.LeastCost(),
    own_plans.OwnPlans(),
    phases.Phases(),
    schedule.Schedule(),
    replacements.Replacements(),
    alternatives.Alternatives(),
    longest_open.LongestOpen(),
    uncertainty.Uncertainty(),
    fit_budget.FitBudget(),
    surveys.Surveys(),
]


def asked(config: StudyConfig) -> Iterator[tuple[AnyQuestion, object]]:
    """The config's questions, each with its settings."""
    for question in QUESTIONS:
        if (settings := question.settings(config)) is not None:
            yield question, settings
