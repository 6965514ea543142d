"""The routes of `fpbrp start`. They are internal, and may change in any release."""

import asyncio
import base64
import secrets
import shutil
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Annotated

from pydantic import Field
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse, Response
from starlette.routing import BaseRoute, Mount, Route, Router
from starlette.types import Receive, Scope, Send

from fpbrp.config.section import Section
from fpbrp.report.templating import environment
from fpbrp.serve.answers import Answers
from fpbrp.serve.guards import MOST_BYTES
from fpbrp.serve.live_study import LiveStudy
from fpbrp.serve.messages import Message, read_request, refusing
from fpbrp.serve.processes import SolverProcesses
from fpbrp.serve.routes import Routes
from fpbrp.serve.start.checker import Checked, Checker
from fpbrp.serve.start.folder import StudyFolder
from fpbrp.serve.start.page_state import page_state
from fpbrp.serve.start.river_map import RiverMap
from fpbrp.serve.start.uploads import Received, receive
from fpbrp.study.definition import load_study
from fpbrp.study.draft.choices import Choices
from fpbrp.util import atomic, sizes
from fpbrp.util.errors import Finding, InputError, summarise
from fpbrp.util.resources import ROOT

_SCRIPTS = Path(__file__).parent / "scripts"
_EXAMPLE = ROOT / "config" / "tutorial"


class _Change(Section):
    revision: str  # of the choices that the page has, so that two windows undo nothing


class _Choose(_Change):
    choices: Choices


class _Remove(_Change):
    file: int


class _View(Section):
    box: Annotated[list[float], Field(min_length=4, max_length=4)]


class _Click(Section):
    place: Annotated[list[float], Field(min_length=2, max_length=2)]
    metres: float
    is_outlet: bool


class StartRoutes:
    """One thread does all the work, in the order of the requests."""

    def __init__(self, folder: StudyFolder, solver: SolverProcesses) -> None:
        self._folder, self._solver, self._thread = folder, solver, ThreadPoolExecutor(1)
        self._checker, self._revision = Checker(folder), secrets.token_hex(4)
        self._latest: tuple[Checked, RiverMap] | None = None
        self._planner: tuple[str, Routes, Router] | None = None  # with its choices' revision

    def listed(self) -> list[BaseRoute]:
        posted = [self.state, self.choose, self.example, self.remove, self.plan]
        posted += [self.map, self.lines, self.snap]
        most = sizes.UPLOAD_BYTES + MOST_BYTES
        return [
            Route("/", self.page),
            Route("/upload", self.upload, methods=["POST"], max_body_size=most),
            *(Route(f"/{route.__name__}", route, methods=["POST"]) for route in posted),
            Mount("/planner", self._to_planner),
        ]

    def cancel(self) -> None:
        if self._planner:
            self._planner[1].cancel()

    def close(self) -> None:
        self._thread.shutdown(cancel_futures=True)
        if self._planner:
            self._planner[1].close()

    async def page(self, request: Request) -> Response:
        # As data, since a script's own address would lack the token.
        encoded = {file.name: base64.b64encode(file.read_bytes()) for file in _SCRIPTS.glob("*.js")}
        scripts = {
            f"start/{name}": f"data:text/javascript;base64,{text.decode()}"
            for name, text in encoded.items()
        }
        template = environment("fpbrp.serve.start").get_template("start.html")
        return HTMLResponse(template.render(scripts=scripts, folder=self._folder.path, sizes=sizes))

    async def state(self, request: Request) -> Response:
        return await self._answer(self._state)

    async def choose(self, request: Request) -> Response:
        asked = await read_request(request, _Choose)
        return await self._change(partial(self._folder.choose, asked.choices), asked.revision)

    async def remove(self, request: Request) -> Response:
        asked = await read_request(request, _Remove)
        return await self._change(partial(self._folder.remove, asked.file), asked.revision)

    async def upload(self, request: Request) -> Response:
        with self._scratch() as scratch:
            try:
                dropped = await receive(request.stream(), scratch)
            except ClientDisconnect:
                raise InputError("The upload was broken off.") from None
            return await self._change(partial(self._folder.add, dropped, scratch))

    async def example(self, request: Request) -> Response:
        if self._folder.choices.files:
            raise InputError(
                "The example is for a study with no files, as it would mix with yours."
            )
        with self._scratch() as scratch:
            copies = [
                shutil.copyfile(file, scratch / file.name) for file in sorted(_EXAMPLE.iterdir())
            ]
            dropped = [Received(f"synthetic_{copy.name}", copy) for copy in copies]
            return await self._change(partial(self._folder.add, dropped, scratch))

    async def map(self, request: Request) -> Response:
        return await self._answer(lambda: {"kind": "map"} | self._checked()[1].data())

    async def lines(self, request: Request) -> Response:
        asked = await read_request(request, _View)

        def in_view() -> Message:
            lines = self._checked()[1].lines
            return {"kind": "lines", "river": lines and lines.in_view(asked.box)}

        return await self._answer(in_view)

    async def snap(self, request: Request) -> Response:
        asked = await read_request(request, _Click)

        def snapped() -> Message:
            lines = self._checked()[1].lines
            if not (place := lines and lines.snap(asked.place, asked.metres, asked.is_outlet)):
                raise InputError("There is no river line there. Click nearer to one.")
            return {"kind": "place", "longitude": place[0], "latitude": place[1]}

        return await self._answer(snapped)

    async def plan(self, request: Request) -> Response:
        return await self._answer(self._open_planner)

    async def _to_planner(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope)
        if self._planner and self._planner[0] == request.query_params.get("study"):
            await self._planner[2](scope, receive, send)
        elif request.method == "GET":
            back = RedirectResponse(f"/?token={request.query_params['token']}#plan")
            await back(scope, receive, send)
        else:
            raise InputError("The study has changed. Go to Your files, and open the planner again.")

    def _open_planner(self) -> Message:
        self._latest = None  # a file may have been edited since
        checked = self._checked()[0]
        if checked.errors or not checked.config:
            raise InputError(checked.errors)
        before = self._planner
        if not before or before[0] != self._revision or before[1].live.changed_inputs():
            routes = Routes(Answers(LiveStudy(load_study(checked.config)), self._solver))
            self._planner = None
            if before:
                before[1].close()  # before the new one uses the solver
            self._planner = self._revision, routes, Router(routes.listed())
        return {"kind": "planner", "study": self._revision}

    def _checked(self) -> tuple[Checked, RiverMap]:
        if self._latest is None:
            checked = self._checker.check()
            self._latest = checked, RiverMap(checked, self._checker)
        return self._latest

    def _state(self) -> Message:
        self._latest = None
        return {"kind": "state", "revision": self._revision} | page_state(self._checked()[0])

    async def _change(
        self, change: Callable[[], list[Finding] | None], revision: str | None = None
    ) -> Response:
        def changed() -> Message:
            if revision not in (None, self._revision):
                raise InputError("Another window has changed the study. This one now shows that.")
            notes, self._revision = change(), secrets.token_hex(4)
            return self._state() | {"notes": summarise(notes or [])}

        return await self._answer(changed)

    async def _answer(self, work: Callable[[], Message]) -> Response:
        answer = asyncio.get_running_loop().run_in_executor(self._thread, refusing, work)
        return JSONResponse(await answer)

    @contextmanager
    def _scratch(self) -> Iterator[Path]:
        """In the study's folder, so that a file is moved and not copied again."""
        folder = self._folder.path
        made = [each for each in (folder, *folder.parents) if not each.exists()]
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with atomic.scratch(folder) as scratch:
                yield scratch
        except OSError as error:
            raise InputError(f"Cannot write in {folder}: {error.strerror}.") from None
        finally:
            for each in (each for each in made if each.is_dir() and not any(each.iterdir())):
                each.rmdir()
