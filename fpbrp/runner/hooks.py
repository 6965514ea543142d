"""What the Snakefile calls."""

import os
import re
import sys
from contextlib import chdir
from pathlib import Path
from typing import Any

from snakemake.utils import update_config

from fpbrp.config.load import make_study
from fpbrp.config.parse import parse_yaml, read_config
from fpbrp.config.study import Study
from fpbrp.errors import InputError
from fpbrp.report.terminal import closing_summary
from fpbrp.resources import DEFAULT_CONFIG
from fpbrp.runner.folder import claim_folder, remove_stale_results
from fpbrp.runner.launch import LAUNCH_KEY
from fpbrp.stages.job import PROBLEMS_TABLE, PROBLEMS_TEXT


def open_study(workflow: Any) -> Study:
    """The checked study. A bad config ends the run here, before any job starts."""
    _shorten_python_path()
    try:
        study = _study(workflow.config_settings, workflow.overwrite_workdir)
        claim_folder(study)
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    return study


def _study(settings: Any, workdir: Path | None) -> Study:
    out = Path.cwd() if workdir else None  # --directory names the results folder
    if launch := settings.overwrite_config.get(LAUNCH_KEY):
        with chdir(launch["cwd"]):
            return make_study(launch["config"], Path(launch["path"]), out)
    # Read again, since Snakemake's YAML takes the word No for false and 010 for 8.
    config: dict[str, Any] = {}
    paths = list(settings.configfiles) or [DEFAULT_CONFIG]
    anchor = paths[0]
    for path in paths:
        layer = read_config(path)
        anchor = path if "inventory" in layer else anchor
        update_config(config, layer)
    update_config(config, _typed(dict(settings.config)))
    return make_study(config, anchor, out)


def _typed(value: Any) -> Any:
    """Snakemake leaves nested numbers of --config as text."""
    if isinstance(value, dict):
        return {key: _typed(item) for key, item in value.items()}
    number = isinstance(value, str) and re.fullmatch(r"[-+.\deE]+", value) and value != "-"
    return parse_yaml(value, "--config") if number else value


def _shorten_python_path() -> None:
    """Snakemake puts Python's path into a shell unquoted, which fails in `C:\\Users\\A B`."""
    if not re.fullmatch(r"[\w/\\:.+-]+", sys.executable):
        folder, sys.executable = os.path.split(sys.executable)
        os.environ["PATH"] = os.pathsep.join([folder, os.environ.get("PATH", "")])


def remove_stale_files(study: Study) -> None:
    remove_stale_results(study)
    for path in (PROBLEMS_TABLE, PROBLEMS_TEXT):
        path.unlink(missing_ok=True)


def stop_on_bad_input() -> None:
    if PROBLEMS_TEXT.exists():
        print(PROBLEMS_TEXT.read_text(encoding="utf-8"), file=sys.stderr)
        sys.exit(2)


def say_where_results_are(study: Study) -> None:
    # After a run up to an earlier stage, a report left from before would mislead.
    report, summary = Path("report.html"), Path("summary.csv")
    stages = [*Path("work").rglob("*.duckdb"), *Path("work").rglob("*.parquet"), summary]
    if report.exists() and all(p.stat().st_mtime <= report.stat().st_mtime for p in stages):
        print(closing_summary(Path.cwd(), study.synthetic is not None), file=sys.stderr)
