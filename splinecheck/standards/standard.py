"""What every standard declares. The rest of the program knows a standard by this alone."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Generic, NamedTuple, TypeVar

from splinecheck.inspection.specification import Characteristic, Specification
from splinecheck.standards.involute import Outline
from splinecheck.standards.options import Options
from splinecheck.standards.sections import Section

Drawn = TypeVar("Drawn")  # a standard's own class for one part as drawn; `str` of it is its proper designation


@dataclass(frozen=True, kw_only=True)
class WantedGauge:
    """The sizes of this gauge are asked for."""

    kind: str  # as the register names it: plug, ring, snap, nogo
    options: Options  # the teeth of a special size, and the rollers over which the gauge is measured
    tolerances_um: Mapping[str, Decimal]  # from the user's copy of the standard, where our table ends


@dataclass(frozen=True, kw_only=True)
class GaugePairing(Generic[Drawn]):
    """A gauge was made for one part, and is put to a part of the same standard."""

    made_for: Drawn
    put_to: Drawn
    role: str  # the name of its result: go, nogo
    grade: int | None  # the gauge's own


class PrintedFigure(NamedTuple):
    """A figure of a standard's table, beside what its formulas give."""

    what: str
    printed: str
    computed: float
    misprint: bool = False  # a known one, in whose place the computed figure is used


@dataclass(frozen=True, kw_only=True)
class PrintedTable:
    """`selftest` computes this table afresh."""

    check: str  # its name in the report; its title is the text `selftest.CHECK`
    source: str  # the number of the standard that prints it
    tolerance: Decimal  # for the rounding of those who computed it
    figures: Callable[[], Iterable[PrintedFigure]]


@dataclass(frozen=True, kw_only=True)
class SplineSize:
    """A standard size with no field, and the diameters by which a worn part may be known for it."""

    name: str
    module: Decimal
    hub_tip: Decimal
    shaft_tips: tuple[Decimal, ...]  # one for each way of centring


@dataclass(frozen=True, kw_only=True)
class Standard(Generic[Drawn]):
    """A standard's module holds this declaration as `STANDARD`."""

    number: str  # which ends each of its proper designations; empty for a size as drawn
    examples: tuple[str, ...]  # a designation of each form that it reads
    # The parts that a designation names, hub first. None if the text is not of its form; an error if it nearly is.
    parse: Callable[[str], Sequence[Drawn] | None]
    specify: Callable[[Drawn, Options], Specification]
    options: tuple[str, ...] = ()  # the fields of Options that it takes; any other is refused
    # Refuses options that suit no part of a joint, where `specify` cannot tell from one part.
    check_joint: Callable[[Sequence[Drawn], Options], None] | None = None
    # The teeth of an involute spline, with their profile angle, for drawings and for the geometry of rollers.
    outline: Callable[[Drawn, Options], Outline] | None = None
    # For any other joint, the view that shows where the size or the gauge of this name is put to the part.
    section: Callable[[Drawn, str], Section | None] | None = None
    # The mating sizes of a joint whose designation is enough for a fit, though too short to inspect by.
    fit_only: Callable[[str], Sequence[Specification]] | None = None
    # The sizes of a new gauge. Where it gives none, the gauge's drawing must.
    gauge_sizes: Callable[[Drawn, WantedGauge], tuple[Characteristic, ...]] | None = None
    # A gauge's size as its drawing writes it: that of most material, and one deviation. None where that is not defined.
    working_size: Callable[[Characteristic], tuple[Decimal, Decimal] | None] | None = None
    # What two splines must share, besides the limit, for one gauge in this role to serve both.
    # Without it a gauge serves its own designation only.
    gauge_shape: Callable[[Drawn, str], Hashable] | None = None
    # The gauge's accuracy and the part's, where a gauge of the right shape is not fine enough.
    too_coarse: Callable[[GaugePairing[Drawn]], tuple[str, str] | None] | None = None
    # Its involute splines that have so many teeth, for naming a worn part.
    sizes: Callable[[int], Iterable[SplineSize]] | None = None
    gauge_grades: tuple[int, ...] = ()
    printed_tables: tuple[PrintedTable, ...] = ()
