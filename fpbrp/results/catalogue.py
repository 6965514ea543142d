"""Every result table. Those of the further questions are described in their own modules."""

from dataclasses import replace

from fpbrp.config.study_config import StudyConfig
from fpbrp.model.status import Status
from fpbrp.questions import plan_rows as shared
from fpbrp.questions.registry import QUESTIONS, asked
from fpbrp.util.table_spec import Column, Table

TABLE3_COUNTS = ("No. Barriers", "Full Barriers", "Partial Barriers")
TABLE3_MEANS = ("Cost", "Net USL", "Total USL", "No. DS Barriers", "No. US Barriers")
CONFIRMED_BY = "highs"
NOT_ASKED = "Confirmation is off."
FAULT = "Fault in fpbrp"  # how `confirm_note` starts where HiGHS disagrees

_CELL = (shared.WEIGHTING, shared.BUDGET)
_CELL_KEY = ("weighting", "budget")
TARGET = Column("target", str, "The species or guild.")
BASIN = Column("basin", str, "Its outlet, or else its lowest barrier.")
_TO_TARGETS = {"summary": _CELL_KEY, "targets": ("target",)}
_PCT_MAX = Column(
    "pct_max",
    float,
    "The objective as a percentage of the best with no budget limit. Blank if that is 0 or less.",
    blanks=True,
)


def _index(name: str, description: str) -> Column:
    return Column(name, float, description, blanks=True, least=0, most=100 + 1e-6)


def _asked(name: str, description: str) -> Column:
    return replace(_index(name, f"If in [`indices`](indices.md): {description}"), optional=True)


SUMMARY = Table(
    "summary",
    "A row for each weighting and budget. Where there is no plan, all figures are blank.",
    [
        *_CELL,
        shared.STATUS,
        shared.OBJECTIVE,
        Column("bound", float, "No plan within the budget has a higher objective.", blanks=True),
        shared.GAP,
        *shared.SIZE,
        Column("gain", float, "The objective less today's.", blanks=True),
        _PCT_MAX,
        shared.NOTE,
        Column(
            "confirmed_by",
            str,
            "`highs` if [HiGHS found no better plan](model.md#confirmation-by-highs).",
            blanks=True,
            choices=[CONFIRMED_BY],
        ),
        Column("confirm_note", str, "Why the plan is not confirmed, or what HiGHS found."),
    ],
    key=_CELL_KEY,
    row_checks=shared.WITHIN_BUDGET
    | {
        "no bound is below its objective": lambda t: ~(t.bound < t.objective),
        "only a proved result is confirmed": lambda t: (
            t.confirmed_by.isna() | t.status.isin([Status.OPTIMAL, Status.INFEASIBLE])
        ),
        "a result that is not confirmed says why": lambda t: (
            t.confirmed_by.notna() | (t.confirm_note != "")
        ),
    },
)
SELECTIONS = Table(
    "selections",
    "The projects of each plan.",
    [*_CELL, *shared.PROJECT],
    other_columns="The barrier's attributes, `basin`, `barriers_below`, `barriers_above`, and the"
    " passability after the project.",
    key=(*_CELL_KEY, "barrier_id"),
    references={"summary": _CELL_KEY, **shared.TO_PROJECTS},
)
HABITAT = Table(
    "habitat",
    "Each target's habitat under each plan: adjusted for quality, and not weighted.",
    [
        *_CELL,
        TARGET,
        Column(
            "accessible",
            float,
            "The habitat that it can reach. For a [resident](resident.md) target, that which the"
            " average fish can reach.",
            blanks=True,
            least=0,
        ),
        Column("gain", float, "That, less today's.", blanks=True),
    ],
    key=(*_CELL_KEY, "target"),
    references=_TO_TARGETS,
)
CONNECTIVITY = Table(
    "connectivity",
    "Indices from 0 to 100 for each plan, basin and target. Blank for a basin with no habitat.",
    [
        *_CELL,
        BASIN,
        TARGET,
        Column("habitat_below", float, "Below its first barriers, if known.", blanks=True, least=0),
        _index(
            "dci_diadromous",
            "The Dendritic Connectivity Index (Cote et al. 2009) from the outlet: the share of"
            " habitat that a fish can reach from there, not adjusted for quality.",
        ),
        _index("dci_potamodromous", "The same between any two points of the basin."),
        _index(
            "pct_reachable",
            "The share of quality-adjusted habitat that a sea-run target reaches from the sea, or"
            " that the average fish of a resident target can reach.",
        ),
        _asked("iic", "the Integral Index of Connectivity."),
        _asked("bci", "the mean betweenness of the basin's segments."),
        _asked("c", "the C metric."),
        _index("<index>_now", "Each index today."),
    ],
    key=(*_CELL_KEY, "basin", "target"),
    references=_TO_TARGETS,
)
SEGMENT_CONNECTIVITY = Table(
    "segment_connectivity",
    "Indices from 0 to 100 for each plan, segment and target. Written if `indices` has `bci` or"
    " `c`.",
    [
        *_CELL,
        BASIN,
        shared.BARRIER_BELOW,
        TARGET,
        _asked("bci", "the share of the paths between other segments that run through it."),
        _asked("c", "the C metric. Blank for a segment with no habitat."),
        _index("<index>_now", "Each index today."),
    ],
    references=_TO_TARGETS,
)
IMPORTANCE = Table(
    "importance",
    "How many budgets choose each project, and the least budget that does.",
    [
        shared.WEIGHTING,
        *shared.PROJECT,
        Column("times_chosen", int, "The plans of this weighting that hold it.", least=0),
        Column("pct_chosen", float, "That, as a percentage.", least=0, most=100),
        Column("first_budget", float, "The least budget that holds it.", blanks=True, least=0),
        Column("pct_of_all_plans", float, "Over all weightings.", least=0, most=100),
    ],
    key=("weighting", "barrier_id", "project_id"),
    references=shared.TO_PROJECTS,
    row_checks={
        "only a chosen project has a first budget, and each has one": lambda t: (
            t.first_budget.notna() == (t.times_chosen > 0)
        )
    },
    title="Projects chosen most often",
)
PROGRESS = Table(
    "progress",
    "What the work marked [`built`](next_year.md) has opened, from the river before any of it."
    " It has no rows if nothing is built.",
    [
        shared.WEIGHTING,
        Column("year", int, "Each from the first work to the last."),
        Column("n_built", int, "The projects built in it.", least=0),
        Column("cost", float, "Their cost.", least=0),
        Column("opened", float, "The weighted habitat that they added."),
        Column("total_cost", float, "The cost of all years so far.", least=0),
        Column("total_opened", float, "The weighted habitat that all those added."),
        Column(
            "pct_of_blocked",
            float,
            "That, of all that could be gained. Blank for a weighting with effects.",
            blanks=True,
        ),
        Column("objective", float, "The weighted habitat at the end of the year."),
        Column("opened_<target>", float, "The target's own gain in the year."),
    ],
    key=("weighting", "year"),
    title="Progress",
)
TABLE3 = Table(
    "table3",
    "The paper's Table 3: [what kind of barriers](results.md#table-3) each plan chooses.",
    [
        shared.WEIGHTING,
        Column("attribute", str, "What the row counts or averages."),
        Column("All", float, "For every barrier that has a project.", blanks=True, least=0),
    ],
    other_columns="One for each budget.",
    key=("weighting", "attribute"),
    formats=["csv"],
)
TIMINGS = Table(
    "timings",
    "Solver time. It has its own file so that the others are the same in every run.",
    [
        *_CELL,
        Column("seconds", float, "Shared set-up counts at the first budget.", blanks=True, least=0),
    ],
    key=_CELL_KEY,
    references={"summary": _CELL_KEY},
    formats=["csv"],
)
TABLE2 = Table(
    "table2",
    "The paper's Table 2: the methods compared. Written if the config has `table2`.",
    [
        *_CELL,
        Column("objective", float, "The best that any method found.", blanks=True),
        _PCT_MAX,
        Column("<method>_status", str, "As in the summary.", choices=list(Status)),
        Column("<method>_seconds", float, "Solver time.", blanks=True, least=0),
        Column("<method>_pct_gap", float, "Its shortfall, as a percentage.", blanks=True, least=0),
        Column("<method>_diff", float, "The same in habitat.", blanks=True, least=0),
    ],
    key=_CELL_KEY,
    formats=["csv"],
)

_ALWAYS = [SUMMARY, SELECTIONS, HABITAT, CONNECTIVITY, IMPORTANCE, PROGRESS, TABLE3, TIMINGS]
QUESTION_TABLES = [table for question in QUESTIONS for table in question.tables]
ALL_TABLES = [*_ALWAYS, SEGMENT_CONNECTIVITY, TABLE2, *QUESTION_TABLES]


def tables_of(config: StudyConfig) -> list[Table]:
    answers = (table for question, _ in asked(config) for table in question.tables)
    indices = config.index_settings
    by_segment = [SEGMENT_CONNECTIVITY] * bool(indices and {"bci", "c"} & set(indices.names))
    return [*_ALWAYS, *by_segment, *answers, *[TABLE2] * bool(config.table2)]


def working_tables(config: StudyConfig) -> list[str]:
    """Those that only the report, the GeoPackage and the manifest read."""
    return [
        "limits",
        "plans",
        "reliance",
        "overall",
        "without_decay",
        *["ranking"] * config.has_ranking,
    ]
