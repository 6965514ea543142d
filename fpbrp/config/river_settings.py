"""The config's `inventory.rivers`: how the network is built from reaches."""

from itertools import chain
from typing import Annotated, Literal

from pydantic import Field

from fpbrp.config.rule_models import ReachRule
from fpbrp.config.section import WHOLE, Name, Section, key
from fpbrp.config.where import Where


class StreamNames(Section):
    barriers: str | None = key("In the barrier table.")
    reaches: str | None = key("In the reaches table.")


class OutletPoint(Section):
    longitude: float = key("In degrees east.", ..., ge=-180, le=180)
    latitude: float = key("In degrees north.", ..., ge=-90, le=90)


Curve = Annotated[
    list[Annotated[list[float], Field(min_length=2, max_length=2)]], Field(min_length=1)
]


class Rivers(Section):
    topology: Literal["links", "nodes", "geometry"] | None = key(
        "By default [the first](rivers.md#topology) that the reaches and outlets allow."
    )
    main_path: Annotated[Where, Field(min_length=1)] | None = key(
        "[Conditions](preparing.md#conditions) on the reaches that fish take at a fork, as in"
        " `{RANK: Primary}`. By default they take the shortest way to an outlet."
    )
    lengths: Literal["table", "lines"] = key(
        "Whether a reach with a line and a `length` has the length in the table, or its line's.",
        "table",
    )
    place_by: Literal["position", "coordinates", "geometry"] = key(
        "What places a barrier that has several of: `reach_id` with `position`, `longitude` with"
        " `latitude`, and a geometry. Where it lacks that one, they are tried in this order.",
        "position",
    )
    join_tolerance: float = key(
        "Metres by which a line's end may miss the line that it joins.", 1.0, ge=0, le=1000
    )
    snap_tolerance: float = key(
        "Metres that a barrier or an outlet may move to reach a line.", 100.0, ge=0
    )
    inland_outlets: Literal["keep", "drop"] = key(
        "Whether rivers whose outlet seems to lie inland are kept or left out.", "keep"
    )
    endorheic: Literal["keep", "drop"] = key(
        "Whether rivers that HydroRIVERS marks as endorheic are kept or left out.", "drop"
    )
    drop_outlets: list[Name] = key(
        "Outlets whose rivers are left out, by the id of their last reach.", []
    )
    stream_names: StreamNames | None = key(
        "The columns that name the stream, if they are not found by themselves."
    )
    large_river: Annotated[int, Field(ge=1), WHOLE] = key(
        "The stream order from which a culvert is flagged for review.", 5
    )
    habitat: Literal["length", "area"] = key(
        "How reaches with no `habitat` of their own are measured.", "length"
    )
    rules: list[ReachRule] = key(
        "Ordered [rules](rivers.md#rules-on-reaches) that fill columns or drop reaches.", []
    )
    suitability: dict[str, dict[str, Curve]] = key(
        "For each target and column, a curve of points `[value, quality]`.", {}
    )
    limits: dict[str, Annotated[Where, Field(min_length=1)]] = key(
        "For each target, conditions on a reach past which it has no habitat.", {}
    )

    @property
    def habitat_columns(self) -> list[str]:
        """Those that a curve or a limit names."""
        return list(chain(*self.suitability.values(), *self.limits.values()))
