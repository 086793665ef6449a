"""Each standard turns a designation into specifications: one for a part, two for a joint."""

import importlib
import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.specification import Specification
from splinecheck.standards.involute import Outline
from splinecheck.standards.options import Options
from splinecheck.standards.standard import Standard

# Each of these modules holds a `Standard`. Where none reads a designation, the first one's complaint is shown.
_MODULES = ("plain", "ost03743", "gost1139", "gost23360", "gost6033_80", "gost6033_51")
# These choose among an involute spline's rules. A run over mixed parts may give them, and the others pass them by.
_RULE_OPTIONS = ("method", "exact")
_LONGEST_DESIGNATION = 200
_MOST_WORDS = 12


@cache
def registered() -> tuple[Standard[Any], ...]:
    return tuple(importlib.import_module(f"{__name__}.{name}").STANDARD for name in _MODULES)


@lru_cache(maxsize=1024)
def recognise(designation: str) -> tuple[Standard[Any], Sequence[Any]]:
    """Find the one standard that reads a designation, and the parts named. Between two there is no guessing."""
    readers, complaints = [], []
    for standard in registered() if len(designation) <= _LONGEST_DESIGNATION else ():
        try:
            parts = standard.parse(designation)
        except SplinecheckError as complaint:
            complaints.append(complaint)
            continue
        if parts:
            readers.append((standard, parts))
    if len(readers) > 1:
        numbers = "; ".join(standard.number for standard, _ in readers)
        raise SplinecheckError("input.which_standard", designation=designation, standards=numbers)
    if readers:
        return readers[0]
    if complaints:
        raise complaints[0]
    raise SplinecheckError("input.designation", designation=designation[:_LONGEST_DESIGNATION])


@lru_cache(maxsize=1024)
def specify(designation: str, options: Options) -> tuple[Specification, ...]:
    """Specify each part that the designation names."""
    with blame("designation"):
        standard, parts = recognise(designation)
        options = _taken_by(standard, options)
        if standard.check_joint:
            standard.check_joint(parts, options)
        return tuple(standard.specify(part, options) for part in parts)


def outlines(designation: str, options: Options) -> tuple[Outline, ...]:
    """Give each part's teeth, in the order of `specify`; none where it is no involute spline."""
    standard, parts = recognise(designation)
    return tuple(standard.outline(part, options) for part in parts) if standard.outline else ()


def gauge_grades() -> set[int]:
    return {grade for standard in registered() for grade in standard.gauge_grades}


def canonical(designation: str) -> tuple[str, ...]:
    """Spell each part as records keep it."""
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


def _taken_by(standard: Standard[Any], options: Options) -> Options:
    """An option that would change nothing is a sign of the wrong designation or the wrong plan."""
    given = {key: value for key, value in vars(options).items() if value is not None}
    for key, value in given.items():
        if key not in (*standard.options, *_RULE_OPTIONS) and value is not False:
            with blame(key):
                raise SplinecheckError("input.option_unused", option=key)
    return Options(**{key: value for key, value in given.items() if key in standard.options})
