"""Names and values as people type them."""

from collections.abc import Sequence
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.inspection.evidence import Observation
from splinecheck.inspection.specification import LimitGauge, Outcome, Specification
from splinecheck.lengths import Number, parse_length

# Cyrillic letters that look the same as Latin ones. Lower-case н and п are left out: each could be two letters.
LOOKALIKES = str.maketrans("АВЕКМНОРСТУХаекорсухіІ", "ABEKMHOPCTYXaekopcyxiI")

_ALIASES = {"fβ": "Fbeta", "fb": "Fbeta", "пр": "go", "не": "nogo", "no-go": "nogo", "mi": "M1", "м1": "M1", "ма": "Ma"}
_OUTCOMES: dict[str, Outcome] = {"enters": "enters", "проходит": "enters", "stops": "stops", "непроходит": "stops"}


def observe(specification: Specification, name: str, value: Number) -> Observation:
    name = resolve_name(specification, name)
    is_gauge = isinstance(specification.items[name], LimitGauge)
    return Observation(name, _outcome(name, value) if is_gauge else _length(name, value))


def split_entry(entry: str) -> tuple[str, str]:
    name, equals, value = entry.partition("=")
    if not equals or not name.strip():
        raise SplinecheckError("input.not_an_entry", entry=entry)
    return name, value


def resolve_name(specification: Specification, typed: str) -> str:
    """The specification's own spelling of a name. Case is ignored unless it tells two names apart (Da, da)."""
    names = list(specification.items)
    found = _matches(typed, [*names, *specification.mating_names])
    own = [name for name in found if name in names]
    if len(own) == 1:
        return own[0]
    code = "input.mating_name" if found and not own else "input.unknown_name"
    raise SplinecheckError(code, name=typed, part=f"term.{specification.part}", names=", ".join(names))


def part_measured(specifications: Sequence[Specification], typed_names: Sequence[str]) -> Specification:
    """The one part of a joint to which all the names belong."""
    fitting = [each for each in specifications if not any(_is_mating(each, name) for name in typed_names)]
    if len(specifications) > 1 and len(fitting) != 1:
        raise SplinecheckError("input.which_part", parts="; ".join(each.designation for each in specifications))
    return (fitting or specifications)[0]


def _is_mating(specification: Specification, typed: str) -> bool:
    found = _matches(typed, [*specification.items, *specification.mating_names])
    return bool(found) and not any(name in specification.items for name in found)


def _matches(typed: str, names: list[str]) -> list[str]:
    typed = typed.strip()
    for spelling in (typed, typed.translate(LOOKALIKES), _ALIASES.get(typed.lower())):
        if spelling in names:
            return [spelling]
    return [name for name in names if name.lower().translate(LOOKALIKES) in _folded(typed)]


def _folded(typed: str) -> set[str]:
    return {typed.lower().translate(LOOKALIKES), typed.translate(LOOKALIKES).lower()}


def _outcome(name: str, value: Number) -> Outcome:
    word = "".join(str(value).lower().replace("_", " ").replace("-", " ").split())
    if word not in _OUTCOMES:
        raise SplinecheckError("input.outcome", name=name, value=value)
    return _OUTCOMES[word]


def _length(name: str, value: Number) -> Decimal:
    try:
        return parse_length(value)
    except SplinecheckError:
        raise SplinecheckError("input.not_a_reading", name=name, value=value) from None
