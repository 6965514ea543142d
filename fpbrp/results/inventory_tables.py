"""The tables of study.duckdb that hold the inventory and the river network."""

from dataclasses import replace

from fpbrp.questions.plan_rows import PROJECT
from fpbrp.results.catalogue import BASIN, TARGET
from fpbrp.util.resources import FORMAT_VERSION
from fpbrp.util.table_spec import Column, Table

_BARRIER = PROJECT[0]
_TO_BARRIERS = {"barriers": ("barrier_id",)}
_ORIGIN = (Column("_file", str, "The input file."), Column("_row", int, "The row in that file."))
_REACH = Column("reach_id", str, "The reach.", blanks=True)
_ORDER = Column("stream_order", float, "The reach's stream order.", blanks=True)
_OUTLET = Column(
    "outlet_id",
    str,
    "The [outlet](rivers.md#outlets), by the id of its river's last reach.",
    blanks=True,
)
RAW = Table(
    "raw_<table>_<number>", "An input file as text.", _ORIGIN, "The file's, under their own names."
)
INVENTORY_TABLES = [
    RAW,
    Table(
        "sources",
        "The input files.",
        [
            Column("raw_table", str, "The table that holds its text."),
            Column("file", str, "Its name in the config."),
            Column("n_rows", int, "The rows that were read."),
            Column("sha256", str, "Its checksum."),
            Column("reading", str, "How it was read, as JSON. The keys are internal."),
        ],
        key=["raw_table"],
    ),
    Table(
        "targets",
        "The species or guilds.",
        [
            TARGET,
            Column("habitat_unit", str, "The unit of all habitat, if it is known.", blanks=True),
            Column("found_in", str, "The input columns that name it."),
            Column("resident", bool, "Whether it is resident, and not sea-run."),
            Column(
                "half_distance",
                float,
                "Its `dispersal`, if any target has one.",
                blanks=True,
                optional=True,
            ),
        ],
        key=["target"],
    ),
    Table(
        "barriers",
        "The checked barriers.",
        [_BARRIER, *_ORIGIN, Column("_in_scope", bool, "Whether its habitat counts.")],
        "The input's, under fpbrp's names.",
        key=["barrier_id"],
    ),
    Table(
        "projects",
        "Every project on offer.",
        [*PROJECT, *_ORIGIN],
        "The input's, under fpbrp's names.",
        key=["barrier_id", "project_id"],
        references=_TO_BARRIERS,
    ),
    Table(
        "built",
        "The work that is [done](next_year.md), and bears on the study area.",
        [
            *PROJECT,
            Column("year", int, "In which it was built."),
        ],
        other_columns="If there is any work: `passability_<target>` before it, both directions"
        " multiplied, `post_passability_<target>`, and `added_habitat_<target>` beyond any earlier"
        " work's.",
        key=["barrier_id", "project_id"],
        references=_TO_BARRIERS,
    ),
    Table(
        "topology",
        "Each barrier's place in its river.",
        [
            _BARRIER,
            Column("barrier_order", int, "Its number, downstream first."),
            Column("downstream_order", int, "That of the next barrier below.", blanks=True),
            BASIN,
            Column("barriers_below", int, "The barriers between it and the outlet."),
            Column("barriers_above", int, "All barriers upstream of it."),
        ],
        key=["barrier_id"],
        references=_TO_BARRIERS,
    ),
    Table(
        "habitat",
        "Today's figures for each barrier and target.",
        [
            _BARRIER,
            TARGET,
            Column("net_habitat", float, "Up to the next barriers."),
            Column("total_habitat", float, "That, and all above."),
            Column("quality", float, "Of the net habitat."),
            Column("adjusted_habitat", float, "Net habitat times quality, in the study area."),
            Column("passability", float, "Both directions multiplied."),
            Column(
                "cumulative_passability",
                float,
                "Its passability times that of each barrier below. For a sea-run target, the share"
                " of fish that get here and pass.",
            ),
        ],
        key=["barrier_id", "target"],
        references=_TO_BARRIERS | {"targets": ("target",)},
    ),
    Table(
        "basins",
        "The habitat below the first barriers, for each basin and target.",
        [
            BASIN,
            TARGET,
            Column("habitat_below", float, "Blank where it is not known.", blanks=True),
            Column("adjusted_habitat_below", float, "That times its quality.", blanks=True),
        ],
        key=["basin", "target"],
        references={"targets": ("target",)},
    ),
    Table(
        "river_tree",
        "With dispersal or unrecorded barriers: the river in stretches, each from a node down to"
        " the next.",
        [
            Column("node", int, "Its number."),
            Column("below", int, "The next node downstream, or -1 at an outlet."),
            BASIN,
            Column("barrier_id", str, "If the stretch is just a barrier.", blanks=True),
            Column("km", float, "Its length."),
            Column(
                "segment",
                int,
                "The row of `segments` that holds it, from 0; -1 if it has no length.",
            ),
            Column("up_to", float, "How far up that segment it ends, from 0 to 1."),
        ],
        "For each target, its quality-adjusted `habitat`, and the `unrecorded_loss` for each km.",
        key=["node"],
    ),
    Table(
        "warnings",
        "What the checks assumed or questioned.",
        [
            Column("problem", str, "What was found."),
            Column("mend", str, "What to do about it, or empty."),
            Column("file", str, "The input file, or empty."),
            Column("row", int, "The row in that file, if it is about one.", blanks=True),
            Column("column", str, "The column, or empty."),
            Column("value", str, "The cell's text.", blanks=True),
        ],
    ),
    Table(
        "changes",
        "Each value that was filled or overridden, and each row left out.",
        [
            Column("file", str, "The input file."),
            Column("row", int, "The row in that file."),
            Column("barrier_id", str, "The barrier, if the row has one.", blanks=True),
            Column("column", str, "The column, under fpbrp's name."),
            Column("before", str, "Its value before the change.", blanks=True),
            Column("after", str, "Its value after the change.", blanks=True),
            Column("how", str, "What made the change."),
            Column("reason", str, "For a correction: its reason, file and row.", blanks=True),
        ],
    ),
    Table(
        "original_headers",
        "The barrier files' own names for fpbrp's columns, which a `where` may use.",
        [Column("header", str, "In the file."), Column("column", str, "In fpbrp.")],
    ),
    Table(
        "original_words",
        "The words and codes that were translated or read as blank, which a `where` may use.",
        [
            Column("column", str, "The column, under fpbrp's name."),
            Column("word", str, "What the cell held, in lower case."),
            _BARRIER,
            Column("project_id", str, "For a row of a projects file.", blanks=True),
        ],
    ),
    Table("suspects", "Cheap barriers with improbably much habitat above them.", [_BARRIER]),
    Table(
        "review",
        "With reaches: [where each barrier was placed](rivers.md#placing-barriers).",
        [
            _BARRIER,
            Column("status", str, "`placed`, `not snapped`, or `no outlet`."),
            Column("distance_m", float, "How far it moved, or would have had to.", blanks=True),
            _REACH,
            Column("position", float, "From 0 at the reach's downstream end to 1.", blanks=True),
            _ORDER,
            Column("swapped", bool, "It would snap if its longitude and latitude were swapped."),
            Column("side_channel", bool, "It is off the main path."),
            Column(
                "same_spot",
                bool,
                "Another barrier is within 5 m. Both count, so delete a duplicate.",
            ),
            Column(
                "near_confluence",
                bool,
                "A confluence is within 25 m, or within the distance moved.",
            ),
            Column(
                "culvert_on_large_river",
                bool,
                "A culvert or crossing on stream order `rivers.large_river` or more.",
            ),
            Column("longitude", float, "Of the given point, in degrees.", blanks=True),
            Column("latitude", float, "Of the given point, in degrees.", blanks=True),
            Column("snapped_longitude", float, "Of its place on the river.", blanks=True),
            Column("snapped_latitude", float, "Of its place on the river.", blanks=True),
            Column(
                "nearer_reach_id",
                str,
                "A reach that is nearer than the one that the barrier names.",
                blanks=True,
            ),
            Column(
                "other_stream_name",
                bool,
                "Its line, or a nearer one, does not have the name of its stream.",
            ),
            Column("stream_name", str, "That of the barrier's stream.", blanks=True),
            Column("reach_stream_name", str, "That of the reach's stream.", blanks=True),
            Column(
                "same_name_reach_id",
                str,
                "The nearest reach with the barrier's stream name, within the snap tolerance.",
                blanks=True,
            ),
            _OUTLET,
            Column("inland_outlet", bool, "That outlet seems to be inland."),
        ],
    ),
    Table(
        "outlets",
        "With reaches: where the rivers end.",
        [
            replace(_OUTLET, blanks=False),
            Column("stream_name", str, "That of the last reach.", blanks=True),
            Column("status", str, "Whether its river is `kept` or `left out`."),
            Column("seems_inland", bool, "It may not be at the sea."),
            Column("reason", str, "Why it seems inland.", blanks=True),
            Column("km", float, "The length of all that drains to it."),
            Column("n_barriers", int, "The barriers on that."),
            Column("longitude", float, "In degrees.", blanks=True),
            Column("latitude", float, "In degrees.", blanks=True),
        ],
    ),
    Table(
        "segments",
        "With reaches: the river, cut at barriers.",
        [
            replace(_REACH, blanks=False),
            Column("basin", str, "Its outlet. Blank if the segment is left out.", blanks=True),
            Column("channel", str, "`main`, `side channel`, or `no outlet`."),
            _ORDER,
            Column("from_position", float, "Its downstream end, from 0 to 1 along the reach."),
            Column("to_position", float, "Its upstream end."),
            Column("km", float, "Its length.", blanks=True),
            Column("barrier_below", str, "The next barrier downstream.", blanks=True),
            Column("geometry", bytes, "With river lines: WKB, in degrees.", optional=True),
        ],
        "Those that [rules on reaches](rivers.md#rules-on-reaches) fill, but habitat and quality.",
    ),
    Table(
        "river_length",
        "With reaches: how much of the river the barriers hold back.",
        [
            Column("part", str, "`Above barriers`, `Below the first barriers`, or `Left out`."),
            Column("km", float, "Its length."),
        ],
    ),
    Table(
        "about",
        "What wrote the file.",
        [
            Column("format_version", int, f"That of the file: {FORMAT_VERSION}."),
            Column("fpbrp_version", str, "That of the program."),
        ],
    ),
]
