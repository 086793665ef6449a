"""The auditor's search, a record with its trail, and its certificate."""

from itertools import islice
from typing import Literal

from fastapi import APIRouter
from fastapi.responses import Response

from splinecheck.db.queries import Filter
from splinecheck.inspection.record import STATES
from splinecheck.inspection.verdict import DECISIONS
from splinecheck.web.pictures import zones_picture
from splinecheck.web.site import Anyone, Auditor, Fields, Visit, download, see
from splinecheck.workflows import rulings
from splinecheck.workflows.certificates import certificate_of
from splinecheck.workflows.records import TEXT_FILTERS, as_registered, read_day, record_filter

router = APIRouter(prefix="/records")
_SHOWN, _ZONES_WIDTH = 100, 420


def asked_for(visit: Visit, *, outcome: bool = True) -> Filter:
    """`outcome` adds the verdict and the standing, which would distort a statistic."""
    query = visit.request.query_params
    names = (*TEXT_FILTERS, "verdict", "standing") if outcome else TEXT_FILTERS
    since, until = (read_day(query.get(name) or None) for name in ("since", "until"))
    given = {name: query.get(name, "").strip() or None for name in names}
    return as_registered(visit.ledger, record_filter(since=since, until=until, **given))


@router.get("")
def search(visit: Auditor, shown: int = _SHOWN) -> Response:
    found, shown = [], min(max(shown, 1), 100 * _SHOWN)
    with visit.noting():
        found = list(islice(visit.ledger.find(asked_for(visit), newest_first=True), shown + 1))
    choices = {"filters": TEXT_FILTERS, "decisions": DECISIONS, "states": STATES}
    return visit.page("records", found=found[:shown], more=shown * 5 if len(found) > shown else 0, **choices)


@router.get("/{id}/certificate.pdf")
def certificate(visit: Anyone, id: str) -> Response:
    return download(*certificate_of(visit.ledger, id, visit.languages))


@router.get("/{id}")
def record(visit: Auditor, id: str) -> Response:
    ledger = visit.ledger
    found = ledger.get(id)
    part, items = found.part, found.specification.items
    same = {"serial": part.serial, "part_number": part.number, "lot": part.lot}
    trail = list(ledger.find(record_filter(None, None, None, **same)))
    results, checked = found.verdict.results, found.verdict.checked
    drawings = [zones_picture(items[name], results, _ZONES_WIDTH, visit.lang) for name in checked]
    trail = [each for each in trail if each.designation == found.specification.designation]
    return visit.page("record", record=found, standing=ledger.standing(found), trail=trail, drawings=drawings)


@router.post("/{id}/{ruling}")
def rule(visit: Auditor, id: str, ruling: Literal["void", "concede"], fields: Fields) -> Response:
    by = visit.name or fields.get("by", "")
    who = rulings.authority(visit.settings, by, fields.get("reason", ""), fields.get("document"))
    id = visit.ledger.get(id).id
    if ruling == "void":
        rulings.void(visit.ledger, [id], who)
    else:
        rulings.concede(visit.ledger, id, who)
    return see(f"/records/{id}")
