"""The charts as SVG and PNG, for print."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from subprocess import PIPE, Popen
from tempfile import TemporaryFile

from fpbrp.model.status import UNPROVED
from fpbrp.report import charts
from fpbrp.report.contents import Results
from fpbrp.report.labels import printable

_MOST_PANELS, _PANEL = 12, {"width": 500, "height": 220}


@contextmanager
def drawing_figures(folder: Path, results: Results) -> Iterator[None]:
    """Other processes draw the figures into `folder` while the body of the `with` runs."""
    program = [sys.executable, "-P", str(Path(__file__).with_name("draw_charts.py"))]
    with TemporaryFile() as given:  # writing to a pipe would wait for the process to start
        given.write(json.dumps(_figures(results)).encode())
        given.seek(0)
        svg = Popen([*program, "svg", folder], stdin=given, stdout=PIPE, stderr=PIPE)
    with svg, Popen([*program, "png", folder], stdin=svg.stdout, stderr=PIPE) as png:
        try:
            yield
            _wait_for(svg)
            _wait_for(png)
        finally:
            svg.kill()
            png.kill()


def _wait_for(process: Popen[bytes]) -> None:
    assert process.stderr
    messages = process.stderr.read().decode(errors="replace").strip()
    if status := process.wait():
        cause = messages.splitlines()[-1] if messages else f"exit status {status}"
        error = RuntimeError(f"the figures could not be drawn: {cause}")
        error.add_note(messages)
        raise error


def _figures(results: Results) -> dict[str, charts.Chart]:
    """The chart of each figure, by the name of its files."""

    def panels(chart: Callable[[Results, str], charts.Chart]) -> charts.Chart:
        each = [
            chart(results, name) | {"title": f"Weighting: {printable(name)}", **_PANEL}
            for name in results.weightings[:_MOST_PANELS]
        ]
        apart = dict.fromkeys(("fill", "stroke", "shape"), "independent")
        return {"concat": each, "columns": 1 + (len(each) > 3), "resolve": {"scale": apart}}

    some = hollow = ""
    if len(results.limits) > _MOST_PANELS:
        some = f": the first {_MOST_PANELS} of {len(results.limits)} weightings"
    if results.cells["status"].isin(UNPROVED).any():
        hollow = ". Hollow marks are not proved optimal"
    subject = "Score" if results.labels.scored else "Accessible habitat"
    figures = {
        "figure5": (
            charts.figure5(results) | {"width": 500, "height": 300},
            f"{subject} against budget{hollow}",
        ),
        "further_gain": (panels(charts.further_gain), f"What further money gains{some}"),
        "species": (panels(charts.species), f"Accessible habitat by species{some}"),
    }
    # The title may be cut to fit, so the subtitle says it too.
    synthetic = "Synthetic data. " * results.labels.synthetic
    heading = printable(results.labels.heading)
    return {
        name: charts.finished(chart, title={"text": heading, "subtitle": synthetic + subtitle})
        for name, (chart, subtitle) in figures.items()
    }
