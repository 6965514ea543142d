"""Only the user's own page may use the planner: no other site, and nobody else on the machine."""

import secrets

from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

HOST = "127.0.0.1"
MOST_BYTES = 2_000_000  # of a request
HEADERS = [
    ("Cache-Control", "no-store"),
    ("Referrer-Policy", "strict-origin"),  # a tile server must not see the token
    ("X-Content-Type-Options", "nosniff"),
    ("X-Frame-Options", "DENY"),
]


class Guards:
    """`Host` stops DNS rebinding, `Origin` stops other sites, and the token stops other users."""

    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self._app, self._token = app, token.encode()
        self._host = HOST if port == 80 else f"{HOST}:{port}"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if refusal := self._refusal(HTTPConnection(scope)):
            advice = "Open the whole address that fpbrp printed."
            await PlainTextResponse(f"{refusal} {advice}", 403)(scope, receive, send)
        else:
            await self._app(scope, receive, send)

    def _refusal(self, request: HTTPConnection) -> str:
        if request.headers.getlist("host") != [self._host]:
            return "The planner does not go by this host name."
        if any(origin != f"http://{self._host}" for origin in request.headers.getlist("origin")):
            return "The planner takes no request from another site."
        if not secrets.compare_digest(request.query_params.get("token", "").encode(), self._token):
            return "The token is missing or wrong."
        return ""
