"""A draft as a config, with a comment beside each guess."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fpbrp.config import columns
from fpbrp.config.dump import Comments, commented_yaml
from fpbrp.inventory.prepare import naming
from fpbrp.inventory.prepare.targets import DEFAULT_TARGET
from fpbrp.study.draft.advice import quoted
from fpbrp.study.draft.choices import Fill
from fpbrp.study.draft.draft_file import DraftFile, as_number
from fpbrp.study.draft.drafting import Draft
from fpbrp.util.amounts import short
from fpbrp.util.numerals import read_numeral

_PERCENTS = (1, 5, 10, 25, 50)  # of the cost of fixing everything
_COMMENTS: Comments = {
    ("budgets",): "sums, as 5M; or shares of the cost of fixing everything, as 10%",
    ("priorities",): "also write one ranked list of projects",
    ("resident",): "these never go to sea",
    ("inventory", "rules"): "each fills only what is still blank",
    ("inventory", "species"): "habitat counts for a species only where it is listed",
}


class DraftConfig:
    """`corrections` is a file of those that the user has made in the page."""

    def __init__(self, draft: Draft, corrections: str | None = None) -> None:
        self._draft, self._comments = draft, dict(_COMMENTS)
        choices = draft.choices
        currency = draft.guessed_currency if choices.currency is None else choices.currency
        if choices.currency is None:
            self._comments["units", "cost"] = "guessed: by the name of the column"
        shares = [0, *(f"{percent}%" for percent in _PERCENTS)]
        self.given = _filled(
            title=draft.title,
            output="results",
            inventory=self._inventory(corrections),
            targets=self._targets(),
            resident=[name for name in choices.resident if name in draft.targets],
            budgets=list(map(as_number, choices.budgets)) if choices.budgets else shares,
            priorities=True,
            units=_filled(habitat=choices.habitat_unit, cost=currency),
        )

    def round_budgets(self, total_cost: float) -> None:
        """Round sums in place of the usual shares, which come to sums of many digits."""
        if total_cost and not self._draft.choices.budgets:
            sums = (float(f"{percent / 100 * total_cost:.2g}") for percent in _PERCENTS)
            self.given["budgets"] = [0, *(as_number(short(each).replace(",", "")) for each in sums)]

    def text(self, heading: Sequence[str], advice: Sequence[str] = ()) -> str:
        """`advice` ends the inventory's section, as comments that can be switched on."""
        unused = [
            f"Not used: {quoted(file.chosen.name)}"
            + (f" (guessed: {file.guesses['role',]})" if ("role",) in file.guesses else "")
            for file in self._draft.of_role("unused")
        ]
        return commented_yaml(self.given, self._comments, heading, inventory=[*unused, *advice])

    def _inventory(self, corrections: str | None) -> dict[str, Any]:
        draft, choices = self._draft, self._draft.choices
        further: dict[str, list[Any]] = {
            "outlets": [
                point.model_dump() for point in choices.outlets if draft.of_role("reaches")
            ],
            "corrections": [corrections] if corrections else [],
        }
        inventory: dict[str, Any] = {}
        is_alone = len(draft.of_role(*columns.KNOWN)) == 1 and not corrections
        is_alone = is_alone and not any(file.chosen.sheet for file in draft.of_role("barriers"))
        for role in columns.KNOWN:
            files, more = draft.of_role(role), further.get(role, [])
            if role == "barriers" and files and is_alone:  # so its settings need no `path`
                inventory |= {role: files[0].chosen.path} | files[0].settings
                self._comment(files[0], ("inventory",), role)
            elif len(files) + len(more) == 1:
                inventory[role] = [*(self._entry(f, ("inventory", role)) for f in files), *more][0]
            elif files or more:
                entries = (self._entry(f, ("inventory", role, i)) for i, f in enumerate(files))
                inventory[role] = [*entries, *more]
        rivers = _filled(
            snap_tolerance=choices.snap_tolerance, join_tolerance=choices.join_tolerance
        )
        species = _filled(column=choices.species_column, blank=choices.species_blank)
        has_river = bool(draft.of_role("reaches"))
        return inventory | _filled(
            rivers=rivers if has_river else None,
            species=species if choices.species_column else None,
            habitat_is=None if has_river else choices.habitat_is,
            unknown_links=choices.unknown_links,
            repeats=choices.repeats,
            rules=list(_rules(choices.fills)),
        )

    def _entry(self, file: DraftFile, place: tuple[str | int, ...]) -> str | dict[str, Any]:
        self._comment(file, place, *(["path"] if file.settings else []))
        return {"path": file.chosen.path} | file.settings if file.settings else file.chosen.path

    def _comment(self, file: DraftFile, place: tuple[str | int, ...], *of_path: str) -> None:
        for key, reason in file.guesses.items():
            self._comments[*place, *(of_path if key == ("role",) else key)] = f"guessed: {reason}"

    def _targets(self) -> list[str] | None:
        draft, choices = self._draft, self._draft.choices
        strays = [
            header
            for file in draft.of_role("barriers", "projects", "join", "reaches")
            if not file.look.table.reading.optipass
            for name, header in naming.target_columns(file.table).items()
            if naming.looks_like_attribute(columns.split(name)[1])
        ]
        if strays:
            made_of = ", ".join(map(quoted, strays))
            self._comments["targets",] = f"so that no species is made of {made_of}"
        is_said = choices.species_column or choices.species_added or choices.species_left_out
        return (draft.targets or [DEFAULT_TARGET]) if strays or is_said else None


def _rules(fills: Sequence[Fill]) -> Iterator[Mapping[str, object]]:
    """Those for a kind of barrier come first, since the first rule that applies wins."""
    for fill in sorted(fills, key=lambda fill: fill.by is None):
        amount = as_number(fill.amount) if read_numeral(fill.amount) else {"formula": fill.amount}
        name = f"{fill.column} of {fill.word or 'a blank'}" if fill.by else f"missing {fill.column}"
        when = {fill.by: fill.word} if fill.by else None
        yield _filled(name=f"your figure for {name}", when=when, set={fill.column: amount})


def _filled(**keys: Any) -> dict[str, Any]:
    return {name: value for name, value in keys.items() if value not in (None, "", [], {})}
