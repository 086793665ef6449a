"""The pages and the API as one application."""

import mimetypes
from pathlib import Path
from urllib.parse import quote

import ttf_opensans
from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, JSONResponse, Response
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from splinecheck.errors import (
    CommitUnknown,
    KeyInUse,
    LedgerUnreachable,
    LockedOut,
    PageNotFound,
    RecordNotFound,
    RoleNeeded,
    SignInNeeded,
    SplinecheckError,
    WrongPassword,
)
from splinecheck.log import Log
from splinecheck.version import __version__
from splinecheck.web import api, pages
from splinecheck.web.request_filter import LARGEST_UPLOAD, RequestFilter
from splinecheck.web.site import Site, Visit, see

_FONTS = {"regular": ttf_opensans.OPENSANS_REGULAR, "bold": ttf_opensans.OPENSANS_BOLD}
# Windows' registry may call a script plain text, and the browser would then refuse every one.
_STATIC_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml", ".png": "image/png"}
_STATUSES = {
    SignInNeeded: 401,
    WrongPassword: 401,
    RoleNeeded: 403,
    RecordNotFound: 404,
    PageNotFound: 404,
    KeyInUse: 409,
    LockedOut: 429,
    CommitUnknown: 503,
    LedgerUnreachable: 503,
}


def create_app(site: Site) -> FastAPI:
    # FastAPI's own pages of documentation load from the internet.
    app = FastAPI(title="splinecheck", version=__version__, description=api.__doc__, openapi_url=None)
    app.state.site = site
    app.add_middleware(RequestFilter, address=site.address)
    for router in pages.routers():
        app.include_router(router, include_in_schema=False)
    app.include_router(api.router)
    for ending, media_type in _STATIC_TYPES.items():
        mimetypes.add_type(media_type, ending)
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    app.get("/fonts/{weight}.ttf", include_in_schema=False)(_font)
    for kind in (SplinecheckError, HTTPException, RequestValidationError, Exception):
        app.add_exception_handler(kind, _explain)
    return app


def _font(weight: str) -> FileResponse:
    if weight not in _FONTS:
        raise HTTPException(404)
    return FileResponse(_FONTS[weight].path, headers={"Cache-Control": "max-age=86400"})


def _explain(request: Request, raised: Exception) -> Response:
    """As JSON for the API, as a fragment for a form that waits on its page, and else as a page."""
    error, status = _as_error(raised)
    visit = Visit(request)
    if request.url.path.startswith("/api/"):
        headers = {"WWW-Authenticate": "Bearer"} if status == 401 else None
        return JSONResponse(
            {"code": error.code, "cause": error.message.code, "text": error.text(visit.lang)}, status, headers
        )
    if isinstance(error, SignInNeeded):
        return see(f"/sign-in?next={quote(request.url.path, safe='')}" if request.method == "GET" else "/sign-in")
    with visit.noting():
        visit.admit()  # for the menu
    visit.error = error
    return visit.page("error_text" if "x-fragment" in request.headers else "error", status)


def _as_error(raised: Exception) -> tuple[SplinecheckError, int]:
    """The error to show, and its HTTP status."""
    if isinstance(raised, SplinecheckError):
        return raised, _STATUSES.get(type(raised), 400)
    if isinstance(raised, RequestValidationError):
        first = raised.errors()[0]
        return SplinecheckError("web.bad_request", what=f"{'.'.join(map(str, first['loc']))}: {first['msg']}"), 400
    if not isinstance(raised, HTTPException):
        return Log().report(raised, cause=type(raised).__name__), 500  # its text is not for visitors
    if raised.status_code == 413:
        return SplinecheckError("web.too_large", megabytes=LARGEST_UPLOAD >> 20), 413
    if raised.status_code in (404, 405):
        return PageNotFound("web.not_found"), 404
    return SplinecheckError("web.bad_request", what=raised.detail), 400
