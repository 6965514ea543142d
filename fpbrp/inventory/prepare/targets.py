"""The study's targets, where they come from, and column endings that may be none."""

from collections.abc import Iterator, Sequence

from fpbrp.config import columns
from fpbrp.config.study import Preparation
from fpbrp.inventory.prepare import naming
from fpbrp.inventory.prepare.net_habitat import listed_names
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.util import sizes
from fpbrp.util.errors import Finding
from fpbrp.util.text import fold

DEFAULT_TARGET = "fish"
_MEND = "List the species under 'targets', or map the column under inventory.columns."


def study_targets(tables: Sequence[RawTable], preparation: Preparation) -> tuple[str, ...]:
    targets = preparation.targets or list(naming.find_targets(tables, _filled(preparation)))
    if preparation.species and not preparation.targets:
        names, wanted = list(preparation.species.names), preparation.species.column
        for table in tables if not (names or targets) else ():
            for header in (h for h in table.cells if fold(h) == fold(wanted)):
                names += sorted({n for c in table.cells[header].unique() for n in listed_names(c)})
        targets = list({fold(name): name for name in [*targets, *names]}.values())
    sizes.check_limit(len(targets), sizes.TARGETS, "targets", "List those to use under 'targets'.")
    return tuple(targets) or (DEFAULT_TARGET,)


def target_origins(
    tables: Sequence[RawTable], preparation: Preparation, targets: Sequence[str]
) -> tuple[str, ...]:
    """For each target, the columns and settings that name it."""
    found = [pair for table in tables for pair in naming.target_columns(table).items()]
    found += [(name, f"{name} in the rules") for name in _filled(preparation)]
    origins = []
    for target in targets:
        own = [header for name, header in found if columns.split(name)[1] == fold(target)]
        if preparation.species:
            own.append(f"the list in {preparation.species.column}")
        origins.append(", ".join(dict.fromkeys(own)) or "the columns with no ending")
    return tuple(origins)


def stray_target_warnings(
    tables: Sequence[RawTable], preparation: Preparation
) -> Iterator[Finding]:
    """Endings taken for targets that the config never names, and that may be no species."""
    if preparation.targets:
        return
    rivers, species = preparation.rivers, preparation.species
    named = {columns.split(name)[1] for name in _filled(preparation)}
    named |= set(map(fold, [*rivers.suitability, *rivers.limits]))
    named |= set(map(fold, species.names if species else ()))
    found: dict[str, list[tuple[str, str, str]]] = {}
    for table in tables:
        for name, header in naming.target_columns(table).items():
            base, ending = columns.split(name)
            found.setdefault(ending, []).append((base, header, table.source.name))
            if name in table.source.columns or name in table.source.aliases:
                named.add(ending)
    lone = []
    for ending, own in found.items():
        _, header, file = own[0]
        if ending in named:
            continue
        if naming.looks_like_attribute(ending):
            problem = f"'{ending}' is taken for a species, but looks like a unit or an attribute."
            yield Finding(problem, _MEND, file, column=header)
        elif len({base for base, _, _ in own}) == 1:
            lone.append(f"'{ending}' ({header})")
    if lone:
        yield Finding(f"Taken for a species from one column alone: {', '.join(lone)}.", _MEND)


def _filled(preparation: Preparation) -> list[str]:
    rules = [*preparation.rules, *preparation.reach_rules]
    filled = [column for rule in rules for column in (*rule.set, *rule.project)]
    return list(filter(names_target, filled))


def names_target(column: str) -> bool:
    """Of a column that a rule fills: `habitat_eel` does, but `habitat_per_cost` is a new column."""
    ending = columns.split(column)[1]
    is_derived = {"per", "ratio", "share"} & set(ending.split("_"))
    return bool(ending) and not (is_derived or naming.looks_like_attribute(ending))
