"""What the page shows of a checked draft: each table's guesses and words, and the problems."""

from collections.abc import Iterator
from typing import Any

from fpbrp.config import columns, units
from fpbrp.inventory.prepare import naming
from fpbrp.inventory.prepare.change_log import count_changes
from fpbrp.inventory.prepare.numbers import declared_unit
from fpbrp.serve.start.checker import Checked
from fpbrp.serve.start.problems import problems
from fpbrp.study.draft.choices import FileChoices
from fpbrp.study.draft.draft_file import DraftFile
from fpbrp.study.draft.drafting import Draft
from fpbrp.study.draft.first_look import preset_names
from fpbrp.util.errors import count
from fpbrp.util.numerals import read_numeral
from fpbrp.util.text import fold, fold_word

_FIRST_ROWS, _CELL_LENGTH = 5, 60
_MOST_WORDS = 40  # of a column whose words get a number each, or by which figures are given
_FIGURES = ("habitat", "passability", "cost", "post_passability")
_BY_SPECIES = ("habitat", "passability", "post_passability")
_DESCRIBING = ("longitude", "latitude", "type", "name", "region")
_OFFERED = {
    "barriers": ("barrier_id", "downstream_id", *_FIGURES, *_DESCRIBING),
    "join": ("barrier_id", "downstream_id", *_FIGURES),
    "projects": ("barrier_id", "project_id", "cost", "post_passability"),
    "reaches": ("reach_id", "downstream_reach_id", "length"),
    "reach_attributes": ("reach_id", "downstream_reach_id"),
    "outlets": ("longitude", "latitude"),
}


def page_state(checked: Checked) -> dict[str, Any]:
    draft, inventory = checked.draft, checked.inventory
    read = {id(file.chosen): file for file in draft.files}
    files = [
        _table(read[id(chosen)], draft) if id(chosen) in read else _unread(chosen, draft)
        for chosen in draft.choices.files
    ]
    changes = count_changes(inventory.changes).to_numpy() if inventory else []
    return {
        "choices": draft.choices.model_dump(exclude_none=True),
        "files": files,
        "presets": preset_names(),
        "title": draft.title,
        "budgets": ", ".join(map(str, checked.budgets)),
        "hasRiver": bool(draft.of_role("reaches")),
        "species": draft.species,
        "speciesList": draft.species_list,
        "habitatUnits": units.units_for("habitat"),
        "habitatUnit": inventory and inventory.habitat_unit,
        "currency": draft.guessed_currency,
        "typeColumn": next((file.found.get("type") for file in draft.of_role("barriers")), None),
        "groups": list(_groups(draft)),
        "problems": problems(checked, files),
        "changes": [f"{column}: {how} ({count(rows, 'row')})" for column, how, rows in changes],
        "summary": str(inventory) if inventory and not checked.errors else None,
        "config": checked.config and str(checked.config),
    }


def _unread(chosen: FileChoices, draft: Draft) -> dict[str, Any]:
    findings = next(findings for other, findings in draft.unread if other is chosen)
    return {
        "name": chosen.name,
        "role": chosen.role or "",
        "error": f"{findings[0].problem} {findings[0].mend}",
        **{name: [] for name in ("headers", "rows", "columns")},
    }


def _table(file: DraftFile, draft: Draft) -> dict[str, Any]:
    look, settings = file.look, file.settings
    has_columns = file.role != "unused" and not look.table.reading.optipass
    top = look.table.cells.iloc[:_FIRST_ROWS].fillna("")
    return {
        "name": file.chosen.name,
        "role": file.role,
        "guesses": {key[0]: reason for key, reason in file.guesses.items() if len(key) == 1},
        "about": f"{count(len(look), 'row')}{look.shape and f' with {look.shape}'}",
        "hasShapes": bool(look.shape),
        "isOptipass": look.table.reading.optipass,
        "preset": settings.get("preset", ""),
        "headerRow": settings.get("header_row"),
        "on": settings.get("on"),
        "headers": look.headers,
        "rows": [[cell[:_CELL_LENGTH] for cell in row] for row in top.to_numpy().tolist()],
        "columns": list(_columns(file, draft)) if has_columns else [],
    }


def _columns(file: DraftFile, draft: Draft) -> Iterator[dict[str, Any]]:
    """Each of fpbrp's columns that the table has, or may be given."""
    table, found = file.table, file.found
    names = list(_OFFERED.get(file.role, ()))
    if draft.of_role("reaches") and file.role in ("barriers", "join"):  # the river gives these
        names = [name for name in names if name not in ("downstream_id", "habitat")]
    if file.look.shape:
        names = [name for name in names if name not in ("longitude", "latitude")]
    species = {fold(name): name for name in draft.targets if len(draft.species) > 1}
    own = [f"{base}_{ending}" for ending in species for base in _BY_SPECIES if base in names]
    found |= {name: header for name, header in file.settings.get("columns", {}).items()}
    for name in dict.fromkeys([*names, *found, *own]):
        (base, ending), header = columns.split(name), found.get(name, "")
        is_mapped = name in file.settings.get("columns", {})
        yield {
            "name": name,
            "base": base,
            "species": species.get(ending, ending),
            "header": header,
            "guess": file.guesses.get(("columns", name)),
            "isFixed": bool(header) and not is_mapped,  # by its own name, or by the preset
            "units": units.units_for(base) if header else [],
            "unit": declared_unit(table, found, name) or "",
            "unitGuess": file.guesses.get(("units", name)),
            "words": list(_words(file, name, header)) if header else [],
        }


def _words(file: DraftFile, name: str, header: str) -> Iterator[dict[str, Any]]:
    """The cells that need a number, or have been given one, the commonest first."""
    base, source = columns.split(name)[0], file.source
    if base not in (*_FIGURES, "downstream_id"):
        return
    meanings = source.values.get(base, {}) | source.values.get(name, {})
    counts = file.look.values(header).value_counts()
    is_coded = naming.is_coded(file.table, header) or (
        base.endswith("passability")
        and len(counts) <= _MOST_WORDS
        and not declared_unit(file.table, file.found, name)
        and max(file.look.numbers(header), default=0) > 1
    )
    if base == "downstream_id":
        counts = counts[counts.index.isin(meanings) | counts.index.str.lower().isin(meanings)]
    elif not is_coded:
        counts = counts[~counts.index.str.fullmatch(r"\d*\.?\d+") | counts.index.isin(meanings)]
    shown = dict[str, dict[str, Any]]()
    for word, rows in counts.items():
        is_word = is_coded or fold_word(word) in meanings or not read_numeral(word)
        if is_word and len(word) <= _CELL_LENGTH and len(shown) < _MOST_WORDS:
            guess = file.guesses.get(("values", name, word))
            about = {
                "word": word,
                "rows": 0,
                "meaning": meanings.get(fold_word(word)),
                "guess": guess,
            }
            shown.setdefault(fold_word(word), about)["rows"] += int(rows)
    yield from shown.values()


def _groups(draft: Draft) -> Iterator[dict[str, Any]]:
    """The columns that sort the barriers into a few kinds, with the rows of each."""
    groups: dict[str, dict[str, int]] = {}
    for file in draft.of_role("barriers"):
        figures = {h for n, h in file.found.items() if columns.split(n)[0] in _FIGURES}
        for header in (header for header in file.look.headers if header not in figures):
            counts = file.look.values(header).value_counts()
            if len(counts) <= _MOST_WORDS and (len(counts) < len(file.look) or len(counts) < 6):
                own = groups.setdefault(header, {})
                own |= {word: own.get(word, 0) + int(rows) for word, rows in counts.items()}
    yield from ({"name": name, "words": list(own.items())} for name, own in groups.items() if own)
