"""For everyone: the manual."""

from fastapi import APIRouter
from fastapi.responses import FileResponse, Response

from splinecheck.errors import PageNotFound
from splinecheck.web.manual_pages import CHAPTERS, chapter, pictures
from splinecheck.web.site import Anyone, see

router = APIRouter(prefix="/help")


@router.get("")
def first_chapter(visit: Anyone) -> Response:
    return see(f"/help/{CHAPTERS[0]}.md")


@router.get("/{name}.md")
def read(visit: Anyone, name: str) -> Response:
    if name not in CHAPTERS:
        raise PageNotFound("web.not_found")
    return visit.page("help", chapters=[chapter(each) for each in CHAPTERS], shown=chapter(name))


@router.get("/pictures/{name}")
def picture(visit: Anyone, name: str) -> Response:
    if name not in pictures():
        raise PageNotFound("web.not_found")
    return FileResponse(pictures()[name])
