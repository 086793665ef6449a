"""A record's readings on paper: the table, joint by joint, and the drawings."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import partial

from reportlab.platypus import Flowable, KeepTogether, Spacer

from splinecheck.inspection.evidence import Observation
from splinecheck.inspection.joints import all_joints, joint_name
from splinecheck.inspection.record import Findings
from splinecheck.inspection.specification import Characteristic, Joint, LimitGauge, Specification
from splinecheck.inspection.verdict import Result
from splinecheck.reports import blocks, customer, wording
from splinecheck.reports.drawings.zones import can_draw, zones
from splinecheck.reports.pages import WIDTH
from splinecheck.reports.style import GREY, INK, NAVY, STATUS_COLOURS, Translator, paragraph
from splinecheck.reports.titles import title_of
from splinecheck.texts import Language, number, say

_COLUMNS = {"characteristic": 0.27, "nominal": 0.11, "limits": 0.17, "position": 0.05, "value": 0.125}
_COLUMNS |= {"deviation": 0.145, "status": 0.13}
_TEETH_IN_ROW = 12

Judged = list[tuple[Observation, Result]]
CellRow = list[blocks.PdfCell]


class ResultRows:
    """The parts of a certificate that show the readings.

    The `short` form is the customer's. It has titles for names, and no slip that was replaced with no need of a reason.
    """

    def __init__(self, findings: Findings, translator: Translator, *, short: bool = False) -> None:
        self._specification, self._translator, self._short = findings.specification, translator, short
        self._judged: dict[str, Judged] = {name: [] for name in findings.specification.items}
        observations = findings.evidence.observations
        explained = {retake.replaces for retake in observations if retake.reason.strip()}
        for index, (observation, result) in enumerate(zip(observations, findings.verdict.results, strict=True)):
            if not short or result.status != "replaced" or index in explained:
                self._judged[observation.name].append((observation, result))
        for judged in self._judged.values():
            judged.sort(key=lambda pair: pair[1].position)
        self.count = sum(result.status != "replaced" for result in findings.verdict.results)

    def table(self) -> Iterator[Flowable]:
        """A part with several joints names each of them, whether it was measured or not."""
        specification, translator = self._specification, self._translator
        rows: list[CellRow] = []
        starts, headings = [], []
        for joint in all_joints(specification):
            if specification.joints:
                headings.append(len(rows))
                title = paragraph(self._joint_heading(joint), 8, bold=True, colour=NAVY)
                rows.append([title, *[""] * (len(_COLUMNS) - 1)])
            for name, item in specification.items.items():
                if self._judged[name] and (not specification.joints or joint_name(name) == joint.name):
                    starts.append(len(rows))
                    rows += self._rows(item)
        if rows:
            header = [translator.lines(wording.column(specification, column)) for column in _COLUMNS]
            table = blocks.grid(header, rows, list(_COLUMNS.values()), starts + headings)
            table.setStyle([("SPAN", (0, row + 1), (-1, row + 1)) for row in headings])
            yield from blocks.heading(translator.line("certificate.results"))
            yield table

    def legend(self) -> Iterator[Flowable]:
        """A deviation that is divided by K looks like bad arithmetic, so this stands right under the table."""
        sizes = self._specification.characteristics
        flanks = [size.flank for size in sizes if size.flank and self._judged[size.name]]
        if flanks:
            code = "legend_gauge" if any(flank.go_gauge for flank in flanks) else "legend_element"
            topic = "spline" if flanks[0].terms else "certificate"
            yield from blocks.remark(self._translator.lines(f"{topic}.{code}"))

    def zones(self) -> Iterator[Flowable]:
        """Draw each size that the standard requires and that was measured; failing that, the first flank size."""
        specification = self._specification
        required = {name for need in specification.requirements if need.subject != "plan" for name in need.names}
        sizes = [size for size in specification.characteristics if size.name in required and can_draw(size)]
        drawn = [size for size in sizes if self._judged[size.name] and not size.series]
        drawn = drawn or [size for size in sizes if size.flank][:1]
        if not drawn:
            return
        yield from blocks.heading(self._translator.line("certificate.zones"), room=140)
        for size in drawn:
            yield self._drawing(size)
            yield Spacer(0, 3)

    def discs(self) -> Iterator[Flowable]:
        """A series has up to 192 readings, so they go round a picture and into a table of their own."""
        for size in self._specification.characteristics:
            if size.series and self._judged[size.name]:
                yield from blocks.heading(f"{self._translator.line(size.series.heading)}: {size.name}", room=240)
                yield self._drawing(size)
                yield KeepTogether(
                    [paragraph(self._translator.line(size.series.caption), 7, colour=GREY), self._series_table(size)]
                )

    def _joint_heading(self, joint: Joint) -> str:
        lang = self._translator.lang
        return (
            customer.joint_heading(lang, self._specification, joint)
            if self._short
            else wording.joint_heading(lang, joint)
        )

    def _drawing(self, size: Characteristic) -> Flowable:
        results = [result for _, result in self._judged[size.name]]
        if self._short and (size.title or joint_name(size.name)):
            title = title_of(self._translator.lang, self._specification, size.name)
            size = replace(size, name=title, title="", label="")
            results = [replace(result, characteristic=title) for result in results]
        return zones(size, results, WIDTH, self._translator)

    def _series_table(self, size: Characteristic) -> Flowable:
        assert size.series
        cells: list[list[Flowable]] = [[] for _ in range(size.series.positions + _TEETH_IN_ROW)]  # the last row is full
        for _, result in self._judged[size.name]:
            text = wording.value(self._translator.lang, result.value)
            colour, good = STATUS_COLOURS[result.status], result.status == "good"
            shown = f"({text})" if result.status == "replaced" else text
            cell = paragraph(shown, 7.5, bold=result.counts and not good, colour=INK if good else colour, centred=True)
            cells[result.position - 1].append(cell)
        rows: list[CellRow] = [
            [paragraph(f"{first + 1}–{first + _TEETH_IN_ROW}", 7, colour=GREY), *cells[first : first + _TEETH_IN_ROW]]
            for first in range(0, size.series.positions, _TEETH_IN_ROW)
        ]
        header = [[""], *([str(column + 1)] for column in range(_TEETH_IN_ROW))]
        return blocks.grid(header, rows, [0.1, *[0.9 / _TEETH_IN_ROW] * _TEETH_IN_ROW], range(len(rows)))

    def _rows(self, item: Characteristic | LimitGauge) -> Iterator[CellRow]:
        judged = self._judged[item.name]
        if isinstance(item, Characteristic) and item.series:
            judged = [max(judged, key=lambda pair: (pair[1].counts, pair[1].status != "good", pair[1].value))]
        for row, (observation, result) in enumerate(judged):
            yield [*self._requirement_cells(item, first=not row), *self._result_cells(item, observation, result)]

    def _requirement_cells(self, item: Characteristic | LimitGauge, first: bool) -> CellRow:
        translator = self._translator
        if not first and (self._short or item.name in ("go", "nogo")):  # a gauge's sides have no symbols
            return ["", "", ""]
        if not first:
            return [paragraph(wording.symbol(item.name) if isinstance(item, Characteristic) else "", 8), "", ""]
        limits = partial(wording.deciding_limits, item=item)
        description = partial(_description, specification=self._specification, item=item, short=self._short)
        return [
            paragraph(translator.versions(description), 8),
            paragraph(wording.nominal(translator.lang, item), 8, centred=True),
            paragraph(
                translator.versions(limits) if isinstance(item, LimitGauge) else limits(translator.lang),
                8,
                centred=True,
            ),
        ]

    def _result_cells(self, item: Characteristic | LimitGauge, observation: Observation, result: Result) -> CellRow:
        translator, value = self._translator, partial(wording.value, observed=result.value, item=item)
        values = [value(translator.lang)] if isinstance(result.value, Decimal) else translator.versions(value)
        if observation.value != result.value:
            values.append(f"({wording.value(translator.lang, observation.value)})")
        status = translator.lines(f"term.status_{result.status}")
        return [
            paragraph(str(result.position), 8, centred=True),
            paragraph(values, 8, bold=result.status != "replaced", centred=True),
            paragraph(wording.deviation(translator.lang, result), 8, centred=True),
            paragraph(" / ".join(status), 7.5, colour=STATUS_COLOURS[result.status], centred=True),
        ]


def _description(lang: Language, specification: Specification, item: Characteristic | LimitGauge, short: bool) -> str:
    name = customer.within_joint(lang, specification, item.name) if short else wording.title(lang, item)
    parts = [name]
    if isinstance(item, Characteristic):
        set_up = say(lang, "certificate.worst_tooth") if item.series else wording.set_up(lang, item)
        parts.append("" if short and set_up == item.field and set_up in name else set_up)
        if item.flank and item.flank.coefficient != 1:
            parts.append(f"K\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{number(lang, item.flank.coefficient)}")
        if item.uncertainty:
            parts.append(f"U\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{number(lang, item.uncertainty)}")
        if item.unit == "mm" and wording.lacks_unit(specification):
            parts.append(say(lang, "term.mm"))
    return wording.joined(*parts)
