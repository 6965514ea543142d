"""From a config file to a `Study`, with every problem in it reported at once."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fpbrp.amounts import parse_amount, short
from fpbrp.config import sources
from fpbrp.config.parse import read_config
from fpbrp.config.schema import schema_findings
from fpbrp.config.study import DEFAULT_WEIGHTING, SolverSettings, Study
from fpbrp.config.weights import weight_findings
from fpbrp.errors import Finding, InputError
from fpbrp.text import fold

_TABLE2 = ("paper", "dp", "greedy", "rank")


def load_study(path: Path, out: Path | None = None) -> Study:
    return make_study(read_config(path), path, out)


def make_study(config: dict[str, Any], path: Path, out: Path | None = None) -> Study:
    """`path` is the config's own: it names the study and anchors its relative paths."""
    folder = path.absolute().parent
    findings = schema_findings(config, path.name)
    # What the schema cannot say is checked in each section that has passed it.
    sound = {
        key: value
        for key, value in config.items()
        if not (findings and schema_findings({key: value}, path.name, required=False))
    }
    targets = tuple(map(str, sound["targets"])) if "targets" in sound else None
    if "inventory" in sound:
        findings += _inventory_findings(sound["inventory"], folder, path.name)
    findings += _budget_findings(sound.get("budgets", []), path.name)
    findings += target_findings(targets or (), path.name)
    for name, weights in sound.get("weightings", {}).items():
        findings += weight_findings(name, weights, targets, path.name)
    if findings:
        raise InputError(dict.fromkeys(findings))

    inventory, solver = config["inventory"], dict(config.get("solver", {}))
    budgets_per_job = solver.pop("budgets_per_job", None)
    compared = _TABLE2 if config.get("table2") is True else config.get("table2")
    if out is None and "output" in config:
        out = sources.resolve(config["output"], folder)
    return Study(
        title=str(config.get("title", path.stem)),
        output=(out or Path("results", path.stem)).resolve(),
        sources=tuple(sources.list_sources(inventory, folder)),
        synthetic=inventory.get("synthetic"),
        targets=targets,
        budgets=tuple(sorted(map(parse_amount, config["budgets"]))),
        weightings=config.get("weightings", {DEFAULT_WEIGHTING: None}),
        units=config.get("units", {}),
        solver=SolverSettings(**solver),
        budgets_per_job=None if budgets_per_job is None else int(budgets_per_job),
        table2=tuple(dict.fromkeys(["auto", *compared])) if compared else (),
        config_name=path.name,
    )


def target_findings(targets: tuple[str, ...], name: str) -> Iterator[Finding]:
    for target, times in Counter(map(fold, targets)).items():
        if times > 1:
            yield Finding(f"The target '{target}' is listed {times} times.", "Keep one.", name)


def _inventory_findings(inventory: dict[str, Any], folder: Path, name: str) -> Iterator[Finding]:
    if "synthetic" in inventory:
        if others := [key for key in inventory if key != "synthetic"]:
            problem = f"'inventory' has both 'synthetic' and '{others[0]}'."
            yield Finding(problem, "Take 'synthetic' out to read your own files.", name)
    elif "barriers" not in inventory:
        yield Finding("The key 'inventory.barriers' is missing.", "Name your barrier file.", name)
    else:
        for source in sources.list_sources(inventory, folder):
            yield from sources.source_findings(source, name)
            yield from sources.missing_file(source, name)


def _budget_findings(budgets: list[Any], name: str) -> Iterator[Finding]:
    amounts: Counter[float] = Counter()
    for budget in budgets:
        try:
            amounts[parse_amount(budget)] += 1
        except ValueError as error:
            yield Finding(f"'budgets' holds '{budget}', which is no amount.", str(error), name)
    for amount, times in amounts.items():
        if times > 1:
            yield Finding(f"'budgets' holds {short(amount)} {times} times.", "Keep one.", name)
