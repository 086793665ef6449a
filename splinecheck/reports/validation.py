"""The validation report: what `selftest` compared, and how it came out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Self

from reportlab.platypus import Flowable

from splinecheck.parsing.numbers import round_to, trim
from splinecheck.reports import blocks, wording
from splinecheck.reports.json_lines import Json
from splinecheck.reports.pages import Document, render_pdf
from splinecheck.reports.style import GREEN, NAVY, RED
from splinecheck.reports.writer import DocumentWriter
from splinecheck.texts import Language, Message, codes_in, number, say
from splinecheck.version import __version__

COLUMNS = ("selftest.compared", "selftest.figures", "selftest.largest", "selftest.allowed", "selftest.result")
_MOST_MISMATCHES = 100
_SHOWN = Decimal("0.000001")


@dataclass(frozen=True)
class Comparison:
    """A figure that a source prints, beside the one that the program computes."""

    what: str
    printed: Decimal | str
    computed: Decimal | str
    tolerance: Decimal
    misprint: bool  # a known one: the program uses the computed figure

    @classmethod
    def of(
        cls, what: str, printed: object, computed: object, tolerance: Decimal = Decimal(0), misprint: bool = False
    ) -> Self:
        if not isinstance(computed, Decimal | float | int):
            return cls(what, str(printed), str(computed), tolerance, misprint)
        return cls(what, Decimal(str(printed)), trim(round_to(Decimal(computed), _SHOWN)), tolerance, misprint)

    @property
    def difference(self) -> Decimal | None:
        if isinstance(self.printed, Decimal) and isinstance(self.computed, Decimal):
            return abs(self.printed - self.computed)
        return None

    @property
    def figures(self) -> Json:
        return {"what": self.what, "printed": self.printed, "computed": self.computed}

    @property
    def agrees(self) -> bool:
        return self.printed == self.computed if self.difference is None else self.difference <= self.tolerance


@dataclass(frozen=True)
class ComparisonGroup:
    name: str
    comparisons: tuple[Comparison, ...]
    trouble: Message | None = None  # it could not be worked out at all
    source: str = ""  # the number of the standard whose table it is

    @property
    def counted(self) -> list[Comparison]:
        return [comparison for comparison in self.comparisons if not comparison.misprint]

    @property
    def mismatches(self) -> list[Comparison]:
        return [comparison for comparison in self.counted if not comparison.agrees]

    @property
    def ok(self) -> bool:
        return bool(self.counted) and not self.mismatches

    @property
    def furthest(self) -> Comparison | None:
        numeric = (comparison for comparison in self.counted if comparison.difference is not None)
        return max(numeric, key=lambda comparison: comparison.difference or 0, default=None)

    def row(self, lang: Language) -> list[str]:
        worst = self.furthest
        figures = ["—", "—"]
        if worst:
            figures = [number(lang, trim(figure)) for figure in (worst.difference or Decimal(0), worst.tolerance)]
        result = say(lang, "selftest.agrees" if self.ok else "selftest.differs")
        return [say(lang, f"selftest.{self.name}"), str(len(self.counted)), *figures, result]

    def as_json(self) -> Json:
        return {
            "check": self.name,
            "ok": self.ok,
            "compared": len(self.counted),
            "largest_difference": self.furthest and self.furthest.difference,
            "known_misprints": len(self.comparisons) - len(self.counted),
            "mismatches": [mismatch.figures for mismatch in self.mismatches],
            "error": self.trouble and self.trouble.text(),
        }


@dataclass(frozen=True)
class Validation:
    time: datetime
    organisation: str
    station: str
    system: str
    groups: tuple[ComparisonGroup, ...]

    @property
    def ok(self) -> bool:
        return all(group.ok for group in self.groups)

    def conclusion(self) -> Message:
        count = sum(len(group.counted) for group in self.groups)
        return Message.of("selftest.passed" if self.ok else "selftest.failed", count=count)

    def findings(self) -> list[Message]:
        mismatches = [mismatch for group in self.groups for mismatch in group.mismatches][:_MOST_MISMATCHES]
        found = [Message.of("selftest.mismatch", **mismatch.figures) for mismatch in mismatches]
        return [group.trouble for group in self.groups if group.trouble] + found


def render(validation: Validation, languages: Sequence[Language]) -> bytes:
    writer = DocumentWriter(languages)
    name, stamp = writer.lines("selftest.title"), wording.stamp(validation.time)
    headline = writer.line("selftest.agrees" if validation.ok else "selftest.differs").upper()
    about = {"selftest.program": f"splinecheck {__version__}", "term.station": validation.station}
    sections = (
        [
            blocks.title(validation.organisation, name, [stamp], NAVY),
            blocks.banner(headline, writer.versions(validation.conclusion().text), GREEN if validation.ok else RED),
            writer.particulars((code, [value]) for code, value in about.items()),
            *blocks.remark([validation.system]),
        ],
        _groups(validation, writer),
        writer.messages("selftest.mismatches", validation.findings()),
        _misprints(validation, writer),
        writer.messages("selftest.other_misprints", [Message(code) for code in codes_in("misprint")]),
        writer.messages("selftest.interpretations", [Message(code) for code in codes_in("interpretation")]),
        writer.messages("selftest.scope", [Message("selftest.not_shown")]),
    )
    story = blocks.sealed(sections, writer.signatures({"selftest.made_by": "", "selftest.approved_by": ""}))
    return render_pdf([Document(f"{' / '.join(name)}, splinecheck {__version__}, {stamp}", story)], writer)


def _groups(validation: Validation, writer: DocumentWriter) -> Iterator[Flowable]:
    rows = []
    for group in validation.groups:
        name, *figures, result = zip(*(group.row(lang) for lang in writer.languages), strict=True)
        rows.append([name, *(column[:1] for column in figures), result])
    yield from writer.heading("certificate.results")
    yield writer.table(COLUMNS, rows, (0.52, 0.09, 0.13, 0.11, 0.15))


def _misprints(validation: Validation, writer: DocumentWriter) -> Iterator[Flowable]:
    """Set them two to a row, since there are dozens."""
    cells = [
        [
            [f"{group.source}, {comparison.what}"],
            *([number(writer.lang, x)] for x in figures),
        ]
        for group in validation.groups
        for comparison in group.comparisons
        if comparison.misprint
        for figures in [(comparison.printed, round_to(Decimal(comparison.computed)))]
    ]
    if not cells:
        return
    half = (len(cells) + 1) // 2
    rows = [left + right for left, right in zip(cells[:half], [*cells[half:], [[""]] * 3], strict=False)]
    yield from writer.heading("selftest.misprints")
    yield writer.table(["selftest.figure", "selftest.printed", "selftest.computed"] * 2, rows, (0.26, 0.12, 0.12) * 2)
    yield from writer.remark("selftest.misprints_legend")
