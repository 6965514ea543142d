"""Culverts with improbably much habitat for their cost."""

import numpy as np
import pandas as pd
import pytest

import fpbrp


def read(habitats, costs=100, **columns):
    table = pd.DataFrame({"habitat": habitats, "cost": costs, "downstream_id": None, **columns})
    return fpbrp.read_inventory(table.assign(barrier_id=table.index.astype(str), passability=0))


@pytest.mark.parametrize(
    ("habitat", "times_dearer", "is_suspect"),
    [
        (900, 1, True),
        (900, 3.1, True),
        (900, 30, True),
        (900, 400, False),
        (60, 1, True),
        (60, 8, False),
        (20, 1, False),
    ],
)
def test_more_habitat_makes_up_for_a_higher_cost(habitat, times_dearer, is_suspect):
    inventory = read([habitat, *[1] * 40], [100 * times_dearer, *[100] * 40])
    assert inventory._clean.suspects == (("0",) if is_suspect else ())


def test_a_culvert_must_stand_out_further_where_culverts_differ_widely():
    alike, varied = np.geomspace(0.5, 2, 2001), np.geomspace(0.02, 50, 2001)
    assert read([300, *alike])._clean.suspects == ("0",)
    assert not read([300, *varied])._clean.suspects


def test_many_suspects_are_one_warning_that_starts_with_the_worst():
    # The other warning is that no barrier has a link.
    _, warning = read([*range(200, 900, 100), *[1] * 100]).warnings
    assert "7 cheap barriers, where 1 is usual ('6', row 8: 800.0;" in warning
    assert "'2', row 4" in warning and "'1'" not in warning


def test_a_basin_has_its_other_first_barriers_and_the_river_below_them():
    shared = {"outlet_id": "sea", "downstream_habitat": 560}
    _, warning = read([400, *[1] * 40], **shared).warnings
    assert "40% of its basin" in warning
