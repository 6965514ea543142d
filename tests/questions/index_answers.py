"""The connectivity indices of a river of `studies`, by plain sums over all pairs of segments."""

import itertools
import math
from dataclasses import replace


def status(habitat, kind, distance, passes, natural, d0):
    """C for each site that has habitat."""
    result = {}
    for j in filter(habitat.get, habitat):
        shares = []
        for own in set(kind.values()):
            near = {
                i: habitat[i] / (1 + (distance(i, j) / d0) ** 2) for i in kind if kind[i] == own
            }
            if most := sum(h * natural(i, j) for i, h in near.items()):
                shares.append(min(sum(h * passes(i, j) for i, h in near.items()) / most, 1))
        result[j] = sum(shares) / len(shares)
    return result


def basins(river):
    """By name, the segments of each: None for the lowest, and else the barrier at its foot."""
    found = {}
    for name in river.barriers:
        *_, first = river.path(name)
        found.setdefault(river.barriers[first].get("outlet", first), [None]).append(name)
    return found


def indices(river, segments, t, projects, passable, d0):
    """A basin's IIC, and each segment's betweenness and C, as shares. `quality` serves as the
    length too, and `owner` as the habitat type. Barriers of farms are natural."""
    real, rows = replace(river, below=None), {name: river.barriers[name] for name in segments[1:]}
    down = {name: [*river.path(name), None] for name in segments}
    after = {name: real.passes(name, projects.get(name))[t] for name in rows}
    natural = {name: real.passes(name, None)[t] for name in rows if rows[name]["owner"] == "farm"}
    lowest = max(row.get("lowest", 0) for row in rows.values())
    area = {None: lowest} | {name: river.net_habitat(name, None)[t] for name in rows}
    km = {None: 0} | {name: row["quality"] for name, row in rows.items()}
    good = {None: lowest} | {name: area[name] * row["quality"] for name, row in rows.items()}

    def barriers(i, j):
        return set(down[i]) ^ set(down[j])

    def path(i, j):
        return barriers(i, j) | {next(k for k in down[i] if k in down[j])}

    def is_open(i, j):
        return all(round(after[name], 12) >= passable for name in barriers(i, j))

    pairs = [pair for pair in itertools.product(area, repeat=2) if is_open(*pair)]
    iic = sum(area[i] * area[j] / (1 + len(barriers(i, j))) for i, j in pairs)
    n_pairs = max((len(area) - 1) * (len(area) - 2), 1)
    bci = {k: sum(k in path(i, j) - {i, j} for i, j in pairs) / n_pairs for k in area}
    c = status(
        good,
        {None: "lowest"} | {name: row["owner"] for name, row in rows.items()},
        lambda i, j: sum(km[k] for k in path(i, j)) - (km[i] + km[j]) / 2,
        lambda i, j: math.prod(after[name] for name in barriers(i, j)),
        lambda i, j: math.prod(natural.get(name, 1) for name in barriers(i, j)),
        d0,
    )
    total = sum(area.values())
    of_basin = {
        "iic": iic / total**2 if total else math.nan,
        "bci": sum(bci.values()) / len(bci) if total else math.nan,
        "c": sum(good[j] * c[j] for j in c) / sum(good.values()) if c else math.nan,
    }
    return of_basin, {k: {"bci": bci[k], "c": c.get(k, math.nan)} for k in segments}
