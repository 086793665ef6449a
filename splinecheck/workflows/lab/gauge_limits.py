"""A gauge that is described on the spot, with no register: its limits, and a verdict that is not stored."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from splinecheck.errors import SplinecheckError
from splinecheck.gauges.item import FREE_KINDS, Condition, Item
from splinecheck.gauges.specification import Rollers, gauge_specification, parts_checked, proper_designation
from splinecheck.inspection.evidence import Evidence
from splinecheck.inspection.judge import judge
from splinecheck.inspection.specification import Specification
from splinecheck.inspection.verdict import Verdict
from splinecheck.parsing.numbers import Number
from splinecheck.parsing.units import parse_length
from splinecheck.workflows.lab.gauge_fields import Fields, with_fields
from splinecheck.workflows.routine import TypedEntry, observations


@dataclass(frozen=True)
class GaugeCard:
    item: Item
    part: str  # that the gauge checks: hub, shaft, hole. Empty for rollers and instruments.
    specification: Specification


def gauge_cards(fields: Fields, condition: Condition = "new", roller: Number | None = None) -> list[GaugeCard]:
    """`fields` are those of the register. The GO and NO-GO gauges of a joint are two."""
    item = with_fields(Item("", "other", (fields.get("designation") or "").strip()), {**fields, "designation": None})
    if item.kind in (*FREE_KINDS, "roller") or not item.designation:
        served = [("", proper_designation(item))]
    else:
        served = [(part.part, part.designation) for part in parts_checked(item)]
    rollers = None if roller is None else Rollers(parse_length(roller), parse_length(roller))
    items = ((part, replace(item, designation=designation)) for part, designation in served)
    return [GaugeCard(each, part, gauge_specification(each, condition, rollers)) for part, each in items]


def check_gauge(cards: Sequence[GaugeCard], entries: Sequence[TypedEntry], confirm: bool = False) -> Verdict:
    if len(cards) > 1:
        raise SplinecheckError("register.which_part", parts="; ".join(card.item.designation for card in cards))
    specification = cards[0].specification
    return judge(specification, Evidence(observations(specification, entries, confirm)))
