"""Each answer is what the same command prints with `--json`; lengths are numbers in mm.

Add `?lang=ru` or `?lang=en` to choose the language of texts. Where the station has accounts, send
`Authorization: Bearer TOKEN`, with a token from `splinecheck account token`. A POST needs its Content-Type.
A POST that stores may have an `Idempotency-Key`: its repeat within a week gets the first answer, and stores nothing.
"""

import json
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from inspect import signature
from typing import Annotated, Any

from fastapi import APIRouter, Body, Depends, Header, Query, Request
from fastapi.responses import Response
from fastapi.security import HTTPBearer

from splinecheck.config.settings import NO_INSTRUMENT
from splinecheck.errors import PageNotFound, SplinecheckError
from splinecheck.reports import json_lines
from splinecheck.reports.lab import gauge_json
from splinecheck.web import api_models as models
from splinecheck.web.pages.files import imports
from splinecheck.web.site import (
    Anyone,
    Auditor,
    LabReader,
    Operator,
    OperatorOrAuditor,
    Visit,
    download,
    keep_upload,
    scratch,
)
from splinecheck.workflows import checking, inspect_part, papers
from splinecheck.workflows import records as stored
from splinecheck.workflows.calculators import CALCULATORS, calculate
from splinecheck.workflows.certificates import certificate_of
from splinecheck.workflows.files.import_job import ImportRequest
from splinecheck.workflows.inputs import JobRequest
from splinecheck.workflows.lab import register
from splinecheck.workflows.station import objections_to
from splinecheck.workflows.verification import VerifyRequest, verification_json, verify_ledger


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
    declared = {one["name"] for one in (request.scope["route"].openapi_extra or {}).get("parameters", ())}
    known = declared | signature(request.scope["endpoint"]).parameters.keys() - {"idempotency_key"} | {"lang"}
    if unknown := request.query_params.keys() - known:
        raise SplinecheckError("web.bad_request", what=min(unknown))


router = APIRouter(
    prefix="/api/v1",
    dependencies=[Depends(HTTPBearer(auto_error=False)), Depends(_no_repeated_keys), Depends(_no_unknown_parameters)],
    responses={"4XX": {"model": models.Problem, "description": "Bad input, or not this account's role."}},
    generate_unique_id_function=lambda route: route.name,
)
IdempotencyKey = Annotated[str | None, Header(min_length=1, max_length=255)]
_LAST, _MOST = 1000, 100_000  # records in one answer
_PDF: dict[int | str, dict[str, Any]] = {200: {"content": {"application/pdf": {}}}}


@router.get("/openapi.json", include_in_schema=False)
def description(visit: Anyone) -> Response:
    return _answer(visit.request.app.openapi())


@router.get("/limits", response_model=list[models.Card], openapi_extra=models.in_query(checking.LimitsRequest))
def limits(visit: Anyone) -> Response:
    """The inspection card. A joint gives two. `plan` is the name of one in the station's folder. Any role."""
    request = visit.ask(checking.LimitsRequest, _query(visit, checking.LimitsRequest))
    return _answer([json_lines.card(part, visit.lang) for part in checking.limits(visit.workspace, request)])


@router.post("/check", response_model=models.VerdictAnswer, openapi_extra=models.in_body(checking.CheckRequest))
def check(visit: Anyone, body: dict[str, Any]) -> Response:
    """Judge `readings` such as {"go": "enters", "Ma": [125.99, 125.985, 125.992]}, and store nothing. Any role."""
    specification, verdict = checking.check(visit.workspace, visit.ask(checking.CheckRequest, body))
    return _answer(json_lines.verdict(specification, verdict, visit.lang))


@router.post(
    "/records",
    response_model=models.RecordAnswer,
    status_code=201,
    openapi_extra=models.in_body(inspect_part.InspectRequest),
)
def inspect(visit: Operator, body: dict[str, Any], idempotency_key: IdempotencyKey = None) -> Response:
    """Judge and store, with no instrument. Operator, and metrologist too to allow a gauge that the register refuses."""
    request = visit.ask(inspect_part.InspectRequest, body, instrument=NO_INSTRUMENT)

    def store() -> object:
        record = inspect_part.inspect(visit.workspace, request)
        return json_lines.record(record, visit.lang, objections_to(visit.workspace.ledger_as_stored, record))

    return _once(visit, idempotency_key, json.dumps(body, sort_keys=True).encode(), store, 201)


@router.get("/records", response_model=list[models.SummaryAnswer], openapi_extra=models.in_query(stored.RecordsRequest))
def records(visit: OperatorOrAuditor) -> Response:
    """The last records that match every filter, oldest first: 1,000, or `last` up to 100,000. Operator or auditor."""
    request = visit.ask(stored.RecordsRequest, {"last": _LAST} | _query(visit, stored.RecordsRequest))
    if request.last and request.last > _MOST:
        raise SplinecheckError("config.range", value=request.last, low=1, high=_MOST)
    return _answer([asdict(summary) for summary in stored.records(visit.workspace, request)])


@router.get("/records/{id}", response_model=models.RecordAnswer)
def record(visit: OperatorOrAuditor, id: str) -> Response:
    """One record, with its `standing`: current, superseded, voided or conceded. Operator or auditor."""
    found = stored.trail(visit.workspace, id)
    return _answer(
        json_lines.record(found.record, visit.lang, found.standing.questions) | {"standing": found.standing.state}
    )


@router.get("/records/{id}/certificate", response_class=Response, responses=_PDF)
def certificate(visit: Anyone, id: str) -> Response:
    """The certificate or the inspection report. `?lang=both` gives both languages. Any role."""
    return download(*certificate_of(visit.workspace, id))


@router.post("/imports", response_model=models.ImportAnswer, openapi_extra=models.in_query(ImportRequest))
def import_file(
    visit: OperatorOrAuditor,
    content: Annotated[bytes, Body(media_type="application/octet-stream")],
    name: str,
    idempotency_key: IdempotencyKey = None,
) -> Response:
    """Judge and store all the parts in a file, or none. `name` is the file's. Operator or auditor."""
    given = {key: value for key, value in _query(visit, ImportRequest).items() if value}
    asked = json.dumps([name, given], sort_keys=True).encode() + content
    return _once(visit, idempotency_key, asked, lambda: _import(visit, given, name, content))


def _import(visit: Visit, given: dict[str, object], name: str, content: bytes) -> object:
    with scratch() as folder:
        (outcome,) = imports(visit, visit.ask(ImportRequest, given, files=keep_upload(folder, name, content)))
    if isinstance(outcome, SplinecheckError):
        raise outcome
    note = outcome.event.content if outcome.event and outcome.judged else None
    ids = {"first_id": note and note.first_id, "last_id": note and note.last_id}
    met = {"in_question": outcome.in_question, "news": [message.text(visit.lang) for message in outcome.news]}
    verdicts = outcome.judged.counts() if outcome.judged else {}
    return {"added": note.parts if note else 0, **ids, "verdicts": verdicts, **met}


@router.get("/gauges", response_model=list[models.Gauge])
def gauges(visit: LabReader, due: Annotated[int | None, Query(ge=0, le=36500)] = None) -> Response:
    """The register; with `due`, only what is unfit or falls due within so many days. Metrologist or auditor."""
    if due is None:
        found = register.statuses(visit.workspace, register.ListRequest())
    else:
        found = register.due(visit.workspace, register.DueRequest(days=due))
    return _answer([gauge_json.status(status, visit.lang) for status in found])


@router.get("/audit/verify", response_model=models.VerificationAnswer, openapi_extra=models.in_query(VerifyRequest))
def audit_verify(visit: Auditor) -> Response:
    """Check the whole ledger. Auditor."""
    found = verify_ledger(visit.workspace, visit.ask(VerifyRequest, _query(visit, VerifyRequest)))
    return _answer(verification_json(found, visit.workspace.ledger_name, visit.lang))


@router.get("/audit/paper", response_model=models.Answer, openapi_extra=models.in_query(papers.PaperRequest))
def audit_paper(visit: Anyone) -> Response:
    """Say whether a document is `in_force`. `paper` is its hash, its QR code's text or its number. Any role."""
    answer = papers.check_paper(visit.workspace, visit.ask(papers.PaperRequest, _query(visit, papers.PaperRequest)))
    return _answer(papers.paper_json(answer, visit.lang))


@router.post("/calc/{name}", response_model=models.Answer)
def calc(visit: Anyone, name: str, inputs: dict[str, models.Value]) -> Response:
    """`fit`, `bearing`, `press-fit`, `chain` or `face-strength`. Inputs are the flags, with `_` for `-`. Any role."""
    if name not in CALCULATORS:
        raise PageNotFound("web.not_found")
    return _answer(calculate(name, inputs, visit.lang).json)


def _query(visit: Visit, request: type[JobRequest]) -> dict[str, object]:
    """Return the parameters that are the job's inputs. Of a repeated one, no value is ever dropped."""
    given: dict[str, object] = {}
    for one in request.inputs():
        values = visit.request.query_params.getlist(one.name)
        if len(set(values)) > 1 and not one.repeats:
            raise SplinecheckError("web.repeated_key", name=one.name)
        if values:
            given[one.name] = values if one.repeats else values[0]
    return given


def _once(visit: Visit, key: str | None, request: bytes, store: Callable[[], object], status: int = 200) -> Response:
    """Each account has keys of its own, for each route and ledger."""
    if key is None:
        return _answer(store(), status)
    own_key = json.dumps([visit.workspace.ledger_name, visit.name, visit.request.url.path, key])
    answer = visit.site.receipts.once(own_key, request, lambda: json.dumps(store(), default=json_lines.jsonable))
    return Response(answer, status, media_type="application/json")


def _answer(content: object, status: int = 200) -> Response:
    return Response(json.dumps(content, default=json_lines.jsonable), status, media_type="application/json")
