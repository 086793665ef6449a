"""Each standard turns a designation into specifications: one for a part, two for a joint."""

import importlib
import importlib.util
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, Protocol

from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.specification import Specification
from splinecheck.standards.options import Options


class Standard(Protocol):
    """What a standard's module offers."""

    def parse(self, typed: str, /) -> Sequence[Any] | None:
        """The parts that a designation names; `str` of one is its proper spelling.

        None for a designation that is not of this standard's form; an error for one that is, but is wrong.
        """

    def specify(self, parts: Any, options: Options, /) -> tuple[Specification, ...]: ...


# Tried in this order, and imported only when reached.
_STANDARDS = ("gost6033_80", "gost6033_51")
_LONGEST_DESIGNATION = 200


@lru_cache(maxsize=1024)
def specify(designation: str, options: Options) -> tuple[Specification, ...]:
    with blame("designation"):
        standard, parts = _recognise(designation)
        return standard.specify(parts, options)


def canonical(designation: str) -> tuple[str, ...]:
    """The proper spelling of each part, as records keep it."""
    return tuple(map(str, _recognise(designation)[1]))


def _recognise(designation: str) -> tuple[Standard, Sequence[Any]]:
    if len(designation) <= _LONGEST_DESIGNATION:
        for name in _STANDARDS:
            if not importlib.util.find_spec(f"{__name__}.{name}"):
                continue
            standard: Standard = importlib.import_module(f"{__name__}.{name}")
            if parts := standard.parse(designation):
                return standard, parts
    raise SplinecheckError("input.designation", designation=designation[:_LONGEST_DESIGNATION])
