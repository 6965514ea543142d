"""A river that has been built, with all that its comparisons need to know of it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fpbrp.config.river_settings import Rivers
from fpbrp.geometry.by_geometry import Traced
from fpbrp.geometry.by_links import Linked
from fpbrp.geometry.pieces import Tree
from fpbrp.geometry.space import Shapes, Space
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.reaches.reach_links import ReachLinks
from fpbrp.model.problem import Bools, Floats, Ints


@dataclass(frozen=True)
class TracedRiver:
    reaches: Sheet
    outlets: Sheet
    traced: Traced
    tree: Tree
    in_mid_line: Bools  # for each outlet
    main: Bools | None  # the reaches that meet `main_path`


@dataclass(frozen=True)
class LinkedRiver:
    reaches: Sheet
    outlets: Sheet | None
    settings: Rivers
    lines: Shapes | None
    space: Space | None
    links: ReachLinks
    written: pd.Series  # the links, before those to no reach were cleared
    downstream: Ints  # for each reach
    main: Bools | None
    linked: Linked
    tree: Tree  # of the pieces
    outlet_places: Floats
    mouths: Ints  # for each outlet, the last piece of its river

    @property
    def last_piece(self) -> Ints:
        """For each reach, that of its river."""
        return self.tree.root[self.linked.pieces.reach.searchsorted(np.arange(len(self.reaches)))]

    def name(self, reach: int) -> str:
        return f"'{self.reaches.cells['reach_id'].iloc[reach]}'"
