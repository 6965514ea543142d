"""Positions in degrees, minutes and seconds."""

import pandas as pd
import pytest

import fpbrp
from tests.support import column, errors


def table(latitude, longitude):
    given = {"barrier_id": ["A", "B"], "latitude": [latitude, "44.1"]}
    given |= {"longitude": [longitude, "-69.1"], "downstream_id": None}
    return pd.DataFrame(given).assign(habitat=1, passability=0, cost=1)


@pytest.mark.parametrize(
    ("latitude", "longitude"),
    [
        ("44°30'36\"N", "69°15'00\"W"),
        ("44º 30\N{PRIME} 36\N{DOUBLE PRIME} n", "69º 15\N{PRIME} w"),
        ("N44°30.6'", "W069°15.0'"),
        ("N 44 30,6", "W 69 15"),
        ("44 30 36", "-69 15 00"),
        ("44:30:36.0", "-69:15:0"),
        ("44d30m36s", "69d15m00sW"),
        ("44-30-36 N", "-69°15'00''W"),
        ("44.51°", "69.25 W"),
    ],
)
def test_an_angle_is_read_however_it_is_written(latitude, longitude):
    inventory = fpbrp.read_inventory(table(latitude, longitude))
    assert column(inventory, "latitude") == pytest.approx({"A": 44.51, "B": 44.1})
    assert column(inventory, "longitude") == pytest.approx({"A": -69.25, "B": -69.1})
    assert inventory.changes["before"].tolist() == [latitude, longitude] and not inventory.warnings


@pytest.mark.parametrize("latitude", ["0°30'S", "-0°30'", "0 30 00 s", "0d30m00sS", "0°30'00s"])
def test_south_of_the_equator(latitude):
    assert column(fpbrp.read_inventory(table(latitude, "1°E")), "latitude")["A"] == -0.5


@pytest.mark.parametrize(
    ("latitude", "message"),
    [
        ("69°15'W", "swapped"),
        ("44°75'N", "under 60"),
        ("44.5°30'N", "only in the last part"),
        ("-44°30'N", "two hemispheres"),
        ("94°30'N", "out of range"),
    ],
)
def test_a_bad_angle(latitude, message):
    (error,) = errors(table(latitude, "69°W"))
    assert message in str(error) and error.value == latitude


def test_a_longitude_with_no_hemisphere_is_doubted():
    (warning,) = fpbrp.read_inventory(table("44°30'", "69°15'")).warnings
    assert "taken to be east" in warning
