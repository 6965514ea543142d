"""Several funds, each with its own rules, as one limit on a plan.

Paying for a plan is a flow from funds to projects. By the max-flow min-cut theorem (Ford and
Fulkerson 1956) that is possible just if no set of funds is left more to pay than it holds. Each set
is a row, and there are too many to list, so the flow finds those that a plan breaks.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from fpbrp.model import tolerance
from fpbrp.model.problem import Bools, Floats, Ints
from fpbrp.model.task import Limit, Measure

FUNDS = "funds"
_DUST = 1e-14  # of a cost or an amount: the rounding in a payment
_NO_WAY = -1


@dataclass(frozen=True, eq=False, kw_only=True)
class Funds(Limit):
    """Its own row is that of all the funds together."""

    amounts: Floats
    shares: Floats  # the most of each project's cost that each fund may pay; funds × projects

    @staticmethod
    def of(spending: Measure, amounts: Floats, shares: Floats) -> "Funds":
        total = math.fsum(amounts.tolist())
        return Funds(FUNDS, spending, total, spending=True, amounts=amounts, shares=shares)

    @property
    def cost(self) -> Floats:
        return self.measure.per_project

    @cached_property
    def forbids(self) -> Bools:
        """The projects that no mix of funds can pay for, even with no other project."""
        most = np.minimum(self.shares * self.cost, self.amounts[:, None]).sum(axis=0)
        return np.asarray(most < tolerance.lenient(self.cost, 2 * tolerance.AMOUNT))

    def first_rows(self) -> list[Limit]:
        ban = replace(self.measure, per_project=self.forbids.astype(np.float64))
        bans = [Limit(FUNDS, ban, 0.0)] if self.forbids.any() else []
        return [Limit(FUNDS, self.measure, self.most), *bans]

    def broken(self, plan: Ints, accessible: Floats) -> Bools:
        return np.array([bool(self.cuts(plan))])

    def cuts(self, plan: Ints, built: Floats | None = None) -> list[Limit]:
        built = np.ones(len(plan)) if built is None else built
        flow = _Flow(self.amounts, self.shares[:, plan], self.cost[plan] * built)
        if not flow.unpaid.any():
            return []
        # The funds that could pay more if they had it. Apart, their groups give tighter rows.
        short = flow.next_payers()[:-1] != _NO_WAY
        groups = _sharing(self.shares[:, plan[self._left_to(short)[plan] > 0]] > 0, short)
        return [
            row
            for row in map(self._row, groups)
            if row.measure.lenient().per_project[plan] @ built > row.most
        ]

    def payments(self, plan: Ints) -> Floats:
        """Funds × the plan's projects. Each fund in turn pays as much as it can."""
        return _Flow(self.amounts, self.shares[:, plan], self.cost[plan]).paid[:-1]

    def _left_to(self, funds: Bools) -> Floats:
        """The share of each cost that the other funds cannot pay. So that 80% and 20% leave none,
        it is rounded."""
        return np.asarray((1 - ~funds @ self.shares).round(14).clip(0))

    def _row(self, funds: Bools) -> Limit:
        measure = replace(self.measure, per_project=self._left_to(funds) * self.cost)
        return Limit(FUNDS, measure, math.fsum(self.amounts[funds].tolist()))


def _sharing(may_pay: Bools, funds: Bools) -> list[Bools]:
    """These funds, in groups that share no project."""
    may_pay = may_pay & funds[:, None]
    linked = (may_pay.astype(np.float64) @ may_pay.T > 0) | np.diag(funds)
    for _ in range(len(funds).bit_length()):
        linked = linked @ linked
    return list(np.unique(linked[funds], axis=0)) or [funds]


class _Flow:
    """A maximum flow, by shortest augmenting paths (Edmonds and Karp 1972). SciPy's takes only
    32-bit whole numbers. Along a path, each fund takes over payments from the next, and the last
    of them from a fund that stands for what is unpaid."""

    def __init__(self, amounts: Floats, shares: Floats, cost: Floats) -> None:
        self._most, self._dust = shares * cost, _DUST * cost
        self.paid = np.vstack([np.zeros(shares.shape), cost])
        for fund, amount in enumerate(amounts.tolist()):
            left = amount
            while left > _DUST * amount and len(path := self._path(fund)) > 1:
                left -= self._pay(path, left)

    @property
    def unpaid(self) -> Bools:
        return np.asarray(self.paid[-1] > self._dust)

    def next_payers(self) -> Ints:
        """For each fund, the next on a shortest path to what is unpaid; or `_NO_WAY`."""
        has_room, pays = self._most - self.paid[:-1] > self._dust, self.paid > self._dust
        after = np.append(np.full(len(has_room), _NO_WAY), len(has_room))
        reached = [len(has_room)]
        for fund in reached:
            new = np.flatnonzero((after[:-1] == _NO_WAY) & (has_room & pays[fund]).any(axis=1))
            after[new] = fund
            reached += new.tolist()
        return after

    def _path(self, fund: int) -> list[int]:
        after, path = self.next_payers(), [fund]
        while after[path[-1]] not in (_NO_WAY, path[-1]):
            path.append(int(after[path[-1]]))
        return path

    def _pay(self, path: list[int], most: float) -> float:
        paid, steps = self.paid, list(pairwise(path))
        rooms = [np.minimum(self._most[one] - paid[one], paid[other]) for one, other in steps]
        rooms = [np.where(room > self._dust, room, 0.0) for room in rooms]
        amount = min(most, *(float(room.sum()) for room in rooms))
        for (one, other), room in zip(steps, rooms, strict=True):
            if amount < room.sum():  # project by project, so that few payments are split
                room = np.minimum(room, (amount - (room.cumsum() - room)).clip(0))
            paid[one] += room
            paid[other] -= room
        return amount
