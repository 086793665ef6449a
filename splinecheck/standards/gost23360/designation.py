"""A keyed joint, in words and figures of any order: `keyway 36 l70 normal shaft`, `Шпонка 10×8×70 ГОСТ 23360-78`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from splinecheck.errors import SplinecheckError
from splinecheck.parsing.numbers import trim
from splinecheck.standards.gost25346 import Field
from splinecheck.standards.spelling import DIAMETER_SIGN, SIZE, normalise, without_standard
from splinecheck.standards.tables import TableRow, band, read_table

NUMBER = "GOST 23360-78"
KeyedMember = Literal["shaft", "hub", "key"]

_JOINTS = {"free": ("H9", "D10"), "normal": ("N9", "JS9"), "tight": ("P9", "P9")}
_FIELDS = {"shaft": ("H9", "N9", "P9"), "hub": ("D10", "JS9", "P9")}
_WORDS = {
    "keyway": r"keyway|паз|шпоночн\w+|соединение|на|в|во",
    "key": r"key|шпонка",
    "shaft": r"shaft|вал[ау]?",
    "hub": r"hub|втулк[аие]|ступиц[аые]",
    "free": r"free|свободн\w+",
    "normal": r"normal|нормальн\w+",
    "tight": r"tight|плотн\w+",
}
_FIGURES = {
    "diameter": rf"(?:{DIAMETER_SIGN}|d=?)?({SIZE})",
    "length": rf"l=?({SIZE})",
    "section": rf"(?:[123]-)?({SIZE}x{SIZE}(?:x{SIZE})?)",  # the leading figure is the form of the key's ends
    "field": r"([A-Z]{1,2}[0-9]{1,2}(?:/[A-Z]{1,2}[0-9]{1,2})?)",
}


@dataclass(frozen=True)
class KeyedPart:
    """A keyed joint has three parts: a keyway in the shaft, one in the hub, and the key."""

    part: KeyedMember
    section: TableRow
    field: Field  # of the width b
    diameter: Decimal | None
    length: Decimal | None

    def __str__(self) -> str:
        size = "×".join(map(str, filter(None, (self.section["b"], self.section["h"], self.length))))
        if self.part == "key":
            return f"{size} {NUMBER}"
        return f"{size} {f'Ø{self.diameter} ' if self.diameter else ''}{self.field} {self.part} {NUMBER}"


def parse(typed: str) -> tuple[KeyedPart, ...] | None:
    bare = without_standard(typed, "23360", "78")
    if bare == typed and not re.search(r"(?i)\b(key|keyway|паз|шпон\w+)\b", typed):
        return None
    terms = _terms(bare)
    diameter = trim(Decimal(terms["diameter"])) if "diameter" in terms else None
    figures = [trim(Decimal(term)) for term in terms.get("section", "").lower().split("x") if term]
    lengths = figures[2:] + ([trim(Decimal(terms["length"]))] if "length" in terms else [])
    if len(lengths) > 1 or not all(lengths):
        raise SplinecheckError("joint.key_form", word=terms.get("length") or terms["section"])
    section = _section(figures[:2], diameter)
    return tuple(
        KeyedPart(part, section, field, diameter, lengths[0] if lengths else None) for part, field in _parts(terms)
    )


def section_for(diameter: Decimal) -> TableRow:
    if not 6 <= diameter <= 500:
        raise SplinecheckError("joint.key_diameter", diameter=diameter)
    return band(read_table(__file__, "sections.tsv"), diameter)


def _terms(text: str) -> dict[str, str]:
    """What each word is, and what it says."""
    terms: dict[str, str] = {}
    joined = re.sub(rf"(?<=[0-9])\s*([xXхХ×*])\s*(?=[0-9])|\s*([=/])\s*|({DIAMETER_SIGN})\s+", r"\1\2\3", text)
    for word in re.split(r"[\s;]+|,(?![0-9])", joined):
        kind, value = _meaning(word) if word else ("keyway", "")
        if kind in terms and kind != "keyway":
            raise SplinecheckError("joint.key_form", word=word)
        terms[kind] = terms.get(kind) or value
    return terms


def _meaning(word: str) -> tuple[str, str]:
    for meaning, pattern in _WORDS.items():
        if re.fullmatch(pattern, word, re.IGNORECASE):
            return ("field" if meaning in _JOINTS else "part" if meaning in _FIELDS else meaning), meaning
    spelt = normalise(word)
    if spelt == "D10":  # a field; the diameter is d10
        return "field", spelt
    for kind, pattern in _FIGURES.items():
        if match := re.fullmatch(pattern, spelt, re.IGNORECASE):
            return kind, match[1]
    raise SplinecheckError("joint.key_form", word=word)


def _section(figures: list[Decimal], diameter: Decimal | None) -> TableRow:
    if not figures:
        if diameter is None:
            raise SplinecheckError("joint.key_size")
        return section_for(diameter)
    sections = {(Decimal(row["b"]), Decimal(row["h"])): row for row in read_table(__file__, "sections.tsv")}
    width, height = figures
    if (width, height) not in sections:
        nearest = min(sections, key=lambda section: abs(section[0] - width))
        raise SplinecheckError("joint.key_section", section=f"{width}×{height}", nearest="×".join(map(str, nearest)))
    if diameter is not None and diameter <= 2 * Decimal(sections[width, height]["t1"]):
        raise SplinecheckError("joint.key_too_deep", section=f"{width}×{height}", diameter=diameter)
    return sections[width, height]


def _parts(terms: dict[str, str]) -> Iterator[tuple[KeyedMember, Field]]:
    """One keyway, or the key alone, or the whole joint."""
    key = Field("h", "9")
    written, named = terms.get("field"), terms.get("part")
    if not written:
        if named or terms.get("keyway"):
            raise SplinecheckError("joint.key_joint")
        yield "key", key
        return
    fields = _JOINTS.get(written) or tuple(written.upper().split("/"))
    if len(fields) == 1 and not named:
        fitting = [part for part, allowed in _FIELDS.items() if fields[0] in allowed]
        named = fitting[0] if len(fitting) == 1 else None
    keyways: tuple[tuple[KeyedMember, str], ...] = (("shaft", fields[0]), ("hub", fields[-1]))
    for part, field in keyways:
        if named in (None, part):
            if field not in _FIELDS[part]:
                raise SplinecheckError("joint.key_field", field=field, fields=", ".join(_FIELDS[part]))
            yield part, Field.parse(field)
    if not named:
        yield "key", key
