"""A size as a drawing writes it: `25±0,1`, `Ø25 +0,02/-0,01`, `Ø50H7(+0,025)`, `R5 max`, `30°±10′`, `Ra 1,6`.

Only the writing is read here. What a field or a general tolerance gives is the standards' business.
"""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from splinecheck.errors import SplinecheckError
from splinecheck.parsing.lookalikes import DASHES, LOOKALIKES
from splinecheck.parsing.numbers import trim
from splinecheck.parsing.units import degrees, written

Shape = Literal["size", "diameter", "radius", "sphere", "square", "chamfer", "angle", "Ra", "Rz"]
Feature = Literal["", "hole", "shaft"]

_SIGNS: dict[Shape, str] = {
    "diameter": "Ø",
    "radius": "R",
    "sphere": "SØ",
    "square": "□",
    "Ra": "Ra ",
    "Rz": "Rz ",
}
_SPELLINGS = str.maketrans(
    dict.fromkeys(DASHES, "-")
    | dict.fromkeys("ø⌀∅", "Ø")
    | dict.fromkeys("′’", "'")
    | dict.fromkeys("″”", '"')
    | dict.fromkeys("º˚", "°")
    | {",": ".", "\\": "/", "✕": "×"}
)
_NUMBER = r"[0-9]{1,5}(?:\.[0-9]{1,6})?"
_ANGLE = rf"(?=[0-9.]+[°'\"])(?:({_NUMBER})° ?)?(?:({_NUMBER})' ?)?(?:({_NUMBER})\")?"
_FIELD = r"[A-Za-z]{1,2}[0-9]{1,2}(?![0-9.])"
# A field of the OST system is no ISO field, so only the deviations after it count.
_OLD_FIELD = r"(?<=[0-9]) ?(?:[АВСХ](?:[0-9][аa]?)?|[авсх][1-5][аa]?)(?= ?\(? ?[±+-])"
_FEATURE = r"(?i)(?:(?P<hole>отв(?:ерсти[еяй])?|holes?|bores?)|(?P<shaft>вал|shaft))(?![^\W\dФф])\.? ?"
_SHAPES: dict[Shape, str] = {
    "Ra": "(?:√ ?)?R[aа](?!dius)",
    "Rz": "(?:√ ?)?Rz",
    "sphere": "(?:S|Сфера) ?[ØФ]",
    "diameter": "(?:(?:диаметр|diameter) ?)?[ØФ](?!ас)|%%c|диаметр|diameter",
    "radius": "(?:(?:радиус|radius) ?)?R(?!adius)|радиус|radius",
    "square": "□",
}
_AT_MOST, _AT_LEAST = r"(?:max\.?|макс\.?|не более|≤|<=)", r"(?:min\.?|мин\.?|не менее|≥|>=)"
_STANDARD_NUMBER = r"[0-9]{4,5}(?:\.[0-9])?-[0-9]{2,4}"  # 6033-80 is not a size with a deviation
_LARGE_DEVIATION = 3  # mm; a greater one that is also a quarter of the size was meant as micrometres, or as a limit


@dataclass(frozen=True, kw_only=True)
class DrawnSize:
    """The limits are sizes, in `unit`. A bare size has none, and neither has a field without its deviations."""

    nominal: Decimal | None  # none where only limits are written
    min: Decimal | None = None
    max: Decimal | None = None
    shape: Shape = "size"
    field: str = ""  # as written, not yet checked: H7
    feature: Feature = ""  # only where a word says so
    count: int = 1  # the 4 of `4 отв. Ø10`

    @property
    def unit(self) -> str:
        return {"angle": "deg", "Ra": "um", "Rz": "um"}.get(self.shape, "mm")

    @property
    def is_bare(self) -> bool:
        return self.min is None and self.max is None and not self.field

    def __str__(self) -> str:
        """Give the one spelling, which reads back the same."""
        count = f"{self.count}× " if self.count > 1 else ""
        feature = f"{self.feature} " if self.feature else ""
        chamfer = "×45°" if self.shape == "chamfer" else ""
        return f"{count}{feature}{_SIGNS.get(self.shape, '')}{self._figures()}{chamfer}"

    def _figures(self) -> str:
        if self.nominal is None:
            limits = "…".join(self._figure(limit) for limit in (self.min, self.max) if limit is not None)
            return limits + (" min" if self.max is None else " max" if self.min is None and self.unit != "um" else "")
        size = self._figure(self.nominal) + self.field
        if self.min is None or self.max is None:
            return size
        upper, lower = self.max - self.nominal, self.min - self.nominal
        if self._figure(upper) == self._figure(-lower):
            return f"{size}±{self._figure(upper)}"
        signed = (f"{'+' if step > 0 else ''}{self._figure(step)}" for step in (upper, lower) if step)
        return f"{size} {'/'.join(signed)}"

    def _figure(self, value: Decimal) -> str:
        return written(value, "deg").removesuffix("00'") if self.unit == "deg" else f"{trim(value):f}"


def parse_drawn(typed: str) -> DrawnSize | None:
    """Return None for a text that is no size. One that is a size with an impossible tolerance is an error."""
    text = " ".join(typed.translate(_SPELLINGS).split()).replace("''", '"')
    text = re.sub(r"\+ ?/? ?-|%%[pP]", "±", text)
    if re.fullmatch(_STANDARD_NUMBER, text):
        return None
    count, feature, text = _heading(text)
    at_most, text = _without(rf"^{_AT_MOST} ?|[. ]*{_AT_MOST}$", text)
    at_least, text = _without(rf"^{_AT_LEAST} ?|[. ]*{_AT_LEAST}$", text)
    shape, text = _shape(text)
    if shape != "angle":
        _, text = _without(r" ?(?:мкм|[µμu]m)$" if shape in ("Ra", "Rz") else r" ?(?:mm|мм)\.?(?=$| ?[±+(-])", text)
    size = _sized(text, shape)
    if size is None or not count or (at_most and at_least):
        return None
    if at_most or at_least or (size.unit == "um" and size.is_bare):
        if not size.is_bare:
            return None
        size = DrawnSize(nominal=None, min=size.nominal) if at_least else DrawnSize(nominal=None, max=size.nominal)
    size = replace(size, shape=shape, feature=feature, count=count)
    _check(size, typed)
    return size


def _without(pattern: str, text: str) -> tuple[bool, str]:
    rest, found = re.subn(pattern, "", text, count=1, flags=re.IGNORECASE)
    return bool(found), rest


def _heading(text: str) -> tuple[int, Feature, str]:
    """Take off `4 отв.`, `4×` or `вал`. A count needs a word, a sign or `× ` after it, since 4x10 is no size."""
    counted = re.match(r"(?i)([0-9]{1,3}) ?(?:[x×х] ?(?=[ØФR])|× (?!45°)|(?=отв|hole|bore|фас|chamfer))", text)
    count, text = (int(counted[1]), text[counted.end() :]) if counted else (1, text)
    word = re.match(_FEATURE, text)
    if not word:
        return count, "", text
    return count, "hole" if word["hole"] else "shaft", text[word.end() :]


def _shape(text: str) -> tuple[Shape, str]:
    for shape, sign in _SHAPES.items():
        found, rest = _without(rf"^(?:{sign}) ?", text)
        if found:
            return shape, rest
    chamfer = re.fullmatch(r"(?i)(?:фас(?:ка|ки|ок) |chamfers? )?([^°]+?) ?[x×х*] ?45°", text)
    if chamfer:
        return "chamfer", chamfer[1]
    return "angle" if re.match(rf"{_NUMBER}°", text) else "size", text


def _sized(text: str, shape: Shape) -> DrawnSize | None:
    if shape == "angle":
        if re.search("[1-9]", re.sub(_ANGLE, "", text)):  # 30°±10 may be degrees or minutes
            return None
        text = re.sub(_ANGLE, _in_degrees, text)
    text = re.sub(_OLD_FIELD, " ", text)
    limits = re.fullmatch(rf"({_NUMBER}) ?(?:…|\.\.\.?) ?({_NUMBER}) ?", text)
    if limits:
        low, high = sorted(map(Decimal, limits.groups()))
        return DrawnSize(nominal=None, min=low, max=high, shape=shape)
    match = re.fullmatch(rf"({_NUMBER})(?![0-9.]) ?({_FIELD})? ?(.*)", text.translate(LOOKALIKES))
    if not match or (match[2] and shape not in ("size", "diameter", "square", "sphere")):
        return None
    nominal = Decimal(match[1])
    size = DrawnSize(nominal=nominal, field=match[2] or "", shape=shape)
    if not match[3]:
        return size
    deviations = _deviations(match[3])
    if deviations is None:
        return None
    low, high = sorted(nominal + deviation for deviation in deviations)
    if shape == "angle":  # rounded as a reading is, so that one on the limit equals it
        low, high = (degrees(0, seconds=round(limit * 3600)) for limit in (low, high))
    return replace(size, min=low, max=high)


def _in_degrees(angle: re.Match[str]) -> str:
    whole, minutes, seconds = (Decimal(part or 0) for part in angle.groups())
    if not angle[0] or (angle[1] and minutes >= 60) or (angle[2] and seconds >= 60):
        return angle[0]
    return f"{degrees(whole, minutes, seconds)} "


def _deviations(text: str) -> tuple[Decimal, Decimal] | None:
    """A drawing leaves out a deviation of zero. Any other has its sign."""
    text = re.sub(r"^\((.*)\)$", r"\1", text.strip())
    text = re.sub(r"([±+-]) ", r"\1", text).strip()
    if re.fullmatch(rf"±{_NUMBER}", text):
        return -Decimal(text[1:]), Decimal(text[1:])
    one = rf"([+-]{_NUMBER}|(?<![0-9.])0(?:\.0+)?)"
    match = re.fullmatch(rf"{one}(?: ?[/;]? ?{one})?", text)
    return (Decimal(match[1]), Decimal(match[2] or 0)) if match else None


def _check(size: DrawnSize, typed: str) -> None:
    if size.min == size.max and size.min is not None:
        raise SplinecheckError("drawn.no_width", size=typed)
    if size.unit == "deg":
        return
    if 0 in (size.nominal, size.max) or (size.min == 0 and size.max is None):
        raise SplinecheckError("drawn.zero", size=typed)
    if size.nominal is None or size.min is None or size.max is None:
        return
    furthest = max(size.max - size.nominal, size.nominal - size.min)
    like_a_range = size.max == size.nominal > 1 and size.min < size.nominal / 2  # 2,1-1,9
    if size.min < 0 or like_a_range or (furthest > _LARGE_DEVIATION and furthest > size.nominal / 4):
        raise SplinecheckError("drawn.large_deviation", size=typed)
