"""Start the planner, and stop it cleanly."""

import asyncio
import secrets
import socket
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import Protocol

import uvicorn
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import BaseRoute

from fpbrp.serve.answers import Answers
from fpbrp.serve.guards import HEADERS, HOST, MOST_BYTES, Guards
from fpbrp.serve.live_study import LiveStudy
from fpbrp.serve.messages import refused
from fpbrp.serve.processes import SolverProcesses
from fpbrp.serve.routes import Routes
from fpbrp.study.definition import load_study
from fpbrp.util.errors import InputError


class _Served(Protocol):
    def listed(self) -> list[BaseRoute]: ...

    def cancel(self) -> None: ...

    def close(self) -> None: ...


def serve_study(config: Path, port: int, announce: Callable[[str], None]) -> None:
    """Until Ctrl-C. `announce` gets the address when the page can be opened. Port 0 is any."""
    study = load_study(config)
    with _listen(port) as listener, closing(SolverProcesses()) as solver:
        _serve(Routes(Answers(LiveStudy(study), solver)), listener, announce)


def serve_start(folder: Path, port: int, announce: Callable[[str], None]) -> None:
    """The same for the page that makes a study in this folder, and then plans it."""
    from fpbrp.serve.start.folder import StudyFolder  # brings the GIS libraries
    from fpbrp.serve.start.routes import StartRoutes

    study = StudyFolder(folder)
    with _listen(port) as listener, closing(SolverProcesses()) as solver:
        _serve(StartRoutes(study, solver), listener, announce)


def _serve(routes: _Served, listener: socket.socket, announce: Callable[[str], None]) -> None:
    port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
    app = Starlette(
        routes=routes.listed(),
        middleware=[Middleware(Guards, port=port, token=token)],
        exception_handlers={InputError: _refusal},
        max_body_size=MOST_BYTES,
    )
    settings = uvicorn.Config(
        app,
        ws="none",
        lifespan="off",
        log_level="warning",
        access_log=False,  # which would hold the token
        proxy_headers=False,
        server_header=False,
        headers=HEADERS,
        timeout_graceful_shutdown=3,
    )
    server = _Server(settings, routes, lambda: announce(f"http://{HOST}:{port}/?token={token}"))
    with suppress(KeyboardInterrupt):  # which uvicorn raises again once it has shut down
        server.run([listener])


def _refusal(request: Request, error: Exception) -> Response:
    """A page that the browser opens has no script to read JSON."""
    if request.method == "GET":
        return PlainTextResponse("\n".join(refused(error)["problems"]), 400)
    return JSONResponse(refused(error), 400)


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        advice = "Give another --port, or leave it out to take a free one."
        raise InputError(f"Cannot listen on port {port}: {error.strerror}. {advice}") from None


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, routes: _Served, ready: Callable[[], None]) -> None:
        super().__init__(config)
        self._routes, self._ready = routes, ready

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        self._ready()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """uvicorn waits for open responses, so the solve behind one is cancelled first."""
        self._routes.cancel()
        await super().shutdown(sockets)
        await asyncio.to_thread(self._routes.close)
