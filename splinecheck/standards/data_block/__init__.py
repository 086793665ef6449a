"""Any involute spline whose drawing prints its limits: ANSI B92.1, JIS or a maker's own norm."""

import math
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.specification import Characteristic, FlankTerms, Specification, Zone
from splinecheck.parsing.numbers import MICROMETRE, pad, round_to
from splinecheck.standards.data_block.designation import NUMBER, BlockPart, DrawnLimits, parse
from splinecheck.standards.exact_spline import OPTIONS, ExactSpline, circles
from splinecheck.standards.involute import Involute, Outline
from splinecheck.standards.options import Options
from splinecheck.standards.standard import Standard
from splinecheck.texts import Message

LEAST_ANGLE, GREATEST_ANGLE = 10, 60
_ROOT_WARNING, _TIP_WARNING = "gost6033.roller_needs_flat", "gost6033.roller_sinks"


def flanks_of(part: BlockPart, width: float) -> Involute:
    """Make the part's flanks at this tooth thickness or space width."""
    if not (3 <= part.teeth <= 1000 and LEAST_ANGLE <= part.angle <= GREATEST_ANGLE and part.scale > 0):
        raise SplinecheckError("spline.block_teeth", teeth=part.teeth, angle=part.angle)
    return Involute(float(part.module), part.teeth, width=width, internal=part.is_hub, profile_angle=float(part.angle))


def _actual_widths(part: BlockPart) -> list[float | None]:
    """Give the least and the greatest e or s, each as it is drawn or else from the size over pins."""
    flanks, widths = flanks_of(part, 0), []
    for drawn, size in zip(part.actual, part.over_rollers, strict=True):
        if drawn is not None or size is None:
            widths.append(None if drawn is None else float(drawn))
        elif part.roller is None:
            raise SplinecheckError("spline.block_no_roller")
        else:
            try:
                widths.append(flanks.with_size(float(size), float(part.roller)).width)
            except ValueError:
                raise SplinecheckError("spline.size_impossible", size=size, roller=part.roller) from None
    return widths


def _widths(part: BlockPart) -> tuple[float, float, float]:
    """Give the effective limit, and the actual ones from the GO side. One of the first two may stand for both."""
    least, greatest = _actual_widths(part)
    go_side, no_go = (least, greatest) if part.is_hub else (greatest, least)
    effective = go_side if part.effective is None else float(part.effective)
    if no_go is None or effective is None:
        raise SplinecheckError("spline.block_no_limits")
    widths = effective, effective if go_side is None else go_side, no_go
    first, middle, last = widths if part.is_hub else widths[::-1]
    if not first <= middle <= last or widths[1] == no_go:
        raise SplinecheckError("spline.block_order")
    module = float(part.module)
    if not (module / 2 < first and last < math.pi * module and last - first < module / 2):
        low, high = round_to(first), round_to(last)
        raise SplinecheckError("spline.block_width", min=low, max=high, half_pitch=round_to(math.pi * module / 2))
    return widths


def _outline(part: BlockPart, options: Options) -> Outline:
    """The diameters that the drawing leaves out are taken from the usual proportions, and are never limits."""
    outline = Outline.usual(flanks_of(part, _widths(part)[0]))
    tip = part.tip.given[0 if part.is_hub else -1] if part.tip.given else outline.tip_diameter
    form = part.form or (outline.shaft_tip if part.is_hub else outline.hub_tip)
    root = part.root.given[0 if part.is_hub else -1] if part.root.given else outline.root_diameter
    inner, outer = (tip, form) if part.is_hub else (form, tip)
    drawn = [*part.tip.given, *part.root.given, *([] if part.form is None else [part.form])]
    is_near = all(abs(size - part.module * part.teeth) < 5 * part.module for size in drawn)
    is_reversed = any(limits.given != sorted(set(limits.given)) for limits in (part.tip, part.root))
    if not is_near or is_reversed or inner >= outer or (root <= tip if part.is_hub else root >= tip):
        raise SplinecheckError("spline.block_diameters", diameter=round_to(part.module * part.teeth))
    return Outline(outline.involute, hub_tip=inner, shaft_tip=outer, root_diameter=root)


def _specify(part: BlockPart, options: Options) -> Specification:
    outline, (effective, go_side, no_go) = _outline(part, options), _widths(part)
    element_um, no_go_um = (Decimal(width - effective) / MICROMETRE for width in (go_side, no_go))
    zone = Zone.of(go_total=Decimal(0), go_element=element_um, no_go=no_go_um)
    symbol, is_two_limits = "e" if part.is_hub else "s", effective == go_side
    go_end, no_go_end = ("min", "max") if part.is_hub else ("max", "min")
    spline = ExactSpline(
        designation=str(part),
        outline=outline,
        # Where the allowance for form is unknown, a GO gauge that enters is believed for one tolerance further.
        deviations_um=replace(zone, credible=-no_go_um) if is_two_limits else zone,
        terms=FlankTerms(
            go_total="" if is_two_limits else f"{symbol}v{go_end}",
            go_element=symbol + go_end,
            no_go=symbol + no_go_end,
            total="T+λ",
            element="T",
        ),
        clause=NUMBER,
        gauge_clause=NUMBER,
        options=replace(options, roller=part.roller if options.roller is None else options.roller),
    )
    with blame("roller"):
        rollers, span, width = spline.flank_sizes()
    unknown = [code for code, limits in ((_TIP_WARNING, part.tip), (_ROOT_WARNING, part.root)) if not limits.given]
    rollers = replace(rollers, notes=tuple(note for note in rollers.notes if note.code not in unknown))
    if spline.options.roller == part.roller:
        rollers = _as_drawn(rollers, part.over_rollers)
    notes = [Message.of("spline.block_module", m=round_to(part.module, MICROMETRE / 100))] * (part.scale_key == "d")
    return spline.specification(
        flanks=(rollers, span, _as_drawn(width, part.actual)),
        others=_diameters(part, spline),
        geometry=circles(outline),
        notes=notes,
    )


def _as_drawn(size: Characteristic, drawn: DrawnLimits) -> Characteristic:
    """A printed limit decides to its last digit, though the geometry gives it a micrometre otherwise."""
    if not size.flank or not drawn.given:
        return size
    low = size.min if drawn.low is None else pad(drawn.low)
    high = size.max if drawn.high is None else pad(drawn.high)
    assert low is not None
    assert high is not None
    element, no_go = (low, high) if size.kind == "internal" else (high, low)
    computed = size.flank.exact
    go_total = element if computed.go_total == computed.go_element else computed.go_total
    zone = replace(computed, go_total=go_total, go_element=element, no_go=no_go)
    return replace(size, min=low, max=high, flank=replace(size.flank, linear=zone, exact=zone))


def _diameters(part: BlockPart, spline: ExactSpline) -> Iterator[Characteristic]:
    tip, root, form = ("Da", "Df", "Dl") if part.is_hub else ("da", "df", "dl")
    form_limits = DrawnLimits(low=part.form) if part.is_hub else DrawnLimits(high=part.form)
    for name, limits in ((tip, part.tip), (root, part.root), (form, form_limits)):
        if limits.given:
            yield spline.diameter(name, limits.given[0 if part.is_hub else -1], limits.low, limits.high)


STANDARD = Standard(
    number=NUMBER,
    examples=(
        "INT z18 P16 30° pin3 e2.532..2.563 data block",
        "EXT z20 m2 20° pin3.5 s3.08..3.12 eff3.14 tip41.9..42 root..36.5 form37.9 data block",
    ),
    parse=parse,
    specify=_specify,
    options=OPTIONS,
    outline=_outline,
)
