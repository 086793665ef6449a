"""Fonts, colours and safe text for every PDF."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, Concatenate, ParamSpec
from xml.sax.saxutils import escape

import ttf_opensans
from reportlab.lib.colors import Color, HexColor
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph

from splinecheck.texts import Language, say

REGULAR, BOLD = "OpenSans", "OpenSans-Bold"

INK, GREY, RULE, PANEL = map(HexColor, ("#1b2430", "#5c6773", "#c9d0d8", "#f2f4f7"))
NAVY, GREEN, RED, AMBER = map(HexColor, ("#1d3a5f", "#1c6b3c", "#b3261e", "#9a5b00"))
DECISION_COLOURS = {"accept": GREEN, "reject": RED, "incomplete": AMBER, "inconclusive": AMBER}
STATUS_COLOURS = {"good": GREEN, "failed": RED, "suspect": AMBER, "guarded": AMBER, "reference": GREY, "replaced": GREY}
STATUS_COLOURS["undecided"] = AMBER

_Arguments = ParamSpec("_Arguments")
_SUBSTITUTES = {"⌀": "Ø", "∅": "Ø"}


@cache
def register_fonts() -> frozenset[int]:
    """reportlab's own fonts have no Cyrillic. Returns the characters that ours have."""
    regular = TTFont(REGULAR, str(ttf_opensans.OPENSANS_REGULAR.path))
    pdfmetrics.registerFont(regular)
    pdfmetrics.registerFont(TTFont(BOLD, str(ttf_opensans.OPENSANS_BOLD.path)))
    pdfmetrics.registerFontFamily(REGULAR, normal=REGULAR, bold=BOLD)
    face: Any = regular.face
    return frozenset(face.charToGlyph)


def printable(text: str) -> str:
    """A letter that the font lacks is spelt out, so that two serial numbers never print alike."""
    known = register_fonts()
    return "".join(
        letter if ord(letter) in known else _SUBSTITUTES.get(letter, f"[U+{ord(letter):04X}]") for letter in text
    )


@cache
def _style(size: float, bold: bool, colour: Color, centred: bool) -> ParagraphStyle:
    font = BOLD if bold else REGULAR
    return ParagraphStyle(
        "text", fontName=font, fontSize=size, leading=size * 1.3, textColor=colour, alignment=1 if centred else 0
    )


def paragraph(
    text: str | Sequence[str], size: float = 8.5, *, bold: bool = False, colour: Color = INK, centred: bool = False
) -> Paragraph:
    """Set plain text, never markup. Further lines are translations, and are set smaller."""
    first, *others = (escape(printable(line)) for line in ([text] if isinstance(text, str) else text))
    tint = f' color="{GREY.hexval()}"' if colour == INK else ""
    rest = "".join(f'<br/><font name="{REGULAR}" size="{size * 0.86:.1f}"{tint}>{line}</font>' for line in others)
    return Paragraph(first + rest, _style(size, bold, colour, centred))


class Translator:
    """The languages of one document."""

    def __init__(self, languages: Sequence[Language]) -> None:
        self.languages = languages
        self.lang = languages[0]  # the tables use its decimal sign

    def versions(
        self,
        phrase: Callable[Concatenate[Language, _Arguments], str],
        *args: _Arguments.args,
        **kwargs: _Arguments.kwargs,
    ) -> list[str]:
        """Call `phrase` in each language, and return the texts that differ."""
        return list(dict.fromkeys(phrase(lang, *args, **kwargs) for lang in self.languages))

    def lines(self, code: str, **params: object) -> list[str]:
        return self.versions(say, code, **params)

    def line(self, code: str, **params: object) -> str:
        return " / ".join(self.lines(code, **params))
