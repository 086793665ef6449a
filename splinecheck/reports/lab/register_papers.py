"""The register's papers: the year's schedule, the notice of unfitness, and the register as a table."""

from collections.abc import Iterator, Sequence
from datetime import date

from reportlab.platypus import Flowable

from splinecheck.formats.writers.cells import Cell
from splinecheck.gauges.history import Fitness, after_interval
from splinecheck.reports import blocks, wording
from splinecheck.reports.lab import gauge_wording
from splinecheck.reports.pages import render_pdf
from splinecheck.reports.style import NAVY, RED, paragraph
from splinecheck.reports.writer import DocumentWriter
from splinecheck.texts import Language, citation, say

_SCHEDULE = {"id": 0.12, "name": 0.27, "place": 0.12, "act": 0.13, "interval": 0.09, "calibrated": 0.11, "next": 0.16}
_MOST_DATES = 12
_EXPORTED = (
    "id",
    "kind",
    "name",
    "model",
    "serial",
    "designation",
    "measuring_range",
    "accuracy_class",
    "place",
    "owner",
    "issued_to",
    "interval",
    "act",
    "calibrated",
    "valid_until",
    "certificate",
    "state",
)


def schedule(
    statuses: Sequence[Fitness], year: int, today: date, organisation: str, languages: Sequence[Language]
) -> bytes:
    """List what falls due in the year, and what is in the register without being fit or dated."""
    writer = DocumentWriter(languages)
    lang, rows = writer.lang, []
    for status in sorted(statuses, key=lambda status: (status.due or date.min, status.item.id)):
        days = list(_due_in(status, year))
        is_late = status.state != "good" and year >= today.year
        if status.state == "withdrawn" or not (days or is_late or not status.due):
            continue
        item, check = status.item, status.check
        when = ", ".join(f"{day:%d.%m}" for day in days[:_MOST_DATES])
        trouble = say(lang, f"register.state_{status.state}" if is_late else "lab.label_undated")
        act = item.subject_to or (check.act if check else None)
        rows.append(
            [
                item.id,
                wording.joined(gauge_wording.item_name(lang, item), citation(lang, item.designation) or item.model),
                item.issued_to or item.place,
                say(lang, f"register.act_{act}") if act else "",
                interval(lang, status),
                gauge_wording.day(lang, check.day if check else None),
                trouble if is_late or not when else when,
            ]
        )
    name = writer.lines("lab.schedule_title", year=year)
    story = [blocks.title(organisation, name, gauge_wording.day(lang, today), NAVY)]
    story += writer.listing("lab.register", {f"register.field_{key}": share for key, share in _SCHEDULE.items()}, rows)
    story.append(writer.signatures({"lab.drawn_up_by": "", "calibration.authorised_by": ""}))
    return render_pdf([writer.paper(name[0], story, simulated=False)], writer)


def notice(status: Fitness, number: str, today: date, organisation: str, languages: Sequence[Language]) -> bytes:
    """`number` is that of the record by which the item is unfit, if there is one."""
    assert status.cause
    writer = DocumentWriter(languages)
    lang, item, own = writer.lang, status.item, status.check.own if status.check else None
    name = writer.lines("lab.notice_title")
    stamp = [say(lang, "certificate.number", id=number or item.id), gauge_wording.day(lang, today)]
    about = {
        "calibration.item": gauge_wording.item_name(lang, item),
        "register.field_id": item.id,
        "register.field_designation": citation(lang, item.designation),
        "register.field_model": item.model,
        "register.field_serial": item.serial,
        "register.field_owner": item.owner,
        "register.field_place": item.issued_to or item.place,
    }
    findings = own.verdict.reasons if own and own.verdict.decision != "accept" else ()
    story: list[Flowable] = [
        blocks.title(organisation, name, stamp, RED),
        blocks.banner(writer.line("lab.label_unfit"), writer.lines("lab.notice_order"), RED),
        writer.particulars((code, [text]) for code, text in about.items()),
        *writer.messages("certificate.reasons", [status.cause, *findings]),
        paragraph(writer.lines("lab.notice_recall"), 8),
        writer.signatures({"lab.drawn_up_by": "", "calibration.authorised_by": ""}),
    ]
    simulated = bool(own and own.circumstances.simulated)
    return render_pdf([writer.paper(f"{name[0]}: {item.id}", story, simulated=simulated)], writer)


def table_rows(statuses: Sequence[Fitness], lang: Language) -> Iterator[list[Cell]]:
    yield [say(lang, f"register.field_{name}") for name in _EXPORTED]
    for status in statuses:
        item, check = status.item, status.check
        cells: dict[str, Cell] = {
            "kind": say(lang, f"term.gauge_{item.kind}"),
            "interval": interval(lang, status),
            "act": gauge_wording.act_of(lang, check) if check and check.act else "",
            "calibrated": check.day if check else None,
            "valid_until": status.due,
            "certificate": check.certificate if check else "",
            "state": say(lang, f"register.state_{status.state}"),
        }
        yield [cells[name] if name in cells else getattr(item, name) for name in _EXPORTED]


def interval(lang: Language, status: Fitness) -> str:
    item = status.item
    if item.interval_months:
        return say(lang, "lab.months", count=item.interval_months)
    return say(lang, "lab.days", count=item.interval_days) if item.interval_days else ""


def _due_in(status: Fitness, year: int) -> Iterator[date]:
    day = status.due
    while day and day.year <= year:
        if day.year == year:
            yield day
        day = after_interval(status.item, day)
