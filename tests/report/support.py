"""Result tables and the page for an inventory, with no workflow."""

import math

import numpy as np
import pandas as pd

from fpbrp.config.study import SolverSettings
from fpbrp.inventory.ledger import count_changes
from fpbrp.report.gather import gather
from fpbrp.report.page import Labels, render_page
from fpbrp.solvers.sweep import sweep


def results(inventory, weights, budgets, name="w"):
    network, weights = inventory._network, np.array(weights, dtype=float)
    cells = list(sweep(network.problem, weights, [*budgets, math.inf], SolverSettings()))
    tables = gather(network, {name: weights}, {name: {"auto": cells}})
    return tables | {"sources": pd.DataFrame(), "changes": count_changes(inventory.changes)}


def page(inventory, budget=0):
    tables = results(inventory, [1], [budget])
    return render_page(Labels("", False, {}), tables, inventory._clean.warnings, b"")
