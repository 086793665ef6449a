"""What a gauge must be, new or in service: by its part's standard, or by its drawing."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from splinecheck import standards
from splinecheck.errors import NotTabulated, SplinecheckError
from splinecheck.gauges import drawing
from splinecheck.gauges.item import FREE_KINDS, Condition, Item
from splinecheck.gauges.points import SUSPECT_ERRORS
from splinecheck.inspection.specification import Characteristic, Requirement, Specification, within
from splinecheck.inspection.verdict import Verdict
from splinecheck.parsing.numbers import pad, round_to, trim
from splinecheck.parsing.units import parse_length
from splinecheck.standards.options import Options
from splinecheck.standards.sizes import roller_diameter, with_suspect_bounds
from splinecheck.standards.standard import WantedGauge
from splinecheck.texts import Message

POSITIONS = 3  # the standards name no number, so that of the parts is taken
_NEVER_WEAR = ("tip", "de", "taper")
_ONCE = (*_NEVER_WEAR, "l")
_FOR_INTERNAL, _FOR_EXTERNAL = ("plug",), ("master", "ring", "snap", "check")
_OVER_ROLLERS, _BETWEEN_ROLLERS = ("MB", "MK", "Ma"), ("MA", "M1")


@dataclass(frozen=True)
class Rollers:
    """A gauge is measured over rollers whose real diameter may differ from the drawing's."""

    nominal: Decimal
    actual: Decimal


def parts_checked(item: Item) -> tuple[Specification, ...]:
    """The parts of the item's designation for which there is such a gauge. A joint may give two."""
    parts = standards.specify(item.designation, Options(teeth=item.teeth))
    wrong = {True: _FOR_EXTERNAL, False: _FOR_INTERNAL}
    found = tuple(part for part in parts if item.kind not in wrong[part.part in ("hub", "hole")])
    if found:
        return found
    about = {"kind": f"term.gauge_{item.kind}", "part": f"term.{parts[0].part}", "designation": parts[0].designation}
    raise SplinecheckError("register.not_for_part", **about)


def proper_designation(item: Item) -> str:
    """Spell the designation as the register keeps it. A gauge is for one part."""
    if item.kind in FREE_KINDS:
        return item.designation
    if not item.designation:
        raise SplinecheckError("register.no_designation", kind=f"term.gauge_{item.kind}")
    if item.kind == "roller":
        diameter = parse_length(item.designation.lstrip("Øø⌀∅Фф "))
        if not 0 < diameter <= 100:
            raise SplinecheckError("config.range", value=diameter, low=0, high=100)
        return f"{trim(diameter):f}"
    first, *others = (part.designation for part in parts_checked(item))
    if others:
        raise SplinecheckError("register.which_part", parts="; ".join([first, *others]))
    return first


def gauge_specification(
    item: Item, condition: Condition = "new", rollers: Rollers | None = None, positions: int = POSITIONS
) -> Specification:
    """Say what the gauge must be in this condition. The item's designation is the proper one."""
    part = None if item.kind in (*FREE_KINDS, "roller") else parts_checked(item)[0]
    sizes = {size.name: size for size in _tabled(item, part, rollers)}
    for limit in item.limits:
        size = with_suspect_bounds(drawing.characteristic(limit, sizes.get(limit.name)))
        sizes[limit.name] = _over_real_rollers(_with_flank_bounds(size, part), item, rollers)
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
        notes=tuple(_notes(item, judged, is_splined=bool(part and part.teeth))),
    )


def roller_sensitivity(item: Item, name: str, roller: Decimal) -> Decimal | None:
    """How much a size grows with the diameter of both rollers; none for a size that is not taken over rollers."""
    if name not in (*_OVER_ROLLERS, *_BETWEEN_ROLLERS) or item.kind not in ("plug", "master", "ring", "nogo_complex"):
        return None
    for outline in standards.outlines(item.designation, Options(teeth=item.teeth)):
        involute = replace(outline.involute, internal=name in _BETWEEN_ROLLERS)
        try:
            return round_to(involute.growth_with_rollers(float(roller)))
        except ValueError:
            raise SplinecheckError("register.roller_misses", roller=roller, name=name) from None
    return None


def is_working_size(size: Characteristic) -> bool:
    return size.kind != "form" and size.name not in _NEVER_WEAR


def fails_only_as_new(specification: Specification, verdict: Verdict) -> bool:
    """Whether every failed reading lies within the wear limit: a used gauge that is judged as new fails so."""
    worn = {size.name: _worn_in(size) for size in specification.characteristics}
    failed = [(result.value, worn[result.characteristic]) for result in verdict.results if result.status == "failed"]
    return bool(failed) and all(within(Decimal(value), size.min, size.max) for value, size in failed)


def _tabled(item: Item, part: Specification | None, rollers: Rollers | None) -> tuple[Characteristic, ...]:
    """What the standards give. Where they give nothing, the drawing must."""
    if item.kind == "roller":
        return (roller_diameter(Decimal(item.designation)),)
    if item.kind == "instrument" and item.error:
        far = SUSPECT_ERRORS * item.error  # beyond it, an indication was typed for its error
        limits = Decimal(0), pad(-item.error), pad(item.error), -far, far
        return (Characteristic("error", "length", drawing.CLAUSE, *limits, label="calibration.error"),)
    if not part:
        return ()
    standard, (drawn,) = standards.recognise(part.designation)
    options = Options(teeth=item.teeth, roller=rollers.actual if rollers else None)
    gauge = WantedGauge(kind=item.kind, options=options, tolerances_um=item.tolerances)
    try:
        return standard.gauge_sizes(drawn, gauge) if standard.gauge_sizes else ()
    except NotTabulated:
        if item.limits:
            return ()
        raise


def _with_flank_bounds(size: Characteristic, part: Specification | None) -> Characteristic:
    """A drawing's size over rollers is suspect as far out as the part's own is, lest wrong rollers scrap it."""
    own = next((own for own in part.characteristics if own.flank and own.flank.roller), None) if part else None
    if not (own and own.flank and size.min and size.max and size.name in (*_OVER_ROLLERS, *_BETWEEN_ROLLERS)):
        return size
    bound = own.plausible_min if own.kind == "external" else own.plausible_max
    if bound is None:
        return size
    margin, ends = abs(bound - own.flank.zone.no_go), (size.min, size.max, size.worn or size.min)
    return replace(size, plausible_min=min(ends) - margin, plausible_max=max(ends) + margin)


def _over_real_rollers(size: Characteristic, item: Item, rollers: Rollers | None) -> Characteristic:
    """A drawing's limits are for rollers of the nominal diameter."""
    if not rollers or rollers.actual == rollers.nominal:
        return size
    sensitivity = roller_sensitivity(item, size.name, rollers.nominal)
    if not sensitivity:
        return size
    shift = round_to(sensitivity * (rollers.actual - rollers.nominal), Decimal("0.0001"))
    low, high, worn = (None if mm is None else pad(mm + shift) for mm in (size.min, size.max, size.worn))
    note = Message.of("calibration.shifted", name=size.name, shift=shift, roller=rollers.actual)
    least, most = (None if mm is None else mm + shift for mm in (size.plausible_min, size.plausible_max))
    return replace(size, min=low, max=high, worn=worn, plausible_min=least, plausible_max=most, notes=(note,))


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
        yield Requirement("calibration", (size.name,), positions=1 if once else positions, clause=size.clause)


def _notes(item: Item, sizes: tuple[Characteristic, ...], *, is_splined: bool) -> Iterator[Message]:
    if is_splined and item.kind in ("plug", "ring") and item.limits and all(size.kind != "form" for size in sizes):
        yield Message("calibration.form_unchecked")
    if item.limits:
        yield Message.of("calibration.from_drawing", names=", ".join(limit.name for limit in item.limits))
    if item.tolerances:
        yield Message.of("calibration.given_tolerances", tolerances=item.tolerances_text)
    for size in sizes:
        if not size.decides:
            yield Message.of("calibration.ost_diameter", field=size.field)
