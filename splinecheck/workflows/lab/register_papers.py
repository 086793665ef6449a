"""The jobs that print the register: labels, the schedule, a notice of unfitness, and a spreadsheet."""

import re
from pathlib import Path

from splinecheck.errors import SplinecheckError, blame
from splinecheck.formats.writers.cells import csv_bytes, xlsx_bytes
from splinecheck.gauges.history import Fitness
from splinecheck.reports.lab import labels as label_sheets
from splinecheck.reports.lab import register_papers
from splinecheck.texts import say
from splinecheck.workflows import inputs
from splinecheck.workflows.lab.listing import GaugeFilter, GaugeList
from splinecheck.workflows.lab.register import GAUGE_NUMBER, GaugeRequest, local_now, show
from splinecheck.workflows.workspace import Workspace

SHEET = "a4"


class RegisterExportRequest(GaugeFilter):
    output: str = inputs.path(default="register.xlsx", help="table")


class ScheduleRequest(GaugeFilter):
    makes_document = True

    year: int | None = inputs.whole("YEAR", label="lab.year")
    output: str = inputs.path("FILE.pdf", default="schedule.pdf", help="pdf")


class LabelsRequest(GaugeFilter):
    numbers: tuple[str, ...] = inputs.declare(GAUGE_NUMBER, positional=True, many=True)
    paper: str = inputs.text("SIZE", default=SHEET, label="lab.paper")
    skip: int = inputs.whole(default=0, label="lab.skip")
    output: str = inputs.path("FILE.pdf", default="labels.pdf", help="pdf")


class NoticeRequest(GaugeRequest):
    makes_document = True

    output: str = inputs.path("FILE.pdf", default="notice.pdf", help="pdf")


def export(workspace: Workspace, request: RegisterExportRequest) -> bytes:
    rows = register_papers.table_rows(_chosen(workspace, request), workspace.lang)
    if Path(request.output).suffix.lower() == ".csv":
        return csv_bytes(rows, workspace.lang)
    return xlsx_bytes({say(workspace.lang, "lab.register"): rows})


def schedule(workspace: Workspace, request: ScheduleRequest) -> bytes:
    today = local_now().date()
    year = request.year or today.year
    if not today.year <= year <= today.year + 20:
        raise SplinecheckError("config.range", value=year, low=today.year, high=today.year + 20)
    found = _chosen(workspace, request)
    return register_papers.schedule(found, year, today, workspace.settings.organisation, workspace.languages)


def labels(workspace: Workspace, request: LabelsRequest) -> bytes:
    size = re.fullmatch(r"([2-9][0-9]|1[0-9]{2}) ?[xх×*] ?([1-9][0-9]|1[0-9]{2})", request.paper.strip().lower())
    with blame("paper"):
        if not size and request.paper.strip().lower() not in (SHEET, "а4"):
            raise SplinecheckError("lab.bad_paper", value=request.paper)
    if not 0 <= request.skip < label_sheets.ON_A_SHEET:
        raise SplinecheckError("config.range", value=request.skip, low=0, high=label_sheets.ON_A_SHEET - 1)
    named = [show(workspace, GaugeRequest(number=number))[0] for number in request.numbers]
    printer = (int(size[1]), int(size[2])) if size else None
    return label_sheets.render(named or _chosen(workspace, request), workspace.lang, printer, request.skip)


def notice(workspace: Workspace, request: NoticeRequest) -> bytes:
    status, history = show(workspace, request)
    if not status.cause:
        raise SplinecheckError("lab.is_fit", id=status.item.id)
    now = local_now()
    number = next(iter(history.blocks(now)), "")
    return register_papers.notice(status, number, now.date(), workspace.settings.organisation, workspace.languages)


def _chosen(workspace: Workspace, wanted: GaugeFilter) -> list[Fitness]:
    found = GaugeList(workspace.ledger).matching(wanted)
    if not found:
        raise SplinecheckError("lab.none_found")
    return found
