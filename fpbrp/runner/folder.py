"""The results folder. It keeps a list of the files that are fpbrp's to replace or delete."""

from pathlib import Path

from fpbrp.config.study import Study
from fpbrp.errors import Finding, InputError
from fpbrp.runner.jobs import made_files
from fpbrp.runner.questions import answer_files, asked_tables

_TABLES = ("summary", "selections", "habitat", "connectivity", "importance")
RESULTS = [
    *(f"{n}.{kind}" for n in _TABLES for kind in ("parquet", "csv")),
    "table3.csv",
    "timings.csv",
]
_OTHERS = ["study.duckdb", "plans.gpkg", "figure5.png", "report.html", "problems.csv"]
_LIST = Path("work", "written_by_fpbrp.txt")


def claim_folder(study: Study) -> None:
    """Refuse a folder in which results would replace the user's own files."""
    folder, ours, planned = study.output, _listed(study), _planned(study)
    at_risk = [
        name
        for name in sorted(planned)
        if folder / name in _inputs(study) or (name not in ours and (folder / name).exists())
    ]
    mend = "Choose another results folder."
    if at_risk:
        problem = f"The results would replace {', '.join(at_risk)}, which fpbrp did not write."
        raise InputError([Finding(problem, mend, str(folder))])
    try:
        (folder / "logs").mkdir(parents=True, exist_ok=True)
        if not planned <= ours:
            _write_list(study, ours | planned)
    except OSError as error:
        raise InputError(
            [Finding(f"Cannot write here: {error.strerror}.", mend, str(folder))]
        ) from None


def remove_stale_results(study: Study) -> None:
    """Those of an earlier run that this study would not write again."""
    planned = _planned(study)
    for path in {study.output / name for name in _listed(study) - planned} - _inputs(study):
        if path.parent == study.output:
            path.unlink(missing_ok=True)
    _write_list(study, planned | {name for name in _listed(study) if "/" in name})


def _planned(study: Study) -> set[str]:
    names = {*RESULTS, *_OTHERS, *made_files(study), *answer_files(asked_tables(study))}
    names |= {"review.csv", "review.gpkg"} if study.has_reaches else set()
    return names | ({"table2.csv"} if study.table2 else set())


def _inputs(study: Study) -> set[Path]:
    plans = (
        plan for plan in study.questions.get("own_plans", {}).values() if isinstance(plan, str)
    )
    return {Path(path) for path in (*(source.path for source in study.sources), *plans)}


def _listed(study: Study) -> set[str]:
    path = study.output / _LIST
    return set(path.read_text(encoding="utf-8").split()) if path.exists() else set()


def _write_list(study: Study, names: set[str]) -> None:
    path = study.output / _LIST
    path.parent.mkdir(exist_ok=True)
    path.with_suffix(".new").write_text("\n".join(sorted(names)), encoding="utf-8")
    path.with_suffix(".new").replace(path)
