"""The limits that a table states for a reading, however its columns share them out."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.formats.hints import Hints
from splinecheck.parsing.drawn import DrawnSize, parse_drawn
from splinecheck.parsing.lookalikes import LOOKALIKES
from splinecheck.parsing.units import MILLIMETRES_IN, quantity

LIMIT_ROLES = ("nominal", "requirement", "tolerance", "upper", "lower", "minus_tolerance", "min", "max", "bonus")
StatedCells = Mapping[str, tuple[str, str]]  # a role → the cell's text, and the unit of its heading

_NUMBER = r"[0-9]*[.,]?[0-9]+"
_SIGNED = rf"([+-]{_NUMBER}|0(?:[.,]0+)?)"
_LIKE_MICROMETRES = 4  # no general tolerance has so many whole millimetres on a size under 400 mm
_FORM = re.compile(
    r"(?i)(?:flatness|straightness|roundness|circularity|cylindricity|parallelism|perpendicularity|concentricity"
    r"|(?:total |circular )?runout|(?:true )?position|(?:радиальное |торцо?е?вое )?биение"
    r"|(?:не)?(?:плоскостн|прямолинейн|кругл|цилиндричн|параллельн|перпендикулярн|соосн)ость"
    rf"|[⏥⏤○⌭∥⊥⌖◎↗⌰]) ?Ø?({_NUMBER})(?:[ |]+[A-CА-В])*"
)
# Rockwell, Brinell, or Vickers with its load.
_HARDNESS = re.compile(
    r"(?<![^\W\d])(?:[HН]R[ABCАВС][эЭ]?|[HН][BВ]W?"
    r"|[HН]V(?:[0-9,.]{1,4}(?= [0-9≥≤])|(?<=[0-9] HV)[0-9,.]{1,4}$)?)(?![^\W\d])"
)
_ZERO, _HALF_MICROMETRE = Decimal(0), Decimal("0.0005")


@dataclass(frozen=True)
class RowLimits:
    """They are absolute, in `unit`, which is empty if the table does not say."""

    nominal: Decimal | None = None
    min: Decimal | None = None
    max: Decimal | None = None
    unit: str = ""
    kind: str = ""  # as in `Measured`

    @property
    def has_limit(self) -> bool:
        return self.min is not None or self.max is not None


def is_drawn(text: str) -> bool:
    """Tell whether a text is a size with its tolerance."""
    with suppress(SplinecheckError):
        size = parse_drawn(text)
        return size is not None and not size.is_bare
    return True


def is_size(text: str) -> bool:
    """Tell whether a text is a size, with a tolerance or without."""
    return is_drawn(text) or parse_drawn(text) is not None


def split_size(name: str) -> tuple[str, str]:
    """Split `Длина 60±0,3` into a name and a size as drawn, which may be empty. A size alone is its own name."""
    for start in (0, *(gap.end() for gap in re.finditer(" ", name[:200]))):
        size = name[start:].strip()
        # `Ra 2` and `Ma 1-2` number their positions.
        if re.search(r"[±+≤≥]|[0-9][.,][0-9]|[0-9] ?[^\W\d]{1,2}[0-9]", size) and is_drawn(size):
            return name[:start].rstrip(" ,:") or size, size
    return name, ""


def converted(amount: Decimal, unit: str, wanted: str) -> Decimal:
    if not unit or unit == (wanted or "mm"):
        return amount
    if unit not in MILLIMETRES_IN or (wanted or "mm") not in MILLIMETRES_IN:
        raise SplinecheckError("file.mixed_units", first=unit, second=wanted or "mm")
    return amount * MILLIMETRES_IN[unit] / MILLIMETRES_IN[wanted or "mm"]


def limits_in(cells: StatedCells, unit: str, hints: Hints, *, readings: frozenset[Decimal] = frozenset()) -> RowLimits:
    """Work out the limits. A figure with no unit is in `unit`. `min` and `max` may only repeat the `readings`."""
    limits = RowLimits(unit=unit)
    for role in ("requirement", "nominal"):
        if role in cells:
            limits = _agreed(limits, _size(*cells[role], limits.unit, hints))
    is_js = limits.unit in ("", "mm") and any(re.search(r"(?i)js[0-9]", text) for text, _ in cells.values())
    rounding = _HALF_MICROMETRE if is_js and limits.max and limits.max % Decimal("0.001") else _ZERO
    if "tolerance" in cells:
        limits = _agreed(limits, _tolerance(cells, limits, hints), rounding)
    if cells.keys() & {"upper", "lower", "minus_tolerance"}:
        low = _deviation(cells, "lower", limits) - _deviation(cells, "minus_tolerance", limits)
        limits = _agreed(limits, _around(limits, low, _deviation(cells, "upper", limits)), rounding)
    low_limit, high_limit = (_figure(*cells[role], limits.unit) if role in cells else None for role in ("min", "max"))
    if not (limits.has_limit and {low_limit, high_limit} - {None} <= readings):
        limits = _agreed(limits, replace(limits, min=low_limit, max=high_limit), rounding)
    bonus = _figure(*cells["bonus"], limits.unit) if "bonus" in cells else None
    if bonus and (limits.max is None or limits.nominal):
        raise SplinecheckError("table.bonus")
    return replace(limits, max=limits.max + bonus) if bonus and limits.max is not None else limits


def _agreed(known: RowLimits, more: RowLimits, rounding: Decimal = _ZERO) -> RowLimits:
    """A table may say a thing twice, but not in two ways. Beside a js field, figures may lose the `rounding`."""
    figures = []
    pairs = (known.nominal, more.nominal, _ZERO), (known.min, more.min, rounding), (known.max, more.max, -rounding)
    for earlier, later, dropped in pairs:
        if earlier is not None and later is not None and later not in (earlier, earlier + dropped):
            raise SplinecheckError("table.limits_disagree", first=earlier, second=later)
        figures.append(later if earlier is None else earlier)
    nominal, low, high = figures
    return RowLimits(nominal, low, high, unit=more.unit or known.unit, kind=known.kind or more.kind)


def _figure(text: str, unit: str, wanted: str) -> Decimal:
    found = quantity(text)
    if not found:
        raise SplinecheckError("input.not_a_number", value=text[:80])
    return converted(found[0], found[1] or unit, wanted)


def _size(text: str, unit: str, wanted: str, hints: Hints) -> RowLimits:
    text = re.sub(r"(?i)(?<=\w)(?:\*| ?\(?(?:справ|ref)\w*\.?\)?)$", "", text)  # any tolerance still holds
    if scale := _HARDNESS.search(text):
        return _hardness(text, scale)
    found = quantity(text)
    if found and (not found[1] or found[1] in MILLIMETRES_IN):
        return RowLimits(nominal=_figure(text, unit, wanted), unit=wanted)
    form = _FORM.fullmatch(text)
    if form:
        return RowLimits(max=_figure(form[1], unit, wanted), unit=wanted, kind="form")
    between = re.fullmatch(rf"(?:от )?({_NUMBER}) ?(?:[-–—/÷]|до|to) ?({_NUMBER})", text)
    ends = sorted(_figure(end, unit, wanted) for end in between.groups()) if between else []
    if ends and ends[0] > ends[1] / 2:  # 59,9-60,1, unlike 60-0,1
        return RowLimits(min=ends[0], max=ends[1], unit=wanted)
    size = parse_drawn(re.sub(r"(?<![0-9.])\.(?=[0-9])", "0.", text)) or parse_drawn(split_size(text)[1])
    if size is None:
        raise SplinecheckError("table.not_a_size", text=text[:80])
    return _of_drawn(size, unit, wanted, hints)


def _hardness(text: str, scale: re.Match[str]) -> RowLimits:
    """Read `HRC 40...45` or `не менее 229 HB`. A cell with further figures, such as a depth, is refused."""
    figures = re.sub(
        r"(?i)^(?:тв[её]рдость|hardness)[ ,:]*", "", f"{text[: scale.start()]} {text[scale.end() :]}"
    ).strip()
    size = parse_drawn(re.sub(rf"^(?:от )?({_NUMBER}) ?(?:[-–—÷]|до|to) ?({_NUMBER})$", _as_range, figures))
    if size is None or size.shape != "size" or size.field:
        raise SplinecheckError("table.not_a_size", text=text[:80])
    return RowLimits(size.nominal, size.min, size.max, unit=scale[0].translate(LOOKALIKES))


def _as_range(ends: re.Match[str]) -> str:
    """`40-45` is a range, and `45-3` has a deviation."""
    first, second = (_figure(end, "", "") for end in ends.groups())
    return f"{first}…{second}" if second > first / 2 else ends[0]


def _of_drawn(size: DrawnSize, unit: str, wanted: str, hints: Hints) -> RowLimits:
    figures = [size.nominal, size.min, size.max]
    if size.field and hints.field_limits:
        figures[1:], unit = hints.field_limits(size), "mm"
    if size.unit != "mm":
        return RowLimits(figures[0], figures[1], figures[2], unit=size.unit)
    nominal, low, high = (None if figure is None else converted(figure, unit, wanted) for figure in figures)
    return RowLimits(nominal, low, high, unit=wanted)


def _tolerance(cells: StatedCells, limits: RowLimits, hints: Hints) -> RowLimits:
    written, unit = cells["tolerance"]
    text = re.sub(r"\+/?-", "±", re.sub(r"(?<=[±+-]) ", "", written.replace("−", "-").replace("–", "-")))
    pair = re.fullmatch(rf"{_SIGNED}(?:\s*(?:[/;…]|\.\.\.?)?\s*{_SIGNED})?", text)
    if re.fullmatch(rf"±{_NUMBER}\D*", text):
        half = _deviation({"upper": (text[1:], unit)}, "upper", limits)
        return _around(limits, -half, half)
    if pair:
        low, high = sorted(_deviation({"upper": (end or "0", unit)}, "upper", limits) for end in pair.groups())
        return _around(limits, low, high)
    if re.fullmatch(r"[^\W\d]{1,2}[0-9]{1,2}(?: ?\(.*\))?", text) and limits.nominal:
        return _size(f"{limits.nominal:f}{text}", "", limits.unit, hints)
    found = quantity(text)
    if not found or found[1] not in ("", *MILLIMETRES_IN):
        return _size(text, unit, limits.unit, hints)
    if limits.has_limit or cells.keys() & {"min", "max", "upper", "lower"}:  # it is the width of the zone
        return limits
    if limits.nominal:
        raise SplinecheckError("table.unsigned_tolerance", text=written)
    return replace(limits, max=_figure(text, unit, limits.unit), kind="form")


def _deviation(cells: StatedCells, role: str, limits: RowLimits) -> Decimal:
    """A drawing leaves out a deviation of zero."""
    text, unit = cells.get(role, ("0", ""))
    amount = _figure(text, unit, limits.unit)
    has_unit = unit or limits.unit or not text[-1].isdigit()
    if not has_unit and looks_like_micrometres(amount, limits.nominal):
        raise SplinecheckError("table.which_unit", text=text)
    return amount


def looks_like_micrometres(deviation: Decimal, nominal: Decimal | None) -> bool:
    return abs(deviation) >= _LIKE_MICROMETRES and abs(deviation) * 100 > abs(nominal or _ZERO) > 0


def _around(limits: RowLimits, low: Decimal, high: Decimal) -> RowLimits:
    if low == high == 0:  # what programs write for "no tolerance"
        return limits
    if limits.nominal is None:
        return replace(limits, kind="required")
    return replace(limits, min=limits.nominal + low, max=limits.nominal + high)
