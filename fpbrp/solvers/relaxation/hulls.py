"""The Lagrangian subproblem on a `Tree`, by dynamic programming over upper convex hulls.

For one target, a plan for the branch above a barrier matters to the rest through two numbers: A,
the habitat in reach, and V, its value inside less its projects' charges. With a pull x from
outside it is worth V + xA, so only the upper convex hull of the points (A, V) is kept, over the
range that x can take. The pull is the habitat that reaches the place, for a resident target, or the
share of fish that do, for a sea-run one. The rest of the basin is a hull of points (x, U) too.

With several targets, each project's charge is split among them and each is solved alone, which is
a Lagrangian decomposition (Guignard and Kim 1987). Any split gives a true bound. It is improved by
min-marginal averaging (Lange and Swoboda 2021).

A hull is a run (start, end) of rows in `pool`, by rising first coordinate.
"""

import numpy as np

from fpbrp.model.problem import Bools, Floats, Ints
from fpbrp.solvers.relaxation.compiled import kernel

FULL = -1  # the pool is too small
_EMPTY, _SEA = 0, 1  # the rows that hold the points (0, 0) and (1, 0)
_TOP, _FOOT, _OUTSIDE, _BEHIND = 0, 2, 4, 6  # in `runs`: inside and outside, on each side of a node
# In `ranges`, the least and the most of: x at a node's foot, A at its top, its passability, and A
# at its foot. A at the top lacks what the node's own option adds.
_PULL, _REACH, _PASSES, _PAST = 0, 2, 4, 6
_SOLVE, _AVERAGE, _DECIDE = 0, 1, 2


@kernel()
def _push(pool: Floats, start: int, end: int, a: float, v: float) -> int:
    """One step of Andrew's (1979) monotone chain."""
    if end > start and a <= pool[end - 1, 0]:
        if v <= pool[end - 1, 1]:
            return end
        end -= 1
    while end - start > 1:
        a1, v1 = pool[end - 1, 0], pool[end - 1, 1]
        if (v1 - pool[end - 2, 1]) * (a - a1) > (v - v1) * (a1 - pool[end - 2, 0]):
            break
        end -= 1
    pool[end, 0], pool[end, 1] = a, v
    return end + 1


@kernel()
def _rises(pool: Floats, i: int, x: float) -> bool:
    """Whether point i + 1 is worth at least what point i is."""
    return bool(pool[i + 1, 1] - pool[i, 1] + x * (pool[i + 1, 0] - pool[i, 0]) >= 0)


@kernel()
def _cut(pool: Floats, start: int, end: int, low: float, high: float) -> tuple[int, int]:
    while end - start > 1 and not _rises(pool, end - 2, high):
        end -= 1
    while end - start > 1 and _rises(pool, start, low):
        start += 1
    return start, end


@kernel()
def _join(
    pool: Floats, start: int, i: int, i_end: int, j: int, j_end: int, v: float, cross: float
) -> int:
    """Two branches that meet at a segment. `cross` is 1 where pairs between them count."""
    end = start
    while True:
        a, b = pool[i, 0], pool[j, 0]
        value = pool[i, 1] + pool[j, 1] + cross * (a * b + v * (a + b + v / 2))
        end = _push(pool, start, end, a + b + v, value)
        if j + 1 == j_end:
            if i + 1 == i_end:
                return end
            i += 1
        elif i + 1 == i_end:
            j += 1
        elif (pool[i, 1] - pool[i + 1, 1]) / (pool[i + 1, 0] - a) + cross * a < (
            pool[j, 1] - pool[j + 1, 1]
        ) / (pool[j + 1, 0] - b) + cross * b:
            i += 1
        else:
            j += 1


@kernel()
def _feed(pool: Floats, start: int, i: int, i_end: int, j: int, j_end: int, v: float) -> int:
    """Sea-run fish, in the hull from i, with what they reach in a segment and a side branch."""
    end = start
    for row in range(i, i_end):
        z = pool[row, 0]
        while j + 1 < j_end and _rises(pool, j, z):
            j += 1
        end = _push(pool, start, end, z, pool[row, 1] + pool[j, 1] + z * (v + pool[j, 0]))
    return end


@kernel()
def _through(
    pool: Floats,
    free: int,
    i: int,
    i_end: int,
    passability: Floats,
    added: Floats,
    rising: bool,
    split: Floats,
    first: int,
    last: int,
    t: int,
) -> tuple[int, int]:
    """A hull as seen through a barrier with these options."""
    start = end = free
    for option in range(first, last):
        p, charge = passability[option, t], split[option, t]
        # Added habitat is more A for the inside hull, and is worth its pull to the outside one.
        more, worth = (0.0, p * added[option, t]) if rising else (p * added[option, t], 0.0)
        j, j_end, start = start, end, end
        for row in range(i, i_end):
            a = p * pool[row, 0] + more
            while j < j_end and pool[j, 0] <= a:
                end = _push(pool, start, end, pool[j, 0], pool[j, 1])
                j += 1
            end = _push(pool, start, end, a, pool[row, 1] + worth * pool[row, 0] - charge)
        for row in range(j, j_end):
            end = _push(pool, start, end, pool[row, 0], pool[row, 1])
    return start, end


@kernel()
def _best(pool: Floats, i: int, i_end: int, j: int, j_end: int, p: float, added: float) -> float:
    """The best total of the outside, from i, and the inside, from j, at a passability."""
    best = -np.inf
    for row in range(i, i_end):
        x = p * pool[row, 0]
        while j + 1 < j_end and _rises(pool, j, x):
            j += 1
        best = max(best, pool[row, 1] + pool[j, 1] + x * (pool[j, 0] + added))
    return best


@kernel(
    "void(i8[::1], f8[:, ::1], i8[::1], f8[:, ::1], f8[:, ::1], b1[::1], i8[:, ::1], f8[:, :, ::1])"
)
def measure(
    parent: Ints,
    habitat: Floats,
    first_option: Ints,
    passability: Floats,
    added: Floats,
    resident: Bools,
    children: Ints,
    ranges: Floats,
) -> None:
    """Fills in each node's two children, or -1, and its ranges."""
    n, n_targets = habitat.shape
    for i in range(n - 1, -1, -1):
        for t in range(n_targets):
            for k in range(2):
                reach = habitat[i, t]
                for side in range(2):
                    child = children[i, side]
                    if child >= 0:
                        reach += ranges[child, t, _PAST + k]
                ranges[i, t, _REACH + k] = reach
            low, high, least_past, most_past = np.inf, -np.inf, np.inf, -np.inf
            for option in range(first_option[i], first_option[i + 1]):
                p, more = passability[option, t], added[option, t]
                low, high = min(low, p), max(high, p)
                least_past = min(least_past, p * (ranges[i, t, _REACH] + more))
                most_past = max(most_past, p * (ranges[i, t, _REACH + 1] + more))
            ranges[i, t, _PASSES], ranges[i, t, _PASSES + 1] = low, high
            ranges[i, t, _PAST], ranges[i, t, _PAST + 1] = least_past, most_past
        if parent[i] >= 0:
            children[parent[i], 0 if parent[i] == i - 1 else 1] = i
    for i in range(n):
        below = parent[i]
        other = -1 if below < 0 else children[below, 1 if below == i - 1 else 0]
        for t in range(n_targets):
            for k in range(2):
                pull = 0.0 if resident[t] else 1.0
                if below >= 0:
                    pull = ranges[below, t, _PULL + k] * ranges[below, t, _PASSES + k]
                    if resident[t]:
                        pull += habitat[below, t]
                        if other >= 0:
                            pull += ranges[other, t, _PAST + k]
                ranges[i, t, _PULL + k] = pull


@kernel(
    "Tuple((i8, f8, f8))(i8[::1], f8[:, ::1], i8[::1], f8[:, ::1], f8[:, ::1], b1[::1],"
    " i8[:, ::1], f8[:, :, ::1], f8[:, ::1], f8[:, ::1], i8, f8, i8[::1], f8[::1])"
)
def maximise(
    parent: Ints,
    habitat: Floats,
    first_option: Ints,
    passability: Floats,
    added: Floats,
    resident: Bools,
    children: Ints,
    ranges: Floats,
    split: Floats,
    pool: Floats,
    most_passes: int,
    progress: float,
    chosen: Ints,
    reduced_cost: Floats,
) -> tuple[int, float, float]:
    """Gives the work done or FULL, a bound on the Lagrangian value, and that of the plan `chosen`.

    `split` is each option's charge by target, and is improved until a pass over a tree lowers its
    bound by no more than `progress` times the number of its nodes.
    """
    n, n_targets = habitat.shape
    runs = np.empty((n, n_targets, 8), dtype=np.int64)
    marks = np.empty(n, dtype=np.int64)
    marginal = np.empty_like(split)
    pool[_EMPTY, 0], pool[_EMPTY, 1], pool[_SEA, 0], pool[_SEA, 1] = 0.0, 0.0, 1.0, 0.0
    # Inside hulls go in turn to the first two thirds of the pool. Outside ones are a stack.
    third = (len(pool) - 2) // 3
    work, bound, value, root = 0, 0.0, 0.0, 0
    while root < n:
        stop = root + 1
        while stop < n and parent[stop] >= 0:
            stop += 1
        for option in range(first_option[root], first_option[stop]):
            reduced_cost[option] = np.inf  # for now, a bound on the plans that take it
        mode, passes, before = _SOLVE, 0, np.inf
        while True:
            free, stack = 2 + third * (passes % 2), 2 + 2 * third
            room = free + third
            i, rising = root, True
            while i >= 0:
                first, last = first_option[i], first_option[i + 1]
                left, right, below = children[i, 0], children[i, 1], parent[i]
                if rising and mode != _SOLVE:
                    marks[i] = stack
                    other = -1 if below < 0 else children[below, 1 if below == i - 1 else 0]
                    for t in range(n_targets):
                        start = _EMPTY if resident[t] else _SEA
                        end = start + 1
                        if below >= 0:
                            s, e = runs[below, t, _BEHIND], runs[below, t, _BEHIND + 1]
                            j, j_end = _EMPTY, _EMPTY + 1
                            if other >= 0:
                                j, j_end = runs[other, t, _FOOT], runs[other, t, _FOOT + 1]
                            if stack + e - s + j_end - j > len(pool):
                                return FULL, 0.0, 0.0
                            if resident[t]:
                                end = _join(pool, stack, s, e, j, j_end, habitat[below, t], 1.0)
                            else:
                                end = _feed(pool, stack, s, e, j, j_end, habitat[below, t])
                            low, high = ranges[i, t, _PAST], ranges[i, t, _PAST + 1]
                            start, end = _cut(pool, stack, end, low, high)
                            work += e - s + j_end - j
                            stack = end
                        runs[i, t, _OUTSIDE], runs[i, t, _OUTSIDE + 1] = start, end
                if not rising:
                    for t in range(n_targets):
                        s, e, j, j_end = _EMPTY, _EMPTY + 1, _EMPTY, _EMPTY + 1
                        if left >= 0:
                            s, e = runs[left, t, _FOOT], runs[left, t, _FOOT + 1]
                        if right >= 0:
                            j, j_end = runs[right, t, _FOOT], runs[right, t, _FOOT + 1]
                        if free + e - s + j_end - j > room:
                            return FULL, 0.0, 0.0
                        cross = 1.0 if resident[t] else 0.0
                        end = _join(pool, free, s, e, j, j_end, habitat[i, t], cross)
                        low = ranges[i, t, _PASSES] * ranges[i, t, _PULL]
                        high = ranges[i, t, _PASSES + 1] * ranges[i, t, _PULL + 1]
                        start, free = _cut(pool, free, end, low, high)
                        work += e - s + j_end - j
                        runs[i, t, _TOP], runs[i, t, _TOP + 1] = start, free

                # Min-marginals: each target's best value with each option.
                averaging = mode == _AVERAGE and (rising or left >= 0)
                if last - first > 1 and (averaging or (mode == _DECIDE and rising)):
                    for t in range(n_targets):
                        s, e = runs[i, t, _OUTSIDE], runs[i, t, _OUTSIDE + 1]
                        j, j_end = runs[i, t, _TOP], runs[i, t, _TOP + 1]
                        for option in range(first, last):
                            p, more = passability[option, t], added[option, t]
                            found = _best(pool, s, e, j, j_end, p, more)
                            marginal[option, t] = found - split[option, t]
                    best = -np.inf
                    for option in range(first, last):
                        total = lead = 0.0
                        for t in range(n_targets):
                            total += marginal[option, t]
                            lead += marginal[option, t] - marginal[first, t]
                        if lead > best:
                            best, chosen[i] = lead, option
                        if averaging:
                            reduced_cost[option] = min(reduced_cost[option], total)
                            for t in range(n_targets if option > first else 0):
                                own = marginal[option, t] - marginal[first, t]
                                split[option, t] += own - lead / n_targets
                elif last - first == 1:
                    chosen[i] = first
                if mode == _DECIDE:
                    first, last = chosen[i], chosen[i] + 1

                # Pass the outside up through the barrier, or the inside down.
                if (left >= 0 and mode != _SOLVE) if rising else True:
                    source, sink = (_OUTSIDE, _BEHIND) if rising else (_TOP, _FOOT)
                    limits = _REACH if rising else _PULL
                    for t in range(n_targets):
                        s, e = runs[i, t, source], runs[i, t, source + 1]
                        plain = passability[first, t] == 1 and added[first, t] == 0
                        if last - first > 1 or not plain or split[first, t] != 0:
                            at = stack if rising else free
                            size = (e - s) * (last - first)
                            if at + size * (last - first) > (len(pool) if rising else room):
                                return FULL, 0.0, 0.0
                            s, e = _through(
                                pool, at, s, e, passability, added, rising, split, first, last, t
                            )
                            s, e = _cut(pool, s, e, ranges[i, t, limits], ranges[i, t, limits + 1])
                            work += size
                            if rising:
                                stack = e
                            else:
                                free = e
                        runs[i, t, sink], runs[i, t, sink + 1] = s, e

                if rising:
                    i, rising = (left, True) if left >= 0 else (i, False)
                else:
                    if mode != _SOLVE:
                        stack = marks[i]
                    sibling = children[below, 1] if below >= 0 and below == i - 1 else -1
                    i, rising = (sibling, True) if sibling >= 0 else (below, False)

            total = 0.0
            for t in range(n_targets):
                x = _EMPTY if resident[t] else _SEA
                j, j_end = runs[root, t, _FOOT], runs[root, t, _FOOT + 1]
                total += _best(pool, x, x + 1, j, j_end, 1.0, 0.0)
            if mode == _DECIDE:
                value += total
                break
            passes += 1
            done = passes > most_passes or before - total <= progress * (stop - root)
            mode, before = _DECIDE if done else _AVERAGE, total
        bound += before
        for option in range(first_option[root], first_option[stop]):
            reduced_cost[option] = max(before - reduced_cost[option], 0.0)
        root = stop
    return work, bound, value
