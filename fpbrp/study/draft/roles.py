"""What each table is: barriers, projects, river lines, outlets, or columns to join."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from fpbrp.study.draft import column_guesses
from fpbrp.study.draft.choices import FileChoices
from fpbrp.study.draft.draft_file import DraftFile
from fpbrp.study.draft.first_look import FirstLook
from fpbrp.study.draft.usual_names import USUAL_NAMES, has_word
from fpbrp.util.text import fold

Looks = Sequence[tuple[FileChoices, FirstLook]]
_BARRIER_WORDS = r"bar|barriers?|dams?|culverts?|weirs?|crossings?|obstacles?|(water)?falls"
_OUTLET_WORDS = r"out|outlets?|mouths?|pour|sea|estuar\w+"
_RIVER_WORDS = r"riv\w*|streams?|\w*flowlines?|reach\w*|creeks?|network|\w*watercourse\w*"
_OTHER_LINES = r"roads?|rail\w*|trails?|boundar\w+|coast\w*|wbd\w*"
_FEW_OUTLETS = 3


def guess_roles(looks: Looks) -> list[tuple[str, str]]:
    """Each table's role, and the reason for it, which is empty where the user has chosen."""
    files = []
    for chosen, look in looks:
        files.append(file := DraftFile(chosen, look, "barriers"))
        if look.shape != "lines" or _is_named(file, _BARRIER_WORDS):
            others = [other for _, other in looks if other is not look and not other.shape]
            column_guesses.guess_barriers(file, others, needs_position=False)
    roles = {file: (str(file.chosen.role), "") for file in files if file.chosen.role}

    def having(role: str) -> list[DraftFile]:
        return [file for file in files if roles.get(file, ("",))[0] == role]

    roles |= dict(_by_kind([file for file in files if file not in roles], having("reaches")))
    rest = sorted((file for file in files if file not in roles), key=_evidence, reverse=True)
    for file in rest:
        roles[file] = _beside(file, having("barriers"), having("reaches"))
    return [roles[file] for file in files]


def _by_kind(
    files: Sequence[DraftFile], chosen_rivers: Sequence[DraftFile]
) -> Iterator[tuple[DraftFile, tuple[str, str]]]:
    """The tables whose role needs no look at the barriers."""
    lines = []
    for file in files:
        shape, names = file.look.shape, set(map(fold, file.look.headers))
        of_barriers = file.bases & {"passability", "cost"} or _is_named(file, _BARRIER_WORDS)
        if {"column", "value", "reason"} <= names:
            yield file, ("corrections", "it has the columns of corrections")
        elif shape == "lines" and not of_barriers:
            lines.append(file)
        elif shape == "polygons" and not of_barriers:
            yield file, ("unused", "it holds polygons")
        elif not of_barriers and not shape and _has_reach_links(file):
            lines.append(file)
        elif not of_barriers and _is_placed(file) and _is_named(file, _OUTLET_WORDS):
            yield file, ("outlets", "by its name")
    named = [*chosen_rivers, *(file for file in lines if _is_named(file, _RIVER_WORDS))]
    drawn = any(file.look.shape for file in [*chosen_rivers, *lines])
    for file in lines:
        if drawn and not file.look.shape:
            yield file, ("reach_attributes", "it has the links of reaches, and no lines")
        elif file in named or not (named or _is_named(file, _OTHER_LINES)):
            yield file, ("reaches", "it holds lines" if drawn else "it has the links of reaches")
        else:
            yield file, ("unused", "its lines do not seem to be rivers")


def _beside(
    file: DraftFile, barriers: Sequence[DraftFile], rivers: Sequence[DraftFile]
) -> tuple[str, str]:
    """The role of a table, once those that look more like barriers have theirs."""
    look, bases = file.look, file.bases
    if not barriers:
        return "barriers", "it looks most like a list of barriers"
    if look.table.reading.optipass:
        return "barriers", "it is in OptiPass's layout"
    stands_alone = _is_placed(file) or "downstream_id" in bases
    key = column_guesses.pointing_column(look, column_guesses.all_ids(barriers), look.headers)
    if stands_alone and "passability" in bases & barriers[0].bases:
        return "barriers", "it has the same kinds of column as the other barriers"
    if key or ("barrier_id" in map(fold, look.headers) and not stands_alone):
        names = {"project_id", *USUAL_NAMES["project_id"].names}
        if names & set(map(fold, look.headers)) and "cost" in bases:
            return "projects", "it names projects and their costs"
        return "join", "it adds columns, by the barriers' ids"
    if _is_placed(file):
        has_figures = bases & {"passability", "cost", "habitat", "type"}
        if has_figures or _is_named(file, _BARRIER_WORDS):
            return "barriers", "it holds more places, with barriers' columns or name"
        if rivers and len(look) <= _FEW_OUTLETS:
            return "outlets", "it holds a few bare points"
        return "unused", "its places do not seem to be barriers"
    if bases & {"cost", "passability"} and column_guesses.shared_column(look, barriers):
        return "join", "it gives figures by a column that the barriers have"
    if not look.shape and column_guesses.shared_column(look, rivers):
        return "reach_attributes", "it adds columns, by the reaches' ids"
    return "unused", "nothing links it to the barriers"


def _evidence(file: DraftFile) -> tuple[int, int, int]:
    """How much it looks like the list of barriers."""
    signs = len(file.bases & {"passability", "habitat", "downstream_id", "cost", "type"})
    signs += 2 * ("passability" in file.bases) + 2 * _is_placed(file)
    signs += 9 * file.look.table.reading.optipass + _is_named(file, _BARRIER_WORDS)
    return signs, len(file.look), len(file.look.headers)


def _is_placed(file: DraftFile) -> bool:
    return bool(file.look.shape) or "longitude" in file.bases


def _is_named(file: DraftFile, pattern: str) -> bool:
    return has_word(file.chosen.sheet or Path(file.chosen.path).stem, pattern)


def _has_reach_links(file: DraftFile) -> bool:
    bases = DraftFile(file.chosen, file.look, "reaches").bases
    names = bases | set(map(fold, file.look.headers))
    return "reach_id" in bases and bool(names & {"downstream_reach_id", "to_node", "dnhydroseq"})
