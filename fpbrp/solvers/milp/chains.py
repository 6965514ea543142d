"""Accessible habitat as linear constraints in cvxpy, for both kinds of target."""

from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from fpbrp.model import evaluation, passage
from fpbrp.model.objectives.resident import share
from fpbrp.model.problem import MOUTH, Bools, Floats, Problem
from fpbrp.solvers.relaxation.tree import Tree


def below_matrix(problem: Problem) -> Any:
    """Takes z to the z of the next barrier down; a row of zeros at a mouth."""
    inland = np.flatnonzero(problem.downstream != MOUTH)
    entries = (np.ones(len(inland)), (inland, problem.downstream[inland]))
    return sparse.csr_array(entries, shape=(problem.n_barriers, problem.n_barriers))


def project_matrix(problem: Problem) -> Any:
    """Sums over the projects of each barrier."""
    entries = (np.ones(problem.n_projects), np.arange(problem.n_projects), problem.first_project)
    return sparse.csr_array(entries, shape=(problem.n_barriers, problem.n_projects))


def habitat_terms(
    problem: Problem, x: Any, pushed_up: Bools, pushed_down: Bools
) -> tuple[dict[int, tuple[Floats, Any]], list[Any]]:
    """For each target that the model pushes either way, its accessible habitat as coefficients
    and variables; and the constraints on those."""
    sea_run = ~problem.resident
    terms, constraints = probability_chains(problem, x, pushed_up & sea_run, pushed_down & sea_run)
    for t in np.flatnonzero((pushed_up | pushed_down) & ~sea_run).tolist():
        behind, variables, chains = pair_chains(problem, x, t)
        terms[t], constraints = (behind, variables), constraints + chains
    return terms, constraints


def probability_chains(
    problem: Problem, x: Any, pushed_up: Bools, pushed_down: Bools
) -> tuple[dict[int, tuple[Floats, Any]], list[Any]]:
    """Probability chains (O'Hanley, Scaparra and García 2013) for each target that the model
    pushes either way, with z as a share of its best case U.

    In those units a product of 1e-9 is as visible to HiGHS as one of 1, and the arriving z lies
    between `least` (L / U) and 1. The paper's y is p·u, where u stands for x times the arriving z.
    Each u is bounded on the sides towards which it is pushed, and on both if it adds habitat.
    """
    at = problem.project_barrier
    below, of_barrier = below_matrix(problem), project_matrix(problem)
    sea = (problem.downstream == MOUTH).astype(float)
    lowest, highest = passage.passability_range(problem)
    # Where no choice lets any fish through, nothing above counts and any share will do.
    today = share(problem.passability, highest, 1)
    change = share(problem.post_passability, highest[at], 1) - today[at]
    least = passage.arriving(problem, share(lowest, highest, 1))[at]
    value = problem.habitat * passage.cumulative(problem, highest)
    added = evaluation.added_in_reach(problem, highest)

    terms, constraints = {}, []
    for t in np.flatnonzero(pushed_up | pushed_down).tolist():
        z = cp.Variable(problem.n_barriers, name=f"z{t}")
        u = cp.Variable(problem.n_projects, nonneg=True, name=f"u{t}")  # (12)
        p, adds = change[:, t], added[:, t] != 0
        terms[t] = (value[:, t], z)
        if adds.any():
            terms[t] = (np.append(value[:, t], added[:, t]), cp.hstack([z, u]))
        chain = cp.multiply(today[:, t], below @ z + sea) + of_barrier @ cp.multiply(p, u)
        constraints.append(z == chain)  # (6), (7)
        if len(up := np.flatnonzero((p > 0) & pushed_up[t] | (p < 0) & pushed_down[t] | adds)):
            slack = cp.multiply(least[up, t], 1 - x[up])
            constraints.append(u[up] <= x[up])  # (8), with U
            constraints.append(u[up] <= below[at[up]] @ z + sea[at[up]] - slack)  # (9), with L
        if len(down := np.flatnonzero((p < 0) & pushed_up[t] | (p > 0) & pushed_down[t] | adds)):
            slack = 1 - x[down]
            constraints.append(u[down] >= cp.multiply(least[down, t], x[down]))  # (10), with L
            constraints.append(u[down] >= below[at[down]] @ z + sea[at[down]] - slack)  # (11)
    return terms, constraints


def pair_chains(problem: Problem, x: Any, t: int) -> tuple[Floats, Any, list[Any]]:
    """For a resident target: the habitat behind each variable, the variables, and constraints.

    Two chains run over a `Tree`: A, the habitat in reach above each barrier, and X, that in reach
    from its foot without passing it. A fish just above barrier j can then reach A_j + p_j X_j.
    A and X are each split into a part for each option, which is 0 unless that option is taken
    (Balas 1985). Each is a share of its best case, so that HiGHS's tolerances fit all sizes.
    """
    tree = Tree.of(problem.with_targets(np.array([t])))
    river, projects = tree.as_problem()
    x, sign, n = x[tree.project[projects]], tree.sign[0], river.n_barriers
    below, of_barrier = below_matrix(river), project_matrix(river)
    beside = below @ below.T - sparse.diags_array(below.sum(axis=1))
    beside.eliminate_zeros()
    # The options: no project at each barrier, then each project.
    at = np.append(np.arange(n), river.project_barrier)
    total = sparse.hstack([sparse.eye_array(n), of_barrier], "csr")
    p, u = np.append(river.passability, river.post_passability), sign * river.habitat[:, 0]
    taken = cp.hstack([1 - of_barrier @ x, x])
    choices = np.flatnonzero(np.isin(at, river.project_barrier))

    least, most = (_chains(river, u, end, beside) for end in passage.passability_range(river))
    parts = cp.Variable(2 * len(at), nonneg=True, name=f"r{t}")
    above, outside = parts[: len(at)], parts[len(at) :]
    down, up = (total @ sparse.diags_array(p * best[at]) for best in most)
    flows = (
        u + below.T @ down @ above,
        below @ u + below @ up @ outside + beside @ down @ above,
    )
    constraints = []
    for part, flow, low, high in zip((above, outside), flows, least, most, strict=True):
        constraints.append(total @ part == cp.multiply(share(np.ones(n), high), flow))
        if len(choices):
            floor = share(low, high)[at[choices]]
            constraints.append(part[choices] <= taken[choices])
            constraints.append(part[choices] >= cp.multiply(floor, taken[choices]))
    value = sign * np.append((u * most[0])[at], (u * most[1])[at] * p) / 2
    return value, parts, constraints


def _chains(river: Problem, u: Floats, passability: Floats, beside: Any) -> tuple[Floats, Floats]:
    """A and X at these passabilities."""
    p, above = passability[:, 0], np.abs(passage.reachable_above(river, passability)[:, 0])
    outside = beside @ (p * above)
    for level in river.levels[1:]:
        down = river.downstream[level]
        outside[level] += u[down] + p[down] * outside[down]
    return above, outside
