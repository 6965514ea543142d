"""Random rivers with forced projects, a study area and limits, and their plans by enumeration."""

import math
from dataclasses import dataclass
from functools import cached_property

from hypothesis import strategies as st

import fpbrp
from tests.rivers import River, rivers


@dataclass
class Case:
    river: River
    owner: dict
    kw: dict  # by (barrier, project)
    force: dict
    area: bool  # whether only the north is studied
    limits: dict

    @cached_property
    def inventory(self):
        barriers, projects = self.river.tables()
        ids = barriers["barrier_id"]
        barriers = barriers.assign(owner=ids.map(self.owner), force=ids.map(self.force))
        projects = projects.assign(
            kw=[
                self.kw[key]
                for key in zip(projects["barrier_id"], projects["project_id"], strict=True)
            ]
        )
        scope = {"scope": {"where": {"owner": "north"}}} if self.area else {}
        return fpbrp.read_inventory(barriers, projects, **scope)

    def ask(self, **config):
        weightings = {"w": self.river.weights}
        return fpbrp.ask(
            self.inventory, **{"weightings": weightings, "limits": self.limits} | config
        )

    def accessible(self, plan, t):
        total = 0.0
        for name, barrier in self.river.barriers.items():
            share = (
                barrier["habitat"][t]
                * barrier["quality"][t]
                * (not self.area or self.owner[name] == "north")
            )
            while name is not None:
                share *= self.river.passes(name, plan, t)
                name = self.river.barriers[name]["below"]
            total += share
        return total

    def objective(self, plan):
        return sum(w * self.accessible(plan, t) for t, w in enumerate(self.river.weights.values()))

    @cached_property
    def plans(self):
        """Those that honour `force` and the area."""
        return [
            plan
            for plan in self.river.plans()
            if all(not self.area or self.owner[name] == "north" for name in plan)
            and all(
                {"in": name in plan, "out": name not in plan}.get(word, plan.get(name) == word)
                for name, word in self.force.items()
            )
        ]

    def uses(self, plan, limit):
        """The figure of each group that the limit applies to."""
        if "target" in limit:
            return [self.accessible(plan, int(limit["target"][1:]))]
        offered = [
            n
            for n, b in self.river.barriers.items()
            if b["projects"] and (not self.area or self.owner[n] == "north")
        ]
        groups = (
            [{o} for o in {self.owner[n] for n in offered}]
            if "by" in limit
            else [{"north", "south"}]
        )
        if "where" in limit:
            groups = [{limit["where"]["owner"]}]
        amount = {
            "cost": lambda b, p: self.river.barriers[b]["projects"][p]["cost"],
            "projects": lambda b, p: 1,
            "kw": lambda b, p: self.kw[b, p],
        }[limit["of"]]
        return [
            math.fsum(amount(b, p) for b, p in plan.items() if self.owner[b] in group)
            for group in groups
        ]

    def meets(self, plan, limits):
        return all(
            used <= limit.get("at_most", math.inf) + 1e-9
            and used >= limit.get("at_least", -math.inf) - 1e-9
            for limit in limits.values()
            for used in self.uses(plan, limit)
        )

    def allowed(self, budget=math.inf, limits=None):
        limits = self.limits if limits is None else limits
        return [
            p
            for p in self.plans
            if round(self.river.cost(p), 9) <= budget and self.meets(p, limits)
        ]


@st.composite
def cases(draw, most_limits=3):
    river = draw(
        rivers(most_barriers=6).filter(lambda r: any(b["projects"] for b in r.barriers.values()))
    )
    random = draw(st.randoms(use_true_random=True))
    offers = {name: list(barrier["projects"]) for name, barrier in river.barriers.items()}
    owner = {name: random.choice(["north", "south"]) for name in offers}
    owner[next(name for name in offers if offers[name])] = "north"
    area = random.random() < 0.25
    force = {
        name: random.choice(["in", "out", *own])
        for name, own in offers.items()
        if own and random.random() < 0.15 and (not area or owner[name] == "north")
    }
    kw = {(name, project): random.randint(-2, 9) for name, own in offers.items() for project in own}
    case = Case(river, owner, kw, force, area, {})
    for number in range(draw(st.integers(0, most_limits))):
        limit = {"target": random.choice(list(river.weights))}
        if random.random() < 0.65:
            scope = random.choice([{}, {}, {"by": "owner"}, {"where": {"owner": "north"}}])
            limit = {"of": random.choice(["cost", "projects", "kw"]), **scope}
        # The figure of some plan, so that the limit can bind, and often with nothing to spare.
        level = round(random.choice(case.uses(random.choice(case.plans), limit)), 6)
        case.limits[f"l{number}"] = limit | {
            random.choice(["at_most", "at_most", "at_least"]): level
        }
    return case


def plans_in(selections, key):
    return {
        k: dict(own[["barrier_id", "project_id"]].to_numpy()) for k, own in selections.groupby(key)
    }
