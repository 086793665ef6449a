"""A gauge that is described on the spot, with no register: its limits, and a verdict that is not stored."""

from dataclasses import dataclass, replace
from decimal import Decimal

from splinecheck import standards
from splinecheck.errors import SplinecheckError
from splinecheck.gauges.item import CONDITIONS, FREE_KINDS, Condition, Item, ItemKind
from splinecheck.gauges.specification import Rollers, gauge_specification, parts_checked, proper_designation
from splinecheck.inspection.evidence import Evidence
from splinecheck.inspection.judge import judge
from splinecheck.inspection.specification import Specification
from splinecheck.inspection.verdict import Verdict
from splinecheck.workflows import inputs
from splinecheck.workflows.lab.gauge_fields import DrawingFields, kind_input, with_fields
from splinecheck.workflows.routine import TypedEntry, observations
from splinecheck.workflows.workspace import Workspace


class GaugeLimitsRequest(DrawingFields):
    kind: ItemKind = kind_input(positional=True, required=True)
    designation: str | tuple[str, ...] | None = inputs.text("DESIGNATION", positional=True, many=True)
    roller: Decimal | None = inputs.length()


class GaugeCheckRequest(GaugeLimitsRequest):
    designation: str | None = inputs.text("DESIGNATION", positional=True)
    readings: tuple[TypedEntry, ...] = inputs.entries(positional=True, help="words")
    condition: Condition = inputs.choice(CONDITIONS, default="new")
    confirm: bool = inputs.switch()


@dataclass(frozen=True)
class GaugeCard:
    item: Item
    part: str  # that the gauge checks: hub, shaft, hole. Empty for rollers and instruments.
    specification: Specification

    def working_sizes(self) -> dict[str, tuple[Decimal, Decimal]]:
        """Return by name the size and the deviation for the gauge's drawing, where its standard defines them."""
        working_size = standards.recognise(self.item.designation)[0].working_size if self.part else None
        if not working_size:
            return {}
        found = {size.name: working_size(size) for size in self.specification.characteristics}
        return {name: working for name, working in found.items() if working}


def gauge_limits(workspace: Workspace, request: GaugeLimitsRequest) -> list[GaugeCard]:
    """Return the limits of a new gauge. The GO and NO-GO gauges of a joint are two."""
    return _cards(request, "new")


def check_gauge(workspace: Workspace, request: GaugeCheckRequest) -> tuple[Specification, Verdict]:
    """Judge a gauge's readings."""
    cards = _cards(request, request.condition)
    if len(cards) > 1:
        raise SplinecheckError("register.which_part", parts="; ".join(card.item.designation for card in cards))
    specification = cards[0].specification
    return specification, judge(specification, Evidence(observations(specification, request.readings, request.confirm)))


def _cards(request: GaugeLimitsRequest, condition: Condition) -> list[GaugeCard]:
    fields = request.fields(DrawingFields)
    item = with_fields(Item(id="", kind=request.kind, designation=fields.pop("designation", "").strip()), fields)
    if item.kind in (*FREE_KINDS, "roller") or not item.designation:
        served = [("", proper_designation(item))]
    else:
        served = [(part.part, part.designation) for part in parts_checked(item)]
    rollers = None if request.roller is None else Rollers(request.roller, request.roller)
    gauges = ((part, replace(item, designation=designation)) for part, designation in served)
    return [GaugeCard(gauge, part, gauge_specification(gauge, condition, rollers)) for part, gauge in gauges]
