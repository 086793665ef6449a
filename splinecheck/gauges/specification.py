"""What a gauge must be, new or in service: by GOST 6528-53, by GOST 24853, or by its drawing."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from splinecheck import standards
from splinecheck.errors import NotTabulated, SplinecheckError
from splinecheck.gauges import drawing
from splinecheck.gauges.item import FREE_KINDS, Condition, Item, ItemKind
from splinecheck.inspection.specification import Characteristic, Requirement, Specification, within
from splinecheck.inspection.verdict import Verdict
from splinecheck.parsing.numbers import pad, round_to, trim
from splinecheck.parsing.units import parse_length
from splinecheck.standards import gost6033_51, gost24853
from splinecheck.standards.gost6033_51 import gost6528
from splinecheck.standards.gost6033_51.spline import Spline1951, spline_of
from splinecheck.standards.gost25346 import Field
from splinecheck.standards.involute import PROFILE_ANGLE
from splinecheck.standards.involute_outlines import outlines
from splinecheck.standards.options import Options
from splinecheck.standards.sizes import with_suspect_bounds
from splinecheck.texts import Message

POSITIONS = 3  # the standards name no number, so that of the parts is taken
_NEVER_WEAR = ("tip", "de", "taper")
_ONCE = (*_NEVER_WEAR, "l")
_FOR_INTERNAL, _FOR_EXTERNAL = ("plug",), ("master", "ring", "snap", "check")
_OVER_ROLLERS, _BETWEEN_ROLLERS = ("MB", "MK", "Ma"), ("MA", "M1")
_GOST_6528: dict[ItemKind, Callable[[Spline1951], gost6528.Sizes]] = {
    "plug": gost6528.plug,
    "master": gost6528.master,
    "ring": gost6528.ring,
    "go_element": gost6528.go_element,
    "nogo": gost6528.nogo,
}


@dataclass(frozen=True)
class Rollers:
    """Those over which a gauge is measured."""

    nominal: Decimal
    actual: Decimal


def parts_checked(item: Item) -> tuple[Specification, ...]:
    """The parts of the item's designation for which there is such a gauge. A joint may give two."""
    parts = standards.specify(item.designation, Options(teeth=item.teeth))
    wrong = {True: _FOR_EXTERNAL, False: _FOR_INTERNAL}
    if found := tuple(part for part in parts if item.kind not in wrong[part.part in ("hub", "hole")]):
        return found
    about = {"kind": f"term.gauge_{item.kind}", "part": f"term.{parts[0].part}", "designation": parts[0].designation}
    raise SplinecheckError("register.not_for_part", **about)


def proper_designation(item: Item) -> str:
    """As the register keeps it. A gauge is for one part."""
    if item.kind in FREE_KINDS:
        return item.designation
    if not item.designation:
        raise SplinecheckError("register.no_designation", kind=f"term.gauge_{item.kind}")
    if item.kind == "roller":
        if not 0 < (diameter := parse_length(item.designation.lstrip("Øø⌀∅Фф "))) <= 100:
            raise SplinecheckError("config.range", value=diameter, low=0, high=100)
        return f"{trim(diameter):f}"
    first, *others = (part.designation for part in parts_checked(item))
    if others:
        raise SplinecheckError("register.which_part", parts="; ".join([first, *others]))
    return first


def gauge_specification(
    item: Item, condition: Condition = "new", rollers: Rollers | None = None, positions: int = POSITIONS
) -> Specification:
    """The item's designation is the proper one."""
    part = None if item.kind in (*FREE_KINDS, "roller") else parts_checked(item)[0]
    sizes = {size.name: size for size in _tabled(item, part, rollers)}
    for limit in item.limits:
        size = with_suspect_bounds(drawing.characteristic(limit, sizes.get(limit.name)))
        sizes[limit.name] = _over_real_rollers(size, item, rollers)
    if not sizes:
        code = "register.no_error" if item.kind == "instrument" else "register.no_limits"
        raise SplinecheckError(code, kind=f"term.gauge_{item.kind}", designation=item.designation or item.id)
    judged = tuple(map(_worn_in, sizes.values())) if condition == "in_service" else tuple(sizes.values())
    return Specification(
        designation=item.designation or item.name or item.id,
        part=f"gauge_{item.kind}",
        method="standard",
        method_label=f"calibration.method_{condition}",
        characteristics=judged,
        gauges=(),
        requirements=tuple(_requirements(judged, condition, positions)),
        teeth=part.teeth if part else None,
        notes=tuple(_notes(item, judged)),
    )


def roller_sensitivity(item: Item, name: str, roller: Decimal) -> Decimal | None:
    """How much a size grows with the diameter of both rollers; none for a size that is not taken over rollers.

    The centres move by c/sin φ = K/cos α for each unit of diameter, and the rollers' own surfaces add 1.
    """
    if name not in (*_OVER_ROLLERS, *_BETWEEN_ROLLERS) or item.kind not in ("plug", "master", "ring", "nogo_complex"):
        return None
    for outline in outlines(item.designation, Options(teeth=item.teeth)):
        involute = replace(outline.involute, internal=name in _BETWEEN_ROLLERS)
        try:
            growth = round_to(1 + involute.seat(float(roller)).coefficient / math.cos(PROFILE_ANGLE))
        except ValueError:
            raise SplinecheckError("register.roller_misses", roller=roller, name=name) from None
        return -growth if involute.internal else growth
    return None


def is_working_size(size: Characteristic) -> bool:
    return size.kind != "form" and size.name not in _NEVER_WEAR


def fails_only_as_new(specification: Specification, verdict: Verdict) -> bool:
    """Whether every failed reading lies within the wear limit: a used gauge that is judged as new fails so."""
    failed = [each for each in verdict.results if each.status == "failed"]
    sizes = (_worn_in(specification.characteristic(each.characteristic)) for each in failed)
    kept = (within(Decimal(each.value), size.min, size.max) for each, size in zip(failed, sizes, strict=True))
    return bool(failed) and all(kept)


def _tabled(item: Item, part: Specification | None, rollers: Rollers | None) -> tuple[Characteristic, ...]:
    """What the standards give. Where they give nothing, the drawing must."""
    if item.kind == "roller":
        return gost6528.roller(Decimal(item.designation))
    if item.kind == "instrument" and item.error:
        limits = Decimal(0), pad(-item.error), pad(item.error)
        return (Characteristic("error", "length", drawing.CLAUSE, *limits, label="calibration.error"),)
    try:
        if part and part.designation.endswith(gost6033_51.NUMBER) and item.kind in _GOST_6528:
            (drawn,) = gost6033_51.parse(part.designation) or ()
            options = Options(teeth=item.teeth, roller=rollers.actual if rollers else None)
            return _GOST_6528[item.kind](spline_of(drawn, options))
        return _plain(item, part) if part and part.part in ("hole", "shaft") and not part.teeth else ()
    except NotTabulated:
        if item.limits:
            return ()
        raise


def _plain(item: Item, part: Specification) -> tuple[Characteristic, ...]:
    size = part.characteristics[0]
    if item.kind in ("master", "nogo_complex") or size.name not in ("D", "d") or not (size.nominal and size.field):
        return ()
    gauges = gost24853.PlainGauges(size.nominal, Field.parse(size.field), item.tolerances)
    sides = gauges.checks() if item.kind == "check" else gauges.working()
    sides = {"go_element": sides[:1], "nogo": sides[1:]}.get(item.kind, sides)
    return tuple(map(with_suspect_bounds, sides))


def _over_real_rollers(size: Characteristic, item: Item, rollers: Rollers | None) -> Characteristic:
    """A drawing's limits are for rollers of the nominal diameter."""
    if not rollers or rollers.actual == rollers.nominal:
        return size
    if not (sensitivity := roller_sensitivity(item, size.name, rollers.nominal)):
        return size
    shift = round_to(sensitivity * (rollers.actual - rollers.nominal), Decimal("0.0001"))
    low, high, worn = (None if each is None else pad(each + shift) for each in (size.min, size.max, size.worn))
    note = Message.of("calibration.shifted", name=size.name, shift=shift, roller=rollers.actual)
    return replace(size, min=low, max=high, worn=worn, notes=(note,))


def _worn_in(size: Characteristic) -> Characteristic:
    if size.worn is None:
        return size
    return replace(size, min=size.worn) if size.kind == "external" else replace(size, max=size.worn)


def _requirements(sizes: tuple[Characteristic, ...], condition: Condition, positions: int) -> Iterator[Requirement]:
    """A new gauge is measured whole. In service the sizes that can wear are enough, if it has any."""
    limited = [size for size in sizes if size.decides]
    wearing = list(filter(is_working_size, limited))
    for size in wearing if wearing and condition == "in_service" else limited:
        once = size.kind == "form" or size.name in _ONCE
        yield Requirement("calibration", (size.name,), 1 if once else positions, size.clause)


def _notes(item: Item, sizes: tuple[Characteristic, ...]) -> Iterator[Message]:
    if item.limits:
        yield Message.of("calibration.from_drawing", names=", ".join(limit.name for limit in item.limits))
    if item.tolerances:
        yield Message.of("calibration.given_tolerances", tolerances=item.tolerances_text)
    for size in sizes:
        if not size.decides:
            yield Message.of("calibration.ost_diameter", field=size.field)
