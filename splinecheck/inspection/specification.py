"""What a standard and a plan demand of one part, as plain data.

The ledger stores these classes by their field names and leaves out defaults. So a released field keeps its name and
its default, and a new field needs a default.
"""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Literal, Self

from splinecheck.inspection.gaps import GapRule
from splinecheck.inspection.series import SeriesRule, Tier
from splinecheck.texts import Message

Outcome = Literal["enters", "stops", "yes", "no"]
Method = Literal["standard", "a", "b"]
BY_FILE = "file #"  # with a number, the designation of a part that is judged by its file's own limits
BY_PLAN = "plan "  # with its part number, the designation of a part that has no joint
METHODS: tuple[Method, ...] = ("standard", "a", "b")

# An external size shrinks as material is removed and an internal one grows; for a length we cannot tell.
# A form error (or a runout) has only an upper limit.
SizeKind = Literal["external", "internal", "length", "form"]
RequirementSubject = Literal[
    "go_gauge",
    "go_side",
    "nogo_side",
    "nogo_complex",
    "short_gauge",
    "go_limit",
    "nogo_limit",
    "every_tooth",
    "centring",
    "calibration",
    "plan",
    "file",
    "file_positions",
    "drawing",
    "past",
]


@dataclass(frozen=True)
class Zone:
    """The limits of a space width or tooth thickness, in order from most material to least."""

    credible: Decimal  # T − Te past `go_total`: the most material that an entering GO gauge can be squared with
    go_total: Decimal  # es or EI
    go_element: Decimal  # ese or EIe
    no_go: Decimal  # ei or ES

    @classmethod
    def of(cls, *, go_total: Decimal, go_element: Decimal, no_go: Decimal) -> Self:
        """Make a zone from a standard's three limits."""
        return cls(credible=2 * go_total - go_element, go_total=go_total, go_element=go_element, no_go=no_go)

    @property
    def element_limits(self) -> tuple[Decimal, Decimal]:
        return min(self.go_element, self.no_go), max(self.go_element, self.no_go)


@dataclass(frozen=True, kw_only=True)
class MatingRoller:
    """Over the mating part's roller, which stands on the same card, a good part reads from `min` to `max`."""

    diameter: Decimal
    min: Decimal
    max: Decimal


@dataclass(frozen=True, kw_only=True)
class Alternative:
    """These limits would hold if something that nobody stated were otherwise, such as the form of the root."""

    question: str  # the code of a text that asks for it
    min: Decimal | None = None
    max: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class StandardLimits:
    """A standard gave these limits, and the drawing replaced one or both."""

    clause: str
    min: Decimal | None = None
    max: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class FlankTerms:
    """A standard has these names for the limits of a `Zone`, and for its two tolerances."""

    go_total: str  # empty where the drawing gives no such limit
    go_element: str
    no_go: str
    total: str
    element: str


@dataclass(frozen=True)
class Flank:
    """This says how a size stands for the space width e or the tooth thickness s."""

    symbol: Literal["e", "s"]
    coefficient: Decimal
    deviations_um: Zone
    linear: Zone  # nominal + deviation × coefficient
    exact: Zone  # on the true involute
    go_gauge: str  # the complex gauge that covers the GO side; empty where the element limit decides instead
    exact_decides: bool = False
    roller: Decimal | None = None
    span_teeth: int | None = None
    mating_roller: MatingRoller | None = None
    terms: FlankTerms | None = None  # none for those of GOST 6033

    @property
    def zone(self) -> Zone:
        return self.exact if self.exact_decides else self.linear


@dataclass(frozen=True)
class Characteristic:
    """A characteristic is measured. With no limits it is shown and never decides."""

    name: str
    kind: SizeKind
    clause: str
    nominal: Decimal | None = None
    min: Decimal | None = None
    max: Decimal | None = None
    plausible_min: Decimal | None = None  # a reading outside these two is suspect
    plausible_max: Decimal | None = None
    label: str = ""  # a code of the catalogue
    title: str = ""  # the plan's own words
    field: str = ""
    flank: Flank | None = None
    uncertainty: Decimal | None = None  # expanded, U
    worn: Decimal | None = None  # a gauge's wear limit; in service it replaces the limit on that side
    notes: tuple[Message, ...] = ()  # these reach a verdict only if the characteristic was measured
    unit: str = "mm"  # or "um", "deg", or whatever a file says; empty where it says nothing
    pattern: GapRule | None = None  # the stored form of `series`; another kind of rule takes a field of its own
    bounds_decide: bool = False  # a confirmed suspect reading fails even on a side with no limit
    alternative: Alternative | None = None
    standard_limits: StandardLimits | None = None
    guide: Decimal | None = None  # a standard's figure for a form error, which is no limit
    lacks: Message | None = None  # why no reading of it can be judged, such as a pin that nobody named

    @property
    def series(self) -> SeriesRule | None:
        """This rule judges all its readings together. Position n is then tooth n."""
        return self.pattern

    @property
    def tiers(self) -> tuple[Tier, ...]:
        """That rule, if there is one, sorts the readings into these classes."""
        return self.series.tiers(self.max) if self.series and self.max else ()

    @property
    def decides(self) -> bool:
        return self.min is not None or self.max is not None

    @property
    def deciding_limits(self) -> tuple[Decimal | None, Decimal | None]:
        """GOST 6033-80, 7.1: beside a complex gauge, Te neither accepts nor rejects."""
        if self.flank and self.flank.go_gauge:
            return (self.min, None) if self.kind == "external" else (None, self.max)
        return self.min, self.max

    def plausible(self, value: Decimal) -> bool:
        return within(value, self.plausible_min, self.plausible_max)


@dataclass(frozen=True)
class LimitGauge:
    """A limit gauge either enters or stops. A plan's own check may be answered yes or no instead."""

    name: str
    must: Outcome
    clause: str
    label: str
    decides: bool = True
    explained: bool = False  # where a GO gauge stops, the readings say whether material is left
    title: str = ""  # the plan's own words, which only a plan's check has

    @property
    def outcomes(self) -> tuple[Outcome, Outcome]:
        return ("yes", "no") if self.is_question else ("enters", "stops")

    @property
    def is_question(self) -> bool:
        """Whether it is answered yes or no, and so needs no gauge."""
        return self.must in ("yes", "no")


@dataclass(frozen=True)
class Requirement:
    """No part is accepted without `positions` results under any one of `names`."""

    subject: RequirementSubject
    names: tuple[str, ...]
    positions: int
    clause: str


@dataclass(frozen=True)
class Joint:
    """A further joint of the part. Its characteristics and gauges are among the part's, named `name.d`."""

    name: str
    designation: str
    part: str
    method_code: str
    title: str = ""
    teeth: int | None = None
    notes: tuple[Message, ...] = ()


@dataclass(frozen=True)
class Specification:
    """The characteristics and gauges of one part, and the evidence that its acceptance needs."""

    designation: str
    part: str
    method: Method
    characteristics: tuple[Characteristic, ...]
    gauges: tuple[LimitGauge, ...]
    requirements: tuple[Requirement, ...]
    teeth: int | None = None
    guard_band: Decimal | None = None  # r in w = r·U; none for simple acceptance
    mating_names: tuple[str, ...] = ()  # characteristics that only the mating part has
    notes: tuple[Message, ...] = ()
    method_label: str = ""  # a code of the catalogue, where the method is not one of GOST 6033-80
    ambiguous_names: tuple[str, ...] = ()  # lower-case words that could mean two things on this part
    joints: tuple[Joint, ...] = ()
    geometry: tuple[tuple[str, Decimal], ...] = ()  # figures for the card; the text of each is `spline.NAME`
    doubts: tuple[
        Message, ...
    ] = ()  # what its file or its past says against the part; with any, it is at best incomplete
    title: str = ""  # the plan's own words for the first joint

    @property
    def stated_failures(self) -> list[Message]:
        """The part's file states these failures, and its readings do not prove them."""
        return [doubt for doubt in self.doubts if doubt.code.startswith("file.failed_")]

    @property
    def method_code(self) -> str:
        return self.method_label or f"term.method_{self.method}"

    @property
    def all_notes(self) -> list[Message]:
        """Gather the notes of the part, its further joints and its characteristics, as the card shows them."""
        owners: list[Joint | Characteristic] = [*self.joints, *self.characteristics]
        return [*self.notes, *(note for owner in owners for note in owner.notes)]

    @cached_property
    def items(self) -> dict[str, Characteristic | LimitGauge]:
        return {gauge.name: gauge for gauge in self.gauges} | {size.name: size for size in self.characteristics}

    @cached_property
    def with_other_limits(self) -> Self:
        """This has the exact limits in place of the linear ones, or the reverse."""

        def swapped(size: Characteristic) -> Characteristic:
            if not size.flank or not size.decides:
                return size
            flank = replace(size.flank, exact_decides=not size.flank.exact_decides)
            low, high = flank.zone.element_limits
            return replace(size, flank=flank, min=low, max=high)

        return replace(self, characteristics=tuple(map(swapped, self.characteristics)))

    def guard_width(self, size: Characteristic) -> Decimal:
        """w = r·U, which is 0 under simple acceptance."""
        return Decimal((self.guard_band or 0) * (size.uncertainty or 0))

    def characteristic(self, name: str) -> Characteristic:
        return {size.name: size for size in self.characteristics}[name]


def within(value: Decimal, low: Decimal | None, high: Decimal | None) -> bool:
    """Limits are inclusive."""
    return (low is None or value >= low) and (high is None or value <= high)
