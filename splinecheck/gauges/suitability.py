"""Whether a gauge is the right one for a part: its kind, its size and its grade."""

import re
from decimal import Decimal

from splinecheck import standards
from splinecheck.errors import SplinecheckError
from splinecheck.gauges.item import FREE_KINDS, Item, ItemKind
from splinecheck.inspection.joints import all_joints, joint_name
from splinecheck.inspection.specification import Characteristic, Joint, Specification
from splinecheck.standards.options import Options
from splinecheck.standards.standard import GaugePairing
from splinecheck.texts import Message

_SPLINE_KINDS: dict[str, tuple[ItemKind, ...]] = {
    "go": ("plug", "ring"),
    "go_element": ("go_element",),
    "nogo": ("nogo",),
    "nogo_complex": ("nogo_complex",),
}
_PLAIN_KINDS: dict[str, tuple[ItemKind, ...]] = {
    "go": ("plug", "ring", "snap", "go_element"),
    "nogo": ("plug", "ring", "snap", "nogo"),
}
# The limit of the part's zone that each gauge embodies.
_LIMITS = {"go": "go_total", "go_element": "go_element", "nogo": "no_go", "nogo_complex": "no_go"}


def unsuitable(item: Item, calibrated_size: Decimal | None, specification: Specification, name: str) -> Message | None:
    """Say why the item cannot be used for the characteristic or gauge result `name`, if it cannot."""
    role = specification.items[name]
    if isinstance(role, Characteristic):
        if item.kind == "roller" and role.flank and role.flank.roller:
            if role.flank.roller in (Decimal(item.designation), calibrated_size):
                return None
            return Message.of("register.wrong_roller", id=item.id, has=item.designation, needs=role.flank.roller)
        return None if item.kind in FREE_KINDS else wrong_kind(item, name)
    if role.title:  # a plan's own check: nothing says what size its gauge must be
        return None if item.kind == "other" else wrong_kind(item, name)
    if item.kind == "other":
        # It is held to its designation only where that names a part.
        return mismatch(item, specification, name) if _served(item) else _plainly_unsuited(item, specification, name)
    kinds = _SPLINE_KINDS if _joint(specification, name).teeth else _PLAIN_KINDS
    if item.kind not in kinds.get(name.rpartition(".")[2], ("go_element",) if role.must == "enters" else ("nogo",)):
        return wrong_kind(item, name)
    return mismatch(item, specification, name)


def mismatch(item: Item, specification: Specification, name: str) -> Message | None:
    """A gauge serves every field that shares the limit it embodies, if it is fine enough."""
    part, role = _joint(specification, name), name.rpartition(".")[2]
    own = next((served for served in _served(item) if (served.part, served.teeth) == (part.part, part.teeth)), None)
    needed = _form(specification, name)
    if not own or not (own.designation == part.designation or (needed and needed == _form(own, role))):
        return Message.of("register.wrong_size", id=item.id, has=item.designation, needs=part.designation)
    standard, (put_to,) = standards.recognise(part.designation)
    _, (made_for,) = standards.recognise(own.designation)
    use = GaugePairing(made_for=made_for, put_to=put_to, role=role, grade=item.grade)
    accuracies = standard.too_coarse(use) if standard.too_coarse else None
    if accuracies:
        return Message.of("register.too_coarse", id=item.id, has=accuracies[0], needs=accuracies[1])
    return None


def wrong_kind(item: Item, name: str) -> Message:
    return Message.of("register.wrong_kind", id=item.id, kind=f"term.gauge_{item.kind}", name=name)


def _plainly_unsuited(item: Item, specification: Specification, name: str) -> Message | None:
    """A special gauge may serve any part, unless it is for a thread or a taper, or is marked with another size."""
    if re.search(r"(?i)резьб|кону?[си]|морзе|thread|taper", item.name) or re.match(r"[МM] ?[0-9]", item.designation):
        return wrong_kind(item, name)
    part = _joint(specification, name).designation
    size = re.match(r"(?:Эв )?[ØФ]?([0-9]+)(?:[.,][0-9]+)? ?[^\W\d]", item.designation)
    if size and size[1] not in re.findall("[0-9]+", part):
        return Message.of("register.wrong_size", id=item.id, has=item.designation, needs=part)
    return None


def _served(item: Item) -> tuple[Specification, ...]:
    try:
        return standards.specify(item.designation, Options(teeth=item.teeth))
    except SplinecheckError:
        return ()


def _joint(specification: Specification, name: str) -> Joint:
    return next(joint for joint in all_joints(specification) if joint.name == joint_name(name))


def _form(specification: Specification, name: str) -> tuple[object, ...] | None:
    """What shapes the gauge of an involute spline. None for any other part, whose designation must match."""
    joint, role = _joint(specification, name), name.rpartition(".")[2]
    sizes = (size for size in specification.characteristics if joint_name(size.name) == joint.name)
    flank = next((size.flank for size in sizes if size.flank), None)
    if not flank or role not in _LIMITS:
        return None
    standard, (drawn,) = standards.recognise(joint.designation)
    if not standard.gauge_shape:
        return None
    return standard.number, standard.gauge_shape(drawn, role), getattr(flank.deviations_um, _LIMITS[role])
