"""Random studies of the questions that plan a programme, on rivers with more ties and forced
projects. Like `studies`, nothing here uses fpbrp."""

import random
from copy import deepcopy
from dataclasses import replace

from tests.questions.studies import QUESTIONS, Study, draw_limit

# For each question, the limits that it takes.
TAKES = {
    "priorities": lambda limit: True,
    "rankings": lambda limit: False,
    "schedule": lambda limit: limit.get("of") in ("cost", "projects") and "at_least" not in limit,
    "value": lambda limit: "target" in limit or "%" not in str(limit),
    "surveys": lambda limit: "of" in limit,
    "longest_open": lambda limit: "of" in limit,
}
# Products such as 0.1 × 0.1 and 0.8 × 0.7 miss these in binary.
PASSABLE = (1, 1, 0.5, 0.56, 0.01)


def with_ties(rng, river):
    barriers = deepcopy(river.barriers)
    for name, barrier in barriers.items():
        projects = list(barrier["projects"].values())
        for project in projects[1:]:
            project["cost"] = rng.choice([project["cost"], projects[0]["cost"]])
        if name in river.offers and not barrier["force"] and rng.random() < 0.1 * len(projects):
            barrier["force"] = "in"
        for state in (each for each in (barrier, *projects) if rng.random() < 0.1):
            state["up"], state["down"] = [0.8] * len(river.targets), [0.7] * len(river.targets)
    return replace(river, barriers=barriers)


def made_supermodular(river):
    """With one project a barrier, which lowers no passability."""
    barriers = {}
    for name, barrier in river.barriers.items():
        projects = {
            key: project | {w: list(map(max, project[w], barrier[w])) for w in ("up", "down")}
            for key, project in list(barrier["projects"].items())[:1]
        }
        force = barrier["force"] if barrier["force"] in (None, "in", "out", "funded") else "p0"
        barriers[name] = barrier | {"projects": projects, "force": force}
    return replace(river, barriers=barriers)


def is_supermodular(study):
    river = study.river
    offered = [project for projects in river.offers.values() for project in projects.values()]
    terms = [term for p in offered for term in (study.effect_weight * p["kw"], *p.get("added", ()))]
    wanted = min([*study.weights, *terms]) >= 0 and not study.is_limited
    return wanted and made_supermodular(river).barriers == river.barriers


def draw_yearly_caps(rng, river, costs, years):
    caps = {}
    for number in range(rng.choice([0, 0, 1, 1, 2])):
        if (limit := draw_limit(rng, river)).get("of") in ("cost", "projects"):
            levels = [0, 1, 1, 2] if limit["of"] == "projects" else [*costs, "50%", "100%"]
            each = [rng.choice(levels) for _ in years]
            caps[f"c{number}"] = limit | {"at_most": rng.choice([each, each[0], each[0]])}
    return caps


def draw_settings(rng, river, budget, effects):
    costs = [p["cost"] for projects in river.offers.values() for p in projects.values()] or [1]
    scale, targets = max(plan.cost for plan in river.plans) or 1, list(river.targets)
    years = range(rng.choice([1, 2, 3, 3, 4]))
    return {
        "priorities": True,
        "rankings": {"mine": {"column": "kw"}},
        "schedule": {
            "per_year": [
                round(rng.choice(costs) * rng.choice([1, 1, 1, 0.5, 1.5, 0]), 6) for _ in years
            ],
            "discount": rng.choice([0, 0.03, 0.5]),
            "carry_over": rng.random() < 0.6,
            "inflation": rng.choice([0, 0, 0.04, 0.5]),
            "each_year": draw_yearly_caps(rng, river, costs, years),
        },
        "value": {
            "per_habitat": {
                t: scale * rng.choice([0.001, 0.02, 0.3, -0.02]) for t in [*targets, *effects]
            },
            "years": 10,
            "discount": "5%",
        },
        "surveys": {
            "where": {},
            "could_be": rng.choice([[0, 1], [0, 0.33, 0.67, 1], [0.9, 0.1, 0.1]]),
            "targets": rng.choice([targets, targets, targets[:1]]),
        },
        "longest_open": {"budgets": [budget], "passable": rng.choice(PASSABLE)},
    }


def draw_programme(rng, study):
    """The study's river and limits, with other questions."""
    river, weights = with_ties(rng, study.river), study.config["weightings"]["w"]
    if rng.random() < 0.25:
        river, weights = made_supermodular(river), {t: abs(w) for t, w in weights.items()}
    asked = {question for question in TAKES if rng.random() < 0.25} or {"priorities"}
    asked |= {"priorities"} if "rankings" in asked else set()
    offered = (p for barrier in river.barriers.values() for p in barrier["projects"].values())
    asked -= {"longest_open"} if any("added" in project for project in offered) else set()
    # Too much to enumerate.
    asked -= {"schedule"} if len(river.offers) > 5 else set()
    asked -= {"surveys"} if len(river.plans) > 50 else set()
    limits = {
        name: limit
        for name, limit in study.config["limits"].items()
        if name != "swept" and all(TAKES[question](limit) for question in asked)
    }
    if "surveys" in asked and rng.random() < 0.75:  # which solves many times
        limits = {}
    budget = round(rng.choice(river.plans).cost * rng.choice([1, 1, 1, 1.5, 0.7]), 6)
    config = {key: value for key, value in study.config.items() if key not in QUESTIONS}
    config |= {"budgets": [budget], "weightings": {"w": weights}, "limits": limits, "solver": {}}
    has_shares = any(isinstance(fund["amount"], str) for fund in config.get("funds", {}).values())
    if "rankings" in asked or ("value" in asked and has_shares):
        config.pop("funds", None)
    settings = draw_settings(rng, river, budget, config.get("effects", ()))
    return Study(river, config | {name: settings[name] for name in sorted(asked)})


def draw_programmes(seed, studies):
    rng = random.Random(f"programmes {seed}")
    return [draw_programme(rng, study) for study in studies]
