"""Habitat that is cumulative, or that counts for only some species."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from fpbrp.config.inventory_settings import Species
from fpbrp.inventory.clean import by_target
from fpbrp.inventory.compare import cumulative_habitat
from fpbrp.inventory.compare.cumulative_habitat import ROUNDED, Totals
from fpbrp.inventory.compare.step import compare_sources
from fpbrp.inventory.ids import among
from fpbrp.inventory.prepare.conditions import named_column
from fpbrp.inventory.prepare.presets import cumulative_rows
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.validate import links
from fpbrp.model.problem import MOUTH, Bools, Floats
from fpbrp.util.errors import Finding, suggestion
from fpbrp.util.text import fold, fold_word


def make_net(barriers: Sheet, declared: bool) -> None:
    """`declared` is whether the config says that habitat is cumulative. A preset may know it."""
    changed = False
    for column, own, above in _own_and_above(barriers):
        cumulative = cumulative_rows(barriers, column, declared)
        if not cumulative.any():
            _warn_if_cumulative(barriers, column, own, above)
        above = above * cumulative
        changed |= bool(above.any())
        barriers.error(
            above - own > ROUNDED * own,
            column,
            "This is less than the habitat of the next barriers up, so it is not cumulative.",
            "Correct it or their links, or take out 'habitat_is: cumulative'.",
        )
        net = np.maximum(own - above, 0)
        barriers.change(above > 0, column, net[above > 0], "cumulative made net")
    if declared and not changed:
        problem = "'habitat_is: cumulative' changes nothing: the habitat is net already."
        barriers.change_log.warnings.append(Finding(problem, "Take it out."))


def compare_totals(barriers: Sheet, dropped: Bools, declared: bool) -> None:
    """Before rows are dropped, since their totals too can show habitat that counts twice."""
    cells = barriers.cells
    if not {"barrier_id", "downstream_id"} <= set(cells):
        return
    if not (dropped.any() or barriers.corrected["downstream_id"].any()):
        return
    totals = {
        name: np.where(cumulative, habitat, np.nan)
        for name, habitat in _habitat_columns(barriers)
        if (cumulative := cumulative_rows(barriers, name, declared)).any()
    }
    if not totals:
        return
    ids = cells["barrier_id"]
    gone = dropped & ~among(ids, ids[~dropped])
    ids = ids.mask(dropped & ~gone)
    first = links.rows_of(ids, ids) == np.arange(len(ids))  # a repeated row counts once
    below = np.where(first, links.rows_of(cells["downstream_id"], ids), MOUTH)
    if links.find_loops(below):
        return  # an error of its own
    for name, total in totals.items():
        compare_sources(
            Totals(barriers, name, total, below, gone),
            [cumulative_habitat.dropped_totals, cumulative_habitat.corrected_links],
        )


def _warn_if_cumulative(barriers: Sheet, column: str, own: Floats, above: Floats) -> None:
    if barriers.habitat_is["net"][column].any():
        return  # the preset knows it to be net
    own, above = own[above > 0], above[above > 0]
    covered = own >= above * (1 - ROUNDED)
    if len(own) >= 3 and covered.mean() >= 0.9 and (own > above).mean() >= 0.5:
        barriers.change_log.warnings.append(
            Finding(
                f"This looks cumulative: {covered.sum():,} of the {len(own):,} barriers with"
                " others above them have at least the habitat of the next ones together.",
                "If so, set 'habitat_is: cumulative' under inventory, or it counts many times.",
                barriers.tables[0].source.name,
                column=barriers.headers[0].get(column, column),
            )
        )


def _own_and_above(barriers: Sheet) -> list[tuple[str, Floats, Floats]]:
    """For each habitat column: each barrier's, and the sum of the next barriers up."""
    below = links.rows_of(barriers.cells["downstream_id"], barriers.cells["barrier_id"])
    return [
        (name, own, np.bincount(below + 1, own, len(barriers) + 1)[1:].astype(np.float64))
        for name, own in _habitat_columns(barriers)
    ]


def _habitat_columns(barriers: Sheet) -> Iterator[tuple[str, Floats]]:
    cells, endings = barriers.cells, tuple(barriers.endings)
    names = [f"habitat_{ending}" for ending in endings]
    names = names if any(name in cells for name in names) else ["habitat"]
    return zip(names, by_target(cells, "habitat", endings, np.nan).T, strict=False)


def listed_names(cell: str) -> list[str]:
    return [name for name in map(str.strip, re.split(r"[,;|/\n]", cell)) if name]


def _names_of(species: Species, target: str) -> set[str]:
    given = {fold(name): names for name, names in species.names.items()}
    own = given.get(fold(target), [target, target.replace("_", " ")])
    return set(map(fold_word, [own] if isinstance(own, str) else own))


def left_off_list(barriers: Sheet, species: Species, target: str) -> Bools:
    """The rows that list some species, but not this one."""
    if (column := barriers.find(species.column)) is None:
        return np.zeros(len(barriers), dtype=bool)
    names = _names_of(species, target)
    codes, cells = pd.factorize(barriers.cells[column].astype("str"))
    absent = [not names & set(map(fold_word, listed_names(cell))) for cell in cells]
    return np.asarray(np.array([*absent, False])[codes])


def limit_to_species(barriers: Sheet, species: Species | None, targets: Sequence[str]) -> Bools:
    """A target's habitat becomes 0 where the cell does not list it. Gives where that is, as
    barriers × targets."""
    unlisted = np.zeros((len(barriers), len(targets)), dtype=bool)
    if not species or (column := named_column(barriers, species.column, "'species'")) is None:
        return unlisted
    codes, cells = pd.factorize(barriers.cells[column].astype("str"))
    lists = [set(map(fold_word, listed_names(cell))) for cell in cells] + [set()]
    blank = np.array([not names for names in lists])[codes]
    if species.blank is None:
        mend = "List them, or set 'blank' under 'species' to all or none."
        barriers.error(blank, column, "No species is listed.", mend)
    for stranger in set(map(fold, species.names)) - set(map(fold, targets)):
        mend = f"{suggestion(stranger, targets)}The targets are {', '.join(targets)}."
        barriers.change_log.errors.append(Finding(f"'species' names '{stranger}'.", mend))
    seen, used = set[str]().union(*lists), set[str]()
    for t, target in enumerate(targets):
        names = _names_of(species, target)
        used |= names
        if not names & seen:
            mend = f"{suggestion(min(names, default=''), seen)}Give its name under species.names."
            problem = f"The target '{target}' is never listed."
            barriers.change_log.errors.append(Finding(problem, mend, column=column))
        absent = ~np.array([bool(names & listed) for listed in lists])[codes]
        absent &= ~(blank & (species.blank == "all"))
        barriers.change(absent, f"habitat_{fold(target)}", 0.0, f"{target} is not listed")
        unlisted[:, t] = absent
    for name in sorted(seen - used):
        where = np.array([name in listed for listed in lists])[codes]
        barriers.warn(where, column, f"'{name}', which is no target, is listed")
    return unlisted
