"""Warnings of limits that reach nothing, or less than they seem to."""

from collections.abc import Iterator
from contextlib import suppress

from fpbrp.config.columns import IN_SCOPE
from fpbrp.config.limit_settings import LimitSettings
from fpbrp.model.evaluation import moves_fish
from fpbrp.model.problem import BARRED
from fpbrp.model.task import Groups
from fpbrp.questions.attributes import Attributes
from fpbrp.questions.limits import rule_of
from fpbrp.questions.study_data import StudyData
from fpbrp.util.errors import Finding, InputError, count

_FIX = "Correct it, or take it out."
_NO_DIGITS = str.maketrans("", "", "0123456789.")


def limit_warnings(data: StudyData, name: str, limit: LimitSettings) -> Iterator[Finding]:
    user, problem = f"The limit '{name}'", data.problem
    # One level of each kind is enough: an amount, each kind of share, and a change.
    for level in {str(v).translate(_NO_DIGITS): v for v in limit.levels}.values():
        if (rule := rule_of(data, name, limit, "at_most", level)).note:
            yield Finding(rule.note, "Give it as an amount.")
    allowed = problem.force != BARRED
    if limit.target is not None:
        if not (allowed & moves_fish(problem.with_targets(rule.per_target > 0))).any():
            yield Finding(f"{user} is on habitat that no project can change.", _FIX)
        return
    projects = data.project_attributes(user)
    yield from projects.warnings(limit.where, limit.of, limit.by)
    if not (met := projects.meeting(limit.where)).any():
        yield Finding(f"{user} applies to no project: none meets all of its 'where'.", _FIX)
    elif not (met & allowed).any():
        yield Finding(f"{user} applies only to projects that are forced out.", _FIX)
    elif not rule.limit(problem, 0.0).measure.per_project[allowed].any():
        yield Finding(f"{user} adds up '{limit.of}', which is 0 for all its projects.", _FIX)
    elif rule.groups and limit.at_least is not None:
        inside = data.barriers[data.barriers[IN_SCOPE]]
        barriers = Attributes(inside, user, projects.others)
        yield from _groups_left_out(barriers, limit, rule.groups)


def _groups_left_out(
    barriers: Attributes, limit: LimitSettings, groups: Groups
) -> Iterator[Finding]:
    """A floor is for the groups that have a project."""
    with suppress(InputError):  # where the columns are the projects' own
        words = set(barriers.words(str(limit.by))[barriers.meeting(limit.where)])
        if missing := sorted(words - {"", *groups.names}):
            some = ", ".join(missing[:3]) + ", ..." * (len(missing) > 3)
            groups_text = count(len(missing), "group")
            yield Finding(
                f"{barriers.user} sets no floor for {groups_text} with no project ({some})."
            )
