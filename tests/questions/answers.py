"""What each row of each table must be, by enumeration. A row's `plan` maps barriers to projects."""

import math
import re
from dataclasses import replace

import pandas as pd
from pytest import approx

from tests.questions.studies import AMOUNT, HABITAT, Side, drawn_river, reaches

GAP = 1e-6
FIGURES = (
    "objective",
    "gain",
    "gap",
    "loss",
    "spent",
    "n_projects",
    "n_new",
    "new_cost",
    "n_shared",
)
NUMBER = r"(-?[\d,]+(?:\.\d+)?(?:e[+-]\d+)?)"


def number(text):
    return float(text.replace(",", ""))


def near(study, value, gaps=0):
    """Rounding is a share of the terms, which may cancel."""
    size = math.fsum(abs(w) * most for w, most in zip(study.weights, study.attainable, strict=True))
    size += abs(study.effect_weight) * max(study.most_kw, 1)
    return approx(value, rel=1e-9, abs=gaps + 1e-11 * size + 1e-300)


def check_no_plan(row, status="infeasible"):
    assert row["status"] == status and not row.get("plan")
    assert [name for name in FIGURES if not pd.isna(row.get(name, math.nan))] == []
    assert row.get("note", "this table has none")


def check_figures(study, row, plan, paid=None):
    assert row["objective"] == near(study, study.objective(plan))
    check_plan(row, plan, plan.cost if paid is None else paid)


def check_plan(row, plan, paid):
    assert (row["spent"], row["n_projects"]) == (approx(paid), len(plan.projects))
    if "effect_power" in row:  # which a job's own rows lack
        assert row["effect_power"] == approx(math.fsum(plan.kw))
    assert row["accessible"] == approx(plan.habitat)


def check_objective(study, row, allowed, name="objective"):
    """Gives the best objective, if there is a plan."""
    if not allowed:
        return check_no_plan(row)
    best = max(map(study.objective, allowed))
    assert (row["status"], row[name]) == ("optimal", near(study, best, GAP * abs(best)))
    return best


def check_best(study, row, allowed):
    if (best := check_objective(study, row, allowed)) is not None:
        (plan,) = [plan for plan in allowed if plan.projects == row["plan"]]
        check_figures(study, row, plan)
        assert row["gap"] <= GAP and near(study, max(row.get("bound", best), best)) == row.get(
            "bound", best
        )
        for other in allowed:
            changed = {b for b, _ in plan.projects.items() ^ other.projects.items()}
            if len(changed) == 1 and changed <= plan.projects.keys():
                leaner = other.cost < plan.cost or not changed <= other.projects.keys()
                assert not (leaner and study.objective(other) > study.objective(plan)), "idle"
                assert not (leaner and study.weighted(other) == study.weighted(plan)), "idle"
    return best


def check_offers(study, row, plans, budget, sides=None):
    """Each value that a note offers gives a plan."""
    sides, note = study.sides if sides is None else sides, row["note"]
    for offer in re.findall(f"(?:the budget were|forced projects cost) {NUMBER}", note):
        assert study.meeting(plans, number(offer.rstrip(",")), sides), note
    if "the funds held more" in note:
        assert replace(study, config=study.config | {"funds": {}}).meeting(plans, budget, sides)
    for name, offer, given in re.findall(f"'(l\\d|swept)' were {NUMBER} and not {NUMBER}", note):
        named = [
            s for s in sides if s.name == name and study.level(s, budget) == approx(number(given))
        ]
        changed = (
            [replace(s, level=number(offer)) if s is own else s for s in sides] for own in named
        )
        assert any(study.meeting(plans, budget, own) for own in changed), note


def check_cell(study, row, plans, budget, sides=None):
    check_offers(study, row, plans, budget, sides)
    return check_best(study, row, study.meeting(plans, budget, sides))


def summary(study, rows):
    for row, budget in zip(rows, study.config["budgets"], strict=True):
        check_cell(study, row, study.river.plans, budget)


def tradeoffs(study, rows):
    limit, (budget,) = study.config["limits"]["swept"], study.config["budgets"]
    floor = "at_least" in limit
    for row, level in zip(rows, limit["at_least" if floor else "at_most"], strict=True):
        side = Side("swept", limit, floor, level)
        assert row["level"] == approx(study.level(side, budget))
        used = math.nan
        if check_cell(study, row, study.river.plans, budget, [*study.sides, side]) is not None:
            sums = map(math.fsum, study.river.terms(study.river.plan(row["plan"]), limit))
            used = (min if floor else max)(sums, default=math.nan)
        assert row["used"] == approx(used, nan_ok=True)


def least_cost(study, rows):
    def reaching(goal):
        return [p for p in study.river.plans if reaches(study.weighted(p), goal, HABITAT)]

    top = max(study.river.plans, key=study.objective)
    for row, goal in zip(rows, dict.fromkeys(study.config["least_cost"]), strict=True):
        if isinstance(goal, str):
            if reaches([-term for term in study.weighted(top)], 0, HABITAT):
                check_no_plan(row, "refused")
                continue
            goal = study.objective(top) * float(goal[:-1]) / 100
        assert row["goal"] == near(study, goal, GAP * abs(goal))
        plans = reaching(row["goal"])
        check_offers(study, row, plans, math.inf)
        for offer in re.findall(f"(?:'goal' were|can be reached is) {NUMBER}", row["note"]):
            assert study.meeting(reaching(number(offer)), math.inf), row["note"]
        if not (allowed := study.meeting(plans, math.inf)):
            check_no_plan(row)
            continue
        least = min(plan.cost for plan in allowed)
        assert (row["status"], row["spent"]) == ("optimal", approx(least, rel=GAP))
        (plan,) = [plan for plan in allowed if plan.projects == row["plan"]]
        check_figures(study, row, plan)


def check_loss(study, row, higher, lower):
    assert row["loss"] == near(study, higher - lower, GAP * (abs(higher) + abs(lower)))


def phases(study, rows):
    before = {}
    for row, budget in zip(rows, sorted(set(study.config["phases"])), strict=True):
        holding = [p for p in study.river.plans if before.items() <= p.projects.items()]
        if (best := check_cell(study, row, holding, budget)) is not None:
            free = max(map(study.objective, study.meeting(study.river.plans, budget)))
            check_loss(study, row, free, best)
            new = study.river.plan(dict(row["plan"].items() - before.items()))
            assert (row["n_new"], row["new_cost"]) == (len(new.projects), approx(new.cost))
            before = row["plan"]


def alternatives(study, rows):
    asked, left = study.config["alternatives"], study.river.plans
    assert len(rows) == asked["count"] + 1 or rows[-1]["status"] == "infeasible"
    for row in rows:
        if (best := check_cell(study, row, left, asked["budgets"][0])) is not None:
            check_loss(study, row, rows[0]["objective"], best)
            assert row["n_shared"] == len(row["plan"].items() & rows[0]["plan"].items())
        held = row["plan"].items()
        left = [plan for plan in left if len(held - plan.projects.items()) >= asked["differ_by"]]


def replacements(study, rows):
    (budget,) = study.config["replacements"]
    chosen = {row["barrier_id"]: row["project_id"] for row in rows}
    if not (allowed := study.meeting(study.river.plans, budget)):
        assert not rows
        return
    (plan,) = [plan for plan in allowed if plan.projects == chosen]
    best = max(map(study.objective, allowed))
    assert study.objective(plan) == near(study, best, GAP * abs(best))
    for row in rows:
        pair = row["barrier_id"], row["project_id"]
        plans = [plan for plan in study.river.plans if pair not in plan.projects.items()]
        check_offers(study, row, plans, budget)
        if (without := check_objective(study, row, study.meeting(plans, budget))) is not None:
            check_loss(study, row, best, without)


def own_plans(study, rows):
    mine, (own, best) = study.river.plan(study.config["own_plans"]["mine"]), rows
    check_figures(study, own, mine)
    assert ("It breaks" in own["note"]) != bool(study.meeting([mine], mine.cost))
    if (most := check_cell(study, best, study.river.plans, mine.cost)) is not None:
        check_loss(study, own, most, study.objective(mine))


def uncertainty(study, rows):
    """A draw keeps the study's own levels and weights."""
    river, (row,) = drawn_river(study), rows
    allowed = study.meeting(river.plans, study.config["budgets"][0], river=river)
    own = {"status": row["status"], "objective": row["best_objective"]}
    check_objective(study, own, allowed)


def fit_budget(study, rows):
    """The ranges have no width, so a plan fits in all the draws or in none."""
    (row,), (budget,), factor = rows, study.config["budgets"], drawn_river(study).factor
    if not (allowed := study.meeting(study.river.plans, budget)):
        return check_no_plan(row)
    safe = [plan for plan in allowed if reaches([-factor * plan.cost], -budget, AMOUNT)]
    with_room = [plan for plan in safe if factor * plan.cost < 0.99 * budget]
    if pd.isna(row["spent"]) and not with_room:
        return check_no_plan(row, "heuristic")
    (plan,) = [plan for plan in safe if plan.projects == row["plan"]]
    check_figures(study, row, plan)
    assert (row["pct_fit"], row["pct_fit_fresh"]) == (100, 100)
    best = max(map(study.objective, [plan, *with_room]))
    assert row["objective"] == near(study, best, GAP * abs(best))
    assert row["status"] == "heuristic"


def frontier(study, rows):
    asked, (budget,) = study.config["frontier"], study.config["budgets"]
    if not (allowed := study.meeting(study.river.plans, budget)):
        (row,) = rows
        return check_no_plan(row)

    def figures(plan):
        named = dict(zip(study.river.targets, plan.habitat, strict=True))
        named |= {"cost": plan.cost, "power": math.fsum(plan.kw)}
        pairs = asked["criteria"].items()
        return tuple(round(named[name], 10) * (1 if way == "max" else -1) for name, way in pairs)

    def beats(one, other, share):
        ahead = [a - b for a, b in zip(one, other, strict=True)]
        return min(ahead) >= 0 and any(
            a > share * abs(b) for a, b in zip(ahead, other, strict=True)
        )

    every, found = set(map(figures, allowed)), []
    for row in rows:
        (plan,) = [plan for plan in allowed if plan.projects == row["plan"]]
        check_plan(row, plan, plan.cost)
        found.append(figures(plan))
        assert row["status"] == "optimal" and not any(beats(each, found[-1], GAP) for each in every)
    for ours, theirs in zip(zip(*found, strict=True), zip(*every, strict=True), strict=True):
        assert max(ours) == approx(max(theirs), rel=GAP)
    if asked["points"] != "all":
        assert len(rows) <= asked["points"]
        return None
    for best in (one for one in every if not any(beats(other, one, 0) for other in every)):
        assert any(
            all(a >= b - 1e-8 * max(abs(b), 1) for a, b in zip(own, best, strict=True))
            for own in found
        )
    assert len(set(found)) == len(found)


def funds(study, rows):
    """With 5% of all the funds added to each in turn."""
    (budget,), plans = study.config["budgets"], study.river.plans
    amounts = study.fund_amounts(budget)
    more, total = 0.05 * math.fsum(amounts), math.fsum(amounts)
    raised = budget + more if reaches([budget], total, AMOUNT) else budget
    sides = [replace(side, level=study.level(side, budget)) for side in study.sides]
    today = max(map(study.objective, study.meeting(plans, budget)), default=math.nan)
    assert len(rows) == len(amounts)
    for number, row in enumerate(rows):
        richer = [amount + more * (own == number) for own, amount in enumerate(amounts)]
        allowed = study.meeting(plans, raised, sides, amounts=richer)
        best = max(map(study.objective, allowed), default=math.nan)
        assert (row["status"], row["more"]) == (
            "optimal" if allowed else "infeasible",
            approx(more),
        )
        found = row["objective"] if "objective" in row else today + row["gain_from_more"]
        if allowed and ("objective" in row or not math.isnan(today)):
            assert found == near(study, best, 2 * GAP * abs(best))


def payments(study, rows, plan):
    paid = dict.fromkeys(study.config["funds"], 0.0)
    for barrier, project in plan.items():
        own = {row["fund"]: row["amount"] for row in rows if row["barrier_id"] == barrier}
        cost = study.river.amount("cost", barrier, project)
        assert math.fsum(own.values()) == approx(cost, rel=1e-9)
        for fund, share in zip(paid, study.shares(barrier), strict=True):
            assert own.get(fund, 0) <= share * cost * (1 + 1e-9)
            paid[fund] += own.get(fund, 0)
    assert {row["barrier_id"] for row in rows} <= plan.keys()
    amounts = study.fund_amounts(study.config["budgets"][0])
    assert all(own <= most * (1 + 1e-9) for own, most in zip(paid.values(), amounts, strict=True))


CHECKS = {
    check.__name__: check
    for check in (
        *(summary, tradeoffs, least_cost, phases),
        *(alternatives, replacements, own_plans, uncertainty),
        *(fit_budget, frontier, funds),
    )
}
