"""The objects that `--json` prints. Scripts depend on these keys: add to them, never rename them."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

from splinecheck.inspection.record import Record, Ruling, Standing
from splinecheck.inspection.specification import Characteristic, Specification, Zone
from splinecheck.inspection.verdict import Reason, Result, Verdict
from splinecheck.texts import Language, Message, citation

Json = dict[str, Any]


def card(specification: Specification, lang: Language) -> Json:
    """Describe a specification, as `limits` prints it."""
    return {
        "designation": specification.designation,
        "part": specification.part,
        "teeth": specification.teeth,
        "method": specification.method,
        "notes": [note.text(lang) for note in specification.all_notes],
        "characteristics": {size.name: _characteristic(size) for size in specification.characteristics},
        "gauges": {gauge.name: gauge.must for gauge in specification.gauges if gauge.decides},
        "required": [{"any_of": need.names, "positions": need.positions} for need in specification.requirements],
        "geometry": dict(specification.geometry),
        "joints": {joint.name: joint.designation for joint in specification.joints},
    }


def verdict(specification: Specification, judged: Verdict, lang: Language) -> Json:
    return {
        "designation": specification.designation,
        "part": specification.part,
        "method": specification.method,
        "verdict": judged.decision,
        "disposition": judged.disposition,
        "reasons": [_reason(reason, lang) for reason in judged.reasons],
        "notes": [note.text(lang) for note in judged.notes],
        "note_codes": [note.code for note in judged.notes],
        "readings": [_result(result) for result in judged.results if isinstance(result.value, Decimal)],
        "gauges": [_result(result) for result in judged.results if not isinstance(result.value, Decimal)],
        "checked": judged.checked,
        "not_checked": judged.not_checked,
    }


def record(stored: Record, lang: Language, objections: Sequence[Message] = ()) -> Json:
    place: Json = {"id": stored.id, "serial": stored.part.serial, "hash": stored.hash, "supersedes": stored.supersedes}
    return (
        place
        | {"waiting": not stored.id}
        | verdict(stored.specification, stored.verdict, lang)
        | questions(objections, lang)
    )


def questions(found: Sequence[Message], lang: Language) -> Json:
    return {"in_question": bool(found), "questions": [question.text(lang) for question in found]}


def certificate(record: Record, standing: Standing, path: Path) -> Json:
    return document(record, path) | {"standing": standing.state, "in_question": standing.in_question}


def ruling(stored: Ruling, about: str, lang: Language) -> Json:
    named = {name: getattr(stored, name) for name in ("id", "time", "by", "reason", "document", "replacement")}
    return named | {"record": about, "departures": [departure.text(lang) for departure in stored.departures]}


def document(stored: Record, path: Path) -> Json:
    """Describe the PDF that was written for a record."""
    about = {"serial": stored.part.serial, "designation": stored.specification.designation}
    return {"id": stored.id, **about, "verdict": stored.verdict.decision, "path": path}


def jsonable(value: object) -> object:
    if isinstance(value, Decimal):
        return float(value)
    return value.isoformat() if isinstance(value, datetime) else str(value)


def _characteristic(size: Characteristic) -> Json:
    content: Json = {"nominal": size.nominal, "min": size.min, "max": size.max}
    extras: Json = {
        "field": size.field or None,
        "uncertainty": size.uncertainty,
        "worn": size.worn,
        "guide": size.guide,
    }
    extras |= {"unit": None if size.unit == "mm" else size.unit} | (size.series.as_json() if size.series else {})
    if flank := size.flank:
        extras |= {"roller": flank.roller, "span_teeth": flank.span_teeth, "coefficient": flank.coefficient}
    if flank and size.decides:
        extras |= {"deviations_um": _zone(flank.deviations_um), "linear": _zone(flank.linear)}
        extras |= {"exact": _zone(flank.exact)}
    return content | {key: value for key, value in extras.items() if value is not None}


def _zone(zone: Zone) -> Json:
    return {"go_total": zone.go_total, "go_element": zone.go_element, "no_go": zone.no_go}


def _reason(reason: Reason, lang: Language) -> Json:
    return {
        "code": reason.code,
        "clause": citation(lang, reason.clause),
        "text": reason.text(lang),
        "characteristic": reason.characteristic,
        "value": reason.value,
        "limit": reason.limit,
        "disposition": reason.disposition,
    }


def _result(result: Result) -> Json:
    return {
        "characteristic": result.characteristic,
        "position": result.position,
        "value": result.value,
        "deviation_um": result.deviation_um,
        "status": result.status,
    }
