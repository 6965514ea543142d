"""`fpbrp verify`: hold stored results to their manifest, and work out each plan's figures again."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fpbrp.audit.manifest import Manifest, read_manifest, resident_targets
from fpbrp.config.budgets import in_money
from fpbrp.config.fund_settings import FundsByName
from fpbrp.config.limit_settings import Limits
from fpbrp.config.weights import EffectsByName
from fpbrp.inventory.read.source_files import source_checksum
from fpbrp.model import evaluation, tolerance
from fpbrp.model.problem import Ints
from fpbrp.model.status import Status
from fpbrp.network.network_store import read_network
from fpbrp.questions.effects import with_effects
from fpbrp.questions.plan_rows import Row, effect_totals
from fpbrp.questions.planner import Planner
from fpbrp.questions.registry import QUESTIONS, AnyQuestion
from fpbrp.questions.stored import NAMES, Stored, named, stored_setting
from fpbrp.questions.study_data import StudyData
from fpbrp.questions.weighting import Weighting
from fpbrp.results.files import MANIFEST
from fpbrp.solvers.settings import SolverSettings
from fpbrp.util import database
from fpbrp.util.amounts import figure
from fpbrp.util.resources import checksum
from fpbrp.util.text import fold


@dataclass
class Verdict:
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    n_plans: int = 0
    n_files: int = 0


def verify(folder: Path) -> Verdict:
    manifest, verdict = read_manifest(folder), Verdict()
    if manifest is None:
        verdict.problems.append(
            f"There is no {MANIFEST}, so files, inputs, limits and weighted habitat were not"
            " checked. Run the study again to write one."
        )
    else:
        _check_files(folder, manifest, verdict)
    try:
        _check_plans(folder, manifest, verdict)
    except Exception as error:  # a damaged file can fail in any way, in any library
        verdict.problems.append(f"The plans cannot be read: {type(error).__name__}: {error}")
    return verdict


def _check_files(folder: Path, manifest: Manifest, verdict: Verdict) -> None:
    verdict.n_files = len(manifest["results"])
    for name, sha256 in manifest["results"].items():
        if not (folder / name).is_file():
            verdict.problems.append(f"{name} is missing.")
        elif checksum(folder / name) != sha256:
            verdict.problems.append(f"{name} is not the file that the manifest records.")
    for source in manifest["inputs"]:
        if not (path := folder / source["path"]).exists():
            verdict.notes.append(f"The input {source['file']} is not at {path}: not checked.")
        elif source_checksum(path) != source["sha256"]:
            verdict.problems.append(f"The input {source['file']} has changed since the run.")


def _check_plans(folder: Path, manifest: Manifest | None, verdict: Verdict) -> None:
    with database.reading(folder / "study.duckdb") as db:
        network, read = read_network(db), db.read("sources")["sha256"].tolist()
    summary = pd.read_parquet(folder / "summary.parquet")
    data, planners = StudyData.of(network), {}
    if manifest:
        data = with_effects(data, stored_setting(manifest["config"], "effects", EffectsByName))
        planners = _planners(data, manifest)
        if read != [source["sha256"] for source in manifest["inputs"][: len(read)]]:
            verdict.problems.append("study.duckdb was not read from the manifest's inputs.")
        if set(map(fold, network.resident)) != resident_targets(manifest):
            verdict.problems.append("The resident targets of study.duckdb are not the manifest's.")
        distances = stored_setting(manifest["config"], "dispersal", dict[str, float])
        if {fold(t): d for t, d in distances.items()} != {
            fold(t): d for t, d in network.dispersal.items()
        }:
            verdict.problems.append("The dispersal of study.duckdb is not the manifest's.")
        budgets = {in_money(b, network.problem.total_cost) for b in manifest["config"]["budgets"]}
        asked = [(name, budget) for name in planners for budget in sorted(budgets)]
        if asked != list(zip(summary["weighting"], summary["budget"], strict=True)):
            verdict.problems.append("The summary's rows are not the manifest's cells.")
    by_target = pd.read_parquet(folder / "habitat.parquet")["accessible"].to_numpy()
    summary[_by_target(data)] = by_target.reshape(len(summary), -1)
    config = dict(manifest["config"]) if manifest else {}
    stored = Stored(
        config, data, planners, lambda name: pd.read_parquet(folder / f"{name}.parquet")
    )
    _check_table(stored, None, summary, verdict)
    for question in QUESTIONS:
        path = folder / f"{question.name}.parquet"
        if path.name in manifest["results"] if manifest else path.exists():
            if question.plan_key:
                _check_table(stored, question, stored.read(question.name), verdict)
            faults = question.faults(stored) if manifest else ()
            verdict.problems += (f"{question.name}, {fault}." for fault in faults)


def _check_table(
    stored: Stored, question: AnyQuestion | None, table: pd.DataFrame, verdict: Verdict
) -> None:
    """There is no `question` for the study's own plans, which keep to all its limits."""
    name, selections, keys = "summary", "selections", ["weighting", "budget"]
    if question:
        name, selections, keys = question.name, f"{question.name}_selections", question.plan_names
    chosen = stored.numbered(selections, *keys, "cost")
    by_plan, earlier = dict(list(chosen.groupby(keys))), dict[str, pd.DataFrame]()
    for key, rows in table.groupby(keys, sort=False):
        row, projects = rows.iloc[0].to_dict(), by_plan.pop(key, chosen.iloc[:0])
        # Two levels or goals may come to the same.
        projects = projects.iloc[: len(projects) // len(rows)]
        projects = projects.assign(price_level=row.get("price_level", 1.0))
        if question and question.cumulative:
            projects = earlier[key[0]] = pd.concat([earlier.get(key[0]), projects])
        faults = _faults(stored, row, projects, question)
        verdict.problems += (f"{name}, {named(*key)}: {fault}." for fault in faults)
        verdict.n_plans += _has_plan(row)
    verdict.problems += (f"{selections}, {named(*key)}: not in {name}." for key in by_plan)


def _planners(data: StudyData, manifest: Manifest) -> dict[str, Planner]:
    config: Any = manifest["config"]
    settings = SolverSettings(config["solver"]["method"], config["solver"]["gap"])
    kinds = {"limits": Limits, "funds": FundsByName, "effects": EffectsByName}
    shared = {name: stored_setting(config, name, kind) for name, kind in kinds.items()}
    planners = {}
    for name, weights in manifest["weights"].items():
        given, scaled = config.get("weightings", {}).get(name), config.get("scale_targets", False)
        planner = Weighting(name, given, scaled, **shared, solver=settings).planner(data)
        planners[name] = replace(planner, weights=np.array(weights))
    return planners


def _has_plan(row: Row) -> bool:
    return not math.isnan(row["objective" if "objective" in row else "spent"])


def _faults(
    stored: Stored, row: Row, chosen: pd.DataFrame, question: AnyQuestion | None
) -> Iterator[str]:
    data, problem = stored.data, stored.data.problem
    planner = stored.planners.get(row.get("weighting", ""))
    if len(unknown := chosen[chosen["number"].isna()]):
        yield "the inventory has no project '{1}' at '{0}'".format(*unknown[NAMES].iloc[0])
        return
    plan = chosen["number"].to_numpy(dtype=np.int64)
    if chosen["barrier_id"].duplicated().any():
        yield "a barrier has two projects"
    if not np.array_equal(chosen["cost"], problem.cost[plan]):
        yield "a project's cost is not the inventory's"
    spent, accessible = (
        math.fsum(problem.cost[plan] * chosen["price_level"]),
        evaluation.accessible(problem, plan),
    )
    found: dict[str, float] = {"spent": spent, "n_projects": len(plan)}
    has_plan, size = _has_plan(row), 0.0
    if not has_plan and not len(plan):  # blank, or 0 in older results
        found = {name: value for name, value in found.items() if pd.notna(row[name])}
    if has_plan:
        found |= dict(zip(_by_target(data), accessible.tolist(), strict=True))
        found |= effect_totals(data, plan) if question else {}
        if spent > tolerance.spending_limit(row.get("budget", math.inf)):
            yield f"the plan costs {figure(spent)}, which is over the budget"
    if has_plan and planner:
        found["objective"] = planner.task.value(plan)
        size = planner.task.rounding(plan) / evaluation.ROUNDING
        if question:
            found |= question.figures(row, plan, data, planner)
        else:
            found["gain"] = found["objective"] - planner.task.value(evaluation.NO_PROJECTS)
            yield from _broken_promises(planner, row, np.sort(plan))
    for name, value in found.items():
        noise = 1e-9 * size if name in ("objective", "gain") else 0.0
        if not math.isclose(row[name], value, rel_tol=1e-9, abs_tol=noise):
            yield f"{name} is stored as {figure(row[name])}, but comes to {figure(value)}"


def _broken_promises(planner: Planner, row: Row, plan: Ints) -> Iterator[str]:
    yield from (f"it breaks {what}" for what in planner.faults(plan, row["budget"]))
    if not row["bound"] >= row["objective"]:
        yield "its bound is below its objective"
    gap = evaluation.relative_gap(row["objective"], row["bound"])
    if row["status"] == Status.OPTIMAL and gap > planner.settings.gap + 1e-9:
        yield f"it is called optimal with a gap of {gap:.3g}"


def _by_target(data: StudyData) -> list[str]:
    return [f"accessible_{target}" for target in data.targets]
