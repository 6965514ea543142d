"""Write the study that the choices stand for, and check it as `fpbrp check` does."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from fpbrp.config import columns
from fpbrp.config.study import Preparation, Source
from fpbrp.inventory.check import check_inventory, check_river
from fpbrp.inventory.clean import CleanInventory, River
from fpbrp.inventory.prepare.targets import study_targets
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.inventory.read.reader import read_tables
from fpbrp.inventory.read.source_files import sizes_and_times
from fpbrp.serve.messages import refused
from fpbrp.serve.start.corrections import corrections_file, has_corrections
from fpbrp.serve.start.folder import StudyFolder
from fpbrp.study.checking import check_against_config
from fpbrp.study.definition import make_study
from fpbrp.study.draft.draft_config import DraftConfig
from fpbrp.study.draft.drafting import Draft, make_draft
from fpbrp.util.errors import Finding, InputError

Kept = TypeVar("Kept")
CONFIG, CORRECTIONS = "config.yaml", "corrections.csv"
_CORRECTED = ("barriers", "projects", "join")
_OF_THE_RIVER = ("reaches", "reach_attributes", "outlets")
_HEADING = [
    "Written by `fpbrp start`. To run it: fpbrp run {name}",
    "If you edit this file, the page leaves it alone, and writes another beside it.",
]


@dataclass(eq=False)
class Checked:
    """Each part is there if the check got that far."""

    draft: Draft
    config: Path | None = None
    corrections: Path | None = None
    budgets: list[object] = field(default_factory=list)
    preparation: Preparation = field(default_factory=Preparation)
    tables: list[RawTable] = field(default_factory=list)
    river: River | None = None
    inventory: CleanInventory | None = None
    errors: list[Finding] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)


class Checker:
    """The tables and the river are kept, since most changes touch neither."""

    def __init__(self, folder: StudyFolder) -> None:
        self._folder = folder
        self._kept: dict[str, tuple[str, Any]] = {}

    def check(self) -> Checked:
        checked = Checked(draft := make_draft(self._folder.choices, self._folder.path))
        checked.errors += draft.errors
        if not draft.of_role("barriers"):
            checked.errors.append(Finding("No file holds the barriers.", "Add one."))
        if not draft.targets:
            checked.errors.append(Finding("No species is ticked.", "Tick one to plan for."))
        if not (draft.choices.files or self._folder.has_written(CONFIG)):
            return checked
        name, drafted = self._folder.free_name(CONFIG), self._drafted(draft)
        drafted.given["output"] += name.removeprefix("config").removesuffix(".yaml")
        try:
            self._write_corrections(checked)
            if draft.of_role("barriers"):
                self._check(checked, drafted, self._folder.path / name)
        except InputError as error:
            checked.errors += error.findings
            checked.warnings += error.warnings
        except Exception as error:  # the page must still open, or the cause could not be undone
            checked.errors += map(Finding, refused(error)["problems"])
        text = drafted.text([line.format(name=name) for line in _HEADING])
        checked.config, checked.budgets = (
            self._folder.write(CONFIG, text.encode()),
            drafted.given["budgets"],
        )
        return checked

    def keeping(self, name: str, key: object, make: Callable[[], Kept]) -> Kept:
        """The last result under this name, if its key is the same."""
        if name not in self._kept or self._kept[name][0] != repr(key):
            self._kept[name] = repr(key), make()
        kept: Kept = self._kept[name][1]
        return kept

    def read(self, sources: Iterable[Source]) -> list[RawTable]:
        tables, findings, sources = list[RawTable](), list[Finding](), list(sources)
        for kind in columns.KNOWN:
            if own := [source for source in sources if source.table == kind]:
                try:
                    tables += self.keeping(kind, stamps(own), partial(read_tables, own))
                except InputError as error:
                    findings += error.findings
        if findings:
            raise InputError(findings)
        return tables

    def _drafted(self, draft: Draft) -> DraftConfig:
        has_any = has_corrections(draft.of_role(*_CORRECTED))
        return DraftConfig(draft, self._folder.free_name(CORRECTIONS) if has_any else None)

    def _write_corrections(self, checked: Checked) -> None:
        files = [file for role in _CORRECTED for file in checked.draft.of_role(role)]
        if has_corrections(files) or self._folder.has_written(CORRECTIONS):
            content = corrections_file(files, self.read(file.source for file in files))
            checked.corrections = self._folder.write(CORRECTIONS, content)

    def _check(self, checked: Checked, drafted: DraftConfig, config: Path) -> None:
        study = make_study(drafted.given, config)
        preparation = checked.preparation = study.preparation
        tables = checked.tables = self.read(study.sources)
        key = (
            stamps([source for source in study.sources if source.table in _OF_THE_RIVER]),
            study_targets(tables, preparation),
            (preparation.rivers, preparation.reach_rules, preparation.outlet_points),
            (preparation.habitat_unit, preparation.unknown_links),
        )
        checked.river = self.keeping("river", key, lambda: check_river(tables, preparation))
        checked.inventory = check_inventory(tables, preparation, checked.river)
        checked.warnings += checked.inventory.warnings
        data, warnings = check_against_config(checked.inventory, study.config, "")
        checked.warnings += warnings
        drafted.round_budgets(data.problem.total_cost)


def stamps(sources: Sequence[Source]) -> object:
    """What changes if the sources would be read differently."""
    return [(source, sizes_and_times(source.path)) for source in sources]
