"""What people call a characteristic: “Bearing seat A, Ø55k6”, and never `seat_a.d`."""

from splinecheck.inspection.joints import all_joints, joint_name
from splinecheck.inspection.specification import Characteristic, Joint, LimitGauge, Specification
from splinecheck.parsing.drawn import DrawnSize, Shape
from splinecheck.reports import wording
from splinecheck.texts import Language, Message, number, say

_SHAPES: tuple[Shape, ...] = ("size", "diameter", "radius", "sphere", "square", "chamfer", "angle", "Ra", "Rz")
_NO_SYMBOLS = ("gap", "symmetry", "dt1", "dt2")  # names that only repeat their labels


def product_name(part_number: str, designation: str) -> Message:
    """A designation is put into the reader's language, but the dots of a drawing's number are no decimal signs."""
    return Message.of(
        "paper.product_number" if part_number else "paper.product_designation", text=part_number or designation
    )


def title_of(lang: Language, specification: Specification, name: str) -> str:
    """Make the title from what any specification holds, so that old records are named as new ones are."""
    item = specification.items[name]
    joint = next((joint for joint in all_joints(specification) if joint.name == joint_name(name)), None)
    if joint is None:  # a file's own name, with a dot in it
        return item.title or name
    owner = joint_title(lang, specification, joint)
    if item.title:
        drawn = as_drawn(lang, item)
        is_said = drawn.lstrip("Ø").replace(",", ".") in item.title.replace(",", ".")
        return wording.joined(owner if joint.name else "", item.title, "" if is_said else drawn)
    if item.clause == "plan" or item.label.startswith("drawn."):
        own = name.rpartition(".")[2]
        drawn = as_drawn(lang, item)
        is_nameless = own.rstrip("0123456789_") in ("size", "d", "D") and drawn
        return wording.joined(owner if joint.name or own == "size" else "", "" if is_nameless else own, drawn)
    if _is_only_size(joint, item):
        diameter = "Ø" + as_drawn(lang, item).lstrip("Ø")
        return wording.joined(owner or say(lang, f"term.{joint.part}").capitalize(), diameter)
    words = wording.label(lang, item)
    own = name.rpartition(".")[2]
    is_symbol = not item.label.startswith(("gost6528.", "calibration.")) and own not in _NO_SYMBOLS
    if isinstance(item, Characteristic) and (is_symbol or not words):
        words = f"{words} {wording.symbol(own)}".strip()
    return wording.joined(owner, words) if owner else wording.capitalised(words, item)


def short_title(lang: Language, specification: Specification, name: str) -> str:
    """Give a standard's own symbol, such as Ma, where there is one, and else the title."""
    item = specification.items[name]
    is_symbol = isinstance(item, Characteristic) and not (item.title or joint_name(name) or name == "size")
    return wording.symbol(name) if is_symbol else title_of(lang, specification, name)


def as_drawn(lang: Language, item: Characteristic | LimitGauge) -> str:
    """Write a size with its field or its deviations. It is empty where the limits say all that there is to say."""
    if isinstance(item, LimitGauge) or item.flank or not item.decides:
        return ""
    shape = next((shape for shape in _SHAPES if item.label == f"drawn.{shape}"), None)
    if item.field and item.nominal:
        return number(lang, str(DrawnSize(nominal=item.nominal, field=item.field, shape=shape or "size")))
    if shape is None:
        return ""
    return number(lang, str(DrawnSize(nominal=item.nominal, min=item.min, max=item.max, shape=shape)))


def joint_title(lang: Language, specification: Specification, joint: Joint) -> str:
    """A further joint with no title goes by its kind, and by a number if another is of the same."""
    if not joint.name:
        return specification.title
    if joint.title:
        return joint.title
    alike = [other for other in specification.joints if other.part == joint.part and not other.title]
    what = say(lang, f"term.{joint.part}") + (f" {alike.index(joint) + 1}" if len(alike) > 1 else "")
    return what[:1].upper() + what[1:]


def _is_only_size(joint: Joint, item: Characteristic | LimitGauge) -> bool:
    """Tell whether it is the diameter of a plain hole or shaft."""
    if isinstance(item, LimitGauge) or joint_name(item.name) != joint.name or not item.field:
        return False
    return item.name.rpartition(".")[2] in ("d", "D") and "GOST 25346" in joint.designation
