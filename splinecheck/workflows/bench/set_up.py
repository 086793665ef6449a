"""What a bench is set up for, as it was typed into a form."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from splinecheck.config.settings import Settings
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.specification import Characteristic, LimitGauge
from splinecheck.parsing.numbers import parse_number
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.lab.gauge_control import GaugeRefused, Permission
from splinecheck.workflows.routine import Routine, open_routine
from splinecheck.workflows.station import RecordHeader, heading

GAUGE_FIELDS = ("go_gauge", "nogo_gauge", "nogo_complex_gauge", "rollers")


def plans_in(folder: Path) -> dict[str, Path]:
    """By name. A page chooses only among these, so it can never name another file of the computer."""
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


@dataclass(frozen=True)
class SetUp:
    """An empty text is no choice."""

    what: str  # a plan's name, or a designation
    method: str = ""
    measure: str = ""
    roller: str = ""
    teeth: str = ""
    lot: str = ""
    operator: str = ""
    go_gauge: str = ""
    nogo_gauge: str = ""
    nogo_complex_gauge: str = ""
    rollers: str = ""
    temperature: str = ""
    part_temperature: str = ""
    permission: Permission | None = None  # to use gauges that the register refuses
    allowed: frozenset[tuple[str, str]] = frozenset()  # what it covers: a cause's code, and the gauge

    def routine(self, plans: Path) -> Routine:
        plan = plans_in(plans).get(self.what)
        teeth = parse_number(self.teeth) if self.teeth else None
        if teeth is not None and teeth != int(teeth):
            raise SplinecheckError("bench.teeth", value=self.teeth)
        choices = {"method": self.method or None, "roller": self.roller or None}
        return open_routine(None if plan else self.what, plan, teeth=None if teeth is None else int(teeth), **choices)

    def inspection(self, routine: Routine) -> Inspection:
        temperatures = routine.temperatures(self.temperature or None, self.part_temperature or None)
        return Inspection(routine, temperatures=temperatures, measure=self.measure or None)

    def heading(self, inspection: Inspection, settings: Settings, serial: str, operator: str) -> RecordHeader:
        gauges = self._gauges(inspection)
        return heading(inspection, settings, serial=serial, lot=self.lot, operator=operator, gauges=gauges)

    def allowing(self, refusal: GaugeRefused, permission: Permission) -> Self:
        return replace(self, permission=permission, allowed=_causes(refusal))

    def allows(self, refusal: GaugeRefused) -> bool:
        return _causes(refusal) <= self.allowed

    def _gauges(self, inspection: Inspection) -> dict[str, str]:
        """A number for something that no step uses would be neither checked in the register nor recorded."""
        used: dict[str, str] = {}
        for step in inspection.steps():
            used.setdefault(_field_of(step.item), step.item.name)
        given = {field: number for field in GAUGE_FIELDS if (number := getattr(self, field))}
        if unused := [field for field in given if field not in used]:
            raise SplinecheckError("bench.no_such_gauge", field=f"bench.{unused[0]}")
        return {used[field]: number for field, number in given.items()}


def _field_of(item: Characteristic | LimitGauge) -> str:
    if isinstance(item, Characteristic):
        return "rollers" if item.flank and item.flank.roller else ""
    if item.must == "enters":
        return "go_gauge"
    return "nogo_complex_gauge" if item.name.endswith("nogo_complex") else "nogo_gauge"


def _causes(refusal: GaugeRefused) -> frozenset[tuple[str, str]]:
    return frozenset((cause.code, cause.params.get("id", "")) for cause in refusal.causes)
