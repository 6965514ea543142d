"""A report open in headless Chromium."""

import os
import shutil
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

CHROMIUM = os.environ.get("FPBRP_CHROMIUM") or shutil.which("chromium")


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
        return self.page.evaluate(
            """([view, kind]) => report.views[view].scenegraph().root.items[0].items
                .filter(mark => mark.role === "mark" && [mark.name, mark.marktype].includes(kind))
                .flatMap(mark => mark.items).filter(item => item.opacity !== 0)
                .map(({x, y, fill, stroke, size, datum}) =>
                    ({x, y, fill, stroke, size, datum: {...datum}}))""",
            [view, kind],
        )

    def signal(self, name):
        return self.page.evaluate("name => report.views.map.signal(name)", name)

    def download(self, selector):
        with self.page.expect_download() as started:
            self.page.click(selector)
        return started.value.path()


@contextmanager
def opened(path, width=1280, **options):
    """Fails if the page logs an error, or asks for anything but itself."""
    faults = []

    def note_request(request):
        if request.url != path.as_uri() and not request.url.startswith(("data:", "blob:")):
            faults.append(request.url)

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        page = browser.new_page(viewport={"width": width, "height": 800}, offline=True, **options)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", note_request)
        page.goto(path.as_uri())
        report = Report(page)
        try:
            if options.get("java_script_enabled", True):
                report.settle()
            yield report
        finally:
            assert not faults, faults
