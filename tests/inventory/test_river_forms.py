"""One synthetic river, written in many ways, is one barrier network; a planted fault is named.

`FPBRP_RIVERS=2000` makes a long run.
"""

import os
import re
from random import Random

import pandas as pd
import pytest
import shapely
import shapely.ops

import fpbrp
from tests.inventory import random_rivers
from tests.inventory.random_rivers import FORMS, draft, draw_river, save
from tests.maps import project

N_RIVERS = int(os.environ.get("FPBRP_RIVERS", 0))
WITH_LINES = FORMS[1:]
FAULTS = []


def fault(named_by, forms=WITH_LINES):
    def register(plant):
        FAULTS.append((plant, named_by, forms))
        return plant

    return register


def add_line(drafted, row, **cells):
    added = drafted.lines.iloc[[row]].assign(**cells)
    drafted.lines = pd.concat([drafted.lines, added], ignore_index=True)


def unplace(drafted):
    drafted.barriers = drafted.barriers[["barrier_id", "passability", "cost"]].copy()


def inner_row(drafted, random):
    return random.choice(drafted.lines.index[drafted.lines["_link"] != ""].tolist())


@fault("longitude and latitude differs from that from the geometry")
def stale_coordinates(drafted, random):
    unplace(drafted)
    random_rivers.by_shapes(drafted, random)
    places = list(map(drafted.river.place, drafted.barriers["barrier_id"]))
    places[0] = (places[0][0], places[0][1] + random.choice([-60, 60]))
    drafted.barriers[["longitude", "latitude"]] = project(places)


@fault("positions seem to start upstream", ["reaches", "nodes"])
def positions_from_the_head(drafted, random):
    unplace(drafted)
    random_rivers.by_coordinates(drafted, random)
    random_rivers.by_position(drafted, random)
    drafted.barriers["position"] = 1 - drafted.barriers["position"]


@fault("look swapped")
def northing_first(drafted, random):
    unplace(drafted)
    random_rivers.by_coordinates(drafted, random, random.choice(["EPSG:32619", "EPSG:5070"]))
    swap = {"longitude": "latitude", "latitude": "longitude"}
    drafted.barriers = drafted.barriers.rename(columns=swap)


@fault("ends far from|run in a loop", ["reaches"])
def link_to_a_distant_reach(drafted, random):
    lines, row = drafted.lines, inner_row(drafted, random)
    far = shapely.distance(lines["geometry"], lines["geometry"][row]) > 150
    lines.loc[row, "downstream_reach_id"] = random.choice(lines["_id"][far].tolist())


@fault("ends on another river|No reach has", ["reaches"])
def link_to_no_reach(drafted, random):
    drafted.lines.loc[inner_row(drafted, random), "downstream_reach_id"] = "12345"
    drafted.lines = drafted.lines.rename(columns={"downstream_reach_id": "next"})
    drafted.reach_columns = {"downstream_reach_id": "next"}


@fault("They fit 'segment'", ["reaches"])
def ids_from_another_column(drafted, random):
    lines = drafted.lines.rename(columns={"downstream_reach_id": "next", "reach_id": "segment"})
    drafted.lines = lines.assign(serial=[f"s{row}" for row in lines.index])
    drafted.reach_columns = {"downstream_reach_id": "next", "reach_id": "serial"}


@fault("direction|run in a loop", ["nodes"])
def nodes_the_wrong_way_round(drafted, random):
    lines = drafted.lines
    nodes, row = lines.columns[-2:], random.randrange(len(lines))
    lines.loc[row, nodes] = lines.loc[row, nodes].to_numpy()[::-1]


@fault("outlet is (where lines meet|in mid-line|not where)|outlet seems to be at a source")
def outlet_up_the_river(drafted, random):
    reaches = drafted.river.reaches
    name = last = random.choice(list(reaches))
    while reaches[last].below:
        last = reaches[last].below
    others = [xy for xy in drafted.river.mouths if xy != reaches[last].line.coords[-1]]
    # At a source, only the drawing of the other lines could tell.
    is_fed = any(reach.foot == reaches[name].head for reach in reaches.values())
    at = random.choice([0, 0.5]) if is_fed else 0.5
    drafted.outlets = [*others, reaches[name].line.interpolate(at, normalized=True).coords[0]]


@fault("two outlets are joined", ["lines"])
def canal_between_basins(drafted, random):
    ends = [drafted.river.reaches[name].line.coords[0] for name in ("r1.0", "r1.1")]
    add_line(drafted, 0, geometry=shapely.LineString(ends), rank="Primary")


@fault("length from the table differs|times the lines' length")
def split_line_keeps_its_length(drafted, random):
    lines = drafted.lines
    lines["length"] = shapely.length(lines["geometry"]) / 1000
    name = random.choice(lines["_reach"][lines["_start"] > 0].tolist() or [None])
    lines.loc[lines["_reach"] == name, "length"] = lines["length"][lines["_reach"] == name].sum()


@fault("is repeated")
def line_in_two_tiles(drafted, random):
    row = random.randrange(len(drafted.lines))
    line = drafted.lines["geometry"][row]
    add_line(drafted, row, geometry=random.choice([line, line.reverse()]))


@fault("overlap", ["lines"])
def lines_that_overlap(drafted, random):
    row, start = random.randrange(len(drafted.lines)), random.choice([0, 0.23])
    line = shapely.ops.substring(drafted.lines["geometry"][row], start, 0.71, normalized=True)
    add_line(drafted, row, geometry=line)


@fault("rivers.main_path: {rank: Primary}")
def ranks_not_followed(drafted, random):
    drafted.rivers.pop("main_path", None)


@fault("no river line", ["lines"])
def points_and_text_among_the_lines(drafted, random):
    drafted.lines["width"] = "2-4 m"
    weir = shapely.centroid(drafted.lines["geometry"][0])
    add_line(drafted, 0, geometry=random.choice([weir, weir.buffer(30)]))


def outcome(drafted, random):
    """Whether the network is the true one, and all that fpbrp says."""
    try:
        inventory = fpbrp.read_inventory(**save(drafted, random))
    except fpbrp.InputError as error:
        return False, [str(error)]
    barriers, true = inventory.barriers.set_index("barrier_id"), drafted.river.network()
    links = barriers["downstream_id"].fillna("").to_dict()
    same = links == {b: below or "" for b, (below, _) in true.items()} and all(
        abs(barriers["habitat_fish"][b] - km) < 0.005 for b, (_, km) in true.items()
    )
    return same, list(inventory.warnings)


@pytest.mark.parametrize("seed", range(N_RIVERS or 4))
def test_every_form_gives_the_true_network_with_no_false_warning(tmp_path, monkeypatch, seed):
    random = Random(seed)
    river = draw_river(random)
    for form in FORMS:
        (tmp_path / form).mkdir()
        monkeypatch.chdir(tmp_path / form)
        drafted = draft(river, form, random)
        same, said = outcome(drafted, random)
        assert same, f"{form}: {said}"
        true = "side channel|at a source" if drafted.backwards else "side channel"
        of_river = (line for line in said if re.search("^lines|outlets|differs|swapped", line))
        false = [line for line in of_river if not re.search(true, line)]
        assert not false, f"{form}: {false}"


@pytest.mark.parametrize("seed", range(N_RIVERS or len(FAULTS)))
def test_a_fault_changes_nothing_or_is_named(write, seed):
    random = Random(seed)
    plant, named_by, forms = FAULTS[seed % len(FAULTS)]
    drafted = draft(draw_river(random), random.choice(forms), random)
    plant(drafted, random)
    same, said = outcome(drafted, random)
    assert same or re.search(named_by, " ".join(said)), f"{plant.__name__}, {drafted.form}: {said}"
