"""Which column is which, by its name and by its values."""

import re
from collections.abc import Iterable, Sequence

import pandas as pd

from fpbrp.config import columns
from fpbrp.config.preset import read_preset
from fpbrp.inventory.prepare import naming
from fpbrp.inventory.prepare.numbers import declared_unit
from fpbrp.study.draft.draft_file import DraftFile
from fpbrp.study.draft.first_look import MOUTH_WORDS, NEARLY_ALL, FirstLook, preset_names
from fpbrp.study.draft.usual_names import UNIT_WORDS, USUAL_NAMES, has_word, words_of
from fpbrp.util.text import fold, fold_word

_BY_NAME = "by its name"
_POSITION = ("longitude", "latitude")
_FIGURES = ("post_passability", "passability", "habitat", "cost")
_WORDS_OF_PASSABILITY = 12  # at most


def guess_barriers(file: DraftFile, others: Sequence[FirstLook], needs_position: bool) -> None:
    """`others` are the tables that may point at its ids."""
    if file.look.table.reading.optipass:
        return
    _guess_preset(file)
    _by_usual_name(file, ["downstream_id", *_FIGURES, "type", "name", "region"])
    _by_pattern(file, _FIGURES)
    _guess_link_and_id(file, others)
    _guess_position(file, needs_position or "downstream_id" not in file.bases)
    if not file.bases & {"barrier_id", "downstream_id"}:
        file.guess(("numbered",), True, "no column looks like an id")
    _guess_mouths(file, file.ids)


def guess_join(file: DraftFile, barriers: Sequence[DraftFile]) -> None:
    ids = all_ids(barriers)
    if "on" not in file.settings and not _guess_id_among(file, ids):
        guess_key(file, barriers)
    lacking = [
        name
        for name in ("downstream_id", *_FIGURES)
        if name == "cost" or not all(name in each.bases for each in barriers)
    ]
    _by_usual_name(file, lacking)
    _by_pattern(file, [name for name in lacking if name != "downstream_id"])
    key = file.found.get("barrier_id")
    if key and "downstream_id" in lacking and file.lacks("downstream_id"):
        for header in file.spare:
            is_pair = len(file.look.headers) == 2
            if file.look.links_found(header, ids) >= NEARLY_ALL and (
                is_pair or file.look.is_tree(header, key)
            ):
                file.guess(("columns", "downstream_id"), header, "its values are barriers' ids")
                break
    _guess_mouths(file, ids)


def guess_key(file: DraftFile, joined_to: Sequence[DraftFile]) -> None:
    if file.chosen.on is None and (shared := shared_column(file.look, joined_to)):
        file.guess(("on",), shared, "both tables have this column")


def guess_projects(file: DraftFile, barriers: Sequence[DraftFile]) -> None:
    _by_usual_name(file, ["project_id", "post_passability", "cost"])
    _by_pattern(file, ["post_passability", "cost"])
    _guess_id_among(file, all_ids(barriers))
    # In a table of projects, a passability can only be the one that they give.
    for header in file.spare:
        if has_word(header, USUAL_NAMES["passability"].pattern) and file.lacks("post_passability"):
            file.guess(("columns", "post_passability"), header, _BY_NAME)


def guess_reaches(file: DraftFile) -> None:
    is_linked = file.bases & {"downstream_reach_id", *columns.NODES}
    if is_linked or "hydroseq" in map(fold, file.look.headers):
        return
    if file.lacks("downstream_reach_id") and (pair := _link_by_values(file, "reach_id")):
        link, key = pair
        if file.lacks("reach_id"):
            file.guess(("columns", "reach_id"), key, f"'{link}' points to it")
        file.guess(("columns", "downstream_reach_id"), link, f"its values are those of '{key}'")


def guess_outlets(file: DraftFile) -> None:
    _guess_position(file, is_needed=True)


def guess_units(file: DraftFile) -> None:
    table, headers = file.table, file.found
    for name, header in headers.items():
        base = columns.split(name)[0]
        if name in file.chosen.units or declared_unit(table, headers, name):
            continue
        named = (
            unit for unit, words in UNIT_WORDS.get(base, {}).items() if has_word(header, words)
        )
        unit, values = next(named, None), file.look.values(header)
        if unit == "percent" and (
            values.str.contains("%").any()
            or max(file.look.numbers(header), default=0) <= 1
            or naming.is_coded(table, header)
        ):
            continue
        if unit:
            file.guess(("units", name), unit, f"by the name '{header}'")


def all_ids(barriers: Iterable[DraftFile]) -> pd.Series:
    return pd.concat([pd.Series(dtype="str"), *(file.ids for file in barriers)])


def pointing_column(look: FirstLook, ids: pd.Series, headers: Iterable[str]) -> str | None:
    """The column that holds these ids. A table may well cover more barriers than the study."""
    shares = {}
    for header in headers:
        values = look.values(header)
        is_id = _usual(header, "barrier_id") or fold(header) == "barrier_id"
        if look.counts_rows(header) and not (is_id or len(look.headers) <= 2):
            continue
        if len(ids) and look.is_filled(header) and values.nunique() >= 0.25 * len(values):
            share = max(look.share_in(header, ids), float(ids.isin(values).mean()))
            shares[header] = (share >= 0.5, is_id, look.is_key(header), share)
    best = max(shares, key=shares.__getitem__, default=None)
    return best if best and shares[best][0] else None


def shared_column(look: FirstLook, files: Sequence[DraftFile]) -> str | None:
    """One that has a row for each of the values that one of `files` has under the same name."""
    for header in look.headers:
        for file in files if look.is_key(header) and not look.counts_rows(header) else ():
            if theirs := naming.find_header(file.look.table, header):
                words = look.values(header).str.casefold()
                if file.look.values(theirs).str.casefold().isin(words).mean() >= 0.5:
                    return header
    return None


def _guess_preset(file: DraftFile) -> None:
    def matches(preset: str) -> int:
        """An export may carry another agency's columns for the few rows that it shares."""
        found = {
            ours: header
            for ours, names in read_preset(preset).aliases.items()
            for header in (naming.find_header(file.look.table, name) for name in names)
            if header
        }
        has_both = {"barrier_id", "passability"} <= set(found)
        is_whole = has_both and (
            len(file.look.values(found["barrier_id"])) >= NEARLY_ALL * len(file.look)
        )
        return len(found) if is_whole else 0

    if file.chosen.preset is None and matches(best := max(preset_names(), key=matches)):
        file.guess(("preset",), best, "it has that agency's columns")


def _usual(header: str, name: str) -> bool:
    return words_of(header).replace(" ", "_") in USUAL_NAMES[name].names or (
        fold(header) in USUAL_NAMES[name].names
    )


def _named(file: DraftFile, name: str) -> list[str]:
    """The spare columns with a usual name for this one, the likeliest first."""
    order = USUAL_NAMES[name].names
    headers = [header for header in file.spare if _usual(header, name)]
    return sorted(headers, key=lambda h: order.index(fold(h)) if fold(h) in order else len(order))


def _fitting(file: DraftFile, name: str) -> list[str]:
    return [h for h in file.spare if re.search(USUAL_NAMES[name].pattern, words_of(h))]


def _by_usual_name(file: DraftFile, names: Iterable[str]) -> None:
    for name in names:
        if file.lacks(name) and (headers := _named(file, name)):
            file.guess(("columns", name), headers[0], _BY_NAME)


def _by_pattern(file: DraftFile, names: Iterable[str]) -> None:
    for name in filter(file.lacks, names):
        for header in _fitting(file, name):
            few = 0 < file.look.values(header).nunique() <= _WORDS_OF_PASSABILITY
            if file.look.numbers(header) or (name == "passability" and few):
                file.guess(("columns", name), header, _BY_NAME)
                break


def _guess_position(file: DraftFile, is_needed: bool) -> None:
    """Coordinates that are not degrees need a CRS, so they are taken only where they are needed."""
    lacking = list(filter(file.lacks, _POSITION))
    found = {n: next(iter(_named(file, n) + _fitting(file, n)), None) for n in lacking}
    for name, header in found.items() if not file.look.shape else ():
        if header and (all(found.values()) or len(header) > 1):  # a lone x may be anything
            in_degrees = max(map(abs, file.look.numbers(header)), default=0) <= 180
            if is_needed or file.chosen.crs or in_degrees:
                file.guess(("columns", name), header, _BY_NAME)


def _guess_link_and_id(file: DraftFile, others: Sequence[FirstLook]) -> None:
    look, link = file.look, file.found.get("downstream_id")
    if file.lacks("downstream_id") and (pair := _link_by_values(file, "barrier_id")):
        link = pair[0]
        file.guess(("columns", "downstream_id"), link, f"its values are those of '{pair[1]}'")
    if not file.lacks("barrier_id"):
        return
    keys = _keys(file)
    named = list(filter(look.is_filled, _named(file, "barrier_id")))
    linked = {key: look.links_found(link, look.values(key)) for key in [*named, *keys] if link}
    if max(linked.values(), default=0) >= 0.5:
        header, reason = max(linked, key=linked.__getitem__), f"'{link}' points to it"
    elif pointed := [
        (key, other.table.source.name)
        for key in keys
        for other in others
        if not (look.counts_rows(key) and named and key not in named)
        and pointing_column(other, look.values(key), other.headers)
    ]:
        header, reason = pointed[0][0], f"{pointed[0][1]} points to it"
    elif likely := named + [key for key in _fitting(file, "barrier_id") if key in keys]:
        header, reason = likely[0], _BY_NAME
    else:
        return
    file.guess(("columns", "barrier_id"), header, reason)


def _keys(file: DraftFile) -> list[str]:
    """The spare columns that could be ids: those so named first, and row numbers last."""
    look = file.look
    keys = filter(look.is_key, file.spare)
    return sorted(keys, key=lambda key: (not _usual(key, "barrier_id"), look.counts_rows(key)))


def _link_by_values(file: DraftFile, id_name: str) -> tuple[str, str] | None:
    """A column whose values are nearly all another's, and that other."""
    look, known = file.look, file.found.get(id_name)
    named = _fitting(file, "downstream_id")
    for link in dict.fromkeys([*named, *file.spare]):
        for key in [known] if known else _keys(file):
            share = look.links_found(link, look.values(key)) if key != link else 0
            if share >= (0.5 if link in named else NEARLY_ALL) and look.is_tree(link, key):
                return link, key
    return None


def _guess_id_among(file: DraftFile, ids: pd.Series) -> bool:
    """Whether it now has a column of the barriers' ids."""
    if file.lacks("barrier_id") and (header := pointing_column(file.look, ids, file.spare)):
        file.guess(("columns", "barrier_id"), header, "its values are barriers' ids")
    return "barrier_id" in file.bases


def _guess_mouths(file: DraftFile, ids: pd.Series) -> None:
    if not (link := file.found.get("downstream_id")) or ids.empty:
        return
    values, said = file.look.values(link), file.source.values.get("downstream_id", {})
    for word in values[values.str.lower().isin(MOUTH_WORDS) & ~values.isin(ids)].unique():
        if fold_word(word) not in said:
            file.guess(("values", "downstream_id", word), "", "no barrier has this id: a mouth")
