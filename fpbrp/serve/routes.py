"""The planner's routes. They are internal, and may change in any release."""

import asyncio
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, Response
from starlette.routing import BaseRoute, Route

from fpbrp.serve.answers import Answers
from fpbrp.serve.controls import barrier_details
from fpbrp.serve.messages import Message, Work, read_request, stream
from fpbrp.serve.reporting import Reports
from fpbrp.serve.saving import SavedStudies
from fpbrp.serve.scenario import (
    BarrierRequest,
    PlanRequest,
    Scenario,
    ScenarioRequest,
    Sent,
    WhyRequest,
)
from fpbrp.util.errors import InputError


class Routes:
    """One thread does all solving, and each request for some cancels the one before. Another
    waits for the run that writes a report."""

    def __init__(self, answers: Answers) -> None:
        self._answers, self._thread = answers, ThreadPoolExecutor(1)
        self.live = answers.live
        self._saved, self._reports = SavedStudies(self.live), Reports()
        self._report_thread = ThreadPoolExecutor(1)
        self._cancelled = threading.Event()
        self._latest: Sent | None = None

    def listed(self) -> list[BaseRoute]:
        posted = (self.plan, self.why, self.barrier, self.save, self.run)
        return [
            Route("/", self.page),
            Route("/report", self.report),
            Route("/sheet", self.sheet),
            *(Route(f"/{route.__name__}", route, methods=["POST"]) for route in posted),
        ]

    def cancel(self) -> None:
        self._cancelled.set()
        self._reports.stop()

    def close(self) -> None:
        self.cancel()
        for thread in (self._thread, self._report_thread):
            thread.shutdown(cancel_futures=True)

    async def page(self, request: Request) -> Response:
        return HTMLResponse(self._answers.views.page)

    async def plan(self, request: Request) -> Response:
        asked = await read_request(request, PlanRequest)
        return self._start(partial(self._answers.plan, asked), asked.sent)

    async def why(self, request: Request) -> Response:
        asked = await read_request(request, WhyRequest)
        return self._start(partial(self._answers.why, asked), asked.sent)

    async def barrier(self, request: Request) -> Response:
        asked = await read_request(request, BarrierRequest)
        details = barrier_details(self.live, asked.barrier)
        return JSONResponse({"kind": "barrier"} | details)

    async def save(self, request: Request) -> Response:
        asked = await read_request(request, ScenarioRequest)
        return JSONResponse(await asyncio.to_thread(self._save, asked.scenario))

    async def run(self, request: Request) -> Response:
        asked = await read_request(request, ScenarioRequest)
        return stream(self._report_thread, partial(self._run, asked.scenario), threading.Event())

    async def report(self, request: Request) -> Response:
        return FileResponse(self._reports.page(request.query_params.get("report", "")))

    async def sheet(self, request: Request) -> Response:
        key, barrier, project = (request.query_params.get(n, "") for n in ("plan", "id", "project"))
        return HTMLResponse(
            await asyncio.to_thread(self._answers.sheet, key, barrier, project or None)
        )

    def _run(self, scenario: Scenario, cancelled: threading.Event) -> Iterator[Message]:
        yield (saved := self._save(scenario))
        yield from self._reports.write(Path(saved["path"]), cancelled)

    def _save(self, scenario: Scenario) -> Message:
        if not (answer := self._answers.kept(scenario)):
            raise InputError("This scenario is not solved yet. Save it when its solve has ended.")
        path, notes = self._saved.save(scenario, answer.plan)
        return {"kind": "saved", "path": str(path), "notes": notes}

    def _start(self, work: Work, sent: Sent | None) -> Response:
        if sent and sent.is_before(self._latest):
            return JSONResponse({"kind": "cancelled"})
        self._cancelled.set()
        self._latest = sent
        cancelled = self._cancelled = threading.Event()
        return stream(self._thread, work, cancelled)
