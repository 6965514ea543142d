"""How the barriers of two studies differ, and so why a project enters or leaves a plan."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from fpbrp.config.weights import EffectsByName
from fpbrp.inventory.clean import AS_FUNDED, added_habitat
from fpbrp.model import evaluation, topology
from fpbrp.model.problem import BARRED, FREE, MOUTH, REQUIRED, Floats
from fpbrp.network.baseline import without_work
from fpbrp.network.build import Network
from fpbrp.network.movement import unrecorded_above
from fpbrp.questions.effects import with_effects
from fpbrp.questions.study_data import StudyData
from fpbrp.util.amounts import figure

_FORCED = {BARRED: "out", FREE: "free", REQUIRED: "in"}
_ABSENT, _NONE = "absent", "none"


@dataclass(frozen=True)
class Difference:
    what: str
    before: str
    after: str


class Facts:
    """One study's barriers and projects as text, to ten digits, so that rounding is no change."""

    def __init__(self, network: Network, targets: Sequence[str], effects: EffectsByName) -> None:
        """The targets and the effects are those of both studies."""
        self.network, self._targets, self._effects = network, targets, effects
        self._columns = [network.targets.index(target) for target in targets]
        self.ids = pd.Index(network.barriers["barrier_id"])

    @cached_property
    def barriers(self) -> pd.DataFrame:
        """As the inventory has them, whatever the study area."""
        network = self.network
        below = np.append(self.ids.to_numpy(), _NONE)[network.problem.downstream]
        columns = {"barrier below": below, **self._texts("passability", network.real_passability())}
        for name, column in (("habitat", "net_habitat"), ("quality", "quality")):
            columns |= self._texts(name, network.habitat_by_target(column))
        columns |= self._texts("unrecorded barriers", unrecorded_above(network))
        return pd.DataFrame(columns, index=self.ids)

    @cached_property
    def projects(self) -> pd.DataFrame:
        problem = self.network.problem
        columns = {"cost": list(map(figure, problem.cost.tolist()))}
        columns |= self._texts("passability after", problem.post_passability)
        added = added_habitat(self.network.projects, self.network.targets)
        columns |= self._texts("added habitat", added)
        effects = with_effects(StudyData.of(self.network), self._effects).effects
        columns |= {f"effect {n}": list(map(figure, each.tolist())) for n, each in effects.items()}
        key = pd.MultiIndex.from_frame(self.network.projects[["barrier_id", "project_id"]])
        return pd.DataFrame(columns, index=key)

    @cached_property
    def offers(self) -> pd.Series:
        """By barrier, all that its projects say."""
        texts = self.projects.index.get_level_values("project_id") + " for " + self.projects["cost"]
        for column in self.projects.columns[1:]:
            texts += f", {column} " + self.projects[column]
        return texts.sort_values().groupby(level="barrier_id").agg("; ".join)

    @cached_property
    def built(self) -> pd.Series:
        """By barrier, its latest work."""
        last = self.network.built.drop_duplicates("barrier_id", keep="last").set_index("barrier_id")
        return last["project_id"] + " in " + last["year"].astype("str")

    @cached_property
    def funded(self) -> set[str]:
        changes = self.network.changes
        return set(changes["barrier_id"][changes["how"] == AS_FUNDED])

    def forced(self, barrier: str, project: str) -> str:
        if barrier in self.funded:
            return "funded"
        if (barrier, project) not in self.projects.index:
            return _FORCED[FREE]
        return _FORCED[self.network.problem.force[self.projects.index.get_loc((barrier, project))]]

    def _texts(self, name: str, values: Floats) -> dict[str, list[str]]:
        names = [f"{name} of {t}" for t in self._targets] if self._targets[1:] else [name]
        columns = values[:, self._columns].T.tolist()
        return {n: list(map(figure, each)) for n, each in zip(names, columns, strict=False)}


class RiverChanges:
    def __init__(
        self, before: Network, after: Network, effects: EffectsByName, is_other_scope: bool
    ) -> None:
        self.targets = [target for target in after.targets if target in before.targets]
        self.a, self.b = (Facts(network, self.targets, effects) for network in (before, after))
        self._is_other_scope = is_other_scope

    def reason(self, barrier: str, project: str) -> tuple[str, list[Difference]] | None:
        """The first that holds of those that the inventories show."""
        a, b, key = self.a, self.b, (barrier, project)
        if (built := [side.built.get(barrier, "no") for side in (a, b)])[0] != built[1]:
            return "built", [Difference("built", *built)]
        offered = [key in side.projects.index for side in (a, b)]
        if not all(offered) and not self._is_withheld(barrier, b if offered[0] else a):
            states = ("present" if is_offered else _ABSENT for is_offered in offered)
            return "removed" if offered[0] else "new", [Difference("project", *states)]
        own = list(self._of_barrier(barrier))
        if all(offered):
            own = [*_differences(a.projects.loc[key], b.projects.loc[key]), *own]
        if data := [difference for difference in own if difference.what != "barrier below"]:
            return "own_data", data
        if river := own or self._of_neighbour(barrier):
            return "river", river
        if (forced := [side.forced(*key) for side in (a, b)])[0] != forced[1]:
            return "settings", [Difference("force", *forced)]
        return None

    def habitat_today(self) -> pd.DataFrame:
        """By target: its habitat in each study, and the parts of the change."""
        before, after = self.a.network, self.b.network
        key = ["barrier_id", "project_id"]
        is_old = pd.MultiIndex.from_frame(after.built[key]).isin(before.built[key].to_numpy())
        unbuilt = without_work(after.problem, after.barriers, after.targets, after.built[~is_old])
        figures = {
            "before": pd.Series(before.accessible_today, before.targets),
            "unbuilt": pd.Series(
                evaluation.accessible(unbuilt, evaluation.NO_PROJECTS), after.targets
            ),
            "after": pd.Series(after.accessible_today, after.targets),
        }
        table = pd.DataFrame(figures).loc[self.targets]
        return table.assign(
            building=table["after"] - table["unbuilt"], new_data=table["unbuilt"] - table["before"]
        )

    def _is_withheld(self, barrier: str, side: Facts) -> bool:
        """Whether it is a setting that takes all of a barrier's projects off offer."""
        is_bare = barrier in side.ids and barrier not in side.offers.index
        return is_bare and (self._is_other_scope or barrier in side.funded)

    def _of_barrier(self, barrier: str) -> Iterator[Difference]:
        a, b = self.a, self.b
        is_funded_once = (barrier in a.funded) != (barrier in b.funded)
        for difference in _differences(a.barriers.loc[barrier], b.barriers.loc[barrier]):
            if not (is_funded_once and difference.what.startswith("passability")):
                yield difference

    @cached_property
    def _changed(self) -> pd.Index:
        """The barriers that are in one study only, or differ in anything."""
        ids = self.a.ids.union(self.b.ids)
        before, after = (side.barriers.reindex(ids) for side in (self.a, self.b))
        differs = (before != after).any(axis=1)
        before, after = (side.offers.reindex(ids) for side in (self.a, self.b))
        # Another study area takes all of a barrier's projects, and changes nothing in the river.
        by_scope = (before.isna() | after.isna()) & self._is_other_scope
        return ids[differs | ((before.fillna("") != after.fillna("")) & ~by_scope)]

    @cached_property
    def _neighbours(self) -> list[tuple[str, pd.Series]]:
        """For each side and study: by barrier, a changed barrier on that side of it."""
        found = []
        for facts in (self.b, self.a):
            below, changed = facts.network.problem.downstream, facts.ids.isin(self._changed)
            above = np.full(len(below), MOUTH)
            for barrier in np.flatnonzero(changed).tolist():  # the lowest first
                lower = below[barrier]
                while lower != MOUTH and above[lower] == MOUTH:
                    above[lower], lower = barrier, below[lower]
            for side, at in (("below", topology.nearest_below(below, changed)), ("above", above)):
                known = at != MOUTH
                found.append((side, pd.Series(facts.ids[at[known]], facts.ids[known])))
        return found

    def _of_neighbour(self, barrier: str) -> list[Difference]:
        for side, neighbours in self._neighbours:
            if barrier in neighbours.index:
                other = neighbours[barrier]
                return [
                    Difference(f"{other} {side}: {found.what}", found.before, found.after)
                    for found in self._all_of(other)
                ]
        return []

    def _all_of(self, barrier: str) -> list[Difference]:
        sides = (self.a, self.b)
        if not all(present := [barrier in side.ids for side in sides]):
            return [Difference("barrier", *("present" if p else _ABSENT for p in present))]
        offers = Difference("projects", *(side.offers.get(barrier, _NONE) for side in sides))
        return list(_differences(*(side.barriers.loc[barrier] for side in sides))) or [offers]


def _differences(before: pd.Series, after: pd.Series) -> Iterator[Difference]:
    for what, old, new in zip(before.index, before, after, strict=True):
        if old != new:
            yield Difference(what, old, new)
