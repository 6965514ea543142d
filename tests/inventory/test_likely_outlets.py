import numpy as np
import pytest
import shapely

from fpbrp.geometry.likely_outlets import loose_ends
from fpbrp.geometry.space import Space

MOUTH = (500_000.0, 4_900_000.0)


def branches(foot, angle, depth):
    """A synthetic river that forks upstream, with each line drawn downstream."""
    head = (foot[0] + 2**depth * 100 * np.sin(angle), foot[1] + 2**depth * 100 * np.cos(angle))
    yield [head, foot]
    for turn in (-0.5, 0.6) if depth else ():
        yield from branches(head, angle + turn, depth - 1)


@pytest.mark.parametrize("share_reversed", [0, 0.5, 1])
def test_the_mouth_comes_first_however_the_lines_are_drawn(share_reversed):
    random = np.random.default_rng(1)
    rivers = [*branches(MOUTH, 2.0, 4), *branches((600_000.0, 4_900_000.0), 0.0, 2)]
    drawn = [line[::-1] if random.random() < share_reversed else line for line in rivers]
    ends = loose_ends(shapely.linestrings(random.permutation(drawn)), Space("EPSG:32619"), 1.0)
    first = sorted(zip(ends.km[ends.rank == 0], ends.xy[ends.rank == 0].tolist(), strict=True))
    assert [km for km, _ in first] == pytest.approx([1.2, 8], rel=0.01)
    assert [place for _, place in first] == [[600_000, 4_900_000], list(MOUTH)]
