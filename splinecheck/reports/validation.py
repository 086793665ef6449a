"""The validation report: what `selftest` compared, and how it came out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Self

from reportlab.platypus import Flowable

from splinecheck.parsing.numbers import round_to, trim
from splinecheck.reports import blocks
from splinecheck.reports.json_lines import Json
from splinecheck.reports.pages import Document, render_pdf
from splinecheck.reports.style import GREEN, NAVY, RED, Translator
from splinecheck.texts import Language, Message, codes_in, number, say
from splinecheck.version import __version__

COLUMNS = ("selftest.compared", "selftest.figures", "selftest.largest", "selftest.allowed", "selftest.result")
_MOST_MISMATCHES = 100
_SHOWN = Decimal("0.000001")


@dataclass(frozen=True)
class Comparison:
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
    def agrees(self) -> bool:
        return self.printed == self.computed if self.difference is None else self.difference <= self.tolerance


@dataclass(frozen=True)
class ComparisonGroup:
    name: str
    comparisons: tuple[Comparison, ...]
    trouble: Message | None = None  # it could not be worked out at all

    @property
    def counted(self) -> list[Comparison]:
        return [each for each in self.comparisons if not each.misprint]

    @property
    def mismatches(self) -> list[Comparison]:
        return [each for each in self.counted if not each.agrees]

    @property
    def ok(self) -> bool:
        return bool(self.counted) and not self.mismatches

    @property
    def furthest(self) -> Comparison | None:
        numeric = (each for each in self.counted if each.difference is not None)
        return max(numeric, key=lambda each: each.difference or 0, default=None)

    def row(self, lang: Language) -> list[str]:
        worst = self.furthest
        figures = (
            [number(lang, trim(each)) for each in (worst.difference or Decimal(0), worst.tolerance)] if worst else []
        )
        result = say(lang, "selftest.agrees" if self.ok else "selftest.differs")
        return [say(lang, f"selftest.{self.name}"), str(len(self.counted)), *(figures or ["—", "—"]), result]

    def as_json(self) -> Json:
        return {
            "check": self.name,
            "ok": self.ok,
            "compared": len(self.counted),
            "largest_difference": self.furthest and self.furthest.difference,
            "known_misprints": len(self.comparisons) - len(self.counted),
            "mismatches": [
                {key: vars(each)[key] for key in ("what", "printed", "computed")} for each in self.mismatches
            ],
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
        mismatches = [each for group in self.groups for each in group.mismatches][:_MOST_MISMATCHES]
        found = [
            Message.of("selftest.mismatch", what=e.what, printed=e.printed, computed=e.computed) for e in mismatches
        ]
        return [group.trouble for group in self.groups if group.trouble] + found


def render(validation: Validation, languages: Sequence[Language]) -> bytes:
    translator = Translator(languages)
    name, stamp = translator.lines("selftest.title"), f"{validation.time:%Y-%m-%d %H:%M %Z}"
    headline = translator.line("selftest.agrees" if validation.ok else "selftest.differs").upper()
    about = {"selftest.program": f"splinecheck {__version__}", "term.station": validation.station}
    sections = (
        [
            blocks.title(validation.organisation, name, [stamp], NAVY),
            blocks.banner(headline, translator.each(validation.conclusion().text), GREEN if validation.ok else RED),
            blocks.particulars([(translator.lines(code), [value]) for code, value in about.items()]),
            *blocks.remark([validation.system]),
        ],
        _groups(validation, translator),
        _listed(translator, "selftest.mismatches", validation.findings()),
        _misprints(validation, translator),
        _listed(translator, "selftest.other_misprints", [Message(code) for code in codes_in("misprint")]),
        _listed(translator, "selftest.interpretations", [Message(code) for code in codes_in("interpretation")]),
        _listed(translator, "selftest.scope", [Message("selftest.not_shown")]),
    )
    signatories = [(translator.line("selftest.made_by"), ""), (translator.line("selftest.approved_by"), "")]
    story = blocks.sealed(sections, blocks.signatures(signatories, translator.line("certificate.signature")))
    return render_pdf([Document(f"{' / '.join(name)}, splinecheck {__version__}, {stamp}", story)], translator)


def _groups(validation: Validation, translator: Translator) -> Iterator[Flowable]:
    rows = []
    for group in validation.groups:
        name, *figures, result = zip(*(group.row(lang) for lang in translator.languages), strict=True)
        rows.append([name, *(each[:1] for each in figures), result])
    yield from blocks.heading(translator.line("certificate.results"))
    yield blocks.table([translator.lines(code) for code in COLUMNS], rows, (0.52, 0.09, 0.13, 0.11, 0.15))


def _misprints(validation: Validation, translator: Translator) -> Iterator[Flowable]:
    """Two to a row, since there are dozens."""
    cells = [
        [
            [f"{'6033-80' if '1980' in group.name else '6528-53'}, {each.what}"],
            *([number(translator.lang, x)] for x in figures),
        ]
        for group in validation.groups
        for each in group.comparisons
        if each.misprint
        for figures in [(each.printed, round_to(Decimal(each.computed)))]
    ]
    if not cells:
        return
    half = (len(cells) + 1) // 2
    rows = [left + right for left, right in zip(cells[:half], [*cells[half:], [[""]] * 3], strict=False)]
    header = [translator.lines(f"selftest.{name}") for name in ("figure", "printed", "computed")]
    yield from blocks.heading(translator.line("selftest.misprints"))
    yield blocks.table(header * 2, rows, (0.26, 0.12, 0.12) * 2)
    yield from blocks.remark(translator.lines("selftest.misprints_legend"))


def _listed(translator: Translator, heading: str, messages: Sequence[Message]) -> Iterator[Flowable]:
    if messages:
        yield from blocks.heading(translator.line(heading))
        yield from blocks.bullets(translator.each(message.text) for message in messages)
