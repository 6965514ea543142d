"""What the rows must be for the questions of `programmes`, by enumeration."""

import itertools
import math
from dataclasses import replace
from functools import cache
from statistics import fmean

from pytest import approx

from tests.questions.answers import GAP, check_figures, check_no_plan, near
from tests.questions.programmes import is_supermodular
from tests.questions.studies import AMOUNT, reaches


def exceeds(study, value, other):
    return value > other and value != near(study, other)


def best_for(study, budget):
    return max(map(study.objective, study.meeting(study.river.plans, budget)), default=None)


def cheapest_forced(river):
    """The plans with only the forced projects, each as cheap as any at its barrier."""
    fewest = min(len(plan.projects) for plan in river.plans)
    plans = [plan for plan in river.plans if len(plan.projects) == fewest]
    return [plan for plan in plans if plan.cost == min(other.cost for other in plans)]


def pairs_of(rows):
    return [(row["barrier_id"], row["project_id"]) for row in rows]


def priorities(study, rows):
    river, (budget,), pairs = study.river, study.config["budgets"], pairs_of(rows)
    plans = [river.plan(dict(pairs[:end])) for end in range(len(rows) + 1)]
    # The list adds its gains to today's objective, which they may cancel.
    rounding = 1e-13 * math.fsum(map(abs, study.weighted(plans[0])))
    for rank, (row, plan) in enumerate(zip(rows, plans[1:], strict=True), start=1):
        assert row["rank"] == rank == len(plan.projects)
        assert row["total_cost"] == approx(plan.cost, rel=1e-9)
        assert row["objective"] == near(study, study.objective(plan), rounding)
        if row["proved_optimal"]:
            best = best_for(study, plan.cost)
            assert row["objective"] == near(study, best, GAP * abs(best) + rounding)
    steps = [list(step) for _, step in itertools.groupby(rows, lambda row: row["step"])]
    free = [step for step in steps if step[0]["step"]]
    assert [step[0]["step"] for step in free] == list(range(1, len(free) + 1))
    for step in steps:
        before, plan, last = plans[step[0]["rank"] - 1], plans[step[-1]["rank"]], step[-1]
        assert plan.projects in [allowed.projects for allowed in river.plans]
        if cost := math.fsum(river.amount("cost", *pair) for pair in pairs_of(step)):
            gain = study.objective(plan) - study.objective(before)
            assert last["gain_per_cost"] * cost == near(study, gain)
        if last["step"] and study.is_limited:
            assert study.meeting([plan], budget)
        elif last["step"]:
            check_step(study, before, step)
    if study.is_limited:
        if (best := best_for(study, budget)) is None:
            assert not rows
            return
    else:
        for earlier, later in itertools.pairwise(step[0]["gain_per_cost"] for step in free):
            assert later <= earlier * (1 + 1e-9)
        starts = [start.projects.items() for start in cheapest_forced(river)]
        ends = (plan for plan in river.plans if any(s <= plan.projects.items() for s in starts))
        best = max(map(study.objective, ends))
        assert dict(pairs_of(row for row in rows if not row["step"])).items() in starts
    assert study.objective(plans[-1]) == near(study, best, GAP * abs(best))
    for step in free if is_supermodular(study) else ():
        plan = plans[step[-1]["rank"]]
        assert step[-1]["proved_optimal"]
        assert study.objective(plan) == near(study, best_for(study, plan.cost))
        for barrier in (name for name in plan.projects if not river.barriers[name]["force"]):
            rest = {name: project for name, project in plan.projects.items() if name != barrier}
            assert study.objective(river.plan(rest)) < study.objective(plan), "idle"


def check_step(study, before, step):
    """No part of it pays better than the whole."""
    pairs, rate = pairs_of(step), step[0]["gain_per_cost"]
    for size in range(1, len(pairs) * math.isfinite(rate)):
        for part in itertools.combinations(pairs, size):
            cost = study.river.plan(dict(part)).cost
            objective = study.objective(study.river.plan(before.projects | dict(part)))
            assert not exceeds(study, objective, study.objective(before) + rate * cost), part


def rankings(study, rows, listed):
    """`listed` are the rows of `priorities`."""
    river, (budget,) = study.river, study.config["budgets"]
    assert [row["ranking"] for row in rows] == ["priorities", "downstream_first", "mine"]
    if not (allowed := study.meeting(river.plans, budget)):
        assert all(math.isnan(row["objective"]) for row in rows)
        return
    ours, careful, mine = (
        [
            plan
            for plan in allowed
            if row["spent"] == approx(plan.cost, rel=1e-9)
            and row["objective"] == near(study, study.objective(plan))
        ]
        for row in rows
    )
    assert any(is_careful(study, plan, allowed) for plan in careful)
    assert ours and list_followed(study, listed, allowed) in (None, *(p.projects for p in ours))

    def order(pair):
        path = list(river.path(pair[0]))[::-1]
        return -river.amount("kw", *pair), river.amount("cost", *pair), len(path), path, pair

    scored = sorted({pair for plan in river.plans for pair in plan.projects.items()}, key=order)
    results = []
    for start in undominated(study, cheapest_forced(river)):
        chosen = start.projects
        for barrier, project in scored:
            if study.meeting([river.plan(more := {barrier: project} | chosen)], budget):
                chosen = more
        results.append(chosen)
    assert any(plan.projects in results for plan in mine)


def undominated(study, plans):
    """Of plans at the same barriers: no other does as well for every target, and better for one."""

    def merits(plan):
        river, merits = study.river, []
        for pair in sorted(plan.projects.items()):
            passes, habitat = river.passes(*pair), river.habitat(*pair)
            for w, p, v in zip(study.weights, passes, habitat, strict=True):
                merits += [w * round(p, 12), w * round(p * v, 12)]
            merits.append(study.effect_weight * river.amount("kw", *pair))
        return merits

    def beats(one, other):
        return one != other and all(a >= b for a, b in zip(one, other, strict=True))

    # Where the difference is on fish with nothing to gain, the figures are the same.
    return [p for p in plans if not any(beats(merits(other), merits(p)) for other in plans)]


def wanted_targets(study):
    """Those of positive weight that have habitat."""
    river = study.river
    opened = {
        n: b | {"up": [1] * len(river.targets), "down": [1] * len(river.targets), "force": None}
        for n, b in river.barriers.items()
    }
    each = (
        river.habitat(name, key) for name in opened for key in (None, *river.offers.get(name, ()))
    )
    lowest = replace(river, barriers=opened).plan({}).habitat if river.resident else None
    habitat = list(map(max, zip(*each, lowest or [0] * len(river.targets), strict=True)))
    return [t for t, weight in enumerate(study.weights) if weight * habitat[t] > 0]


def list_followed(study, listed, allowed):
    """None where an impassable barrier comes after one above it, which the manual leaves open."""
    river, wanted = study.river, wanted_targets(study)
    chosen = forced = dict(pairs_of(row for row in listed if not row["step"]))
    pairs, passed_over = pairs_of(row for row in listed if row["step"]), set()
    everywhere = any(river.targets[t] in river.resident for t in wanted)
    shut = [
        b for b, _ in pairs if not (everywhere or any(river.passes(b, None)[t] for t in wanted))
    ]
    if any(lower in river.path(upper) for upper, lower in itertools.combinations(shut, 2)):
        return None
    today = study.objective(river.plan(forced))
    for barrier, project in pairs:
        at_once = study.objective(river.plan(forced | {barrier: project})) > today
        blocked = passed_over & set(shut) & set(river.path(barrier)) and not at_once
        if not blocked and chosen | {barrier: project} in [plan.projects for plan in allowed]:
            chosen = chosen | {barrier: project}
        else:
            passed_over.add(barrier)
    return chosen


def is_careful(study, plan, allowed):
    """It leaves no money that would help, and with only wanted fish it builds where some arrive."""
    river = study.river
    for other in allowed:
        added = other.projects.items() - plan.projects.items()
        is_larger = len(added) == 1 and len(other.projects) > len(plan.projects)
        if is_larger and exceeds(study, study.objective(other), study.objective(plan)):
            return False
    for_fish = is_supermodular(study) and not (river.resident or study.effect_weight)
    for barrier in plan.projects if for_fish else ():
        _, *below = (river.passes(name, plan.projects.get(name)) for name in river.path(barrier))
        arriving = map(math.prod, zip(study.weights, *below, strict=True))
        if not (river.barriers[barrier]["force"] or any(arriving)):
            return False
    return True


class Schedules:
    """A schedule gives a year, from 0, for each (barrier, project)."""

    def __init__(self, study, asked):
        self.study, self.asked, self.years = study, asked, range(len(asked["per_year"]))
        self.plan = cache(lambda pairs: study.river.plan(dict(pairs)))

    def standing(self, schedule, year):
        return self.plan(frozenset(pair for pair, own in schedule.items() if own <= year))

    def price(self, pair, year):
        return self.study.river.amount("cost", *pair) * (1 + self.asked.get("inflation", 0)) ** year

    def paid(self, schedule, span):
        return math.fsum(self.price(pair, year) for pair, year in schedule.items() if year in span)

    def keeps_to(self, limit, level, schedule, span):
        """Of the projects that are built in these years, at the prices paid."""
        river, used = self.study.river, {}
        if isinstance(level, str):
            level = float(level[:-1]) / 100 * math.fsum(self.asked["per_year"][t] for t in span)
        for pair, year in schedule.items():
            barrier = river.barriers[pair[0]]
            if year in span and all(
                barrier[k] == word for k, word in limit.get("where", {}).items()
            ):
                amount = self.price(pair, year) if limit["of"] == "cost" else 1
                used.setdefault(barrier.get(limit.get("by")), []).append(-amount)
        return all(reaches(terms, -level, AMOUNT) for terms in used.values())

    def is_paid_for(self, schedule):
        study, money = self.study, self.asked["per_year"]
        for year in self.years:
            span = range(0 if self.asked["carry_over"] else year, year + 1)
            if not reaches(
                [-self.paid(schedule, span)], -math.fsum(money[t] for t in span), AMOUNT
            ):
                return False
            for cap in self.asked.get("each_year", {}).values():
                level = cap["at_most"][year] if isinstance(cap["at_most"], list) else cap["at_most"]
                if not self.keeps_to(cap, level, schedule, [year]):
                    return False
        costs = {pair[0]: self.price(pair, year) for pair, year in schedule.items()}
        return study.can_pay(costs, study.fund_amounts(math.fsum(money))) and all(
            self.keeps_to(side.limit, side.level, schedule, self.years) for side in study.sides
        )

    def total(self, schedule):
        return math.fsum(
            self.study.objective(self.standing(schedule, year))
            / (1 + self.asked["discount"]) ** year
            for year in self.years
        )

    def best(self):
        schedules = (
            dict(zip(plan.projects.items(), years, strict=True))
            for plan in self.study.river.plans
            for years in itertools.product(self.years, repeat=len(plan.projects))
        )
        return max(map(self.total, filter(self.is_paid_for, schedules)), default=None)


def schedule(study, rows):
    known = Schedules(study, study.config["schedule"])
    assert [row["year"] for row in rows] == [year + 1 for year in known.years]
    if (best := known.best()) is None:
        return list(map(check_no_plan, rows))
    built = [(pair, row["year"] - 1) for row in rows for pair in row["plan"].items()]
    years = dict(built)
    assert len({barrier for barrier, _ in years}) == len(built)
    assert known.is_paid_for(years)
    allowed = [plan.projects for plan in study.river.plans]
    assert dict(years.keys()) in allowed
    for year, row in enumerate(rows):
        check_figures(study, row, known.standing(years, year), known.paid(years, range(year + 1)))
        assert row["total"] == near(study, known.total(years))
        assert (row["status"], row["total"]) == ("optimal", near(study, best, GAP * abs(best)))
        assert row["bound"] == near(study, max(row["bound"], best))
    for pair in years:
        leaner = {other: year for other, year in years.items() if other != pair}
        assert dict(leaner.keys()) not in allowed or known.total(leaner) < known.total(years)


def value(study, rows):
    river, row, yearly = study.river, rows[-1], study.config["value"]["per_habitat"]
    today, scale = river.plan({}), max(plan.cost for plan in river.plans) or 1

    def net(plan):
        terms = zip(river.targets, plan.habitat, today.habitat, strict=True)
        gained = math.fsum(yearly[target] * (after - before) for target, after, before in terms)
        gained += yearly.get("power", 0) * math.fsum(plan.kw)
        return gained * (1 - 1.05**-10) / 0.05 - plan.cost

    if not (allowed := study.meeting(river.plans, math.inf)):
        return check_no_plan(row)
    (plan,) = [plan for plan in allowed if plan.projects == row["plan"]]
    assert row["status"] == "optimal" and row["gap"] <= GAP
    assert net(plan) == approx(max(map(net, allowed)), rel=GAP, abs=1e-9 * scale)
    check_figures(study, row, plan)


def best_with(study, name, value, targets):
    """By the study's own weights and limits."""
    river, own = study.river, study.river.barriers[name]
    up = [value if t in targets else p for t, p in zip(river.targets, own["up"], strict=True)]
    changed = replace(river, barriers=river.barriers | {name: own | {"up": up}})
    allowed = study.meeting(changed.plans, study.config["budgets"][0])
    return max(map(study.objective, allowed), default=None)


def surveys(study, rows):
    river, asked = study.river, study.config["surveys"]
    values = asked["could_be"]
    ignored = river.underneath if river.below == "ignored" else ()
    wanted = {n for n, b in river.barriers.items() if b["force"] != "funded" and n not in ignored}
    assert sorted(row["barrier_id"] for row in rows) == sorted(wanted)
    for row in rows:
        at_mean, *each = (
            best_with(study, row["barrier_id"], value, asked["targets"])
            for value in (fmean(values), *values)
        )
        if at_mean is None:
            assert (
                row["status"] == "infeasible" and math.isnan(row["expected_gain"]) and row["note"]
            )
            continue
        assert row["status"] == "optimal" and row["error"] <= GAP * max(map(abs, each)) + 1e-9
        assert row["objective_at_mean"] == near(study, at_mean, GAP * abs(at_mean))
        rounding = 1e-13 * max(map(abs, each))  # of the difference that is taken here
        assert row["expected_gain"] == near(study, fmean(each) - at_mean, row["error"] + rounding)


def largest_stretch(study, projects):
    river, passable = study.river, study.config["longest_open"]["passable"]
    wanted, totals = {t: w for t, w in enumerate(study.weights) if w > 0}, {}

    def lowest_of(name):
        """A segment is known by the barrier at its foot, or by its basin."""
        for lower in river.path(name):
            passes = river.passes(lower, projects.get(lower))
            if any(round(passes[t], 12) < passable for t in wanted):
                return lower
        return "basin", river.barriers[lower].get("outlet", lower)

    for name in river.inside:
        barrier = river.barriers[name]
        habitat = barrier["quality"] * sum(w * barrier["habitat"][t] for t, w in wanted.items())
        totals.setdefault(lowest_of(name), {})[name] = habitat
        if "outlet" in barrier:
            basin = "basin", barrier["outlet"]
            totals.setdefault(basin, {})[basin] = barrier["lowest"] * sum(wanted.values())
    return max(math.fsum(segments.values()) for segments in totals.values())


def longest_open(study, rows):
    (row,), allowed = rows, study.meeting(study.river.plans, study.config["budgets"][0])
    if max(study.weights) <= 0:
        return check_no_plan(row, "refused")
    assert row["open_habitat_now"] == approx(largest_stretch(study, {}))
    if not allowed:
        return check_no_plan(row)
    (plan,) = [plan for plan in allowed if plan.projects == row["plan"]]
    best = max(largest_stretch(study, other.projects) for other in allowed)
    assert (row["status"], row["open_habitat"]) == ("optimal", approx(best, rel=GAP))
    assert row["open_habitat"] == approx(found := largest_stretch(study, plan.projects))
    check_figures(study, row, plan)
    for other in allowed:
        if len(other.projects) == len(plan.projects) - 1:
            is_part = other.projects.items() <= plan.projects.items()
            assert not is_part or largest_stretch(study, other.projects) < found, "idle"


CHECKS = {check.__name__: check for check in (priorities, schedule, value, surveys, longest_open)}
