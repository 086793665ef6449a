"""GOST 23360-78: parallel keys and their keyways."""

from collections.abc import Iterator
from decimal import Decimal

from splinecheck.inspection.specification import Characteristic, Specification
from splinecheck.standards import sections
from splinecheck.standards.gost23360.designation import NUMBER, KeyedPart, parse, section_for
from splinecheck.standards.gost25346 import Field
from splinecheck.standards.options import Options
from splinecheck.standards.sizes import both_limits, in_field, limit_gauges, with_deviations
from splinecheck.standards.standard import Standard
from splinecheck.texts import Message

_PARTS = {"shaft": "shaft_keyway", "hub": "hub_keyway", "key": "key"}
_OWN_NAMES = {"shaft": ("t1", "dt1", "l"), "hub": ("t2", "dt2"), "key": ("h", "l")}
_ZERO = Decimal(0)


def _specify(designation: KeyedPart, options: Options) -> Specification:
    part = designation.part
    width = in_field("b", Decimal(designation.section["b"]), designation.field, NUMBER, "joint.width")
    others = dict.fromkeys(name for names in _OWN_NAMES.values() for name in names if name not in _OWN_NAMES[part])
    return Specification(
        designation=str(designation),
        part=_PARTS[part],
        method="standard",
        characteristics=(width, *(_of_key(designation) if part == "key" else _of_keyway(designation))),
        gauges=limit_gauges(NUMBER),
        requirements=both_limits("b", NUMBER),
        mating_names=tuple(others),
        notes=tuple(_notes(designation)),
        method_label="joint.method_limits",
    )


def _of_key(designation: KeyedPart) -> Iterator[Characteristic]:
    height = Decimal(designation.section["h"])
    yield in_field("h", height, Field("h", "9" if height <= 6 else "11"), NUMBER, "joint.height")
    if designation.length:
        yield in_field("l", designation.length, Field("h", "14"), NUMBER, "joint.length")


def _of_keyway(designation: KeyedPart) -> Iterator[Characteristic]:
    """A deeper keyway has less material, so the depth is an internal size, and d − t1 an external one."""
    height, diameter, on_shaft = int(designation.section["h"]), designation.diameter, designation.part == "shaft"
    tolerance = Decimal("0.1" if height <= 6 else "0.2" if height <= 18 else "0.3")
    name = "t1" if on_shaft else "t2"
    depth = Decimal(designation.section[name])
    yield with_deviations(name, "internal", depth, (_ZERO, tolerance), NUMBER, "joint.depth")
    if diameter and on_shaft:
        yield with_deviations("dt1", "external", diameter - depth, (-tolerance, _ZERO), NUMBER, "joint.dt1")
    elif diameter:
        yield with_deviations("dt2", "internal", diameter + depth, (_ZERO, tolerance), NUMBER, "joint.dt2")
    if designation.length and on_shaft:
        yield in_field("l", designation.length, Field("H", "15"), NUMBER, "joint.length")


def _notes(designation: KeyedPart) -> Iterator[Message]:
    section, length = designation.section, designation.length
    usual = section_for(designation.diameter) if designation.diameter else section
    if usual != section:
        yield Message.of("joint.key_other_section", diameter=designation.diameter, b=usual["b"], h=usual["h"])
    if length and not int(section["shortest"]) <= length <= int(section["longest"]):
        yield Message.of("joint.key_length", length=length, shortest=section["shortest"], longest=section["longest"])


def _section(keyed: KeyedPart, name: str) -> sections.Section | None:
    if name not in ("b", "go", "nogo", *_OWN_NAMES[keyed.part]):
        return None
    width, height = float(keyed.section["b"]), float(keyed.section["h"])
    length = float(keyed.length or keyed.section["longest"])
    if keyed.part == "key":
        return sections.block(length if name == "l" else width, height, upright=name == "h")
    diameter, in_hub = float(keyed.diameter or 3.5 * width), keyed.part == "hub"
    if name == "l":
        return sections.slot(length, width, diameter)
    depth = float(keyed.section["t2" if in_hub else "t1"])
    return sections.keyway(name, diameter=diameter, width=width, depth=depth, in_hub=in_hub)


STANDARD = Standard(
    number=NUMBER, examples=("keyway 36 l70 normal", "key 10x8x70"), parse=parse, specify=_specify, section=_section
)
