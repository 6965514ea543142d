"""From a change in the live planner to its proved plan on the screen, beside the bare solve."""

import time
from statistics import median

from fpbrp.serve.live_study import LiveStudy
from fpbrp.serve.scenario import Scenario
from fpbrp.study.definition import load_study
from tests.serve.support import planner_page, serving
from tests.support import ROOT

# In the page, so that Playwright's delays are not timed. It ends at the frame after the drawing.
TIMED = """async ([selector, value]) => {
    const control = document.querySelector(selector), start = performance.now();
    let first;
    const frame = () => new Promise(done => requestAnimationFrame(() => setTimeout(done)));
    const shown = new Promise(done => new MutationObserver((_, observer) => {
        if (!document.body.matches(".stale")) first ??= frame().then(() => performance.now());
        if (document.body.ariaBusy === "false") done(observer.disconnect());
    }).observe(document.body, {attributes: true}));
    if (value === null) control.click();
    else Object.assign(control, {value}).dispatchEvent(new Event("change", {bubbles: true}));
    await shown;
    await frame();
    const end = performance.now();
    return [((await first) - start) / 1000, (end - start) / 1000, Object.values(sessionStorage)[0]];
}"""


def timed(planner, live, selector, value=None):
    """Seconds to the first plan, to the proved plan, and for the same solve with no page."""
    first, proved, state = planner.page.evaluate(TIMED, [selector, value])
    assert planner.text("[data-part=status]").startswith("Proved optimal")
    scenario = planner.page.evaluate("text => JSON.parse(text).now.scenario", state)
    setup = live.set_up(Scenario.model_validate(scenario))
    start = time.perf_counter()
    setup.planner.best(setup.budget)
    return first, proved, time.perf_counter() - start


def trials(planner, live, owner):
    """Each kind of change, with no scenario met twice, since the planner keeps its answers."""
    page = planner.page

    def undone(selector, value=None):
        seconds = timed(planner, live, selector, value)
        planner.click("#undo")
        return seconds

    def decided(kind, barrier):
        planner.open_barrier(barrier)
        seconds = timed(planner, live, f"[data-decision={kind}]")
        planner.click("#close-barrier")
        planner.click("#undo")
        return seconds

    def capped(level):
        page.fill("#limit-level", level)
        return undone("#new-limit [type=submit]")

    page.evaluate("document.querySelectorAll('#controls details').forEach(d => (d.open = true))")
    yield "budget", [undone("#budget", b) for b in ("2M", "6M", "30M", "120M", "300M")]
    if len(live.network.targets) > 1:
        weights = ((1, "1"), (2, "-1"), (1, "3"), (2, "-0.25"), (0, "2"))
        yield "weight", [undone(f"#weight-{t}", weight) for t, weight in weights]
    ones = live.prepared.offered.drop_duplicates("barrier_id", keep=False)["barrier_id"]
    page.select_option("#page-length", "200")
    listed = [row[0] for row in planner.rows("#projects") if ones.eq(row[0]).any()]
    page.select_option("#page-length", "15")
    kinds = ("out", "funded", "in", "out", "funded")
    yield "barrier", [decided(*pair) for pair in zip(kinds, listed, strict=False)]
    yield "region", [undone(f"#region-values label:nth-child({n}) input") for n in range(1, 6)]
    planner.choose(**{"owner-column": owner})
    yield "owner", [undone(f"#owner-values label:nth-child({n}) input") for n in (1, 2)]
    page.select_option("#limit-of", "projects")
    yield "cap on projects", [capped(level) for level in ("50", "150", "300")]


def changes():
    for name, owner in (("washington", "owner_code"), ("default", "type")):
        config = ROOT / "config" / f"{name}.yaml"
        live = LiveStudy(load_study(config))
        with serving(config, "--no-browser") as server, planner_page(server) as planner:
            for kind, seconds in trials(planner, live, owner):
                first, proved, bare = zip(*seconds, strict=True)
                yield (
                    max(first) <= 1,
                    f"{name}, {kind}, median (worst) of {len(seconds)}: a plan shows in"
                    f" {median(first):.2f} s ({max(first):.2f}), target 1 s; proved in"
                    f" {median(proved):.2f} s ({max(proved):.2f}); the bare solve takes"
                    f" {median(bare):.2f} s ({max(bare):.2f}):"
                    f" {median(proved) / median(bare):.1f}×",
                )
