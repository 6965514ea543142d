"""Result tables and the page for an inventory, with no workflow."""

import math
import re
from dataclasses import replace

import pandas as pd

import fpbrp
from fpbrp.inventory.prepare.change_log import count_changes
from fpbrp.network.movement import with_movement
from fpbrp.report.contents import Results
from fpbrp.report.labels import Labels
from fpbrp.report.page import prepare_page
from fpbrp.study.definition import config_without_inventory
from fpbrp.study.pipeline import answer_study

STATE = """
inventory: {synthetic: {size: 400, lines: true}}
budgets: [500k, 2M, 8M]
weightings: {salmon_only: {salmon: 1}, no_pike: {salmon: 1, alewife: 1, pike: -1}}
units: {habitat: km, cost: USD}
"""

# Text that something between the inventory and the reader might take for code.
AWKWARD = [
    "=1+1",
    "'=1+1",
    "</script><script>window.ran=1</script>",
    '<img src=x onerror="window.ran=1">',
    "<r><t>x</t></r>",
    "\\input{x} 50% & $a_b^{c}$ #1 ~ [x]",
    'a\\" + (window.ran=1) + "',
    "{{ 7 * 7 }} | *é* _x000D_",
    "constructor",
]


def stored(inventory, **config):
    """What the report stage would read."""
    checked = config_without_inventory(config)
    network = with_movement(inventory._network, checked.resident, checked.dispersal)
    tables = answer_study(network, checked, confirm=False)
    tables |= inventory._clean.river_tables | {"changes": count_changes(inventory.changes)}
    tables["sources"] = pd.DataFrame(columns=["file", "n_rows", "sha256"])
    labels = Labels.of(checked, checked.title or "_", False, checked.units.habitat)
    config |= {"solver": checked.solver.model_dump()}
    return Results(labels, network, tables, inventory._clean.warnings, config, {}, study=checked)


def placed(places, columns=None, **config):
    """The results for barriers on rivers of their own, from a dict of id to degrees."""
    barriers = pd.DataFrame(places.values(), columns=["longitude", "latitude"])
    barriers = barriers.assign(barrier_id=list(places), downstream_id=None, **columns or {})
    return stored(fpbrp.read_inventory(barriers.assign(habitat=1, passability=0, cost=1)), **config)


def km_per_unit(drawn):
    """At the map's centre, on a sphere."""
    latitude = math.atan(math.sinh(2 * math.pi * drawn["mercator"]["centre"][1]))
    return 40_075 * math.cos(latitude) / drawn["mercator"]["world"]


def rendered(results):
    return prepare_page(results)("<svg/>")


def words(page):
    """What a page says, with no markup or scripts."""
    body = re.sub(r"(?s)<script.*?</script>|<footer.*?</footer>", "", page[page.index("<body") :])
    return " ".join(re.sub("<[^>]*>", "", body).split())


def with_summary(results, **columns):
    summary = results.tables["summary"].assign(**columns)
    return replace(results, tables=results.tables | {"summary": summary})


def page(inventory, budget=0):
    return rendered(stored(inventory, budgets=[budget]))


def awkward_river():
    """A chain of barriers, each with an awkward id, name, type and project."""
    barriers = pd.DataFrame({"barrier_id": AWKWARD, "downstream_id": [None, *AWKWARD[:-1]]})
    barriers = barriers.assign(habitat=1, passability=0, name=AWKWARD, type=AWKWARD)
    return barriers, pd.DataFrame({"barrier_id": AWKWARD, "project_id": AWKWARD, "cost": 1})


def awkward_config():
    return {
        "title": AWKWARD[2],
        "budgets": [0, len(AWKWARD)],
        "weightings": {name: {"fish": 1} for name in AWKWARD},
        "units": {"cost": AWKWARD[6], "habitat": AWKWARD[3]},
    }
