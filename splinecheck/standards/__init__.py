"""Each standard turns a designation into specifications: one for a part, two for a joint."""

import importlib
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, Protocol

from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.specification import Specification
from splinecheck.standards.options import Options


class Standard(Protocol):
    """What a standard's module offers."""

    __name__: str

    def parse(self, typed: str, /) -> Sequence[Any] | None:
        """The parts that a designation names; `str` of one is its proper spelling.

        None for a designation that is not of this standard's form; an error for one that is, but is wrong.
        """

    def specify(self, parts: Any, options: Options, /) -> tuple[Specification, ...]: ...


# Tried in this order, and imported only when reached.
_STANDARDS = ("plain", "ost03743", "gost1139", "gost23360", "gost6033_80", "gost6033_51")
_FACE_OPTIONS = ("axial_load", "working_load")
# These choose among an involute spline's rules. A run over mixed parts may give them, and the others pass them by.
_RULE_OPTIONS = ("method", "exact")
_LONGEST_DESIGNATION = 200
_MOST_WORDS = 12


@lru_cache(maxsize=1024)
def specify(designation: str, options: Options) -> tuple[Specification, ...]:
    with blame("designation"):
        standard, parts = _recognise(designation)
        _check_options(standard, options)
        return standard.specify(parts, options)


def canonical(designation: str) -> tuple[str, ...]:
    """The proper spelling of each part, as records keep it."""
    return tuple(map(str, _recognise(designation)[1]))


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
        _recognise(designation)
    except SplinecheckError:
        return False
    return True


def _check_options(standard: Standard, options: Options) -> None:
    """An option that would change nothing is a sign of the wrong designation or the wrong plan."""
    for key, value in vars(options).items():
        owner = "ost03743" if key in _FACE_OPTIONS else "gost6033"
        if value is not None and key not in _RULE_OPTIONS and owner not in standard.__name__:
            with blame(key):
                raise SplinecheckError("input.option_unused", option=key)


def _recognise(designation: str) -> tuple[Standard, Sequence[Any]]:
    if len(designation) <= _LONGEST_DESIGNATION:
        for name in _STANDARDS:
            standard: Standard = importlib.import_module(f"{__name__}.{name}")
            if parts := standard.parse(designation):
                return standard, parts
    raise SplinecheckError("input.designation", designation=designation[:_LONGEST_DESIGNATION])
