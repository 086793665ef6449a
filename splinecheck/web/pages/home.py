"""What needs attention today, and the one search box."""

from fastapi import APIRouter
from fastapi.responses import Response

from splinecheck.web.site import Anyone, link, see
from splinecheck.workflows import search
from splinecheck.workflows.lab.listing import attention
from splinecheck.workflows.lab.register import local_now
from splinecheck.workflows.lots.book import open_lots
from splinecheck.workflows.records import dispositions
from splinecheck.workflows.setup import backing_up

router = APIRouter()
_LOTS = 6


@router.get("/")
def home(visit: Anyone) -> Response:
    site, workspace, day = visit.site, visit.workspace, local_now().date()
    content: dict[str, object] = {"lots": [], "gauges": [], "today": None, "is_empty": False, "wants_backup": False}

    def page() -> Response:
        with visit.noting():  # with the server away, the bench is still a click from here
            is_empty, path = not workspace.ledger.last_number(), workspace.settings_path
            if is_empty and site.service and path and not path.exists() and visit.may("administrator"):
                return see("/start")
            wanting = (
                status for status in site.overview.gauges.statuses() if attention(status, day) in ("unfit", "due")
            )
            content["gauges"] = sorted(wanting, key=lambda status: (status.state == "good", status.due or day))
            content["lots"], content["today"] = open_lots(workspace.ledger, _LOTS), site.overview.today()
            content["is_empty"] = is_empty
            content["wants_backup"] = bool(site.service) and not is_empty and backing_up.is_overdue(workspace)
        return visit.page("home", day=day, **content)

    return visit.in_background(page)


@router.get("/questions")
def questions(visit: Anyone) -> Response:
    return visit.in_background(lambda: visit.page("questions", today=visit.site.overview.today(patience=None)))


@router.get("/search")
def find(visit: Anyone, q: str = "") -> Response:
    found = search.find(visit.workspace, visit.site.overview.gauges, q)
    if found.gauge:
        return see(link("/lab/gauge", number=found.gauge))
    if found.is_paper:
        return see(link("/paper", paper=q))
    return visit.page("search", found=found, ways=dispositions(visit.workspace, found.records), day=local_now().date())
