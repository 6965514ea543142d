"""The sections whose tables every study has, so that no question presents them."""

import math

from fpbrp.questions import presentation as shown
from fpbrp.questions.least_cost import LeastCost, goal_name
from fpbrp.questions.presentation import Heading, Listing, Presentation, WeightingResults
from fpbrp.util.errors import count

_MOST_OFTEN = 200  # projects listed


def progress(results: WeightingResults) -> Presentation:
    rows, built = results.rows("progress"), results.data.read("built")
    last, habitat = rows.iloc[-1], results.habitat_alone
    share = (
        ""
        if math.isnan(last.pct_of_blocked)
        else f": {last.pct_of_blocked:.0f}% of what was blocked"
    )
    sentences = [
        f"Since {rows['year'].iloc[0]}, {count(len(built), 'project')} for"
        f" {results.money(last.total_cost)} opened {habitat.amount(last.total_opened)}{share}."
    ]
    if goals := LeastCost().settings(results.config):
        for given, row in zip(goals, results.rows("least_cost").itertuples(), strict=True):
            if row.goal > results.today and (math.isnan(row.spent) or row.n_projects):
                cost = "" if math.isnan(row.spent) else f": {results.plan(row)}"
                to_go = f"needs {results.amount(row.goal - results.today)} more{cost}"
                sentences.append(f"The goal of {goal_name(given, results)} {to_go}.")
            elif not math.isnan(row.goal):
                sentences.append(f"The goal of {goal_name(given, results)} is met.")
    assumptions = [
        "The baseline is the river before any of this work, by today's data. Fish could then reach"
        f" {habitat.amount(last.objective - last.total_opened)}.",
        "Blocked habitat is all that could be gained from that baseline, with any budget.",
        "Work that is built is part of today's river, and is in no plan.",
    ]
    targets = results.data.targets if len(results.data.targets) > 1 else ()
    headings = [
        year := Heading("year", "Year"),
        Heading("n_built", "Projects built"),
        habitat.heading("opened", "{} opened"),
        Heading("cost", "Their cost", "cost"),
        Heading("total_cost", "Spent so far", "cost"),
        habitat.heading("total_opened", "Opened so far"),
        Heading("pct_of_blocked", "Share of blocked", "percent"),
        *(Heading(f"opened_{target}", f"Opened to {target}", "habitat") for target in targets),
    ]
    built = results.placed(built.sort_values("year", kind="stable"))
    of_work = [year, shown.BARRIER, *shown.PROJECT, *shown.PLACE]
    rows, built = rows.astype({"year": str}), built.astype({"year": str})  # with no comma
    listings = [
        Listing("Year by year", rows, headings, "progress.csv"),
        Listing("What was built", built, of_work, "study.duckdb", group="year"),
    ]
    return Presentation(" ".join(sentences), assumptions, listings)


def most_often(results: WeightingResults) -> Presentation:
    rows = results.rows("importance").query("times_chosen > 0")
    if rows.empty:
        return Presentation("No plan has a project.")
    most, n_plans = rows["times_chosen"].max(), len(results.rows("summary"))
    often = rows["barrier_id"][rows["times_chosen"] == most]
    answer = (
        f"While the budget is unsettled, start with the {count(len(often), 'project')} that"
        f" {'all' if most == n_plans else f'{most:,} of the'} {n_plans:,} budgets choose, at"
        f" {shown.first_few(often)}."
    )
    if most == 1:
        answer = "No project is chosen at more than one budget, so settle the budget first."
    headings = [
        shown.BARRIER,
        Heading("times_chosen", "Budgets that choose it"),
        Heading("first_budget", "Least budget that does", "budget"),
        *shown.PROJECT,
        *shown.PLACE,
    ]
    note = f"These are the first {_MOST_OFTEN} of {len(rows):,}." if rows[_MOST_OFTEN:].size else ""
    listing = Listing("Most often first", rows.head(_MOST_OFTEN), headings, "importance.csv", note)
    return Presentation(answer, ["Each of the study's budgets counts once."], [listing])
