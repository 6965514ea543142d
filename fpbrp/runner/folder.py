"""The results folder."""

from pathlib import Path

from fpbrp.config.study import Study
from fpbrp.errors import Finding, InputError

RESULTS = [
    *(
        f"{n}.{kind}"
        for n in ("summary", "selections", "habitat", "connectivity")
        for kind in ("parquet", "csv")
    ),
    "table3.csv",
    "timings.csv",
]
REVIEW = ["review.csv", "review.gpkg"]
_OURS = [
    *RESULTS,
    *REVIEW,
    "plans.gpkg",
    "study.duckdb",
    "table2.csv",
    "figure5.png",
    "report.html",
    "problems.csv",
]
_MARK = Path("work", "made_by_fpbrp")


def claim_folder(study: Study) -> None:
    """Refuse a folder in which results would replace the user's own files."""
    folder = study.output
    inputs = {Path(source.path) for source in study.sources}
    claimed = (folder / _MARK).exists()
    at_risk = [
        name
        for name in _OURS
        if folder / name in inputs or (not claimed and (folder / name).exists())
    ]
    if at_risk:
        problem = f"The results would replace {', '.join(at_risk)}, which fpbrp did not write."
        raise InputError([Finding(problem, "Choose another results folder.", str(folder))])
    try:
        (folder / _MARK).parent.mkdir(parents=True, exist_ok=True)
        (folder / _MARK).touch()
        (folder / "logs").mkdir(exist_ok=True)
    except OSError as error:
        problem = f"Cannot write here: {error.strerror}."
        raise InputError(
            [Finding(problem, "Choose another results folder.", str(folder))]
        ) from None
