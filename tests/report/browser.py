"""A report open in headless Chromium."""

import os
import re
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

_FOUND = shutil.which("chromium-headless-shell") or shutil.which("chromium")  # the first is lighter
CHROMIUM = os.environ.get("FPBRP_CHROMIUM") or _FOUND
needs_chromium = pytest.mark.skipif(
    not CHROMIUM, reason="needs Chromium: on PATH, or FPBRP_CHROMIUM"
)

# The map draws many barriers, or many pieces of river, as one path. Each counts as a mark here.
_MARKS = """([name, kind]) => {
    const view = report.views[name];
    const single = ({x, y, fill, stroke, size, datum}) => {
        const at = (place, datum) =>
            ({x: view.scale("x")(place[0]), y: view.scale("y")(place[1]), fill, stroke, datum});
        const {type, coordinates, ids, share} = datum ?? {};
        if (type === "MultiPoint") return coordinates.map((p, i) => at(p, {id: ids?.[i], share}));
        if (type === "MultiLineString")
            return coordinates.flatMap(line => line.slice(0, -1).map(p => at(p, {share})));
        return {x, y, fill, stroke, size, datum: {...datum}};
    };
    return view.scenegraph().root.items[0].items
        .filter(mark => mark.role === "mark" && [mark.name, mark.marktype].includes(kind))
        .flatMap(mark => mark.items).filter(item => item.opacity !== 0).flatMap(single);
}"""


def numbers(text):
    return [float(found.replace(",", "")) for found in re.findall(r"-?\d[\d,]*\.?\d*", text)]


class Report:
    def __init__(self, page):
        self.page = page

    def settle(self):
        self.page.wait_for_selector("body[aria-busy=false]", timeout=120_000)

    def choose(self, **labels):
        for name, label in labels.items():
            self.page.select_option(f"#{name}", label=label)
        self.settle()

    def text(self, selector):
        return " ".join(
            " ".join(self.page.locator(f"{selector}:visible").all_inner_texts()).split()
        )

    def rows(self, selector):
        script = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
        return self.page.locator(f"{selector} tbody tr:visible").evaluate_all(script)

    def marks(self, view, kind):
        """The marks that Vega has drawn, each with its colours and the datum that it stands for."""
        return self.page.evaluate(_MARKS, [view, kind])

    def pixel(self, x, y):
        """The red, green and blue of the map at this place on its canvas."""
        script = "(c, [x, y]) => [...c.getContext('2d').getImageData(x, y, 1, 1).data].slice(0, 3)"
        return tuple(self.page.eval_on_selector("#map canvas", script, [x, y]))

    def signal(self, name):
        return self.page.evaluate("name => report.views.map.signal(name)", name)

    def download(self, selector):
        with self.page.expect_download() as started:
            self.page.click(selector)
        return started.value.path()


@contextmanager
def browsing(address, servers=(), width=1280, height=800, **options):
    """Fails if the page logs an error, or asks for anything but itself and the test's `servers`."""
    faults = []

    def note_request(request):
        if request.url != address and not request.url.startswith(("data:", "blob:", *servers)):
            faults.append(request.url)

    def note_error(message):
        failed_load = "Failed to load" in message.text or "CORS" in message.text
        of_server = any(server in message.text + message.location["url"] for server in servers)
        if message.type == "error" and not (failed_load and of_server):
            faults.append(message.text)

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        size = {"width": width, "height": height}
        page = browser.new_page(viewport=size, offline=not servers, **options)
        page.on("console", note_error)
        page.on("pageerror", faults.append)
        page.on("request", note_request)
        page.goto(address)
        try:
            if options.get("java_script_enabled", True):
                Report(page).settle()
            yield page
        finally:
            assert not faults, faults


@contextmanager
def opened(path, width=1280, server=None, **options):
    with browsing(path.as_uri(), [server] if server else [], width, **options) as page:
        yield Report(page)
