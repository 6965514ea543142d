"""The comments of a drafted config: what to add, for each thing that `fpbrp check` refuses."""

import json
from collections.abc import Iterator, Sequence

from fpbrp.config import columns
from fpbrp.study.draft.drafting import Draft
from fpbrp.util.errors import Finding, count
from fpbrp.util.numerals import read_numeral
from fpbrp.util.text import fold_word

_MOST_WORDS, _MOST_OTHERS = 20, 10
_NO_VALUE = "A value is needed here."


def advice(draft: Draft, errors: Sequence[Finding]) -> Iterator[str]:
    """A `?` stands for the user's own figure."""
    if not draft.of_role("barriers"):
        yield "No file seems to hold barriers. Name yours:"
        yield "barriers: FILE.csv"
    elif errors:
        yield "To pass the check, add what follows, with your own figure for each ?."
        yield from _for_errors(draft, errors)
    if draft.listed_species:
        yield f"{quoted(str(draft.species_list))} seems to list species, but is not used. To count"
        yield "habitat only where a species is listed, add this. Name any that never go to sea"
        yield "under `resident`, at the top level."
        yield "species:"
        yield f"  column: {quoted(str(draft.species_list))}"
        yield f"  names: {{{', '.join(f'{quoted(n)}: {quoted(n)}' for n in draft.listed_species)}}}"
        yield "  blank: ?  # all or none: the species for which a blank cell stands"


def _for_errors(draft: Draft, errors: Sequence[Finding]) -> Iterator[str]:
    files = draft.of_role("barriers", "join", "projects")
    names = {header: name for file in files for name, header in file.found.items()}
    absent: list[str] = []
    blank: dict[str, list[Finding]] = {}
    words: dict[str, list[Finding]] = {}
    others: dict[tuple[str, str], list[Finding]] = {}
    for error in errors:
        name = names.get(error.column, error.column)
        base = columns.split(name)[0]
        if error.problem == "Nothing says which way the reaches flow.":
            yield "Say where the river meets the sea, or click there in `fpbrp start`:"
            yield "outlets: {longitude: ?, latitude: ?}"
        elif error.problem == "This column is missing.":
            absent.append(name)
        elif error.problem == _NO_VALUE and base in ("habitat", "passability"):
            blank.setdefault(name, []).append(error)
        elif columns.holds_numbers(name) and _is_word(error):
            words.setdefault(name, []).append(error)
        else:
            others.setdefault((error.column, error.mend), []).append(error)

    if absent:
        yield from _for_absent(draft, list(dict.fromkeys(absent)))
    if words:
        yield 'Say what number each of these words stands for, or "" for a blank:'
        yield "values:"
        for name, own in words.items():
            spellings = sorted({fold_word(e.value): str(e.value).strip() for e in own}.values())
            blanks = ", ".join(f"{quoted(word)}: ?" for word in spellings[:_MOST_WORDS])
            yield f"  {name}: {{{blanks}}}  # in {quoted(own[0].column)}"
    if blank or "cost" in absent:
        yield "Rules fill what is blank or unknown:"
        yield "rules:"
        for name, own in blank.items():
            where = f"{count(len(own), 'row')} of {quoted(own[0].column)}"
            yield f"  - {{name: unknown {name}, set: {{{name}: ?}}}}  # {where}"
        if "cost" in absent:
            yield "  - {name: usual cost, set: {cost: ?}}  # or {cost: {per: COLUMN, rate: ?}}"
    for first, *rest in list(others.values())[:_MOST_OTHERS]:
        more = f" The same holds for {count(len(rest), 'more row')}." if rest else ""
        yield f"To mend: {first}{more}"
        if names.get(first.column) == "longitude" and first.problem == "This is out of range.":
            yield "crs: ?  # such as EPSG:32610, if the coordinates are not degrees"
        if names.get(first.column) == "downstream_id" and "unknown_links" in first.mend:
            yield "unknown_links: ?  # mouth or blocked"
    if len(others) > _MOST_OTHERS:
        yield "`fpbrp check` lists the rest."


def _is_word(error: Finding) -> bool:
    if "codes of the preset" in error.problem:
        return True
    return error.problem == "This is not a number." and not read_numeral(error.value or "")


def _for_absent(draft: Draft, absent: list[str]) -> Iterator[str]:
    barriers = draft.of_role("barriers")
    unused = dict.fromkeys(header for file in barriers for header in file.spare)
    yield f"Not found: {', '.join(absent)}. Name them under columns, if the file has them."
    if unused:
        yield f"Other columns: {', '.join(map(quoted, unused))}"
    if "barrier_id" in absent:
        yield "If it has no ids, number its rows:"
        yield "numbered: true"
    if joined := [name for name in absent if name != "barrier_id"]:
        yield f"Or else join a table with the columns barrier_id, {', '.join(joined)}:"
        yield "join: FILE.csv"
    if "downstream_id" in absent:
        yield "For barriers with coordinates, river lines give the links and habitat instead:"
        yield "reaches: FILE.gpkg"
        if not all(file.look.shape or "longitude" in file.bases for file in barriers):
            yield "Then name the longitude and latitude under columns too."


def quoted(text: str) -> str:
    """As one line of YAML, whatever the text holds."""
    return json.dumps(text, ensure_ascii=not text.isprintable())
