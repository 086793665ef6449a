"""The tolerance that a drawing's note gives to every size without one: `ISO 2768-mK`, `H14, h14, ±IT14/2`."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.parsing.drawn import DrawnSize
from splinecheck.parsing.lookalikes import DASHES, LOOKALIKES
from splinecheck.parsing.numbers import trim
from splinecheck.parsing.units import degrees
from splinecheck.standards import gost25346
from splinecheck.standards.gost25346 import GRADES, Field
from splinecheck.standards.tables import read_table
from splinecheck.texts import Message

ISO, GOST = "ISO 2768", "GOST 30893.1"
_CLASSES = "fmcv"  # drawings to GOST also call them t1 to t4
_SMALLEST = Decimal("0.5")
_BY_CLASS = re.compile(
    r"(?i)(?:(?:DIN|EN)*(?:ISO|ИСО)2768(?:-[12])?(?::[0-9]{4})?|(?P<gost>GOST|ГОСТ)30893(?:\.[12])?(?:-2002)?)"
    r"[-:]*(?P<letter>[fmcvмс])(?P<form>[HKLНК])?"
)
_BY_FIELDS = re.compile(r"(?:(H[0-9]{1,2}|\+t[1-4])(h[0-9]{1,2}|-t[1-4]))?±(IT[0-9]{1,2}|t[1-4])/2")
# The words with which the note begins, and those that name each of its three terms.
_WORDS = (
    r"(?i)неуказанные|предельные|отклонения|размеров|общие|допуски|отверстий|валов|остальных|general|tolerances?|\bпо\b"
)


@dataclass(frozen=True)
class Applied:
    """A bare size with the limits that it is given, and the grounds for them."""

    size: DrawnSize
    clause: str
    notes: tuple[Message, ...]


@dataclass(frozen=True, kw_only=True)
class GeneralTolerance:
    """Each term is a field (H14, h14), a grade (IT14) or a class (t2). `other` serves where none is given."""

    written: str
    other: str
    hole: str = ""
    shaft: str = ""
    form_class: str = ""  # the K of ISO 2768-mK

    @property
    def notes(self) -> tuple[Message, ...]:
        """What a card says once, however many sizes take this tolerance."""
        by_gost = "t" in self.hole + self.other and not self.written.startswith(ISO)
        notes = [Message("drawn.gost_30893")] if by_gost else []
        if self.form_class:
            notes.append(Message.of("drawn.form_class", letter=self.form_class))
        return tuple(notes)

    def apply(self, size: DrawnSize, shorter_side: Decimal | None = None) -> Applied:
        assert size.nominal is not None
        term = {"hole": self.hole, "shaft": self.shaft}.get(size.feature) or self.other
        notes = []
        if self.hole and not size.feature and size.shape in ("diameter", "sphere", "square"):
            raise SplinecheckError("drawn.hole_or_shaft", size=size, general=self.written)
        if self.hole and not size.feature and size.shape == "size":
            notes.append(Message.of("drawn.taken_as_other", size=size, term=f"±{term}/2"))
        if size.shape == "angle":
            return self._angle(size, shorter_side)
        if "t" not in term:
            low, high = Field.parse(term.replace("IT", "js")).limits(size.nominal)
            return Applied(replace(size, min=low, max=high), f"{gost25346.NUMBER}, {term}", tuple(notes))
        is_edge = size.shape in ("radius", "chamfer")
        if size.shape == "radius":
            notes.append(Message.of("drawn.taken_as_edge", size=size))
        half = self._tabled("edge" if is_edge else "linear", term, size.nominal, size)
        middle = size.nominal + {"+": half, "-": -half}.get(term[0], 0)
        return self._by_class(replace(size, min=middle - half, max=middle + half), term, notes)

    def _angle(self, size: DrawnSize, shorter_side: Decimal | None) -> Applied:
        assert size.nominal is not None
        if "t" not in self.other:
            raise SplinecheckError("drawn.not_covered", size=size, general=self.written)
        if shorter_side is None:
            raise SplinecheckError("drawn.no_shorter_side", size=size)
        minutes, seconds = self._tabled("angle", self.other, shorter_side, size), round(size.nominal * 3600)
        low, high = degrees(0, -minutes, seconds), degrees(0, minutes, seconds)
        return self._by_class(replace(size, min=low, max=high), self.other, [])

    def _by_class(self, size: DrawnSize, term: str, notes: list[Message]) -> Applied:
        standard = ISO if self.written.startswith(ISO) else GOST
        return Applied(size, f"{standard}-{_class_of(term)}", tuple(notes))

    def _tabled(self, kind: str, term: str, length: Decimal, size: DrawnSize) -> Decimal:
        rows = (row for row in read_table(__file__, "iso2768.tsv") if row["kind"] == kind)
        row = next((row for row in rows if not row["upto"] or length <= Decimal(row["upto"])), {})
        cell = row.get(_class_of(term))
        if not cell or (kind != "angle" and length < _SMALLEST):
            raise SplinecheckError("drawn.not_covered", size=size, general=self.written)
        return trim(Decimal(cell))


def parse_general(typed: str) -> GeneralTolerance | None:
    """Return None for a text that is no general tolerance."""
    text = re.sub(f"[{DASHES}]", "-", re.sub(_WORDS, "", typed))
    text = re.sub(r"\+/?-", "±", re.sub(r"[\s,;()]", "", text)).strip(":.")
    by_class = _BY_CLASS.fullmatch(text)
    if by_class:
        letter = by_class["letter"].lower().replace("м", "m").translate(LOOKALIKES)
        form = (by_class["form"] or "").upper().translate(LOOKALIKES)
        written = f"{GOST if by_class['gost'] else ISO}-{letter}{form}"
        return GeneralTolerance(written=written, other=f"t{_CLASSES.index(letter) + 1}", form_class=form)
    text = re.sub(r"(?i)^(?:GOST|ГОСТ)30893\.1(?:-2002)?[-:]*", "", text)
    by_fields = _BY_FIELDS.fullmatch(text.translate(LOOKALIKES).replace("JT", "IT"))
    if not by_fields:
        return None
    hole, shaft, other = (term or "" for term in by_fields.groups())
    if any(term.lstrip("HhIT") not in GRADES for term in (hole, shaft, other) if term and "t" not in term):
        return None
    written = ", ".join(filter(None, (hole, shaft, f"±{other}/2")))
    return GeneralTolerance(written=written, hole=hole, shaft=shaft, other=other)


def _class_of(term: str) -> str:
    return _CLASSES[int(term[-1]) - 1]
