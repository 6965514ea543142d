"""The files of a results folder."""

from pathlib import Path

WORK = Path("work")
CELLS = WORK / "cells"
PREVIOUS = WORK / "previous_results"  # holds the old results until all the new ones are in place
STAGED = WORK / "results"  # rules write here, so that a failed run leaves the last results alone
MANIFEST, PROBLEMS, DATABASE = "manifest.json", "problems.csv", "study.duckdb"
REVIEW = ["review.csv", "review.gpkg"]
SHEETS = "sheets.html"
FIGURES = ("figure5", "further_gain", "species")
REPORTS = [
    "report.html",
    "report.xlsx",
    "table3.md",
    "table3.tex",
    *(f"{name}.{kind}" for name in FIGURES for kind in ("png", "svg")),
]


def report_files(has_sheets: bool) -> list[str]:
    return [*REPORTS, SHEETS] if has_sheets else REPORTS
