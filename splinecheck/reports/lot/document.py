"""The certificate of a lot. The customer's copy names the parts that it covers; the full record, all the others too."""

from collections.abc import Iterable, Iterator, Sequence

from reportlab.platypus import Flowable

from splinecheck.inspection.specification import Characteristic
from splinecheck.reports import blocks, customer, wording
from splinecheck.reports.audit import sections
from splinecheck.reports.lot.model import MARKS, Lot, LotPart, LotResult, state_code
from splinecheck.reports.pages import Document
from splinecheck.reports.style import AMBER, GREEN, NAVY, RED, paragraph
from splinecheck.reports.writer import DocumentWriter, TextRow
from splinecheck.texts import Language, Message, say
from splinecheck.version import __version__

_HASH_DIGITS = 16  # as few as the check of a paper takes
_MOST_REASONS = 3
_COLUMNS_ACROSS = 6


def documents(lots: Sequence[Lot], languages: Sequence[Language], *, full: bool = False) -> list[Document]:
    """A lot that is not accepted has no customer's copy."""
    return [_Certificate(lot, languages, full or not lot.is_certified).document() for lot in lots]


class LotWriter(DocumentWriter):
    """What a lot's papers share."""

    def __init__(self, lot: Lot, languages: Sequence[Language]) -> None:
        super().__init__(languages)
        self.lot = lot

    def head(self, name: Sequence[str], *, is_good: bool = True) -> Flowable:
        lot = self.lot
        stamp = [say(self.lang, "certificate.number", id=lot.number), customer.moment(self.lang, lot.time)]
        return blocks.title(lot.organisation, name, stamp, NAVY if is_good else RED, address=lot.address, logo=lot.logo)

    def lot_particulars(self) -> Flowable:
        terms = [(code, self.versions(_joined, terms)) for code, terms in self.lot.terms.items()]
        return self.particulars([*((code, [text]) for code, text in particulars(self.lot, self.lang)), *terms])


def particulars(lot: Lot, lang: Language) -> Iterator[tuple[str, str]]:
    """Yield each heading's code with its text, which may be empty."""
    days = sorted({part.time.date() for part in lot.parts})
    yield "term.lot", lot.name
    yield "term.part", _distinct(entry.part.name for entry in lot.parts)
    yield "term.part_number", lot.product.part_number
    yield "term.revision", _distinct(entry.part.revision for entry in lot.parts)
    yield "term.designation", customer.designation(lang, lot.product.designation)
    yield "lots.quantity", str(lot.quantity or "")
    yield "lots.customer", lot.customer
    yield "lots.order", lot.order
    yield "lot.inspected", " — ".join(dict.fromkeys(customer.day(lang, day) for day in (days[0], days[-1])))


class _Certificate(LotWriter):
    def __init__(self, lot: Lot, languages: Sequence[Language], is_full: bool) -> None:
        super().__init__(lot, languages)
        self._is_full = is_full

    def document(self) -> Document:
        lot, is_full = self.lot, self._is_full
        name = self.lines("lot.certificate" if lot.is_certified else "lot.report")
        concessions = [ruled for ruled in lot.rulings if ruled.kind == "concession"]
        voids = [ruled for ruled in lot.rulings if ruled.kind != "concession"]
        left_out = [part for part in lot.parts if not part.covered]
        body = (
            [self.head(name, is_good=lot.is_certified), *self._banners()],
            [self.lot_particulars()],
            self._results(),
            self._explained("lot.not_covered", left_out) if is_full else (),
            self._explained("lot.conceded", [part for part in lot.parts if part.state == "conceded"]),
            sections.rulings(self, "audit.concessions", concessions) if concessions else (),
            sections.overrides(self, lot.overrides) if lot.overrides else (),
            sections.gauges(self, lot.gauges) if lot.gauges and is_full else self._equipment(),
            self._covered() if is_full else self._readings(),
            sections.rulings(self, "audit.voids", voids) if voids and is_full else (),
            self.messages(
                "certificate.notes", [*lot.notes, Message("lot.scope_sample" if lot.sample else "lot.scope")]
            ),
        )
        digest = [f"{self.line('lot.hash')}, splinecheck {__version__}", lot.digest]
        signed = self.signatures({"term.operator": "", "certificate.head": ""}, digest)
        story = blocks.sealed(body, blocks.with_qr_code(signed, f"splinecheck:{lot.number}:{lot.digest}"))
        title = f"{' / '.join(name)} {say(self.lang, 'certificate.number', id=lot.number)}"
        return self.paper(title, story, simulated=lot.simulated, certifies=lot.is_certified)

    def _banners(self) -> Iterator[Flowable]:
        lot, sample = self.lot, self.lot.sample
        conceded, left_out = lot.counts["conceded"], len(lot.parts) - lot.covered
        codes = ["lot.statement"] * (lot.counts["accept"] > 0) + ["lot.statement_conceded"] * (conceded > 0)
        if self._is_full and left_out:
            codes.append("lot.statement_partial" if lot.covered else "lot.statement_none")
        counts = {"accepted": lot.counts["accept"], "conceded": conceded, "left_out": left_out}
        lines = self.versions(lambda lang: " ".join(say(lang, code, **counts) for code in codes))
        colour = RED if not lot.is_certified else AMBER if conceded or (left_out and self._is_full) else GREEN
        if sample:
            figures = {"quantity": lot.quantity, "size": sample.size, "allowed": sample.acceptance_number}
            stated = self.lines("lot.sample", **figures, judged=sample.judged, failed=sample.failed)
            yield blocks.banner(self.line(f"lot.sample_{sample.outcome}").upper(), [*stated, *lines], colour)
        else:
            code = "lot.headline" if self._is_full else "lot.headline_covered"
            yield blocks.banner(self.line(code, covered=lot.covered, parts=len(lot.parts)).upper(), lines, colour)
        if self._is_full and (doubted := sum(part.in_doubt for part in lot.parts)):
            yield blocks.banner(self.line("lot.recall"), self.lines("lot.recall_detail", count=doubted), RED)

    def _results(self) -> Iterator[Flowable]:
        lot = self.lot
        if lot.checked:
            bare = any(isinstance(result.item, Characteristic) and not result.item.unit for result in lot.checked)
            limits = "certificate.bare_limits" if bare else "certificate.column_limits"
            columns = {
                "certificate.column_characteristic": 0.42,
                limits: 0.21,
                "lot.found": 0.23,
                "lot.checked_on": 0.14,
            }
            yield from self.listing("lot.results", columns, list(map(self._result, lot.checked)))
        if any("(" in wording.deciding_limits("en", result.item) for result in lot.checked):
            yield from self.remark("cli.brackets")
        if lot.counts["conceded"]:
            yield from self.remark("lot.with_conceded")
        if lot.not_checked[self.lang]:
            yield from self.heading("term.not_checked")
            yield paragraph(self.versions(self._not_checked), 8)

    def _not_checked(self, lang: Language) -> str:
        return "; ".join(
            f"{name} ({say(lang, 'lot.on_some', count=count)})" if count < self.lot.covered else name
            for name, count in self.lot.not_checked[lang].items()
        )

    def _result(self, checked: LotResult) -> TextRow:
        item = checked.item
        if isinstance(item, Characteristic):
            ends = (end for end in (checked.smallest, checked.largest) if end is not None)
            found = [" … ".join(dict.fromkeys(wording.value(self.lang, end, item) for end in ends))]
            limits = [wording.deciding_limits(self.lang, item)]
        else:
            found = self.versions(lambda lang: "; ".join(wording.value(lang, outcome) for outcome in checked.outcomes))
            limits = self.versions(wording.limits, item)
        return [self.versions(described, checked), limits, found, f"{checked.parts} / {self.lot.covered}"]

    def _equipment(self) -> Iterator[Flowable]:
        """An instrument with no number is known by its port, which is nothing to a customer."""
        registered = [use.number for use in self.lot.gauges if use.status]
        if registered:
            yield from self.heading("audit.gauges", room=40)
            yield paragraph("; ".join(registered), 8)

    def _explained(self, heading: str, parts: Sequence[LotPart]) -> Iterator[Flowable]:
        rows: list[TextRow] = []
        for part in parts:
            state = paragraph(self.lines(state_code(part)), 7.5, colour=AMBER if part.covered else RED, centred=True)
            rows.append([part.part.serial, part.id, state, paragraph(self.versions(self._reasons, part), 7.5)])
        if rows:
            columns = {"term.serial": 0.14, "term.record": 0.15, "term.verdict": 0.17, "certificate.reasons": 0.54}
            yield from self.listing(heading, columns, rows)
        if any(part.state == "disputed" for part in parts):
            yield from self.remark("past.what_settles")

    def _reasons(self, lang: Language, part: LotPart) -> str:
        """A customer must see every departure that was conceded."""
        most = len(part.reasons) if part.covered else _MOST_REASONS
        shown = [reason.text(lang) for reason in part.reasons[:most]]
        return " ".join([*shown, *["…"] * (len(part.reasons) > len(shown))])

    def _covered(self) -> Iterator[Flowable]:
        parts = [part for part in self.lot.parts if part.covered]
        if not parts:
            return
        marks = [mark for mark in MARKS if any(mark in part.marks for part in parts)]
        rows = []
        for part in parts:
            verdict = self.line("lot.by_concession" if part.state == "conceded" else "term.accept")
            verdict += "".join(f" [{marks.index(mark) + 1}]" for mark in part.marks)
            day = customer.day(self.lang, part.time)
            rows.append([part.part.serial, part.id, day, part.operator, part.hash[:_HASH_DIGITS], verdict])
        columns = {"term.serial": 0.18, "term.record": 0.15, "term.date": 0.11, "term.operator": 0.2}
        columns |= {"lot.hash_start": 0.17, "term.verdict": 0.19}
        yield from self.listing("lot.covered", columns, rows)
        for number, mark in enumerate(marks, 1):
            yield from self.remark(f"lot.mark_{mark}", number=number)

    def _readings(self) -> Iterator[Flowable]:
        """Give each covered part's smallest and largest reading, a few characteristics across."""
        parts, columns = [part for part in self.lot.parts if part.covered], self.lot.checked
        for start in range(0, max(len(columns), 1), _COLUMNS_ACROSS):
            across = columns[start : start + _COLUMNS_ACROSS]
            header = [self.lines("term.serial"), *([column.title(self.lang)] for column in across)]
            rows = [[part.part.serial, *(self._span(part, column) for column in across)] for part in parts]
            yield from self.heading("lot.covered", room=90)
            yield blocks.table(header, rows, [0.14, *[0.86 / max(len(across), 1)] * len(across)])

    def _span(self, part: LotPart, column: LotResult) -> str:
        values = sorted({result.value for result in part.results.get(column.key, ()) if result.counts})
        ends = (wording.value(self.lang, value, column.item) for value in (*values[:1], *values[-1:]))
        return " … ".join(dict.fromkeys(ends)) or "—"


def described(lang: Language, column: LotResult) -> str:
    """Name a characteristic with its rollers or its span, without which its limits mean nothing."""
    item, title = column.item, column.title(lang)
    return (
        wording.joined(title, wording.set_up(lang, item)) if isinstance(item, Characteristic) and item.flank else title
    )


def _joined(lang: Language, messages: Iterable[Message]) -> str:
    return "; ".join(message.text(lang) for message in messages)


def _distinct(values: Iterable[str]) -> str:
    return "; ".join(filter(None, dict.fromkeys(values)))
