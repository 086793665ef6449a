"""The tables of gauges, permissions and rulings, which the quality report and the lot certificate share."""

from collections.abc import Iterator, Sequence

from reportlab.platypus import Flowable

from splinecheck.reports.audit import phrases
from splinecheck.reports.audit.model import OverrideUse, RulingOn, UsedGauge
from splinecheck.reports.style import AMBER, GREEN, INK, RED, paragraph
from splinecheck.reports.writer import DocumentWriter, TextRow


def gauges(writer: DocumentWriter, uses: Sequence[UsedGauge]) -> Iterator[Flowable]:
    columns = {"term.gauge": 0.23, "audit.state_today": 0.18, "audit.calibrated": 0.12, "audit.due": 0.12}
    columns |= {"audit.inspections": 0.11, "audit.unfit": 0.12, "audit.in_doubt": 0.12}
    yield from writer.listing("audit.gauges", columns, [_gauge(writer, use) for use in uses])
    if any(use.unfit or use.in_doubt for use in uses):
        yield from writer.remark("audit.gauges_legend")


def overrides(writer: DocumentWriter, uses: Sequence[OverrideUse]) -> Iterator[Flowable]:
    columns = {"audit.refusal": 0.33, "audit.by": 0.15, "term.reason": 0.25, "audit.inspections": 0.11}
    rows = []
    for use in uses:
        given, records = use.override, " … ".join(dict.fromkeys((use.first_id, use.last_id)))
        rows.append([writer.versions(given.cause.text), given.by, given.reason, str(use.count), records])
    return writer.listing("audit.overrides", columns | {"audit.records": 0.16}, rows)


def rulings(writer: DocumentWriter, heading: str, found: Sequence[RulingOn]) -> Iterator[Flowable]:
    columns = {"term.serial": 0.14, "term.record": 0.15, "audit.ruling": 0.2, "audit.by": 0.16, "term.reason": 0.35}
    rows = []
    for ruled in found:
        ruling = ruled.ruling
        record = [ruled.record, writer.line(f"term.{ruled.verdict}")]
        kind = writer.line(f"audit.ruling_{ruled.kind}", id=ruling.replacement)
        made = f"{ruling.id}, {ruling.time.astimezone():%Y-%m-%d}"
        grounds = [ruling.reason, ruling.document] if ruling.document else [ruling.reason]
        rows.append([ruled.serial, record, [kind, made], ruling.by, grounds])
    return writer.listing(heading, columns, rows)


def _gauge(writer: DocumentWriter, use: UsedGauge) -> TextRow:
    status = use.status
    colour = AMBER if not status else GREEN if status.state == "good" else RED
    return [
        use.number,
        paragraph(writer.lines(phrases.gauge_state(use)), 7.5, colour=colour, centred=True),
        str(status.check.day) if status and status.check else "—",
        str(status.due) if status and status.due else "—",
        str(use.inspections),
        *(
            paragraph(str(count) if status else "—", 7.5, bold=count > 0, colour=RED if count else INK, centred=True)
            for count in (use.unfit, use.in_doubt)
        ),
    ]
