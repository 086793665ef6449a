"""A lot's sheet of measurements (карта замеров): every reading of every part, good or bad."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from reportlab.platypus import Flowable

from splinecheck.formats.writers.cells import Cell, xlsx_bytes
from splinecheck.inspection.specification import Characteristic
from splinecheck.inspection.verdict import Result
from splinecheck.reports import blocks, customer, wording
from splinecheck.reports.lot.document import LotWriter, described, particulars
from splinecheck.reports.lot.model import Lot, LotPart, LotResult, state_code
from splinecheck.reports.pages import Document
from splinecheck.reports.style import RED, paragraph
from splinecheck.reports.writer import TextRow
from splinecheck.texts import Language, say

_PARTS_ACROSS = 7
_NOT_GOOD = ("failed", "suspect", "guarded", "undecided")


def documents(lots: Sequence[Lot], languages: Sequence[Language]) -> list[Document]:
    return [_Sheet(lot, languages).document() for lot in lots]


def workbook(lots: Sequence[Lot], lang: Language) -> bytes:
    """Give each product a sheet with a row for each part, and its particulars on another."""
    sheets: dict[str, list[list[Cell]]] = {}
    for number, lot in enumerate(lots, 1):
        suffix = f" {number}" if len(lots) > 1 else ""
        sheets[say(lang, "lot.sheet_tab") + suffix] = list(_rows(lot, lang))
        about: list[list[Cell]] = [[say(lang, code), text] for code, text in particulars(lot, lang) if text]
        sheets[say(lang, "term.lot") + suffix] = [[say(lang, "lot.sheet"), lot.number], *about]
    return xlsx_bytes(sheets)


def verdict_words(lang: Language, part: LotPart) -> str:
    words = say(lang, state_code(part))
    return f"{words}, {say(lang, f'term.{part.disposition}')}" if part.state == "reject" and part.disposition else words


def _positions(lot: Lot, column: LotResult) -> int:
    return max(len(part.results.get(column.key, ())) for part in lot.parts)


def _at(part: LotPart, column: LotResult, place: int) -> Result | None:
    results = part.results.get(column.key, ())
    return results[place] if place < len(results) else None


def _rows(lot: Lot, lang: Language) -> Iterator[list[Cell]]:
    places = [
        (column, place, count)
        for column in lot.columns
        for count in [_positions(lot, column)]
        for place in range(count)
    ]
    titles = [described(lang, column) + (f", {place + 1}" if count > 1 else "") for column, place, count in places]
    yield [
        say(lang, "term.serial"),
        *titles,
        *(say(lang, f"term.{name}") for name in ("verdict", "date", "operator", "record")),
    ]
    for side, code in enumerate(("file.column_min", "file.column_max")):
        items = (column.item for column, _, _ in places)
        yield [
            say(lang, code),
            *(item.deciding_limits[side] if isinstance(item, Characteristic) else None for item in items),
        ]
    for part in lot.parts:
        results = (_at(part, column, place) for column, place, _ in places)
        values = [_cell(lang, result) for result in results]
        yield [part.part.serial, *values, verdict_words(lang, part), part.time.date(), part.operator, part.id]


def _cell(lang: Language, result: Result | None) -> Cell:
    if not result:
        return None
    return result.value if isinstance(result.value, Decimal) else wording.value(lang, result.value)


class _Sheet(LotWriter):
    def document(self) -> Document:
        lot, name = self.lot, self.lines("lot.sheet")
        tables = [
            self._table(lot.parts[start : start + _PARTS_ACROSS]) for start in range(0, len(lot.parts), _PARTS_ACROSS)
        ]
        operators = "; ".join(dict.fromkeys(part.operator for part in lot.parts))
        seal = self.signatures({"term.operator": operators, "certificate.head": ""})
        story = blocks.sealed(
            [[self.head(name), self.lot_particulars()], *tables, self.remark("lot.sheet_legend")], seal
        )
        return self.paper(f"{' / '.join(name)}, {lot.name}", story, simulated=lot.simulated)

    def _table(self, parts: Sequence[LotPart]) -> Iterator[Flowable]:
        """The parts go across, as on the paper form, and a characteristic takes a row for each position."""
        lang, spare = self.lang, [""] * (_PARTS_ACROSS - len(parts))
        rows: list[TextRow] = []
        for column in self.lot.columns:
            for place in range(max(len(part.results.get(column.key, ())) for part in parts)):
                requirement = [described(lang, column), wording.deciding_limits(lang, column.item)]
                cells = [self._value(_at(part, column, place), column) for part in parts]
                rows.append([*(["", ""] if place else requirement), *cells, *spare])
        rows.append([self.line("term.verdict"), "", *map(self._verdict, parts), *spare])
        rows.append([self.line("term.date"), "", *(customer.day(lang, part.time) for part in parts), *spare])
        header = [self.lines("certificate.column_characteristic"), self.lines("certificate.column_limits")]
        header += [[serial] for serial in (*(part.part.serial for part in parts), *spare)]
        yield from self.heading("lot.sheet_parts", room=110)
        yield blocks.table(header, rows, [0.185, 0.15, *[0.665 / _PARTS_ACROSS] * _PARTS_ACROSS])

    def _value(self, result: Result | None, column: LotResult) -> Flowable | str:
        if not result:
            return "—"
        text = wording.value(self.lang, result.value, column.item)
        return paragraph(f"{text}*", 7, bold=True, colour=RED, centred=True) if result.status in _NOT_GOOD else text

    def _verdict(self, part: LotPart) -> Flowable:
        words = verdict_words(self.lang, part)
        return (
            paragraph(words, 6, bold=True, centred=True)
            if part.covered
            else paragraph(words, 6, colour=RED, centred=True)
        )
