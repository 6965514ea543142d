"""The planner's routes. They are internal, and may change in any release."""

import asyncio
import json
import logging
import threading
from collections.abc import AsyncIterator, Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, Response, StreamingResponse
from starlette.routing import Route

from fpbrp.config.validation import Model, Origin, validate
from fpbrp.serve.answers import Answers
from fpbrp.serve.controls import barrier_details
from fpbrp.serve.guards import MOST_BYTES, Guards
from fpbrp.serve.processes import CancelledError
from fpbrp.serve.saving import save_study
from fpbrp.serve.scenario import (
    BarrierRequest,
    PlanRequest,
    Scenario,
    ScenarioRequest,
    Sent,
    WhyRequest,
)
from fpbrp.serve.views import Message
from fpbrp.util.errors import InputError, summarise

log = logging.getLogger("fpbrp")

Work = Callable[[threading.Event], Iterator[Message]]


class Routes:
    """One thread does all slow work, and each request for some cancels the one before."""

    def __init__(self, answers: Answers) -> None:
        self._answers, self._thread = answers, ThreadPoolExecutor(1)
        self._cancelled = threading.Event()
        self._latest: Sent | None = None

    def app(self, port: int, token: str) -> Starlette:
        posted = (self.plan, self.why, self.barrier, self.save)
        return Starlette(
            routes=[
                Route("/", self.page),
                *(Route(f"/{route.__name__}", route, methods=["POST"]) for route in posted),
            ],
            middleware=[Middleware(Guards, port=port, token=token)],
            exception_handlers={InputError: lambda _, error: JSONResponse(_refused(error), 400)},
            max_body_size=MOST_BYTES,
        )

    def cancel(self) -> None:
        self._cancelled.set()

    def close(self) -> None:
        self.cancel()
        self._thread.shutdown(cancel_futures=True)

    async def page(self, request: Request) -> Response:
        return HTMLResponse(self._answers.views.page)

    async def plan(self, request: Request) -> Response:
        asked = await _read(request, PlanRequest)
        return self._start(partial(self._answers.plan, asked), asked.sent)

    async def why(self, request: Request) -> Response:
        asked = await _read(request, WhyRequest)
        return self._start(partial(self._answers.why, asked), asked.sent)

    async def barrier(self, request: Request) -> Response:
        asked = await _read(request, BarrierRequest)
        details = barrier_details(self._answers.live, asked.barrier)
        return JSONResponse({"kind": "barrier"} | details)

    async def save(self, request: Request) -> Response:
        asked = await _read(request, ScenarioRequest)
        return JSONResponse(await asyncio.to_thread(self._save, asked.scenario))

    def _save(self, scenario: Scenario) -> Message:
        if not (answer := self._answers.kept(scenario)):
            raise InputError("This scenario is not solved yet. Save it when its solve has ended.")
        path, notes = save_study(self._answers.live, scenario, answer.plan)
        return {"kind": "saved", "path": str(path), "notes": notes}

    def _start(self, work: Work, sent: Sent | None) -> Response:
        """The answer is a line of JSON for each message, sent as soon as it is made."""
        if sent and sent.is_before(self._latest):
            return JSONResponse({"kind": "cancelled"})
        self.cancel()
        self._latest = sent
        cancelled = self._cancelled = threading.Event()
        loop, lines = asyncio.get_running_loop(), asyncio.Queue[str]()

        def run() -> None:
            try:
                for message in _messages(work, cancelled):
                    line = json.dumps(message, separators=(",", ":"), allow_nan=False)
                    loop.call_soon_threadsafe(lines.put_nowait, line + "\n")
            finally:
                loop.call_soon_threadsafe(lines.put_nowait, "")

        async def stream() -> AsyncIterator[str]:
            try:
                while line := await lines.get():
                    yield line
            finally:
                cancelled.set()  # if the page was closed

        self._thread.submit(run)
        return StreamingResponse(stream(), media_type="application/x-ndjson")


def _messages(work: Work, cancelled: threading.Event) -> Iterator[Message]:
    try:
        if cancelled.is_set():
            raise CancelledError
        yield from work(cancelled)
    except CancelledError:
        yield {"kind": "cancelled"}
    except InputError as error:
        yield _refused(error)
    except Exception:
        log.exception("The planner could not answer a request.")
        yield {"kind": "refused", "problems": ["fpbrp failed. Its terminal says why."]}


def _refused(error: Exception) -> Message:
    assert isinstance(error, InputError)
    return {"kind": "refused", "problems": summarise(error.findings)}


async def _read(request: Request, model: type[Model]) -> Model:
    try:
        given = await request.json()
        json.dumps(given, ensure_ascii=False).encode()  # half of a surrogate pair is no text
    except (ValueError, RecursionError, ClientDisconnect):  # a page aborts what it no longer needs
        given = None
    if not isinstance(given, dict):
        raise InputError("The request is not a JSON object.")
    return validate(model, given, Origin("", Path()))
