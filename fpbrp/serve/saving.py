"""Save as study: a new config from which `fpbrp run` gives a scenario's plan."""

import re
import threading
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from fpbrp.config.dump import dump_yaml
from fpbrp.config.parse import parse_yaml
from fpbrp.model.status import UNPROVED
from fpbrp.questions.registry import QUESTIONS
from fpbrp.serve.differences import DescribedPlan
from fpbrp.serve.live_study import LiveStudy
from fpbrp.serve.scenario import OWN_WEIGHTING, Scenario
from fpbrp.study.definition import make_study
from fpbrp.util.errors import InputError
from fpbrp.util.resources import DEFAULT_CONFIG

# These may take long, or may not hold under the scenario's limits and study area.
_FURTHER_KEYS = ("table2", "indices", "sheets", *(question.name for question in QUESTIONS))
# These have result tables as questions do, but decide the plan.
_PART_OF_THE_PLAN = ("funds", "effects")
_OF_THE_SCENARIO = ("title", "output", "budgets", "limits", "funds")


class SavedStudies:
    """A scenario that is saved again keeps its file, unless that or an input has changed."""

    def __init__(self, live: LiveStudy) -> None:
        self._live, self._lock = live, threading.Lock()
        self._saved: dict[str, tuple[Path, list[str], bytes]] = {}

    def save(self, scenario: Scenario, plan: DescribedPlan) -> tuple[Path, list[str]]:
        key = repr((scenario.key, plan.choices))
        with self._lock:
            with suppress(KeyError, OSError):
                path, notes, written = self._saved[key]
                if path.read_bytes() == written and not self._live.changed_inputs():
                    return path, notes
            path, notes = save_study(self._live, scenario, plan)
            self._saved[key] = path, notes, path.read_bytes()
        return path, notes


def save_study(live: LiveStudy, scenario: Scenario, plan: DescribedPlan) -> tuple[Path, list[str]]:
    """Gives the new file, and what to know of it. The name is never the request's."""
    study = live.study
    given, notes = _config(live, scenario, plan)
    # Beside the user's config, so that its relative paths hold. The default study has none.
    folder = Path.cwd() if study.path == DEFAULT_CONFIG.absolute() else study.path.parent
    make_study(given, folder / study.path.name)
    if changed := live.changed_inputs():
        raise InputError(
            f"{', '.join(changed)} changed after the planner read it, so a run would not give this"
            " plan. Undo the edit, or start the planner again."
        )
    stem = re.sub(r"-scenario-\d+$", "", study.path.stem)
    for number in count(1):
        path = folder / f"{stem}-scenario-{number}.yaml"
        own: dict[str, Any] = {"title": f"{study.title}, scenario {number}"}
        if study.config.output:  # never the user's own results folder
            own["output"] = f"{path.stem}-results"
        if (folder / own.get("output", path.name)).exists():
            continue
        comments = "".join(f"# {line}\n" for line in ["Saved from fpbrp's planner.", *notes])
        text = comments + dump_yaml(own | given)
        if parse_yaml(text, path.name) != own | given:
            raise RuntimeError("the saved config would not read back as it was written")
        if _create(path, text):
            break
    return path, notes


def _config(
    live: LiveStudy, scenario: Scenario, plan: DescribedPlan
) -> tuple[dict[str, Any], list[str]]:
    old: dict[str, Any] = dict(live.study.given)
    config, (planning, of_inventory) = live.study.config, live.config_keys(scenario)
    dropped = [name for name in old if name in _FURTHER_KEYS and name not in _PART_OF_THE_PLAN]
    dropped += (f"the sweep of {name!r}" for name, limit in config.limits.items() if limit.swept)
    given = {n: v for n, v in old.items() if n not in (*_OF_THE_SCENARIO, *dropped)}
    inventory = {n: v for n, v in old["inventory"].items() if n not in ("force", "scope")}
    given |= planning | {"inventory": inventory | of_inventory}
    notes = [f"Left out of it: {', '.join(dropped)}."] * bool(dropped)
    if config.solver.method != "auto":
        notes.append(f"Its method is auto, which the planner uses, and not {config.solver.method}.")
    if plan.solution.status in UNPROVED and plan.solution.has_plan:
        given["own_plans"] = {OWN_WEIGHTING: dict(plan.choices)}
        notes.append(
            "The plan was not proved optimal, so a run may find another. The planner's is kept"
            " under own_plans, and is scored beside it."
        )
    return given, notes


def _create(path: Path, text: str) -> bool:
    """False if the name is taken."""
    try:
        file = path.open("xb")
    except FileExistsError:
        return False
    except OSError as error:
        advice = "Copy the study to a folder that you can write in."
        raise InputError(f"Cannot write {path}: {error.strerror}. {advice}") from None
    try:
        with file:
            file.write(text.encode())
    except OSError as error:
        path.unlink()  # half a config might still run
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    return True
