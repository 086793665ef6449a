"""Signing in and out, and the choice of language."""

import re
from typing import Annotated

from fastapi import APIRouter, Depends
from fastapi.responses import Response

from splinecheck.texts import Language
from splinecheck.web.sessions import SESSION_SECONDS
from splinecheck.web.site import LANGUAGE_COOKIE, FormFields, Visit, see

router = APIRouter()
Stranger = Annotated[Visit, Depends(Visit)]
_YEAR = 365 * 86400


@router.get("/sign-in")
def sign_in_form(visit: Stranger) -> Response:
    return visit.page("sign_in")


@router.post("/sign-in")
def sign_in(visit: Stranger, fields: FormFields) -> Response:
    site, client = visit.site, visit.request.client
    key = site.sessions.sign_in(fields.get("name", ""), fields.get("password", ""), client.host if client else "")
    response = see(_own(fields.get("next", "")))
    secure = site.address.is_public or bool(site.address.tls_cert)
    response.set_cookie(visit.session_cookie, key, SESSION_SECONDS, httponly=True, samesite="strict", secure=secure)
    return response


@router.post("/sign-out")
def sign_out(visit: Stranger) -> Response:
    visit.site.sessions.sign_out(visit.request.cookies.get(visit.session_cookie, ""))
    response = see("/sign-in")
    response.delete_cookie(visit.session_cookie)
    return response


@router.get("/language/{lang}")
def language(lang: Language, next: str = "") -> Response:
    response = see(_own(next))
    response.set_cookie(LANGUAGE_COOKIE, lang, _YEAR, samesite="lax")
    return response


def _own(path: str) -> str:
    """A link must not send anyone on to another site."""
    return path if re.fullmatch(r"/[a-z][!-~]*", path) else "/"
