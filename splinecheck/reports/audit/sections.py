"""The tables of gauges, permissions and rulings, which the quality report and the lot certificate share."""

from collections.abc import Iterator, Mapping, Sequence

from reportlab.platypus import Flowable

from splinecheck.reports import blocks
from splinecheck.reports.audit import phrases
from splinecheck.reports.audit.model import GaugeUse, OverrideUse, RulingOn
from splinecheck.reports.style import AMBER, GREEN, INK, RED, Translator, paragraph

ListingRow = Sequence[blocks.Lines | Flowable]


def listing(
    translator: Translator, heading: str, columns: Mapping[str, float], rows: Sequence[ListingRow]
) -> Iterator[Flowable]:
    """`columns` gives the code and the share of each. An empty list says so, since that is a finding too."""
    yield from blocks.heading(translator.line(heading), room=90 if rows else 45)
    if rows:
        yield blocks.table([translator.lines(code) for code in columns], rows, list(columns.values()))
    else:
        yield paragraph(translator.line("audit.none"), 8)


def gauges(translator: Translator, uses: Sequence[GaugeUse]) -> Iterator[Flowable]:
    columns = {"term.gauge": 0.23, "audit.state_today": 0.18, "audit.calibrated": 0.12, "audit.due": 0.12}
    columns |= {"audit.inspections": 0.11, "audit.unfit": 0.12, "audit.in_doubt": 0.12}
    yield from listing(translator, "audit.gauges", columns, [_gauge(translator, use) for use in uses])
    if any(use.unfit or use.in_doubt for use in uses):
        yield from blocks.remark(translator.lines("audit.gauges_legend"))


def overrides(translator: Translator, uses: Sequence[OverrideUse]) -> Iterator[Flowable]:
    columns = {"audit.refusal": 0.33, "audit.by": 0.15, "term.reason": 0.25, "audit.inspections": 0.11}
    rows = [
        [
            translator.each(use.override.cause.text),
            *(use.override.by, use.override.reason, str(use.count)),
            " … ".join(dict.fromkeys((use.first_id, use.last_id))),
        ]
        for use in uses
    ]
    return listing(translator, "audit.overrides", columns | {"audit.records": 0.16}, rows)


def rulings(translator: Translator, heading: str, found: Sequence[RulingOn]) -> Iterator[Flowable]:
    columns = {"term.serial": 0.14, "term.record": 0.15, "audit.ruling": 0.2, "audit.by": 0.16, "term.reason": 0.35}
    rows = [
        [
            each.serial,
            [each.record, translator.line(f"term.{each.verdict}")],
            [
                translator.line(f"audit.ruling_{each.kind}", id=each.ruling.replacement),
                f"{each.ruling.id}, {each.ruling.time.astimezone():%Y-%m-%d}",
            ],
            each.ruling.by,
            [each.ruling.reason, *filter(None, [each.ruling.document])],
        ]
        for each in found
    ]
    return listing(translator, heading, columns, rows)


def _gauge(translator: Translator, use: GaugeUse) -> ListingRow:
    status = use.status
    colour = AMBER if not status else GREEN if status.state == "good" else RED
    return [
        use.number,
        paragraph(translator.lines(phrases.gauge_state(use)), 7.5, colour=colour, centred=True),
        str(status.check.day) if status and status.check else "—",
        str(status.due) if status and status.due else "—",
        str(use.inspections),
        *(
            paragraph(str(count) if status else "—", 7.5, bold=count > 0, colour=RED if count else INK, centred=True)
            for count in (use.unfit, use.in_doubt)
        ),
    ]
