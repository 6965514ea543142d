"""Random small studies that combine every feature, and their plans by enumeration.

Nothing here uses fpbrp. It follows the manual: the model, the study area, the kinds of level, and
the tolerance.
"""

import itertools
import math
import random
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

OWNERS = ("town", "state", "farm")
QUESTIONS = (
    *("tradeoffs", "least_cost", "phases", "alternatives"),
    *("replacements", "own_plans", "uncertainty", "frontier"),
)
AMOUNT, HABITAT = 1e-13, 1e-10
MOST_PLANS = 300
SHARES = ("100%", "100%", "100%", "80%", "50%", "20%")


@dataclass(frozen=True)
class Plan:
    projects: dict  # by barrier
    cost: float
    habitat: list  # by target
    kw: list  # by project


@dataclass(frozen=True)
class Side:
    """One side of a limit."""

    name: str
    limit: dict
    floor: bool
    level: float | str


def reaches(terms, level, share):
    return math.fsum(terms) + share * math.fsum(map(abs, terms)) >= level


def from_an_end(x):
    """The share of a reach's habitat that is in reach. `test_decay` holds these to integrals."""
    return -math.expm1(-x) / x if x else 1


def between_its_places(x):
    return 2 * (x + math.expm1(-x)) / x**2 if x else 1


@dataclass(frozen=True)
class River:
    barriers: dict  # downstream first
    targets: tuple
    below: str | None  # what becomes of barriers below the study area, if there is one
    shift: float = 0.0
    factor: float = 1.0
    resident: tuple = ()
    habitat_factor: float = 1.0
    dispersal: dict | None = None  # with it, each barrier is at the foot of a reach of its own

    def path(self, name):
        while name is not None:
            yield name
            name = self.barriers[name]["below"]

    @cached_property
    def inside(self):
        return {n for n, b in self.barriers.items() if not self.below or b["area"] == "in"}

    @cached_property
    def underneath(self):
        return {lower for name in self.inside for lower in self.path(name)} - self.inside

    @cached_property
    def offers(self):
        adjustable = self.inside | (self.underneath if self.below == "adjustable" else set())
        return {
            name: barrier["projects"]
            for name, barrier in self.barriers.items()
            if name in adjustable and barrier["projects"] and barrier["force"] != "funded"
        }

    def passes(self, name, project):
        barrier = self.barriers[name]
        if project:
            source = barrier["projects"][project]
        elif self.below == "ignored" and name in self.underneath:
            return [1.0] * len(self.targets)
        else:
            source = barrier["projects"]["p0"] if barrier["force"] == "funded" else barrier
        both = [up * down for up, down in zip(source["up"], source["down"], strict=True)]
        return both if project else [min(max(p + self.shift, 0), 1) for p in both]

    def net_habitat(self, name, project):
        """By target, just above the barrier."""
        barrier = self.barriers[name]
        project = "p0" if barrier["force"] == "funded" else project
        added = barrier["projects"].get(project, {}).get("added", [0] * len(self.targets))
        return [own + more for own, more in zip(barrier["habitat"], added, strict=True)]

    def habitat(self, name, project):
        factor = self.barriers[name]["quality"] * self.habitat_factor * (name in self.inside)
        return [factor * net for net in self.net_habitat(name, project)]

    def losses(self, reach):
        """By target, minus the logarithm of the share of fish that get along it."""
        if self.dispersal is None or reach is None:
            return [0] * len(self.targets)
        unrecorded = reach["unrecorded_per_km"] * (1 - reach["unrecorded_passability"])
        rates = (unrecorded + math.log(2) / self.dispersal.get(t, math.inf) for t in self.targets)
        return [rate * reach["length"] for rate in rates]

    def plan(self, projects):
        z, terms = {}, []
        for name, barrier in self.barriers.items():
            passes = self.passes(name, projects.get(name))
            from_sea = [math.exp(-x) for x in self.losses(barrier.get("below_reach"))]
            arriving, losses = z.get(barrier["below"], from_sea), self.losses(barrier.get("reach"))
            past = [a * b for a, b in zip(arriving, passes, strict=True)]
            z[name] = [share * math.exp(-x) for share, x in zip(past, losses, strict=True)]
            each = zip(past, self.habitat(name, projects.get(name)), losses, strict=True)
            # Habitat that is added where there was none lies just above the barrier.
            spread = [own > 0 for own in barrier["habitat"]]
            terms.append(
                [z * v * from_an_end(x * s) for (z, v, x), s in zip(each, spread, strict=True)]
            )
        cost = math.fsum(self.amount("cost", *pair) for pair in projects.items())
        habitat = [
            self.average_reach(projects, t) if target in self.resident else math.fsum(own)
            for t, (target, *own) in enumerate(zip(self.targets, *terms, strict=True))
        ]
        return Plan(
            projects, cost, habitat, [self.amount("kw", *pair) for pair in projects.items()]
        )

    def average_reach(self, projects, t):
        """A plain sum over all pairs of segments. Each is known by the barriers below it."""
        basins, loss = {}, {n: self.losses(b.get("reach"))[t] for n, b in self.barriers.items()}
        for name, own in self.barriers.items():
            path = list(self.path(name))
            segments = basins.setdefault(self.barriers[path[-1]]["outlet"], {})
            segments[frozenset(path)] = (name, self.habitat(name, None)[t], loss[name])
            if own["below"] is None and name in self.inside:
                segments[frozenset()] = (
                    None,
                    own["lowest"],
                    self.losses(own.get("below_reach"))[t],
                )
        passes = {name: self.passes(name, projects.get(name))[t] for name in self.barriers}

        def pairs(a, one, b, other):
            if a == b:
                return one[1] ** 2 * between_its_places(one[2])
            between = math.fsum(loss[name] for name in a ^ b if name not in (one[0], other[0]))
            ends = math.prod(v * from_an_end(x) for _, v, x in (one, other))
            return ends * math.exp(-between) * math.prod(passes[name] for name in sorted(a ^ b))

        return math.fsum(
            pairs(*one, *other) / total
            for segments in basins.values()
            if (total := math.fsum(v for _, v, _ in segments.values()))
            for one, other in itertools.product(segments.items(), repeat=2)
        )

    def amount(self, of, barrier, project):
        own = self.barriers[barrier]["projects"][project]
        return {"cost": own["cost"] * self.factor, "projects": 1, "kw": own["kw"]}[of]

    @cached_property
    def plans(self):
        """All that honour what is forced."""
        choices = []
        for name, projects in self.offers.items():
            force = self.barriers[name]["force"]
            usual = {None: [None, *projects], "in": list(projects), "out": [None]}
            choices.append(usual.get(force, [force]))
        return [
            self.plan({name: own for name, own in zip(self.offers, choice, strict=True) if own})
            for choice in itertools.product(*choices)
        ]

    def terms(self, plan, limit):
        """For each group of the limit, the terms of its sum."""
        if "target" in limit:
            return [[plan.habitat[self.targets.index(limit["target"])]]]

        def group(name):
            barrier = self.barriers[name]
            met = all(barrier[key] == word for key, word in limit.get("where", {}).items())
            return barrier.get(limit.get("by"), "all") if met else None

        groups = (
            {own: [] for own in map(group, self.offers) if own} if "by" in limit else {"all": []}
        )
        for barrier, project in plan.projects.items():
            if own := group(barrier):
                groups[own].append(self.amount(limit["of"], barrier, project))
        return list(groups.values())

    def rows(self):
        """Of the barrier table and of the project table."""

        def spread(column, values):
            return {f"{column}_{t}": v for t, v in zip(self.targets, values, strict=True)}

        barriers, projects = [], []
        for name, own in self.barriers.items():
            barriers.append(
                {"barrier_id": name, "downstream_id": own["below"]}
                | {key: own[key] for key in ("quality", "owner", "area", "force")}
                | {"outlet_id": own.get("outlet"), "downstream_habitat": own.get("lowest")}
                | spread("habitat", own["habitat"])
                | spread("passability", own["up"])
                | spread("downstream_passability", own["down"])
            )
            projects += (
                {"barrier_id": name, "project_id": key, "cost": p["cost"], "kw": p["kw"]}
                | spread("post_passability", p["up"])
                | spread("post_downstream_passability", p["down"])
                | (spread("added_habitat", p["added"]) if "added" in p else {})
                for key, p in own["projects"].items()
            )
        return barriers, projects

    def reach_rows(self):
        rows = {}
        for name, own in self.barriers.items():
            habitat = {f"habitat_{t}": v for t, v in zip(self.targets, own["habitat"], strict=True)}
            below = own["below"] or own["outlet"]
            rows[name] = {"reach_id": name, "downstream_reach_id": below, **own["reach"], **habitat}
            if not own["below"]:
                lowest = dict.fromkeys(habitat, own["lowest"])
                rows[below] = {"reach_id": below, **own["below_reach"], **lowest}
        return list(rows.values())


@dataclass(frozen=True)
class Study:
    river: River
    config: dict

    @cached_property
    def attainable(self):
        return [max(own) for own in zip(*(p.habitat for p in self.river.plans), strict=True)]

    @cached_property
    def weights(self):
        given = [self.config["weightings"]["w"][target] for target in self.river.targets]
        if not self.config["scale_targets"]:
            return given
        return [
            100 * w / most if most else 0 for w, most in zip(given, self.attainable, strict=True)
        ]

    @cached_property
    def most_kw(self):
        return max(abs(math.fsum(plan.kw)) for plan in self.river.plans)

    @cached_property
    def effect_weight(self):
        given = self.config["weightings"]["w"].get("power", 0)
        if not self.config["scale_targets"]:
            return given
        return 100 * given / self.most_kw if self.most_kw > 1e-9 else 0

    def weighted(self, plan):
        """The terms of the objective."""
        habitat = [w * habitat for w, habitat in zip(self.weights, plan.habitat, strict=True)]
        return habitat + [self.effect_weight * kw for kw in plan.kw if self.effect_weight * kw]

    @property
    def is_limited(self):
        return bool(self.sides or self.config.get("funds"))

    def fund_amounts(self, budget):
        given = (fund["amount"] for fund in self.config.get("funds", {}).values())
        return [float(a[:-1]) / 100 * budget if isinstance(a, str) else a for a in given]

    def shares(self, name):
        """The most of a cost at this barrier that each fund may pay."""
        barrier = self.river.barriers[name]
        return [
            Fraction(fund["pays_at_most"][:-1])
            / 100
            * all(barrier[key] in words for key, words in fund.get("where", {}).items())
            for fund in self.config["funds"].values()
        ]

    def can_pay(self, costs, amounts):
        """`costs` are by barrier. No set of funds may be left more than it holds, which
        `test_funds` holds to a linear programme."""
        shares = {name: self.shares(name) for name in costs} if amounts else {}
        for inside in itertools.product([False, True], repeat=len(amounts)) if amounts else ():
            others = [not each for each in inside]
            left = [
                -cost * max(1 - sum(itertools.compress(shares[name], others)), 0)
                for name, cost in costs.items()
            ]
            if not reaches(left, -math.fsum(itertools.compress(amounts, inside)), AMOUNT):
                return False
        return True

    def objective(self, plan):
        return math.fsum(self.weighted(plan))

    @cached_property
    def sides(self):
        """Those with one level."""
        return [
            Side(name, limit, key == "at_least", limit[key])
            for name, limit in self.config["limits"].items()
            for key in ("at_most", "at_least")
            if key in limit and not isinstance(limit[key], list)
        ]

    def level(self, side, budget):
        if not isinstance(side.level, str):
            return side.level
        share = float(side.level[:-1]) / 100
        if "target" not in side.limit:
            return share * budget
        target = self.river.targets.index(side.limit["target"])
        if side.level[0] in "+-":
            return (1 + share) * self.river.plan({}).habitat[target]
        return share * self.attainable[target]

    def meeting(self, plans, budget, sides=None, river=None, amounts=None):
        """The plans within the budget, the funds and the limits."""
        amounts, cost = amounts or self.fund_amounts(budget), (river or self.river).amount
        plans = [
            plan
            for plan in plans
            if reaches([-plan.cost], -budget, AMOUNT)
            and self.can_pay({b: cost("cost", b, p) for b, p in plan.projects.items()}, amounts)
        ]
        for side in self.sides if sides is None else sides:
            sign, share = 1 if side.floor else -1, HABITAT if "target" in side.limit else AMOUNT
            level = sign * self.level(side, budget)
            plans = [
                plan
                for plan in plans
                if all(
                    reaches([sign * term for term in terms], level, share)
                    for terms in (river or self.river).terms(plan, side.limit)
                )
            ]
        return plans


def draw_river(rng, prefix, targets, below):
    tidy, two_way, by_basin = (rng.random() < chance for chance in (0.6, 0.3, 0.4))
    unit = rng.choice([1, 1, 0.1, 1e5])

    def each(value):
        return [value() for _ in targets]

    def share():
        return rng.choice([0, 0, 0.1, 0.5, 0.5, 1] if tidy else [0, 1, rng.random(), rng.random()])

    def after(before):
        return share() if rng.random() < 0.25 else rng.choice([1, 1, before, (before + 1) / 2])

    def amount(top):
        # Tidy amounts tie, and cancel in decimals but not in binary.
        return rng.choice([0, 1.1, 2.2, 3.3, 1, 2]) if tidy else round(rng.uniform(0, top), 2)

    barriers, n_plans = {}, 1
    for j in range(rng.randint(1, 8)):
        lower = rng.choice([None, *[None] * 2 * by_basin, *barriers, *list(barriers)[-1:]])
        up, down = each(share), each(share if two_way else lambda: 1)
        n_projects = max(rng.choice([0, 1, 1, 1, 2, 3]), not j)
        n_projects *= n_plans * (n_projects + 1) <= MOST_PLANS
        n_plans *= n_projects + 1
        barriers[f"{prefix}-{j}"] = {
            "below": lower,
            "habitat": each(lambda: amount(50)),
            "quality": rng.choice([1, 1, 1, 1, 0, 0.4, 2]),
            "up": up,
            "down": down,
            "owner": barriers[lower]["owner"] if by_basin and lower else rng.choice(OWNERS),
            "area": rng.choice(["in", "in", "out"]),
            "force": None,
            "projects": {
                f"p{i}": {
                    "cost": round(unit * amount(9), 6),
                    "kw": rng.choice([0, 0.1, 0.2, -0.3, 1, 5, -2]),
                    "up": list(map(after, up)),
                    "down": list(map(after, down)),
                }
                for i in range(n_projects)
            },
        }
    rng.choice(list(barriers.values()))["area"] = "in"
    offers = River(barriers, targets, below).offers
    for name, barrier in barriers.items():
        words = ["in", "out", *offers[name]] if name in offers else []
        words += ["funded"] * (len(barrier["projects"]) == 1)
        barrier["force"] = rng.choice(words) if words and rng.random() < 0.15 else None
    return River(barriers, targets, below)


def with_residents(rng, river, resident):
    """First barriers may share an outlet, and so the habitat below them."""
    outlets = [(f"{next(iter(river.barriers))}-{n}", rng.choice([0, 1.1, 20])) for n in range(3)]
    for own in river.barriers.values():
        if own["below"] is None:
            own["outlet"], own["lowest"] = rng.choice(outlets)
    return replace(river, resident=resident)


def with_reaches(rng, river, dispersal):
    """For a river that has outlets."""

    def reach():
        return {
            "length": rng.choice([0, 1, 3, 10]),
            "unrecorded_per_km": rng.choice([0, 0, 0.1, 1]),
            "unrecorded_passability": rng.choice([0, 0.5]),
        }

    lowest = {}
    for own in river.barriers.values():
        own["reach"] = reach()
        if own["below"] is None:
            own["outlet"] += " mouth"
            own["below_reach"] = lowest.setdefault(own["outlet"], reach())
    return replace(river, dispersal=dispersal)


def with_added_habitat(rng, river):
    """Down to none of the barrier's own."""
    for barrier in river.barriers.values():
        for project in barrier["projects"].values():
            project["added"] = [
                0 if target in river.resident else rng.choice([0, 0, 0, 1.1, 20, -own, -own / 2])
                for target, own in zip(river.targets, barrier["habitat"], strict=True)
            ]
    return replace(river)


def draw_funds(rng, river, cost, of_budget):
    """They hold about `cost` in all."""
    funds, n_funds = {}, rng.choice([1, 2, 3, 3, 4])
    owners = sorted({river.barriers[name]["owner"] for name in river.offers})
    for number in range(n_funds):
        share = rng.choice([0, 0.5, 1, 1, 2, 3]) / n_funds
        fund = {"amount": round(share * cost, 6), "pays_at_most": rng.choice(SHARES)}
        if of_budget and rng.random() < 0.25:
            fund["amount"] = rng.choice(SHARES)
        if owners and rng.random() < 0.5:
            fund["where"] = {"owner": rng.sample(owners, rng.randint(1, len(owners)))}
        funds[f"f{number}"] = fund
    return funds


def draw_limit(rng, river):
    if rng.random() < 0.35 or not river.offers:
        return {"target": rng.choice(river.targets)}
    limit = {"of": rng.choice(["cost", "cost", "projects", "kw"])}
    if rng.random() < 0.3:
        keys = rng.choice([["owner"], ["area"], ["owner", "area"]])  # the last may meet no project
        limit["where"] = {k: river.barriers[rng.choice(list(river.offers))][k] for k in keys}
    return limit | ({"by": "owner"} if rng.random() < 0.45 else {})


def draw_level(rng, river, plan, limit, key, of_budget):
    """Mostly a plan's own figure, so that the limit can bind with nothing to spare."""
    sums = [math.fsum(terms) for terms in river.terms(plan, limit)]
    own = (max if key == "at_most" else min)(sums, default=1)
    shares = ["0%", "25%", "50%", "100%"]
    if "target" in limit:
        return rng.choice(
            [0, own, own, own, 0.9 * own, rng.choice([*shares, "+0%", "+20%", "-50%"])]
        )
    if limit["of"] == "cost" and of_budget and rng.random() < 0.35:
        return rng.choice(shares)
    return rng.choice([0, own, own, round(own, 6), round(own * rng.uniform(0.5, 1.5), 2)])


def draw_study(rng, river):
    weights = {t: rng.choice([1, 1, 1, 3, 0.2, 0, -1, -1, -0.5]) for t in river.targets}
    weights[river.targets[0]] = weights[river.targets[0]] or 1
    asked = [question for question in QUESTIONS if rng.random() < 0.2]

    favourite = rng.choice(river.plans)

    def some_plan():
        """Mostly the same one, so that most studies have a plan."""
        return favourite if rng.random() < 0.75 else rng.choice(river.plans)

    def budget():
        return round(some_plan().cost * rng.choice([1, 1, 1, 1, 1.5, 1.5, 3, 0.7, 0]), 6)

    def levels(limit, key, of_budget="least_cost" not in asked):
        return draw_level(rng, river, some_plan(), limit, key, of_budget)

    limits = {}
    for number in range(rng.choice([0, 1, 1, 1, 2, 2, 3])):
        limit = draw_limit(rng, river)
        keys = rng.choice([["at_most"]] * 4 + [["at_least"]] * 3 + [["at_most", "at_least"]])
        limits[f"l{number}"] = limit | {key: levels(limit, key) for key in keys}
    if "tradeoffs" in asked:
        limit, key = draw_limit(rng, river), rng.choice(["at_most", "at_least"])
        limits["swept"] = limit | {key: [levels(limit, key, True) for _ in range(2)]}
    config = {
        "resident": list(river.resident),
        "dispersal": river.dispersal or {},
        "budgets": [budget()],
        "weightings": {"w": weights},
        "scale_targets": rng.random() < 0.15,
        "limits": limits,
        "solver": {"method": "milp" if rng.random() < 0.05 else "auto", "time_limit": 60},
    }
    if rng.random() < 0.4:
        config["effects"] = {"power": {"column": "kw"}}
        weights["power"] = rng.choice([0, 1, 5, -0.3, -3])
    if rng.random() < 0.25:
        config["funds"] = draw_funds(rng, river, some_plan().cost, "least_cost" not in asked)
    names = [*weights, "cost"]
    criteria = rng.sample(names, min(rng.choice([2, 2, 2, 3]), len(names)))
    own = Study(river, config).objective(rng.choice(river.plans))
    shift, factor = rng.choice([0, 0.25, -0.25]), rng.choice([1, 0.5, 2])
    questions = {
        "least_cost": [own, rng.choice([0, 0, -1, own + 0.5, "50%", "100%", "150%"])],
        "phases": [budget() for _ in range(3)],
        "alternatives": {"budgets": [budget()], "count": 2, "differ_by": rng.choice([1, 1, 2])},
        "replacements": config["budgets"],
        "own_plans": {"mine": rng.choice(river.plans).projects},
        "uncertainty": {
            "draws": 1,
            "ranges": [{"passability_shift": [shift] * 2, "cost_factor": [factor] * 2}],
        }
        | (with_shared_range(rng, shift, factor) if rng.random() < 0.5 else {}),
        "frontier": {
            "criteria": {name: rng.choice(["max", "max", "min"]) for name in criteria},
            "points": rng.choice(["all", "all", 2, 5] if len(criteria) == 2 else [3, 6, 10]),
        },
    }
    return Study(river, config | {name: questions[name] for name in asked if name in questions})


def with_shared_range(rng, shift, factor):
    own = {"passability_shift": [shift] * 2, "cost_factor": [factor] * 2}
    shared = {"cost_factor": [rng.choice([1, 1.5])] * 2, "habitat_factor": [0.5] * 2}
    return {"ranges": [shared | {"shared": True}, own], "fit_budget": "90%"}


def drawn_river(study):
    """The river of each draw: the ranges have no width."""
    ranges = study.config["uncertainty"]["ranges"]
    cost, habitat = (
        math.prod(given.get(name, [1])[0] for given in ranges)
        for name in ("cost_factor", "habitat_factor")
    )
    shift = ranges[-1]["passability_shift"][0]
    return replace(study.river, shift=shift, factor=cost, habitat_factor=habitat)


def draw_studies(seed, number, may_decay=True):
    """With the same targets and kind of study area, so that one inventory can hold them all."""
    rng = random.Random(seed)
    targets = ("salmon", "trout", "lamprey")[: rng.choice([1, 2, 2, 3])]
    below = rng.choice([None, None, None, "fixed", "ignored", "adjustable"])
    rivers = (draw_river(rng, f"r{n}", targets, below) for n in range(number))
    if seed % 3 == 1:
        resident = tuple(rng.sample(targets, rng.randint(1, len(targets))))
        rivers = (with_residents(rng, river, resident) for river in rivers)
    if seed % 5 in (1, 2) and may_decay:
        if seed % 3 != 1:
            rivers = (with_residents(rng, river, ()) for river in rivers)
        dispersal = {t: rng.choice([2, 8]) for t in targets if rng.random() < 0.7}
        rivers = (with_reaches(rng, river, dispersal) for river in rivers)
    if seed % 2:
        rivers = (with_added_habitat(rng, river) for river in rivers)
    return [draw_study(rng, river) for river in rivers]
