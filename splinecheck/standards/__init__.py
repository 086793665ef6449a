"""Each standard turns a designation into specifications: one for a part, two for a joint."""

import importlib
import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.specification import BY_PLAN, Specification
from splinecheck.standards.involute import Outline
from splinecheck.standards.options import Options
from splinecheck.standards.sections import Section
from splinecheck.standards.sizes import with_safeguards
from splinecheck.standards.spelling import barer_spellings
from splinecheck.standards.standard import Standard

# Each of these modules holds a `Standard`. Where none reads a designation, the first one's complaint is shown.
_MODULES = (
    *("din5480", "iso4156", "data_block"),
    *("plain", "ost03743", "gost1139", "gost23360", "gost6033_80", "gost6033_51", "as_drawn"),
)
# These choose among an involute spline's rules. A run over mixed parts may give them, and the others pass them by.
_RULE_OPTIONS = ("method", "exact")
_LONGEST_DESIGNATION = 200
_MOST_WORDS = 12
# In the nominative only: the “втулки” of “шейка втулки” says whose the surface is, and not what.
_WORDS_FOR = {
    "shaft": r"\b(?:вал|shaft)\b",
    "hub": r"\b(?:отверстие|отв|втулка|hole|bore|hub)\b",
    "spline": r"\bшлицы?\b|\bsplines?\b",
}
_CONTRADICTIONS = (({"shaft"}, {"hub"}), ({"hub"}, {"shaft"}))


@cache
def registered() -> tuple[Standard[Any], ...]:
    return tuple(importlib.import_module(f"{__name__}.{name}").STANDARD for name in _MODULES)


@lru_cache(maxsize=1024)
def recognise(designation: str) -> tuple[Standard[Any], Sequence[Any]]:
    """Find the one standard that reads a designation, and the parts named. Between two there is no guessing."""
    if designation.startswith(BY_PLAN):
        raise SplinecheckError("drawn.needs_plan", designation=designation[:_LONGEST_DESIGNATION])
    complaint = SplinecheckError("input.designation", designation=designation[:_LONGEST_DESIGNATION])
    if len(designation) > _LONGEST_DESIGNATION:
        raise complaint
    for spelling in dict.fromkeys([designation, *barer_spellings(designation)]):
        readers, complaints = _readers(spelling)
        if len(readers) > 1:
            numbers = "; ".join(standard.number or str(parts[0]) for standard, parts in readers)
            raise SplinecheckError("input.which_standard", designation=designation, standards=numbers)
        if readers:
            if spelling != designation:
                _check_words(designation, *readers[0])
            return readers[0]
        complaint = complaints[0] if complaints else complaint
    raise complaint


def _readers(designation: str) -> tuple[list[tuple[Standard[Any], Sequence[Any]]], list[SplinecheckError]]:
    readers, complaints = [], []
    for standard in registered():
        try:
            parts = standard.parse(designation)
        except SplinecheckError as complaint:
            complaints.append(complaint)
            continue
        if parts:
            readers.append((standard, parts))
    return readers, complaints


def _check_words(designation: str, standard: Standard[Any], parts: Sequence[Any]) -> None:
    """Words are passed over only where they agree: “Вал 50x2x9H” has a slip in it, and “Шлицы 100x8” is no shaft."""
    said = {word for word, pattern in _WORDS_FOR.items() if re.search(pattern, designation, re.IGNORECASE)}
    if not said:
        return
    found = [standard.specify(part, Options()) for part in parts]
    kinds = {"hub" if part.part == "hole" else part.part for part in found}
    if ("spline" in said and not found[0].teeth) or (said - {"spline"}, kinds) in _CONTRADICTIONS:
        raise SplinecheckError("drawn.other_part", designation=designation)


@lru_cache(maxsize=1024)
def specify(designation: str, options: Options) -> tuple[Specification, ...]:
    """Specify each part that the designation names."""
    with blame("designation"):
        standard, parts = recognise(designation)
        options = _taken_by(standard, options)
        if standard.check_joint:
            standard.check_joint(parts, options)
        return tuple(with_safeguards(standard.specify(part, options)) for part in parts)


def outlines(designation: str, options: Options) -> tuple[Outline, ...]:
    """Give each part's teeth, in the order of `specify`; none where it is no involute spline."""
    standard, parts = recognise(designation)
    return tuple(standard.outline(part, options) for part in parts) if standard.outline else ()


def section(designation: str, name: str) -> Section | None:
    """Give the view of one part that shows its size or gauge of this name, if its standard has one."""
    standard, parts = recognise(designation)
    return standard.section(parts[0], name) if standard.section else None


def mating_parts(designation: str) -> Sequence[Specification]:
    """Specify a joint for the calculation of its fits, which may need less than inspection does."""
    for spelling in barer_spellings(designation[:_LONGEST_DESIGNATION]):
        for standard in registered():
            parts = standard.fit_only(spelling) if standard.fit_only else ()
            if parts:
                return parts
    return specify(designation, Options())


def gauge_grades() -> set[int]:
    return {grade for standard in registered() for grade in standard.gauge_grades}


def canonical(designation: str) -> tuple[str, ...]:
    """Spell each part as records keep it."""
    by_plan = re.fullmatch(rf"(?:{BY_PLAN}|план контроля )(.+)", designation)
    if by_plan:
        return (BY_PLAN + by_plan[1],)
    return tuple(map(str, recognise(designation)[1]))


def split_designations(words: Sequence[str]) -> list[str]:
    """A designation may be several words, so each is the longest run of words that can be read."""
    found: list[str] = []
    start = 0
    while start < len(words):
        ends = range(min(start + _MOST_WORDS, len(words)), start, -1)
        end = next((end for end in ends if _is_readable(" ".join(words[start:end]))), None)
        # A word that starts no designation is taken for the rest of the one before, unless it looks like a size.
        if end is None and found and not re.search(r"[0-9][xXхХ×*]", words[start]):
            found[-1] += f" {words[start]}"
        else:
            found.append(" ".join(words[start : end or start + 1]))
        start = end or start + 1
    return found


def _is_readable(designation: str) -> bool:
    try:
        recognise(designation)
    except SplinecheckError:
        return False
    return True


def refuse_unused(options: Options, taken: Sequence[str] = ()) -> None:
    """An option that would change nothing is a sign of the wrong designation or the wrong plan."""
    for key, value in vars(options).items():
        if key not in (*taken, *_RULE_OPTIONS) and value is not None and value is not False:
            with blame(key):
                raise SplinecheckError("input.option_unused", option=key)


def _taken_by(standard: Standard[Any], options: Options) -> Options:
    refuse_unused(options, standard.options)
    return Options(**{key: value for key, value in vars(options).items() if key in standard.options})
