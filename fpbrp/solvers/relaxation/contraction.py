"""Contraction of a `Tree`: nodes with one option left are merged into their neighbours."""

import numpy as np

from fpbrp.model.problem import NO_PROJECT, Bools, Floats, Ints
from fpbrp.solvers.relaxation.compiled import kernel
from fpbrp.solvers.relaxation.tree import Tree

_GONE = -2


def contract(tree: Tree, allowed: Bools) -> tuple[Tree, Ints, Ints]:
    """The tree with only the `allowed` options, the old number of each of its options, and the
    options that are taken for good. Those cost nothing more in the new tree."""
    habitat, passability = tree.habitat.copy(), tree.passability.copy()
    fixed, added = np.zeros(len(tree.resident)), tree.added_habitat
    if added is not None:  # a node with one option left has that option's habitat for good
        alone = allowed & (np.bincount(tree.node, allowed) == 1)[tree.node]
        habitat[tree.node[alone]] += added[alone]
        added = added * ~alone[:, None]
    parent, nodes, first_option, options, taken = _contract(
        tree.parent, habitat, tree.first_option, passability, tree.resident, allowed, fixed
    )
    cost, project = tree.cost.copy(), tree.project.copy()
    cost[taken], project[taken] = 0, NO_PROJECT
    contracted = Tree(
        parent,
        habitat.take(nodes, axis=0),
        first_option,
        passability.take(options, axis=0),
        cost[options],
        project[options],
        tree.resident,
        tree.sign,
        tree.fixed_habitat + tree.sign * fixed,
        None if added is None else added.take(options, axis=0),
    )
    return contracted, options, taken


@kernel()
def _merge(
    habitat: Floats,
    passability: Floats,
    resident: Bools,
    fixed: Floats,
    node: int,
    option: int,
    below: int,
    above: int,
    next_option: int,
) -> None:
    """Share a node's habitat between the nodes below and above it, so that the same amount is in
    reach from each side. Pairs that this loses go to `fixed`. Either may be -1."""
    for t in range(len(resident)):
        v, p, q = habitat[node, t], passability[option, t], 0.0
        down, up = p * v, 0.0
        if resident[t]:
            if above >= 0:
                q = passability[next_option, t]
                lost = 1 - p * p + p * p * (1 - q * q)
                if lost > 0:
                    down, up = v * p * (1 - q * q) / lost, v * q * (1 - p * p) / lost
                habitat[above, t] += up
            fixed[t] += v * (v - p * down - q * up) / 2
        if below >= 0:
            habitat[below, t] += down
        elif not resident[t]:
            fixed[t] += down


@kernel("UniTuple(i8[::1], 5)(i8[::1], f8[:, ::1], i8[::1], f8[:, ::1], b1[::1], b1[::1], f8[::1])")
def _contract(
    parent: Ints,
    habitat: Floats,
    first_option: Ints,
    passability: Floats,
    resident: Bools,
    allowed: Bools,
    fixed: Floats,
) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    n, n_targets = habitat.shape
    scratch = np.empty((8, n + 1), dtype=np.int64)
    below, only, n_above, heir = scratch[0], scratch[1], scratch[2], scratch[3]
    root, place, nodes, taken = scratch[4], scratch[5], scratch[6], scratch[7]
    any_resident, n_taken = False, 0
    none = -min(n, 1)  # Numba would compile `_merge` again for a literal -1
    for t in range(n_targets):
        any_resident |= resident[t]
    for i in range(n):
        count = n_above[i] = place[i] = 0
        for option in range(first_option[i], first_option[i + 1]):
            if allowed[option]:
                count, only[i] = count + 1, option
        if count > 1:
            only[i] = -1
        elif first_option[i + 1] - first_option[i] > 1:
            taken[n_taken], n_taken = only[i], n_taken + 1

    for i in range(n - 1, -1, -1):
        kept, option, passes = i, only[i], only[i] < 0
        below[i] = parent[i]
        if option >= 0:
            # A resident's pairs with the branch above must not depend on an open choice.
            plain = True
            for t in range(n_targets):
                passes |= passability[option, t] > 0
                plain &= not resident[t] or habitat[i, t] == 0 or passability[option, t] == 1
            if n_above[i] == 0:
                _merge(habitat, passability, resident, fixed, i, option, parent[i], none, none)
                below[i], kept = _GONE, -1
            elif n_above[i] == 1 and (plain or only[heir[i]] >= 0):
                kept = heir[i]
                above = kept if only[kept] >= 0 else -1
                _merge(
                    habitat, passability, resident, fixed, i, option, parent[i], above, only[kept]
                )
                for other in range(first_option[kept], first_option[kept + 1]):
                    for t in range(n_targets):
                        passability[other, t] *= passability[option, t]
                below[i], below[kept] = _GONE, parent[i]
        if kept >= 0 and not passes:
            below[kept] = -1
        elif kept >= 0 and parent[i] >= 0:
            n_above[parent[i]] += 1
            heir[parent[i]] = kept

    # With no resident, the branches above a fixed root are independent.
    for i in range(n):
        if below[i] >= 0 and below[below[i]] == _GONE:
            for other in range(first_option[i], first_option[i + 1]):
                for t in range(n_targets):
                    passability[other, t] *= passability[only[below[i]], t]
            below[i] = -1
        if below[i] == -1 and only[i] >= 0 and not any_resident:
            _merge(habitat, passability, resident, fixed, i, only[i], none, none, none)
            below[i] = _GONE
        if below[i] != _GONE:
            root[i] = i if below[i] < 0 else root[below[i]]
            place[root[i]] += 1

    # Number the nodes tree by tree.
    size = 0
    for i in range(n):
        place[i], size = size, size + place[i]
    new_parent = np.empty(size, dtype=np.int64)
    for i in range(n):
        if below[i] != _GONE:
            heir[i] = place[root[i]]
            place[root[i]] += 1
            nodes[heir[i]], new_parent[heir[i]] = i, -1 if below[i] < 0 else heir[below[i]]
    new_first, options = np.empty(size + 1, dtype=np.int64), np.empty(len(allowed), dtype=np.int64)
    count = new_first[0] = 0
    for k in range(size):
        for option in range(first_option[nodes[k]], first_option[nodes[k] + 1]):
            if allowed[option]:
                options[count], count = option, count + 1
        new_first[k + 1] = count
    return new_parent, nodes[:size], new_first, options[:count], taken[:n_taken]
