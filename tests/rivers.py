"""Random small rivers, and their answers by enumeration. Nothing here uses fpbrp."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from hypothesis import strategies as st


@dataclass
class River:
    """Each barrier and project is a dict; per-target values are lists."""

    barriers: dict
    weights: dict
    budget: float

    def tables(self):
        def spread(record, *names):
            pairs = ((n, t, v) for n in names for t, v in zip(self.weights, record[n], strict=True))
            return {f"{name}_{target}": value for name, target, value in pairs}

        barriers, projects = [], []
        for name, barrier in self.barriers.items():
            own = spread(barrier, "habitat", "quality", "passability", "downstream_passability")
            barriers.append({"barrier_id": name, "downstream_id": barrier["below"], **own})
            for key, project in barrier["projects"].items():
                post = spread(project, "post_passability", "post_downstream_passability")
                row = {"barrier_id": name, "project_id": key, "cost": project["cost"]}
                projects.append(row | post)
        empty = pd.DataFrame(columns=["barrier_id", "project_id", "cost"])
        return pd.DataFrame(barriers), pd.DataFrame(projects) if projects else empty

    def passes(self, name, plan, t):
        barrier = self.barriers[name]
        if name in plan:
            project = barrier["projects"][plan[name]]
            return project["post_passability"][t] * project["post_downstream_passability"][t]
        return barrier["passability"][t] * barrier["downstream_passability"][t]

    def accessible(self, plan, t):
        total = 0.0
        for name, barrier in self.barriers.items():
            share = barrier["habitat"][t] * barrier["quality"][t]
            while name is not None:
                share *= self.passes(name, plan, t)
                name = self.barriers[name]["below"]
            total += share
        return total

    def objective(self, plan):
        return sum(w * self.accessible(plan, t) for t, w in enumerate(self.weights.values()))

    def cost(self, plan):
        return math.fsum(self.barriers[b]["projects"][p]["cost"] for b, p in plan.items())

    def plans(self):
        options = [[None, *barrier["projects"]] for barrier in self.barriers.values()]
        for choice in itertools.product(*options):
            yield {name: key for name, key in zip(self.barriers, choice, strict=True) if key}

    def best(self):
        fits = (plan for plan in self.plans() if round(self.cost(plan), 9) <= self.budget)
        return max(map(self.objective, fits))


@st.composite
def rivers(draw, lowering=True, most_barriers=7):
    """Several basins, targets and projects; natural barriers; any sign of weight; ties."""
    # Hypothesis favours simple values, which makes dull rivers, so it only seeds the draws.
    random = draw(st.randoms(use_true_random=True))
    n_targets = draw(st.integers(1, 3))
    tied, two_way = draw(st.booleans()), draw(st.booleans())
    unit = draw(st.sampled_from([1, 0.1, 1e5]))

    def each(value):
        return [value(t) for t in range(n_targets)]

    def share(_):
        return random.choice([0, 0.5, 0.5, 1] if tied else [0, 1, *each(lambda _: random.random())])

    def after(before):
        if lowering and random.random() < 0.3:
            return share(0)
        return random.choice([1, 1, before, (before + 1) / 2])

    def amount(top):
        return random.randint(0, 3) if tied else round(random.uniform(0, top), 2)

    barriers = {}
    for j in range(draw(st.integers(1, most_barriers))):
        up, down = each(share), each(share if two_way else lambda _: 1)
        barriers[f"b{random.randrange(100)}.{j}"] = {
            "below": random.choice([None, *barriers, *list(barriers)[-1:] * 2]),
            "habitat": each(lambda _: amount(50)),
            "quality": each(lambda _: random.choice([1, 1, 1, 0, 0.4, 2])),
            "passability": up,
            "downstream_passability": down,
            "projects": {
                f"p{i}": {
                    "cost": round(unit * amount(9), 6),
                    "post_passability": list(map(after, up)),
                    "post_downstream_passability": list(map(after, down)),
                }
                for i in range(random.choice([0, 1, 1, 1, 2, 3]))
            },
        }
    weights = each(lambda _: random.choice([1, 1, 3, 0.2, 0, -1, -0.5]))
    weights[0] = weights[0] or 1
    costs = [p["cost"] for barrier in barriers.values() for p in barrier["projects"].values()]
    # Often exactly the cost of some projects, where rounding decides what fits.
    budget = sum(c for c in costs if random.random() < 0.4) * random.choice([1, 1, 0.7])
    order = random.sample(list(barriers), len(barriers))
    named = {f"t{t}": weight for t, weight in enumerate(weights)}
    return River({name: barriers[name] for name in order}, named, round(budget, 6))


def middling(seed, size):
    """Arrays for a river too large to enumerate, with dear dams and cheap culverts."""
    random = np.random.default_rng(seed)
    n_targets = random.integers(1, 4)
    widths = random.integers(1, max(size // 6, 2), size=8)
    downstream, start = [-1] * widths[0], 0
    for width in widths[1:]:
        stop = len(downstream)
        downstream += sorted(random.integers(start, stop, size=width))
        start = stop
    n = len(downstream)
    at = np.repeat(np.arange(n), random.choice([0, 1, 1, 1, 1, 2, 3], size=n))
    tied = random.random() < 0.3
    passability = random.choice([0, 0.5], (n, n_targets)) if tied else random.random((n, n_targets))
    passability[random.random(n) < 0.25] = 0
    post = np.where(random.random((len(at), n_targets)) < 0.8, 1, random.random((len(at), 1)))
    cost = random.integers(1, 4, len(at)) * 0.1 if tied else random.lognormal(0, 0.7, len(at))
    habitat = (
        random.integers(0, 3, (n, n_targets)) if tied else random.lognormal(0, 1, (n, n_targets))
    )
    dam = random.random(n) < 0.1
    arrays = {
        "downstream": np.array(downstream),
        "habitat": habitat * np.where(dam, 20.0, 1)[:, None],
        "passability": passability,
        "project_barrier": at,
        "cost": cost * np.where(dam, 15, 1)[at],
        "post_passability": post,
    }
    weights = np.array([1, *random.choice([1, 2, -1, -0.3], n_targets - 1)], dtype=float)
    return arrays, weights, round(float(arrays["cost"].sum() * random.uniform(0.02, 0.5)), 1)
