"""A study's result tables, from the rows that its jobs gave. The SQL is in `sql/`."""

import math
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from importlib.resources import files

import numpy as np
import pandas as pd

from fpbrp.config import columns
from fpbrp.config.column_names import clear_of
from fpbrp.config.study_config import StudyConfig
from fpbrp.model import evaluation
from fpbrp.model.problem import Ints
from fpbrp.model.status import Status
from fpbrp.model.task import Task
from fpbrp.network.build import Network
from fpbrp.questions.effects import with_effects
from fpbrp.questions.plan_rows import effect_totals
from fpbrp.questions.planner import Planner
from fpbrp.questions.registry import AnyQuestion, asked
from fpbrp.questions.study_data import StudyData
from fpbrp.questions.weighting import Weighting
from fpbrp.results import catalogue
from fpbrp.results.connectivity_tables import connectivity_tables
from fpbrp.results.progress import accessible_by_year, progress_table
from fpbrp.results.result_schemas import validated
from fpbrp.util import database
from fpbrp.util.amounts import plain
from fpbrp.util.database import Database, Rows

Tables = Iterator[tuple[str, pd.DataFrame]]
Plans = Mapping[float, Ints | None]  # by budget; None where there is no plan


class Gatherer:
    """A network in DuckDB, ready to make tables of any cells that are solved for it."""

    def __init__(
        self, network: Network, config: StudyConfig, data: StudyData | None = None
    ) -> None:
        data = with_effects(data or StudyData.of(network), config.effects)
        self.planners = {name: Weighting.of(config, name).planner(data) for name in config.weights}
        self.db, self._network, self._method = database.in_memory(), network, config.solver.method
        self.tasks = {name: planner.task for name, planner in self.planners.items()}
        _show_network(self.db, network, self.tasks)

    def headline_tables(self, cells: Rows) -> dict[str, pd.DataFrame]:
        """Those behind the report's first screen, which are quick to make."""
        db, network, tasks = self.db, self._network, self.tasks
        db.view("cells", cells)
        db.run(_sql("plans"), method=self._method)
        tables = {name: db.query(_sql(name)) for name in ("summary", "habitat")}
        tables["limits"] = db.read("maxima").drop(columns="weighting_order")
        rows = db.read("study_plans")
        tables["plans"] = rows[["weighting", "budget"]].assign(
            plan=rows["plan"].where(rows["objective"].notna(), None)
        )
        _check_objectives(tasks, tables)
        plans = _by_weighting(tables["plans"])
        return tables | _stacked({w: _reliance(network, tasks[w], plans[w]) for w in tasks})


def result_tables(
    network: Network,
    config: StudyConfig,
    cells: Rows,
    answers: Mapping[str, Rows],
    river_points: pd.DataFrame | None = None,
) -> dict[str, pd.DataFrame]:
    """`answers` are by question."""
    data = with_effects(StudyData.of(network, river_points), config.effects)
    gatherer = Gatherer(network, config, data)
    with closing(gatherer.db) as db, ThreadPoolExecutor(1) as beside:
        tables = gatherer.headline_tables(cells)
        plans = _by_weighting(tables["plans"])
        # These need no SQL, so they are worked out while DuckDB runs.
        indices = {
            w: connectivity_tables(network, data, config.index_settings, plans[w]) for w in plans
        }
        computed = beside.submit(_stacked, indices)
        tables |= _study_tables(db, data, config)
        tables["without_decay"] = _without_decay(db, gatherer.planners)
        for question, settings in asked(config):
            rows = pd.DataFrame({"weighting": []})
            if question.name in answers:  # one that needs no solve has no job
                db.view("answers", answers[question.name])
                rows = db.read("answers")
            tables |= _answer_tables(db, data, question, settings, rows, gatherer.planners, plans)
        by_year, most = accessible_by_year(network), tables["limits"].set_index("weighting")["most"]
        tables |= _stacked(
            {
                w: progress_table(network, by_year, p.task.objective, most[w])
                for w, p in gatherer.planners.items()
            }
        )
        tables["table3"] = _table3(db)
        tables |= computed.result()
    return tables | {t.name: validated(t, tables[t.name]) for t in catalogue.tables_of(config)}


def _by_weighting(table: pd.DataFrame) -> Mapping[str, Plans]:
    plans: dict[str, dict[float, Ints | None]] = {}
    for weighting, budget, plan in table.to_numpy():
        plans.setdefault(weighting, {})[budget] = plan
    return plans


def _sql(name: str) -> str:
    return (files("fpbrp.results") / "sql" / f"{name}.sql").read_text("utf-8")


def _show_network(db: Database, network: Network, tasks: Mapping[str, Task]) -> None:
    """As views in which barriers, projects and targets have their numbers in the problem."""
    problem, n_targets = network.problem, len(network.targets)
    at, each = problem.project_barrier, np.arange(problem.n_projects)
    types = network.barriers.get("type", pd.Series(index=network.barriers.index, dtype="str"))
    if types.notna().any():
        taken = types.isin([*catalogue.TABLE3_COUNTS, *catalogue.TABLE3_MEANS])
        types = types.mask(taken, types + " (type)").fillna("(no type)")
    projects = network.projects[["barrier_id", "project_id", "cost"]].assign(
        project=each,
        barrier=at,
        is_dearest=np.isin(each, problem.dearest_projects),
        type=types.array.take(at),
        **{n: network.topology[n].array.take(at) for n in ("barriers_below", "barriers_above")},
    )
    barrier, target = np.divmod(np.arange(len(network.habitat)), n_targets)
    habitat = network.habitat[["net_habitat", "total_habitat", "passability"]]
    targets = {"target": network.targets, "accessible_today": network.accessible_today}
    weightings = {
        "weighting": list(tasks),
        "weights": [task.objective.per_target for task in tasks.values()],
        "total_cost": problem.total_cost,
        "today": [task.value(evaluation.NO_PROJECTS) for task in tasks.values()],
    }
    db.view("projects", projects)
    db.view("barrier_habitat", habitat.assign(barrier=barrier, target_order=target))
    db.view("targets", pd.DataFrame(targets).reset_index(names="target_order"))
    db.view("weightings", pd.DataFrame(weightings).reset_index(names="weighting_order"))


def _study_tables(db: Database, data: StudyData, config: StudyConfig) -> Tables:
    yield "importance", db.query(_sql("importance"))
    cells = db.read("study_plans")
    plans = cells[["weighting", "budget", "plan"]]
    yield "timings", cells[["weighting", "budget", "seconds"]]
    yield "selections", _selections(db, data, plans, by_barrier_id=True)
    if config.has_ranking:  # Figure 5's curve of `downstream_first`
        objective = cells["ranked_objective"].astype(float)
        status = np.where(objective.isna(), Status.INFEASIBLE.value, Status.HEURISTIC.value)
        yield "ranking", cells[["weighting", "budget"]].assign(status=status, objective=objective)
    if methods := config.compared_methods:
        rows = db.query(_sql("table2"), methods=methods).set_index("method")
        shared = rows.iloc[:, :4].loc[[methods[0]]]
        each = (rows.iloc[:, 4:].loc[[method]].add_prefix(f"{method}_") for method in methods)
        yield "table2", pd.concat([t.reset_index(drop=True) for t in (shared, *each)], axis=1)


def _without_decay(db: Database, planners: Mapping[str, Planner]) -> pd.DataFrame:
    """With no distance and no unrecorded barriers: each plan's gain, that of the best plan, and
    the number of the plan's projects that the best lacks."""
    rows = []
    cells = db.query(
        "FROM study_plans WHERE objective + plain_gain IS NOT NULL ORDER BY plan_order"
    )
    for name, of_weighting in cells.groupby("weighting", sort=False):
        plain = replace(planners[name].task, problem=replace(planners[name].problem, decay=None))
        for cell in of_weighting.itertuples():
            gain = plain.value(cell.plan) - plain.value(evaluation.NO_PROJECTS)
            n_other = len(np.setdiff1d(cell.plan, cell.plain_plan))
            rows.append((name, cell.budget, gain, cell.plain_gain, n_other))
    return pd.DataFrame(rows, columns=["weighting", "budget", "gain", "best_gain", "n_other"])


def _selections(
    db: Database, data: StudyData, plans: pd.DataFrame, by_barrier_id: bool = False
) -> pd.DataFrame:
    """`plans` has the columns that name a plan, and `plan`."""
    keys = plans.columns.drop("plan")
    attributes = data.projects.drop(columns=[columns.FILE, columns.ROW])
    attributes = clear_of(attributes, keys, "barrier")
    db.view("listed_plans", plans.assign(plan_order=np.arange(len(plans))))
    chosen = db.query(_sql("selections"), by_barrier_id=by_barrier_id)
    # The attributes come after the sort, in which they would take three times their memory.
    described = attributes.take(chosen.pop("project")).reset_index(drop=True)
    return chosen.join(described)


def _table3(db: Database) -> pd.DataFrame:
    counts, means = list(catalogue.TABLE3_COUNTS), list(catalogue.TABLE3_MEANS)
    rows = db.query(_sql("table3"), counts=counts, means=means)
    names = ["All", *map(plain, rows["budget"].dropna().unique())]
    figures = pd.DataFrame(rows["figure"].to_numpy().reshape(-1, len(names)), columns=names)
    return rows[["weighting", "attribute"]][:: len(names)].reset_index(drop=True).join(figures)


def _answer_tables(
    db: Database,
    data: StudyData,
    question: AnyQuestion,
    settings: object,
    rows: pd.DataFrame,
    planners: Mapping[str, Planner],
    plans: Mapping[str, Plans],
) -> dict[str, pd.DataFrame]:
    def tabulated(name: str, its_rows: pd.DataFrame) -> Tables:
        found = {budget: plan for budget, plan in plans[name].items() if plan is not None}
        its_rows = its_rows.drop(columns="weighting")
        return question.tabulate(settings, its_rows, data, planners[name], found)

    if question.per_weighting:
        tables = _stacked({w: tabulated(w, rows[rows["weighting"] == w]) for w in planners})
    else:
        tables = dict(tabulated(next(iter(planners)), rows))
    if question.plan_key:
        table = tables[question.name]
        listed = table[question.plan_names].assign(plan=table.pop("plan"))
        if data.effects:
            totals = pd.DataFrame(effect_totals(data, np.array(p, int)) for p in listed["plan"])
            totals = totals.groupby(table["weighting"]).cumsum() if question.cumulative else totals
            table[totals.columns] = totals.where(table["spent"].notna(), axis=0)
        table[[f"accessible_{target}" for target in data.targets]] = np.stack(
            table.pop("accessible")
        )
        tables[f"{question.name}_selections"] = _selections(db, data, listed)
    for spec in question.tables:  # in the order of their description
        table, last = tables[spec.name], len(spec.columns)
        places = {n: spec.columns.index(c) if (c := spec.column(n)) else last for n in table}
        tables[spec.name] = table[sorted(table, key=places.__getitem__)]
    return tables


def _reliance(network: Network, task: Task, plans: Plans) -> Tables:
    """How much of each plan's gain is lost without its projects at suspect barriers."""
    ids, today = network.projects["barrier_id"], task.value(evaluation.NO_PROJECTS)
    suspect, rows = ids.isin(network.suspects).to_numpy(), []
    for budget, plan in plans.items():
        if plan is None or not suspect[plan].any():
            continue
        value = task.value(plan)
        if value - today > task.rounding(plan):
            lost = value - task.value(plan[~suspect[plan]])
            names = sorted(ids.iloc[plan[suspect[plan]]])
            rows.append((budget, names, lost, 100 * lost / (value - today)))
    table = pd.DataFrame(rows, columns=["budget", "barriers", "habitat", "pct_of_gain"])
    yield "reliance", table.astype({"budget": float, "habitat": float, "pct_of_gain": float})


def _check_objectives(tasks: Mapping[str, Task], tables: Mapping[str, pd.DataFrame]) -> None:
    for (name, _, plan), stored in zip(
        tables["plans"].to_numpy(), tables["summary"]["objective"], strict=True
    ):
        if plan is not None and not math.isclose(
            tasks[name].value(plan), stored, rel_tol=1e-9, abs_tol=1e-12
        ):
            raise RuntimeError("a stored plan is not of this inventory: delete the folder work")


def _stacked(by_weighting: Mapping[str, Tables]) -> dict[str, pd.DataFrame]:
    """Each table with all its parts, and a first column `weighting`."""
    parts: dict[str, list[pd.DataFrame]] = {}
    for weighting, tables in by_weighting.items():
        for name, table in tables:
            table = table.copy(deep=False)
            table.insert(0, "weighting", pd.Series(weighting, index=table.index, dtype="str"))
            parts.setdefault(name, []).append(table)
    return {name: pd.concat(tables, ignore_index=True) for name, tables in parts.items()}
