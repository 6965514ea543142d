"""A real `fpbrp start`, its requests, and its page in Chromium."""

import io
import json
import zipfile
from contextlib import contextmanager

from fpbrp.inventory.check import check_inventory
from fpbrp.study.checking import check_against_config
from fpbrp.study.jobs import Weighting
from tests.report.browser import browsing
from tests.serve.support import PlannerPage, serving


def starting(folder):
    return serving(folder, "--no-browser", command="start")


def upload_body(files):
    """`files` are pairs of a name and its bytes."""
    listed = [{"name": name, "size": len(content)} for name, content in files]
    return json.dumps(listed).encode() + b"\n" + b"".join(content for _, content in files)


def objective_of(study, tables, budget):
    data, _ = check_against_config(check_inventory(tables, study.preparation), study.config, "")
    return Weighting.of(study.config, "equal").planner(data).best(budget).objective


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files:
            archive.writestr(name, content)
    return buffer.getvalue()


class StartPage(PlannerPage):
    def drop(self, *paths):
        self.page.set_input_files("#picker", paths)
        self.settle()

    def step(self, name):
        self.page.click(f"#steps [href='#{name}']")
        self.page.wait_for_selector(f"#{name}-step:visible")
        self.settle()

    def enter(self, name, text):
        self.type(f"[name='{name}']:visible", text)

    def select(self, name, value):
        self.page.select_option(f"[name='{name}']:visible", value)
        self.settle()

    def click_map(self, longitude, latitude):
        x, y = self.page.evaluate("place => riverCanvas.pixelOf(place)", [longitude, latitude])
        self.page.click("#map", position={"x": x, "y": y})
        self.settle()

    def open_planner(self):
        self.step("plan")
        self.page.click("#open-planner")
        self.page.wait_for_selector("#planner, #message .notice", timeout=120_000)
        assert "/planner/" in self.page.url, self.text("#message")
        self.settle()


@contextmanager
def start_page(server, width=1400, height=900):
    with browsing(server.address, [server.origin], width, height) as page:
        yield StartPage(page)
