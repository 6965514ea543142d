"""Start the planner, and stop it cleanly."""

import asyncio
import secrets
import socket
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

import uvicorn

from fpbrp.serve.answers import Answers
from fpbrp.serve.guards import HEADERS, HOST
from fpbrp.serve.live_study import LiveStudy
from fpbrp.serve.processes import SolverProcesses
from fpbrp.serve.routes import Routes
from fpbrp.study.definition import load_study
from fpbrp.util.errors import InputError


def serve_study(config: Path, port: int, announce: Callable[[str], None]) -> None:
    """Until Ctrl-C. `announce` gets the address when the page can be opened. Port 0 is any."""
    study = load_study(config)
    with _listen(port) as listener, closing(SolverProcesses()) as solver:
        routes, token = Routes(Answers(LiveStudy(study), solver)), secrets.token_urlsafe(24)
        port = listener.getsockname()[1]
        settings = uvicorn.Config(
            routes.app(port, token),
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


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        advice = "Give another --port, or leave it out to take a free one."
        raise InputError(f"Cannot listen on port {port}: {error.strerror}. {advice}") from None


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, routes: Routes, ready: Callable[[], None]) -> None:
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
