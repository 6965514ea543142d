"""Links by nodes and by lists, and the way that fish take at a fork."""

import pandas as pd
import pytest

import fpbrp
from tests.maps import read_river, said
from tests.support import column, errors

# A river of 3 km bends round a straight mill race of 1 km, into which a brook of 0.5 km flows.
MILL = {
    "low": ([(0, 1000), (0, 0)], "c", "sea", "Primary"),
    "bend": ([(0, 2000), (1000, 2000), (1000, 1000), (0, 1000)], "a", "c", "Primary"),
    "top": ([(0, 6000), (0, 2000)], "spring", "a", "Primary"),
    "intake": ([(0, 2000), (0, 1900)], "a", "b", "Secondary"),
    "race": ([(0, 1900), (0, 1000)], "b", "c", "Secondary"),
    "brook": ([(-500, 1900), (0, 1900)], "well", "b", "Primary"),
}
LINES, STARTS, ENDS, RANKS = map(list, zip(*MILL.values(), strict=True))
SITES = {"weir": (1000, 1500), "mill": (0, 1500)}
BY_BEND, BY_RACE = {"weir": 5.5, "mill": 1}, {"weir": 1.5, "mill": 5}
TOPOLOGIES = {
    "geometry": {},
    "nodes": {"from_node": STARTS, "to_node": ENDS},
    "links": {
        "reach_id": list(MILL),
        "downstream_reach_id": ["", "low", "bend;intake", "race", "low", "race"],
    },
}


def habitat(inventory):
    return pytest.approx(column(inventory, "habitat_fish"), abs=2e-3)


@pytest.mark.parametrize("topology", TOPOLOGIES)
def test_fish_take_the_ranked_lines_and_the_ranks_are_pointed_out(write, topology):
    fields = TOPOLOGIES[topology] | {"RANK": RANKS}
    shortest = read_river(LINES, SITES, fields, topology=topology)
    assert habitat(shortest) == BY_RACE
    assert "set 'rivers.main_path: {RANK: Primary}'" in said(shortest)
    ranked = read_river(LINES, SITES, fields, topology=topology, main_path={"RANK": "Primary"})
    assert habitat(ranked) == BY_BEND and "main_path" not in said(ranked)


@pytest.mark.parametrize(
    ("name", "main", "minor", "condition"),
    [
        ("waterway", "river", "canal", "{not: canal}"),
        ("rank", "1", "2", "{not: 2}"),
        ("is_mainstem", "1", "0", "{not: 0}"),
        ("FTYPE", "460", "336", "{not: 336}"),
        ("Rang", "Hauptlauf", "Graben", "Hauptlauf"),
        ("huc", "460", "336", None),
        ("RANK", "Secondary", "Primary", None),
    ],
)
def test_a_column_is_pointed_out_only_if_it_ranks_another_way(write, name, main, minor, condition):
    words = [main if rank == "Primary" else minor for rank in RANKS]
    text = said(read_river(LINES, SITES, {name: words}))
    assert f"{{{name}: {condition}}}" in text if condition else "main_path" not in text


def test_a_main_path_may_compare_numbers(write):
    fields = {"flow": [9, 8, 9, 1, 1, 0.1]}
    assert habitat(read_river(LINES, SITES, fields, main_path={"flow": {"over": 5}})) == BY_BEND


@pytest.mark.parametrize(
    ("lines", "word", "why"),
    [(LINES, "Main", "no reach meets it"), (LINES[:3], "Primary", "no reach has two ways down")],
)
def test_a_main_path_that_changes_nothing_is_reported(write, lines, word, why):
    fields = {"RANK": RANKS[: len(lines)]}
    assert why in said(read_river(lines, SITES, fields, main_path={"RANK": word}))


STEM = [(0, 3000), (0, 0)]


@pytest.mark.parametrize("way", [1, -1])
def test_a_side_channel_of_several_lines_is_cut_at_its_upper_end(write, way):
    side = [[(0, 2000), (300, 2000)], [(300, 2000), (300, 1000), (0, 1000)]]
    inventory = read_river(
        [STEM, *(line[::way] for line in side)], {"A": (0, 1500), "B": (200, 2000)}
    )
    assert habitat(inventory) == {"A": 1.5, "B": 0.2} and not column(inventory, "downstream_id")


def test_two_brooks_whose_heads_touch_stay_apart(write):
    brooks = [[(300, 2000), (0, 2000)], [(300, 2000), (300, 1000), (0, 1000)]]
    inventory = read_river([STEM, *brooks], {"A": (0, 1500), "B": (200, 2000)})
    assert habitat(inventory) == {"A": 1.7, "B": 0.1}


def test_a_canal_between_basins_is_named_until_the_main_path_settles_it(write):
    lines = [[(0, 9000), (0, 8000)], [(0, 8000), (0, 0)], [(900, 9000), (900, 7000)]]
    lines.append([(0, 8000), (900, 8000)])
    given = lines, {"dam": (0, 1000)}, {"kind": ["r", "r", "r", "c"]}, [(0, 0), (900, 7000)]
    assert "rivers of two outlets are joined" in said(read_river(*given))
    settled = read_river(*given, main_path={"kind": "r"})
    assert habitat(settled) == {"dam": 8} and "two outlets" not in said(settled)


DAM = pd.DataFrame(
    [{"barrier_id": "A", "reach_id": "2", "position": 0.5, "passability": 0, "cost": 1}]
)


def table(**columns):
    return pd.DataFrame({"reach_id": ["1", "2", "3", "4"], "length": [1, 2, 4, 8]} | columns)


@pytest.mark.parametrize("fork", ["2,3", "3; 2", "{2,3}", "[3, 2]", "2 3", "2|99", "2,2"])
def test_a_cell_may_list_the_branches_of_a_fork(fork):
    inventory = fpbrp.read_inventory(DAM, reaches=table(downstream_reach_id=["[]", "1", "1", fork]))
    assert column(inventory, "habitat_fish") == {"A": 9}


def test_a_cell_may_list_the_whole_way_to_the_sea():
    reaches = table(downstream_reach_id=["", "1", "2,1", "1,2,3"])
    inventory = fpbrp.read_inventory(DAM, reaches=reaches)
    assert column(inventory, "habitat_fish") == {"A": 13} and not inventory.warnings


def test_a_list_of_no_reach_is_a_link_to_none():
    (error,) = errors(DAM, reaches=table(downstream_reach_id=["", "1", "2", "98,99"]))
    assert (error.value, error.problem) == ("98,99", "No reach has this id.")


@pytest.mark.parametrize(
    "nodes",
    [
        {"FROM_NODE": [1, 2, 3, 4], "TO_NODE": [0, 1, 2, 3]},
        {"FNODE_": ["1", "2", "3", "NA"], "TNODE_": ["NA", "1.0", "2.0", "3.0"]},
        {
            "start_node": list("bcce"),
            "end_node": list("abdd"),
            "flow_direction": ["in direction"] * 2 + ["in opposite direction", "in direction"],
        },
    ],
)
def test_reaches_are_linked_by_their_nodes(nodes):
    inventory = fpbrp.read_inventory(DAM, reaches=table(**nodes))
    assert column(inventory, "habitat_fish") == {"A": 13} and not inventory.warnings


@pytest.mark.parametrize("turned", range(4))
def test_a_reach_whose_nodes_are_the_wrong_way_round_is_named(turned):
    nodes = [[n + 1, n][:: -1 if n == turned else 1] for n in range(4)]
    reaches = table(from_node=[n[0] for n in nodes], to_node=[n[1] for n in nodes])
    assert "direction" in said(fpbrp.read_inventory(DAM, reaches=reaches))


def test_lines_with_outlets_come_before_nodes_that_follow_the_drawing(write):
    lines = [[(0, 1000), (0, 0)], [(0, 1000), (0, 3000)]]
    inventory = read_river(lines, {"A": (0, 500)}, {"FNODE": [2, 2], "TNODE": [1, 3]})
    assert habitat(inventory) == {"A": 2.5}


def test_links_are_compared_with_nodes():
    nodes = {"from_node": list("bcde"), "to_node": list("abcd")}
    reaches = table(downstream_reach_id=["", "1", "2", "1"], **nodes)
    text = said(fpbrp.read_inventory(DAM, reaches=reaches))
    assert "row 5: '1', from b to a, against its own nodes e to d" in text
    by_nodes = fpbrp.read_inventory(DAM, reaches=reaches, rivers={"topology": "nodes"})
    assert column(by_nodes, "habitat_fish") == {"A": 13}


def test_nodes_that_are_asked_for_must_be_there():
    reaches = table(downstream_reach_id=["", "1", "2", "3"])
    assert "from_node" in errors(DAM, reaches=reaches, rivers={"topology": "nodes"})[0].mend
