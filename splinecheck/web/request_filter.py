"""What every request must pass before it reaches a page: Host, Origin and size."""

import re
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from splinecheck.texts import LANGUAGES, say
from splinecheck.web.address import Address

LARGEST_UPLOAD = 64 << 20
LARGEST_REQUEST = 1 << 20
_UPLOADS = ("/files/upload", "/api/v1/imports", "/lab/load")
_HEADERS = {
    # Drawings carry their colours inline. Scripts never do, so users' text could not run even if it escaped.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'; "
    "form-action 'self'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class RequestFilter:
    def __init__(self, app: ASGIApp, address: Address) -> None:
        self._app, self._names = app, address.names
        self._public_host = urlsplit(address.url).netloc.lower()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                for name, value in _HEADERS.items():
                    MutableHeaders(scope=message).setdefault(name, value)
            await send(message)

        is_upload = scope["path"] in _UPLOADS or scope["path"].endswith("/picture")
        largest = LARGEST_UPLOAD if is_upload else LARGEST_REQUEST
        app = self._refusal(scope, largest) or self._app
        return await app(scope, _limited(receive, largest), send_with_headers)

    def _refusal(self, scope: Scope, largest: int) -> PlainTextResponse | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        if re.sub(r":[0-9]+$", "", host).strip("[]") not in self._names:
            return _refuse(421, "web.foreign_host")
        if self._is_cross_site(scope, headers, host):
            return _refuse(403, "web.cross_site")
        if int(headers.get("content-length", 0)) > largest:
            return _refuse(413, "web.too_large", megabytes=largest >> 20)
        return None

    def _is_cross_site(self, scope: Scope, headers: Headers, host: str) -> bool:
        foreign = headers.get("sec-fetch-site") in ("cross-site", "same-site")
        if scope["method"] in ("GET", "HEAD"):
            return foreign and headers.get("sec-fetch-dest") != "document"  # a link may lead here
        if origin := headers.get("origin"):
            return foreign or origin.lower().partition("://")[2] not in {host, self._public_host} - {""}
        # Programs send no Origin. They use the API, with a type of content that no form can send.
        is_api_content = headers.get("content-type", "").startswith(("application/json", "application/octet-stream"))
        return foreign or not (scope["path"].startswith("/api/") and is_api_content)


def _limited(receive: Receive, largest: int) -> Receive:
    """For a body that comes in chunks, with no length to check beforehand."""
    received = 0

    async def counted() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > largest:
            raise HTTPException(413)
        return message

    return counted


def _refuse(status: int, code: str, **params: object) -> PlainTextResponse:
    return PlainTextResponse("\n".join(say(lang, code, **params) for lang in LANGUAGES), status)
