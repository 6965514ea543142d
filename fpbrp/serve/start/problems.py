"""The check's errors and warnings, each with the controls of the page that mend it."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from fpbrp.config import columns
from fpbrp.serve.start.checker import Checked
from fpbrp.study.draft.usual_names import has_word
from fpbrp.util.errors import Finding, without_particulars

Control = dict[str, Any]
_NO_FILE: dict[str, Any] = {"columns": [], "headers": [], "role": ""}
_ROWS_SHOWN = 10
_FILLED = ("cost", "passability", "habitat")
# A finding's own advice names the setting that mends it.
_OF_A_FILE = {"crs": "'crs'|CRS", "encoding": "'encoding'", "decimal": "'decimal'"}
_OF_A_FILE |= {"header_row": "header_row", "preset": "preset"}
_OF_THE_STUDY = {
    "unknown_links": "unknown_links|link to no barrier",
    "repeats": "repeats|This id is also at",
    "habitat_is": "habitat_is|cumulative",
    "snap_tolerance": r"snap_tolerance|line is within",
    "join_tolerance": "join_tolerance|no outlet",
    "habitat_unit": r"units\.habitat",
    "species": "(?i)species|'resident'|target",
    "budgets": "The budget",
}
_OF_THE_RIVER = r"outlet|review\.|line is within|which way the reaches"
_ADVICE_FOR_A_CONFIG = r"inventory|setting|config|rivers\.|review\.|'[a-z_]+[:']|\brule\b|under \w+"


def problems(checked: Checked, files: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """`files` are as the page has them. Findings of one kind are one problem."""
    draft, warnings = checked.draft, list(checked.warnings)
    if draft.listed_species and draft.choices.species_column is None:
        problem = (
            f"The column '{draft.species_list}' seems to list species, but is not used. So all"
            " habitat counts, whatever lives there."
        )
        warnings.insert(0, Finding(problem))
    for name in (name for name in draft.targets if name not in draft.choices.resident):
        if has_word(name, "resident|landlocked"):
            warnings.insert(0, Finding(f"The species '{name}' is taken to swim up from the sea."))
    kinds: dict[tuple[bool, str, str, str], list[Finding]] = {}
    for is_error, findings in ((True, checked.errors), (False, warnings)):
        for finding in dict.fromkeys(findings):
            kind = finding.problem if finding.row is None else without_particulars(finding.problem)
            kinds.setdefault((is_error, finding.file, finding.column, kind), []).append(finding)
    return [_problem(checked, files, alike, kind[0]) for kind, alike in kinds.items()]


def _problem(
    checked: Checked, files: Sequence[dict[str, Any]], alike: Sequence[Finding], is_error: bool
) -> dict[str, Any]:
    first = alike[0]
    number = next((n for n, file in enumerate(files) if file["name"] == first.file), None)
    file = _NO_FILE if number is None else files[number]
    named = (c for key in ("header", "name") for c in file["columns"] if c[key] == first.column)
    column = next(named, None) if first.column else None
    controls = [control | {"file": number} for control in _controls(first, file, column)]
    is_corrected = checked.corrections and first.file == checked.corrections.name
    if is_corrected or "Take the correction back" in first.mend:
        controls.append({"kind": "corrections"})
    has_ids = file["role"] in ("barriers", "projects", "join") and not file.get("on")
    is_id = column and column["name"] in ("barrier_id", "project_id")
    is_cell = has_ids and first.column in file["headers"] and not (is_id or file["isOptipass"])
    if is_error and not controls and not (is_cell and first.row):
        controls.append({"kind": "step", "name": "columns" if file["headers"] else "files"})
    is_for_config = re.search(_ADVICE_FOR_A_CONFIG, first.mend)
    rows = [finding for finding in alike if finding.row is not None]
    return {
        "isError": is_error,
        "place": ", ".join(filter(None, [first.file, first.column and f"column {first.column}"])),
        "text": first.problem if controls and is_for_config else f"{first.problem} {first.mend}",
        "count": len(rows),
        "rows": [{"row": f.row, "value": f.value, "text": f.problem} for f in rows[:_ROWS_SHOWN]],
        "cell": {"file": number, "column": first.column} if is_cell else None,
        "controls": controls,
    }


def _controls(
    finding: Finding, file: dict[str, Any], column: dict[str, Any] | None
) -> Iterator[Control]:
    text, is_known = f"{finding.problem} {finding.mend}", bool(file["role"] or file.get("error"))
    base = column["base"] if column else columns.split(finding.column)[0]
    is_missing = finding.problem == "This column is missing."
    is_out_of_range = finding.problem == "This is out of range."
    if column and (is_missing or is_out_of_range or base in ("barrier_id", "downstream_id")):
        yield {"kind": "column", "name": column["name"]}
    is_of_words = base != "downstream_id" and (finding.row or "'values'" in text)
    if column and column["words"] and is_of_words:
        yield {"kind": "words", "name": column["name"]}
    for name in ("longitude", "latitude") if "Nothing places" in text else ():
        if any(each["name"] == name for each in file["columns"]):
            yield {"kind": "column", "name": name}
    is_blank = is_missing or re.search("A value is needed|blank|no cost", finding.problem)
    for name in _FILLED:
        if (base == name and is_blank) or re.search(f"your figure for (missing )?{name}", text):
            yield {"kind": "fill", "name": name}
    for name, pattern in _OF_A_FILE.items() if is_known else ():
        if re.search(pattern, text) or (name == "crs" and is_out_of_range and "itude" in base):
            yield {"kind": "file", "name": name}
    if file.get("error"):
        yield {"kind": "file", "name": "role"}
    for name, pattern in _OF_THE_STUDY.items():
        if re.search(pattern, text):
            yield {"kind": "study", "name": name}
    if re.search(_OF_THE_RIVER, text):
        yield {"kind": "step", "name": "river"}
    elif (is_missing and base in ("downstream_id", "habitat", "cost")) or "delete row" in text:
        yield {"kind": "step", "name": "files"}
