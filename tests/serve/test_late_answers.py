"""Requests and answers that come late, out of order or not at all, as they do on a busy machine."""

import json
import socket
from contextlib import contextmanager

import pytest

from tests.report.browser import needs_chromium
from tests.serve.support import SCENARIO, planner_page


@contextmanager
def held_back(page, route):
    """The page's next request to this route goes out only at the end of the block."""
    held = []
    page.route(f"**/{route}?*", lambda request: held.append(request), times=1)
    yield
    while not held:
        page.evaluate("0")  # lets Playwright hand the request over
    held[0].continue_()


def click_in_list(page, row):
    button = page.locator("#projects td button").nth(row)
    button.click()
    return button.inner_text()


@pytest.mark.slow
@needs_chromium
def test_the_panel_follows_the_last_click_however_late_the_answers(server):
    with planner_page(server) as planner:
        page = planner.page

        def after_late_answers():
            page.evaluate("fetch(location.href).then(response => response.text()).then(() => 0)")

        first = click_in_list(page, 0)
        reason = planner.why(first)
        with held_back(page, "barrier"):
            click_in_list(page, 0)
            assert page.get_attribute("#barrier", "aria-busy") == "true"
        assert planner.why(first) == reason

        with held_back(page, "barrier"):
            second = click_in_list(page, 1)
            page.dispatch_event("[data-decision=out]", "click")
        planner.why(second)
        assert not page.locator("#forced li").count()  # not the barrier that was still on show

        with held_back(page, "barrier"):
            click_in_list(page, 2)
            click_in_list(page, 0)
            planner.why(first)
        after_late_answers()
        assert page.text_content("#barrier-id") == first

        with held_back(page, "barrier"):
            click_in_list(page, 1)
            page.click("#close-barrier")
        after_late_answers()
        assert page.is_hidden("#barrier")


@pytest.mark.slow
@needs_chromium
def test_a_request_that_a_newer_one_overtook_does_not_cancel_it(server):
    with planner_page(server) as planner:
        bodies = []
        for budget in ("700k", "800k"):
            with planner.page.expect_request("**/plan?*") as sent:
                planner.type("#budget", budget)
            bodies.append(sent.value.post_data_json)
    older, newer = bodies
    assert [message["kind"] for message in server.post("plan", older)] == ["cancelled"]
    assert server.post("plan", newer)[-1]["final"]
    older["sent"]["page"] = "another"
    assert server.post("plan", older)[-1]["final"]


def test_a_request_that_is_broken_off_is_no_error(server):
    body = json.dumps({"scenario": SCENARIO})
    with socket.create_connection(("127.0.0.1", server.port), timeout=60) as line:
        head = f"POST /plan{server.query} HTTP/1.1\r\nHost: 127.0.0.1:{server.port}\r\n"
        line.sendall(f"{head}Content-Length: {len(body)}\r\n\r\n{body[:10]}".encode())
    assert server.post("plan", {"scenario": SCENARIO})[-1]["final"]
    assert "Traceback" not in server.stderr()
