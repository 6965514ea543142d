"""`fpbrp evaluate`."""

import math
from collections.abc import Callable
from itertools import compress
from pathlib import Path

from fpbrp.cli.studies import open_study
from fpbrp.network.choices import find_plan
from fpbrp.questions.effects import with_effects
from fpbrp.questions.own_plans import beside_best
from fpbrp.questions.plan_rows import Row
from fpbrp.questions.weighting import Weighting
from fpbrp.report.labels import cost_text
from fpbrp.results.resident_words import resident_note, target_label
from fpbrp.runner.terminal import aligned
from fpbrp.util.amounts import plain, rounded
from fpbrp.util.errors import InputError


def evaluate_plan(
    path: Path, plan: Path | None, fix: list[str] | None, resident: list[str]
) -> None:
    if (plan is None) == (fix is None):
        raise InputError("Give either a PLAN file or --fix with the barriers.")
    config, _, data = open_study(path, resident)
    known = set(data.barriers["barrier_id"])
    listed = [
        w if w in known or "=" not in w else (w.rpartition("=")[0], w.rpartition("=")[2])
        for w in fix or []
    ]
    chosen, left_out = find_plan(data.barriers, data.projects, plan or listed)
    targets = list(map(target_label, data.targets, data.problem.resident))
    if note := resident_note(list(compress(data.targets, data.problem.resident))):
        print(note)
    data = with_effects(data, config.effects)
    for weighting in config.weights:
        yours, best = beside_best(Weighting.of(config, weighting).planner(data), chosen, left_out)
        objective = "score" if config.weighs_effects(weighting) else "objective"
        rows = [
            [f"Weighting {weighting}", "your plan", f"best for the money ({best['status']})"],
            ["projects", *_shown(yours, best, "n_projects", plain)],
            ["cost", *_shown(yours, best, "spent", cost_text)],
            [objective, *_shown(yours, best, "objective", "{:.4f}".format)],
        ]
        by_target = zip(targets, yours["accessible"], best["accessible"], strict=True)
        rows += ([f"habitat of {target}", rounded(a), rounded(b)] for target, a, b in by_target)
        for name, effect in config.effects.items():
            totals = (
                math.nan if math.isnan(row["spent"]) else data.effects[name][row["plan"]].sum()
                for row in (yours, best)
            )
            rows.append([effect.label(name), *map(rounded, totals)])
        print(f"\n{aligned(rows)}", *filter(None, (yours["note"], best["note"])), sep="\n")
        if not math.isnan(best["objective"]):
            print(f"Your plan falls short by {round(yours['loss'], 4) + 0.0:.4f}.")
            for label, first, second in (("adds", best, yours), ("drops", yours, best)):
                names = data.projects.iloc[sorted(set(first["plan"]) - set(second["plan"]))]
                labels = names["barrier_id"] + " (" + names["project_id"] + ")"
                if len(labels):
                    print(f"The best plan {label}: {', '.join(labels)}")


def _shown(yours: Row, best: Row, name: str, text: Callable[[float], str]) -> list[str]:
    return ["-" if math.isnan(row[name]) else text(row[name]) for row in (yours, best)]
