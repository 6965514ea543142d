"""The command line's arguments and help."""

import argparse
import re
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path
from typing import Any

from fpbrp import __version__
from fpbrp.solvers.settings import METHODS, SolverSettings


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fpbrp",
        description="Choose which dams and culverts to fix so that fish gain the most habitat.",
        epilog="To begin: fpbrp start my_study. "
        "Exit status is 0 on success, 2 for bad input and 1 for anything else.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"fpbrp {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, purpose: str, example: str) -> Any:
        return commands.add_parser(
            name,
            help=purpose,
            description=f"{purpose[0].upper()}{purpose[1:]}.",
            epilog=f"Example: fpbrp {name} {example}",
            allow_abbrev=False,  # so that a new flag never breaks a script
        ).add_argument

    def add_config(add: Any) -> None:
        purpose = "the study's config (default: a synthetic statewide study)"
        add("config", metavar="CONFIG", type=Path, nargs="?", help=purpose)

    def add_resident(add: Any) -> None:
        purpose = "a target that never goes to sea; repeat it for each"
        add("--resident", metavar="TARGET", action="append", default=[], help=purpose)

    def add_server(add: Any) -> None:
        add("--port", metavar="N", type=_port, default=0, help="the port (default: any free one)")
        add("--no-browser", dest="browser", action="store_false", help="only print the address")

    add = command("start", "go from your own files to a plan, in the browser", "my_study")
    purpose = "the study's folder, new or begun before (default: this folder)"
    add("folder", metavar="DIR", type=Path, nargs="?", default=Path(), help=purpose)
    add_server(add)

    add = command("init", "write a commented config and small tables to edit", "my_study")
    add("folder", metavar="DIR", type=Path, nargs="?", help="the folder to write them in")
    add(
        "--from",
        dest="inventory",
        metavar="FILE",
        type=Path,
        nargs="+",
        action="extend",
        help="instead, draft a config for these files: barriers, costs, river lines and so on"
        " (DIR then defaults to this folder)",
    )
    add("--sheet", metavar="NAME", help="the one worksheet or GIS layer to read of FILE")

    add = command("check", "check a study or a barrier file, and solve nothing", "config.yaml")
    add("path", metavar="CONFIG_OR_FILE", type=Path, help="a config (.yaml) or a barrier file")
    add_resident(add)

    add = command(
        "run",
        "run a study from its raw files to its report, redoing only what has changed",
        "my_study/config.yaml --cores 4",
    )
    add_config(add)
    add(
        "--out",
        metavar="DIR",
        type=Path,
        help="the results folder (default: the config's output, or results/<config name>)",
    )
    add("--cores", metavar="N", type=_cores, help="how many jobs run at once (default: all)")
    add(
        "--profile", metavar="P", help="local (the default), slurm, or a Snakemake profile of yours"
    )
    add_resident(add)

    add = command(
        "serve",
        "open a live planner in the browser: change the budget, weights and barriers",
        "my_study/config.yaml",
    )
    add_config(add)
    add_server(add)

    add = command(
        "verify",
        "check a study's results against their manifest, and re-evaluate every plan",
        "results/default",
    )
    add("folder", metavar="DIR", type=Path, help="a results folder")

    add = command(
        "compare", "say which projects and figures differ between two studies", "before after"
    )
    add("first", metavar="A", type=Path, help="a results folder")
    add("second", metavar="B", type=Path, help="another")
    add("--all", dest="every_project", action="store_true", help="cut no list of projects short")
    add(
        "--out", metavar="DIR", type=Path, help="also write changes.html and plan_changes.csv there"
    )

    add = command(
        "solve",
        "print the best plan for one budget, with no config",
        "barriers.csv --budget 5M --weight salmon=3 --weight pike=-1",
    )
    add("files", metavar="FILE", type=Path, nargs="+", help="one or more barrier files")
    add(
        "--budget",
        required=True,
        help="the money to spend, such as 250k, 5M, or 10%% of the total cost",
    )
    add("--projects", metavar="FILE", type=Path, help="further projects at the barriers")
    add(
        "--weight",
        dest="weights",
        metavar="TARGET=W",
        type=_weight,
        action="append",
        help="a target's weight; targets left out then weigh 0 (default: each weighs 1)",
    )
    add_resident(add)
    default = SolverSettings()
    add("--method", choices=METHODS, default=default.method, help="(default: %(default)s)")
    add(
        "--gap",
        type=float,
        default=default.gap,
        help="the share by which a plan may fall short of the best (default: %(default)s)",
    )
    add(
        "--time-limit",
        metavar="SECONDS",
        type=float,
        default=default.time_limit,
        help="stop then, with the best plan so far (default: %(default)g)",
    )

    add = command(
        "evaluate",
        "score your own plan, beside the best for the same money",
        "config.yaml --fix C1 D1=fishway",
    )
    add("path", metavar="CONFIG_OR_FILE", type=Path, help="a config (.yaml) or a barrier file")
    add_resident(add)
    add("plan", metavar="PLAN", type=Path, nargs="?", help="a table of barrier_id and project_id")
    add("--fix", metavar="ID", nargs="+", help="instead, barriers, or BARRIER=PROJECT")

    add = command(
        "export",
        "write the MILP for one budget as an LP or MPS file, for another solver",
        "config.yaml --budget 5M --out model.lp",
    )
    add("path", metavar="CONFIG_OR_FILE", type=Path, help="a config (.yaml) or a barrier file")
    add_resident(add)
    add(
        "--budget",
        required=True,
        help="the money to spend, such as 250k, 5M, or 10%% of the total cost",
    )
    add("--out", metavar="FILE", type=Path, required=True, help="a new file: .lp or .mps")
    add("--weighting", metavar="NAME", help="needed if the config has several")
    add("--method", choices=["milp", "paper"], default="milp", help="(default: %(default)s)")

    add = command(
        "optipass",
        "stand in for OptiPass: its flags, its barrier file and its output",
        "-f barriers.txt -o plan.txt -b 400 -t 2 -w 3, 1",
    )
    add("-f", dest="file", metavar="IN", type=Path, required=True, help="the barrier file")
    add("-o", dest="out", metavar="OUT", type=Path, required=True, help="the file to write")
    add("-b", dest="budgets", metavar="BUDGET", nargs="+", required=True, help="one, or a batch")
    add("-t", dest="n_targets", metavar="T", type=int, help="the number of targets")
    add("-w", dest="weights", metavar="W", help="their weights, as in 3, 1 (default: 1 each)")
    add(
        "-d",
        dest="below",
        type=int,
        choices=range(3),
        default=1,
        help="barriers outside the focus: 0 adjustable, 1 counted but fixed (default), 2 ignored",
    )
    return parser


def join_weights(argv: Sequence[str]) -> list[str]:
    """The shell splits `-w 3, -1`, and argparse would take `-1,` for a flag."""
    words = list(argv)
    if words[:1] == ["optipass"] and "-w" in words:
        start = words.index("-w")
        weights = list(takewhile(lambda w: not re.match("--?[a-z]", w), words[start + 1 :]))
        words[start : start + 1 + len(weights)] = ["-w=" + " ".join(weights)]
    return words


def _cores(text: str) -> int | None:
    if text == "all":
        return None
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"'{text}' is not a number of 1 or more, or 'all'")
    return int(text)


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"'{text}' is not a port: give a number up to 65535")
    return int(text)


def _weight(text: str) -> tuple[str, float]:
    target, _, weight = text.rpartition("=")
    try:
        if target:
            return target, float(weight)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"'{text}' is not of the form salmon=3")
