"""Names and values as people type them."""

import re
from collections.abc import Sequence
from decimal import Decimal

from splinecheck.errors import MatingName, SplinecheckError, UnknownName
from splinecheck.inspection.evidence import Observation
from splinecheck.inspection.joints import joint_name
from splinecheck.inspection.specification import Characteristic, LimitGauge, Outcome, Specification, within
from splinecheck.parsing.lookalikes import LOOKALIKES
from splinecheck.parsing.numbers import Number
from splinecheck.parsing.units import degrees, parse_value

_ALIASES = {"fβ": "Fbeta", "fb": "Fbeta", "пр": "go", "не": "nogo", "no-go": "nogo", "mi": "M1", "м1": "M1", "ма": "Ma"}
_ALIASES |= {"мв": "MB", "мк": "MK", "зазор": "gap", "симметричность": "symmetry", "α1": "alpha1"}
_ALIASES |= {"d-t1": "dt1", "d+t2": "dt2", "размер": "size"}
# A designation's own equals sign: the old field С=В, or a face spline's r=0.4.
_IN_DESIGNATION = re.compile(r"(?i)(^|[\s/0-9])[сc]=[вb]|[\s0-9°]r=0")
_OUTCOMES: dict[str, Outcome] = {"enters": "enters", "проходит": "enters", "stops": "stops", "непроходит": "stops"}
_OUTCOMES |= {"yes": "yes", "да": "yes", "no": "no", "нет": "no"}


def observe(specification: Specification, name: str, value: Number) -> Observation:
    name = resolve_name(specification, name)
    item = specification.items[name]
    return Observation(name, _outcome(item, value) if isinstance(item, LimitGauge) else _reading(item, value))


def is_outcome(typed: str) -> bool:
    """Say whether a text is what a limit gauge did."""
    return _as_one_word(typed) in _OUTCOMES


def split_words(words: Sequence[str]) -> tuple[str, list[tuple[str, str]]]:
    """The designation is all that stands before the first NAME=VALUE, so it needs no quotes."""
    starts = (index for index, word in enumerate(words) if "=" in word and not _IN_DESIGNATION.search(word))
    count = next(starts, len(words))
    return " ".join(words[:count]), [split_entry(word) for word in words[count:]]


def split_entry(entry: str) -> tuple[str, str]:
    name, equals, value = entry.partition("=")
    if not equals or not name.strip():
        raise SplinecheckError("input.not_an_entry", entry=entry)
    return name, value


def resolve_name(specification: Specification, typed: str) -> str:
    """Spell a name as the specification does. Case is ignored unless it tells two names apart (Da, da)."""
    names = list(specification.items)
    if typed.strip().lower() in specification.ambiguous_names:
        raise SplinecheckError("input.ambiguous_name", name=typed.strip())
    found = _matches(typed, [*names, *specification.mating_names]) or _in_joints(specification, typed)
    own = [name for name in found if name in names]
    if len(own) == 1:
        return own[0]
    if own and specification.joints:
        raise SplinecheckError("input.which_joint", name=typed.strip(), names=", ".join(own))
    error, code = (MatingName, "input.mating_name") if found and not own else (UnknownName, "input.unknown_name")
    raise error(code, name=typed, part=f"term.{specification.part}", names=", ".join(names))


def part_measured(specifications: Sequence[Specification], typed_names: Sequence[str]) -> Specification:
    """Find the one part of a joint to which all the names belong."""
    fitting = [part for part in specifications if not any(_is_mating(part, name) for name in typed_names)]
    if len(specifications) > 1 and len(fitting) != 1:
        raise SplinecheckError("input.which_part", parts="; ".join(part.designation for part in specifications))
    return (fitting or specifications)[0]


def _in_joints(specification: Specification, typed: str) -> list[str]:
    """`seat.d` in any spelling; `b` for `keyway.b`; `seat` for a joint's only size."""
    prefix, _, rest = typed.strip().rpartition(".")
    found: list[str] = []
    for joint in specification.joints:
        own = {name.rpartition(".")[2]: name for name in specification.items if joint_name(name) == joint.name}
        if prefix.lower() in ("", joint.name.lower()):
            found += [own[name] for name in _matches(rest, list(own))]
        if not prefix and rest.lower() == joint.name.lower():
            found += [size.name for size in specification.characteristics if size.name in own.values()]
    return found


def _is_mating(specification: Specification, typed: str) -> bool:
    found = _matches(typed, [*specification.items, *specification.mating_names])
    return bool(found) and not any(name in specification.items for name in found)


def _matches(typed: str, names: list[str]) -> list[str]:
    typed = typed.strip()
    if typed in names:
        return [typed]
    point = re.sub(r"^([0-9]+)[.,]([0-9]*?)0*$", r"\1.\2", typed).rstrip(".")  # 5,120 is the point 5.12
    for spelling in (typed.translate(LOOKALIKES), _ALIASES.get(typed.lower()), point):
        if spelling in names:
            return [spelling]
    if typed in ("fp", "Fp"):  # a single pitch's error and the total are told apart by case alone
        return []
    return [name for name in names if name.lower().translate(LOOKALIKES) in _folded(typed)]


def _folded(typed: str) -> set[str]:
    return {typed.lower().translate(LOOKALIKES), typed.translate(LOOKALIKES).lower()}


def _as_one_word(value: Number) -> str:
    return "".join(str(value).lower().replace("_", " ").replace("-", " ").split())


def _outcome(gauge: LimitGauge, value: Number) -> Outcome:
    word = _as_one_word(value)
    if _OUTCOMES.get(word) not in gauge.outcomes:
        raise SplinecheckError(
            "drawn.yes_or_no" if gauge.is_question else "input.outcome", name=gauge.name, value=value
        )
    return _OUTCOMES[word]


def _refuse_minutes_as_decimals(size: Characteristic, value: Number) -> None:
    """13.30 may be 13°30′. So may 13.3, from a spreadsheet, which is asked about only where the verdict hangs on it."""
    match = re.fullmatch(r"([0-9]{1,3})[.,]([0-5][0-9]?)", str(value).strip())
    if not match or not int(match[2]):
        return
    minutes = match[2].ljust(2, "0")
    meanings = Decimal(f"{match[1]}.{match[2]}"), degrees(int(match[1]), int(minutes))
    if len(match[2]) == 2 or len({within(angle, size.min, size.max) for angle in meanings}) > 1:
        raise SplinecheckError(
            "rule.degrees_or_minutes", name=size.name, value=match[0], whole=match[1], minutes=minutes
        )


def _reading(size: Characteristic, value: Number) -> Decimal:
    if size.unit == "deg":
        _refuse_minutes_as_decimals(size, value)
    try:
        return parse_value(value, size.unit)
    except SplinecheckError:
        codes = {"mm": "input.not_a_reading", "um": "input.not_a_roughness", "deg": "input.not_an_angle"}
        raise SplinecheckError(codes.get(size.unit, "input.not_a_number"), name=size.name, value=value) from None
