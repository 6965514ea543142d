"""From the user's files and choices to a draft: every table with its role and its columns."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from fpbrp.config.sources import resolve
from fpbrp.config.study import Source
from fpbrp.inventory.prepare.net_habitat import listed_names
from fpbrp.inventory.prepare.targets import DEFAULT_TARGET
from fpbrp.inventory.read.reader import list_sheets
from fpbrp.study.draft import column_guesses
from fpbrp.study.draft.choices import Choices, FileChoices
from fpbrp.study.draft.draft_file import DraftFile
from fpbrp.study.draft.first_look import FirstLook, first_look
from fpbrp.study.draft.roles import guess_roles
from fpbrp.study.draft.usual_names import has_word
from fpbrp.util import sizes
from fpbrp.util.errors import Finding, InputError
from fpbrp.util.text import fold

_CURRENCIES = ("USD", "CAD", "EUR", "GBP", "AUD", "NZD")


@dataclass(frozen=True, eq=False)
class Draft:
    choices: Choices
    files: list[DraftFile]  # those that could be read
    unread: list[tuple[FileChoices, tuple[Finding, ...]]]

    def of_role(self, *roles: str) -> list[DraftFile]:
        return [file for file in self.files if file.role in roles]

    @property
    def errors(self) -> list[Finding]:
        """A file that cannot be read may hold barriers, so the study waits for it."""
        return [f for chosen, findings in self.unread for f in findings if chosen.role != "unused"]

    @property
    def title(self) -> str:
        paths = [file.chosen.path for file in [*self.of_role("barriers"), *self.files]]
        return self.choices.title or (Path(paths[0]).stem if paths else "My study")

    @cached_property
    def endings(self) -> list[str]:
        used = self.of_role("barriers", "projects", "join", "reaches", "reach_attributes")
        return list(dict.fromkeys(ending for file in used for ending in file.endings))

    @cached_property
    def species_list(self) -> str | None:
        """The column that lists species: the one chosen, or else one that seems to."""
        seeming = (
            header
            for file in self.of_role("barriers", "join")
            for header in file.spare
            if has_word(header, "species|spp|fish use")
            and len(file.look.values(header))
            and not file.look.numbers(header)
        )
        return self.choices.species_column or next(seeming, None)

    @cached_property
    def listed_species(self) -> list[str]:
        """The names in that column, the commonest first."""
        counts, spellings = Counter[str](), dict[str, str]()
        for file in self.of_role("barriers", "join"):
            if self.species_list in file.look.headers:
                for cell, rows in file.look.values(self.species_list).value_counts().items():
                    for name in listed_names(cell):
                        counts[spellings.setdefault(fold(name), name)] += rows
        return [name for name, _ in counts.most_common(sizes.TARGETS)]

    @cached_property
    def species(self) -> list[str]:
        """All that the study could plan for."""
        listed = self.listed_species if self.choices.species_column else []
        names = [*self.choices.species_added, *listed, *self.endings]
        return list({fold(name): name for name in names[::-1]}.values())[::-1] or [DEFAULT_TARGET]

    @property
    def targets(self) -> list[str]:
        return [name for name in self.species if name not in self.choices.species_left_out]

    @property
    def guessed_currency(self) -> str | None:
        headers = [file.found.get("cost", "") for file in self.of_role("barriers", "join")]
        return next((c for c in _CURRENCIES for h in headers if has_word(h, c.lower())), None)


def tables_in(path: str, folder: Path) -> list[FileChoices]:
    """One for each sheet or layer of a file."""
    sheets = list_sheets(Source("barriers", path, str(resolve(path, folder))))
    if len(sheets) < 2:
        return [FileChoices(path=path)]
    return [FileChoices(path=path, sheet=sheet) for sheet in sheets]


def make_draft(choices: Choices, folder: Path) -> Draft:
    """`folder` is the config's."""
    looks, unread = [], []
    for chosen in choices.files:
        try:
            looks.append((chosen, first_look(chosen, folder)))
        except InputError as error:
            unread.append((chosen, error.findings))
    looks = list(_with_headers_settled(looks, folder))
    files = []
    for (chosen, look), (role, reason) in zip(looks, guess_roles(looks), strict=True):
        files.append(DraftFile(chosen, look, role))
        if reason:
            files[-1].guesses["role",] = reason
    draft = Draft(choices, files, unread)
    _guess_columns(draft)
    return draft


def _with_headers_settled(
    looks: list[tuple[FileChoices, FirstLook]], folder: Path
) -> Iterator[tuple[FileChoices, FirstLook]]:
    for chosen, look in looks:
        others = (other for _, other in looks if other is not look)
        if chosen.header_row is None and look.has_data_for_header(others):
            with suppress(InputError):  # then it has a header after all
                look = first_look(chosen.model_copy(update={"header_row": "none"}), folder)
        yield chosen, look


def _guess_columns(draft: Draft) -> None:
    barriers, rivers = draft.of_role("barriers"), draft.of_role("reaches")
    pointing = [file.look for file in draft.of_role("join", "projects", "corrections")]
    for file in barriers:
        column_guesses.guess_barriers(file, pointing, needs_position=bool(rivers))
    for file in draft.of_role("join"):
        column_guesses.guess_join(file, barriers)
    for file in draft.of_role("projects"):
        column_guesses.guess_projects(file, barriers)
    for file in rivers:
        column_guesses.guess_reaches(file)
    for file in draft.of_role("reach_attributes"):
        if "reach_id" not in file.bases:
            column_guesses.guess_key(file, rivers)
    for file in draft.of_role("outlets"):
        column_guesses.guess_outlets(file)
    for file in draft.of_role("barriers", "join", "projects"):
        column_guesses.guess_units(file)
