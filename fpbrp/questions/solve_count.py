"""How many solves a study asks for. A step that is too fine can ask for years of them."""

from collections.abc import Iterator

from fpbrp.config.study_config import StudyConfig
from fpbrp.questions.registry import asked
from fpbrp.questions.study_data import StudyData
from fpbrp.util import sizes
from fpbrp.util.errors import Finding


def check_solves(config: StudyConfig, data: StudyData | None = None) -> Iterator[Finding]:
    """Gives a warning, or raises an `InputError`. With no `data`, the count may be too low."""
    methods = {config.solver.method, *config.compared_methods}
    each = {"budgets": len(config.budgets) * len(methods) * len(config.weights)}
    for question, settings in asked(config):
        times = len(config.weights) if question.per_weighting else 1
        each[question.name] = times * question.count_solves(settings, config, data)
    total, most = sum(each.values()), max(each, key=each.__getitem__)
    remedy = f"Most are for '{most}'. Ask for fewer budgets, weightings, levels or draws."
    sizes.check_limit(total, sizes.SOLVES, "solves", remedy)
    if total > sizes.SOLVES_WITH_NO_WARNING:
        yield Finding(
            f"This study asks for {total:,} solves. At a second each, that is"
            f" {total / 3600:,.0f} hours on one core.",
            remedy,
        )
