"""A flat view of a part with one size marked on it, for the set-up drawing of a joint that is no involute spline."""

import math
from dataclasses import dataclass

Point = tuple[float, float]
Contour = tuple[Point, ...]


@dataclass(frozen=True, kw_only=True)
class Section:
    """All is in mm, with y upwards. The size lies between two points, and its line is moved aside by `shift`."""

    body: Contour
    ends: tuple[Point, Point]
    shift: Point = (0, 0)
    hollow: Contour = ()
    mate: Contour = ()  # a gauge or a master


def round_part(diameter: float, *, is_hole: bool, gauged: bool) -> Section:
    radius = diameter / 2
    circle, ends = _circle(radius), ((-radius, 0.0), (radius, 0.0))
    if is_hole:
        return Section(body=_circle(1.5 * radius), hollow=circle, mate=circle if gauged else (), ends=ends)
    jaw = [(x * radius, y * radius) for x, y in ((1, 1.15), (1, -0.4), (1.35, -0.4), (1.35, 1.5))]
    snap = jaw + [(-x, y) for x, y in reversed(jaw)]
    return Section(body=circle, mate=tuple(snap) if gauged else (), ends=ends)


def keyway(name: str, *, diameter: float, width: float, depth: float, in_hub: bool) -> Section:
    """The depth is counted from the circle: inwards on a shaft, and outwards in a hub."""
    radius, half = diameter / 2, width / 2
    floor, edge = radius + (depth if in_hub else -depth), math.asin(min(half / radius, 1))
    profile = (*_arc(radius, edge, math.tau - edge), (-half, floor), (half, floor))
    aside = radius * (1.9 if in_hub else 1.3)
    ends: tuple[Point, Point] = ((-half, floor), (half, floor))
    shift = (0.0, aside - floor)
    if name in ("t1", "t2", "dt1", "dt2"):
        ends, shift = ((0, floor), (0, -radius if name.startswith("d") else radius)), (aside, 0)
    mate = _box(-half, min(floor, radius - depth), half, radius + depth) if name in ("go", "nogo") else ()
    if in_hub:
        return Section(body=_circle(1.65 * radius), hollow=profile, mate=mate, ends=ends, shift=shift)
    return Section(body=profile, mate=mate, ends=ends, shift=shift)


def block(width: float, height: float, *, upright: bool = False) -> Section:
    """A key from its end or its side. The size is its width, or its height if `upright`."""
    body, gap = _box(0, 0, width, height), max(width, height) / 4
    if upright:
        return Section(body=body, ends=((width, 0), (width, height)), shift=(gap, 0))
    return Section(body=body, ends=((0, height), (width, height)), shift=(0, gap))


def slot(length: float, width: float, diameter: float) -> Section:
    """A shaft's keyway from above."""
    half, centre = width / 2, (length - width) / 2
    right = [(x + centre, y) for x, y in _arc(half, 0, math.pi)]
    return Section(
        body=_box(-0.7 * length, -diameter / 2, 0.7 * length, diameter / 2),
        hollow=(*right, *((-x, -y) for x, y in right)),
        ends=((-length / 2, 0), (length / 2, 0)),
        shift=(0, 0.75 * diameter),
    )


def straight_spline(name: str, *, teeth: int, inner: float, outer: float, width: float, is_hub: bool) -> Section:
    """A shaft's tooth, or a hub's space, points upwards. `go` is the complex gauge, and any other name stands for b."""
    pitch, half = math.tau / teeth, width / 2
    at_root, at_tip = math.asin(width / inner), math.asin(width / outer)
    profile: list[Point] = []
    for middle in (index * pitch for index in range(teeth)):
        profile += _arc(outer / 2, middle - at_tip, middle + at_tip)
        profile += _arc(inner / 2, middle + at_root, middle + pitch - at_root)
    top = outer / 2 * math.cos(at_tip)
    ends: tuple[Point, Point] = ((-half, top), (half, top))
    shift = (0.0, outer * (0.27 if is_hub else 0.2))
    if name in ("d", "D", "go"):
        radius, angle = (inner / 2, pitch / 2) if name == "d" else (outer / 2, 0)
        ends, shift = (_polar(radius, angle), _polar(-radius, angle)), (0, 0)
    ring, lobes = _circle(0.66 * outer), tuple(profile)
    if is_hub:
        return Section(body=ring, hollow=lobes, mate=lobes if name == "go" else (), ends=ends, shift=shift)
    return Section(body=lobes, mate=ring if name == "go" else (), ends=ends, shift=shift)


def face_teeth(name: str, profile_angle: float) -> Section | None:
    """Three teeth of a face spline unrolled, not to scale: with the master disc for the gap, alone for the chord S."""
    height = 0.7 / math.tan(math.radians(profile_angle / 2))
    tooth = ((-0.85, 0), (-0.15, height), (0.15, height), (0.85, 0))
    teeth = [(x + middle, y) for middle in (-2, 0, 2) for x, y in tooth]
    body = ((-3, -0.6), (-3, 0), *teeth, (3, 0), (3, -0.6))
    if name == "S":
        return Section(body=body, ends=((-0.5, height / 2), (0.5, height / 2)), shift=(0, height))
    if name != "gap":
        return None
    lift = 0.45 * height
    master = (
        (-3, height + lift + 0.6),
        (-3, lift),
        *((x, y + lift) for x, y in teeth),
        (3, lift),
        (3, height + lift + 0.6),
    )
    level = 0.7 * height
    flank = 0.85 - 0.7 * level / height
    ends = (flank, level), (flank + 0.7 * lift / height, level)
    return Section(body=body, mate=master, ends=ends, shift=(0, height + lift + 1 - level))


def _polar(radius: float, angle: float) -> Point:
    return radius * math.sin(angle), radius * math.cos(angle)


def _arc(radius: float, start: float, end: float) -> Contour:
    """Angles go clockwise from the top."""
    steps = max(2, round((end - start) * 12))
    return tuple(_polar(radius, start + (end - start) * step / steps) for step in range(steps + 1))


def _circle(radius: float) -> Contour:
    return _arc(radius, 0, math.tau)


def _box(left: float, bottom: float, right: float, top: float) -> Contour:
    return (left, bottom), (left, top), (right, top), (right, bottom)
