"""Requests in JSON, and answers as lines of JSON."""

import asyncio
import json
import logging
import threading
from collections.abc import AsyncIterator, Callable, Iterator
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response, StreamingResponse

from fpbrp.config.validation import Model, Origin, validate
from fpbrp.serve.processes import CancelledError
from fpbrp.util.errors import InputError, summarise

log = logging.getLogger("fpbrp")

Message = dict[str, Any]
Work = Callable[[threading.Event], Iterator[Message]]


def stream(thread: Executor, work: Work, cancelled: threading.Event) -> Response:
    """A line for each message, sent as soon as it is made."""
    loop, lines = asyncio.get_running_loop(), asyncio.Queue[str]()

    def run() -> None:
        try:
            for message in _messages(work, cancelled):
                line = json.dumps(message, separators=(",", ":"), allow_nan=False)
                loop.call_soon_threadsafe(lines.put_nowait, line + "\n")
        finally:
            loop.call_soon_threadsafe(lines.put_nowait, "")

    async def send() -> AsyncIterator[str]:
        try:
            while line := await lines.get():
                yield line
        finally:
            cancelled.set()  # if the page was closed

    thread.submit(run)
    return StreamingResponse(send(), media_type="application/x-ndjson")


def _messages(work: Work, cancelled: threading.Event) -> Iterator[Message]:
    try:
        if cancelled.is_set():
            raise CancelledError
        yield from work(cancelled)
    except CancelledError:
        yield {"kind": "cancelled"}
    except Exception as error:
        yield refused(error)


def refusing(work: Callable[[], Message]) -> Message:
    try:
        return work()
    except Exception as error:
        return refused(error)


def refused(error: Exception) -> Message:
    if isinstance(error, InputError):
        return {"kind": "refused", "problems": summarise(error.findings)}
    if isinstance(error, OSError) and error.filename:
        return {"kind": "refused", "problems": [f"{error.filename}: {error.strerror}."]}
    log.error("fpbrp could not answer a request.", exc_info=error)
    return {"kind": "refused", "problems": ["fpbrp failed. Its terminal says why."]}


async def read_request(request: Request, model: type[Model]) -> Model:
    try:
        given = await request.json()
        json.dumps(given, ensure_ascii=False).encode()  # half of a surrogate pair is no text
    except (ValueError, RecursionError, ClientDisconnect):  # a page aborts what it no longer needs
        given = None
    if not isinstance(given, dict):
        raise InputError("The request is not a JSON object.")
    return validate(model, given, Origin("", Path()))
