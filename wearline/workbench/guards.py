"""Lets in only requests from the page itself, at the address that was printed.

The token is the first part of every path. A cookie would be simpler, but browsers send a cookie to
every port of a host, and so to any other program that listens on this machine.
"""

import secrets
from collections.abc import Callable
from dataclasses import dataclass

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = "127.0.0.1"
UPLOAD_PATH = "/upload"
MOST_FORM_BYTES = 4_000_000
_FRAMING_BYTES = 64_000  # what a browser puts round the files of an upload
_SAFETY_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


@dataclass(frozen=True)
class Address:
    port: int
    token: str

    @property
    def url(self) -> str:
        return f"http://{LOOPBACK}:{self.port}/{self.token}/"

    @property
    def hosts(self) -> tuple[str, ...]:
        port = "" if self.port == 80 else f":{self.port}"
        return LOOPBACK + port, "localhost" + port


@dataclass(frozen=True)
class Guards:
    app: ASGIApp
    address: Address
    most_upload_bytes: Callable[[], int]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)

        async def send_safely(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _SAFETY_HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        if refusal := self._refusal(scope):
            return await PlainTextResponse(refusal, 403)(scope, receive, send_safely)
        root = f"/{self.address.token}"
        is_upload = scope["path"] == root + UPLOAD_PATH
        most_bytes = self.most_upload_bytes() + _FRAMING_BYTES if is_upload else MOST_FORM_BYTES
        limited = _limited(receive, Headers(scope=scope), most_bytes)
        await self.app({**scope, "root_path": root}, limited, send_safely)

    def _refusal(self, scope: Scope) -> str | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        if host not in self.address.hosts:
            return f"The workbench answers only at {self.address.hosts[0]}."
        token = scope["path"].removeprefix("/").partition("/")[0]
        if not secrets.compare_digest(token.encode(errors="replace"), self.address.token.encode()):
            return "Open the whole address that `wearline open` printed. It changes at each start."
        is_foreign = headers.get("sec-fetch-site") in ("cross-site", "same-site")
        if headers.get("origin", f"http://{host}") != f"http://{host}" or (
            is_foreign and scope["method"] != "GET"
        ):
            return "The workbench takes no request from another page."
        return None


def _limited(receive: Receive, headers: Headers, most_bytes: int) -> Receive:
    """Counts the bytes too, since a sender need not say how many will come."""
    stated, received = int(headers.get("content-length", 0)), 0

    async def receive_within_limit() -> Message:
        nonlocal received
        if stated <= most_bytes:
            message = await receive()
            received += len(message.get("body", b""))
            if received <= most_bytes:
                return message
        raise HTTPException(413, "That is too much to send at once, and nothing was saved.")

    return receive_within_limit
