"""Each answer is what the same command prints with `--json`; lengths are numbers in mm.

Add `?lang=ru` or `?lang=en` to choose the language of texts. Where the station has accounts, send
`Authorization: Bearer TOKEN`, with a token from `splinecheck account token`. A POST needs its Content-Type.
"""

import json
from collections import Counter
from contextlib import suppress
from dataclasses import asdict
from datetime import date
from inspect import signature
from itertools import islice
from typing import Annotated, Any

from fastapi import APIRouter, Body, Depends, Query, Request
from fastapi.responses import Response
from fastapi.security import HTTPBearer

from splinecheck.config.wiring import Wiring
from splinecheck.errors import PageNotFound, SplinecheckError
from splinecheck.inspection.record import RecordState
from splinecheck.inspection.specification import Method
from splinecheck.inspection.verdict import Decision
from splinecheck.reports import json_lines
from splinecheck.reports.lab import gauge_json
from splinecheck.web import api_models as models
from splinecheck.web.pages.files import imports
from splinecheck.web.pages.lab import Reader
from splinecheck.web.site import Anyone, Auditor, Operator, Visit, download, keep_upload, scratch
from splinecheck.workflows import routine as jobs
from splinecheck.workflows.bench.set_up import plans_in
from splinecheck.workflows.calculators import CALCULATORS, calculate
from splinecheck.workflows.certificates import certificate_of
from splinecheck.workflows.files.completion import complete
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.lab import register
from splinecheck.workflows.records import as_registered, read_day, record_filter
from splinecheck.workflows.station import heading, open_station
from splinecheck.workflows.verification import verification_json, verify


async def _no_repeated_keys(request: Request) -> None:
    """A name repeats on the command line. In JSON all but its last reading would be dropped, failing or not."""

    def check(pairs: list[tuple[str, object]]) -> None:
        for name, count in Counter(name for name, _ in pairs).items():
            if count > 1:
                raise SplinecheckError("web.repeated_key", name=name)

    if "json" in request.headers.get("content-type", ""):
        with suppress(ValueError):  # FastAPI says what is wrong with it
            json.loads(await request.body(), object_pairs_hook=check)


async def _no_unknown_parameters(request: Request) -> None:
    """A misspelt filter would match every record, and a misspelt roller give another's limits."""
    if unknown := request.query_params.keys() - signature(request.scope["endpoint"]).parameters.keys() - {"lang"}:
        raise SplinecheckError("web.bad_request", what=min(unknown))


router = APIRouter(
    prefix="/api/v1",
    dependencies=[Depends(HTTPBearer(auto_error=False)), Depends(_no_repeated_keys), Depends(_no_unknown_parameters)],
    responses={"4XX": {"model": models.Problem, "description": "Bad input, or not this account's role."}},
    generate_unique_id_function=lambda route: route.name,
)
_PDF: dict[int | str, dict[str, Any]] = {200: {"content": {"application/pdf": {}}}}


@router.get("/openapi.json", include_in_schema=False)
def description(visit: Anyone) -> Response:
    return _answer(visit.request.app.openapi())


@router.get("/limits", response_model=list[models.Card])
def limits(
    visit: Anyone,
    designation: str | None = None,
    plan: str | None = None,
    method: Method | None = None,
    roller: str | None = None,
    teeth: int | None = None,
) -> Response:
    """The inspection card. A joint gives two. Any role."""
    routine = _routine(visit, designation, plan, method=method, roller=roller, teeth=teeth)
    return _answer([json_lines.card(each, visit.lang) for each in routine.specifications])


@router.post("/check", response_model=models.VerdictAnswer)
def check(visit: Anyone, body: models.CheckRequest) -> Response:
    """Judge, and store nothing. Any role."""
    inspection = _inspection(visit, body)
    return _answer(json_lines.verdict(inspection.specification, inspection.verdict, visit.lang))


@router.post("/records", response_model=models.RecordAnswer, status_code=201)
def inspect(visit: Operator, body: models.InspectionRequest) -> Response:
    """Judge and store, under the guard of the register of gauges. The bench's instruments are not used. Operator."""
    inspection = _inspection(visit, body)
    if not inspection.evidence.observations:  # it would supersede the part's last record
        raise SplinecheckError("dialogue.nothing_measured")
    if visit.name and body.operator not in (None, visit.name):
        raise SplinecheckError("web.own_name", name=visit.name)
    operator = visit.name or body.operator
    head = heading(inspection, visit.settings, serial=body.serial, lot=body.lot, operator=operator, gauges=body.gauges)
    with open_station(visit.site.ledger_location, Wiring()) as station:
        inspection, head = complete(station.ledger, inspection, head)
        station.admit(inspection, head)
        return _answer(json_lines.record(station.store(inspection, head), visit.lang), 201)


@router.get("/records", response_model=list[models.SummaryAnswer])
def records(
    visit: Auditor,
    serial: str | None = None,
    designation: str | None = None,
    part_number: str | None = None,
    lot: str | None = None,
    operator: str | None = None,
    station: str | None = None,
    gauge: str | None = None,
    verdict: Decision | None = None,
    standing: RecordState | None = None,
    since: date | None = None,
    until: date | None = None,
    last: Annotated[int, Query(ge=1, le=100_000)] = 1000,
) -> Response:
    """The last records that match every filter, oldest first. Auditor."""
    exact = {"serial": serial, "part_number": part_number, "lot": lot, "operator": operator, "station": station}
    first, final = (read_day(day.isoformat()) if day else None for day in (since, until))
    wanted = record_filter(designation, first, final, gauge=gauge, verdict=verdict, standing=standing, **exact)
    found = visit.ledger.find(as_registered(visit.ledger, wanted), newest_first=True)
    return _answer([asdict(each) for each in islice(found, last)][::-1])


@router.get("/records/{id}", response_model=models.RecordAnswer)
def record(visit: Auditor, id: str) -> Response:
    """One record, with its `standing`: current, superseded, voided or conceded. Auditor."""
    found = visit.ledger.get(id)
    return _answer(json_lines.record(found, visit.lang) | {"standing": visit.ledger.standing(found).state})


@router.get("/records/{id}/certificate", response_class=Response, responses=_PDF)
def certificate(visit: Anyone, id: str) -> Response:
    """The certificate or the inspection report. `?lang=both` gives both languages. Any role."""
    return download(*certificate_of(visit.ledger, id, visit.languages))


@router.post("/imports", response_model=models.ImportAnswer)
def import_file(
    visit: Auditor,
    content: Annotated[bytes, Body(media_type="application/octet-stream")],
    name: str,
    designation: str = "",
    plan: str = "",
    serial: str = "",
    lot: str = "",
    unit: str = "",
    encoding: str = "",
) -> Response:
    """Judge and store all the parts in a file, or none. `name` is the file's. Auditor."""
    if plan:
        _routine(visit, designation or None, plan)
    about = {"what": plan or designation, "serial": serial, "lot": lot, "unit": unit, "encoding": encoding}
    with scratch() as folder:
        (outcome,) = imports(visit, [keep_upload(folder, name, content)], about)
    if isinstance(outcome, SplinecheckError):
        raise outcome
    note = outcome.event.content if outcome.event and outcome.judged else None
    ids = {"first_id": note and note.first_id, "last_id": note and note.last_id}
    return _answer(
        {"added": note.parts if note else 0, **ids, "verdicts": outcome.judged.counts() if outcome.judged else {}}
    )


@router.get("/gauges", response_model=list[models.Gauge])
def gauges(visit: Reader, due: Annotated[int | None, Query(ge=0, le=36500)] = None) -> Response:
    """The register; with `due`, only what is unfit or falls due within so many days. Metrologist or auditor."""
    found = register.statuses(visit.ledger) if due is None else register.due(visit.ledger, due)
    return _answer([gauge_json.status(each, visit.lang) for each in found])


@router.get("/audit/verify", response_model=models.VerificationAnswer)
def audit_verify(visit: Auditor) -> Response:
    """Check the whole ledger. Auditor."""
    return _answer(verification_json(verify(visit.ledger), visit.ledger.database.name, visit.lang))


@router.post("/calc/{name}", response_model=models.Answer)
def calc(visit: Anyone, name: str, inputs: dict[str, models.Value]) -> Response:
    """`fit`, `bearing`, `press-fit`, `chain` or `face-strength`. Inputs are the flags, with `_` for `-`. Any role."""
    if name not in CALCULATORS:
        raise PageNotFound("web.not_found")
    if unknown := inputs.keys() - {each.name for each in CALCULATORS[name].inputs}:
        raise SplinecheckError("web.bad_request", what=min(unknown))
    return _answer(calculate(name, inputs, visit.lang).json)


def _routine(visit: Visit, designation: str | None, plan: str | None, **choices: Any) -> jobs.Routine:
    plans = plans_in(visit.bench.plans)
    if plan is not None and plan not in plans:
        raise SplinecheckError("config.choice", value=plan, choices=", ".join(plans) or "—")
    return jobs.open_routine(designation, None if plan is None else plans[plan], **choices)


def _inspection(visit: Visit, body: models.CheckRequest) -> Inspection:
    routine = _routine(visit, body.designation, body.plan, method=body.method, roller=body.roller, teeth=body.teeth)
    temperatures = routine.temperatures(body.temperature, body.part_temperature)
    return Inspection(routine, jobs.entries_of(body.readings), temperatures, body.confirm)


def _answer(content: object, status: int = 200) -> Response:
    return Response(json.dumps(content, default=json_lines.jsonable), status, media_type="application/json")
