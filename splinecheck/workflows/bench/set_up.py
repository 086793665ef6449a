"""What a bench is set up for, as it was typed into a form."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

from splinecheck.config.settings import Settings
from splinecheck.errors import SplinecheckError, blame
from splinecheck.gauges.item import Item
from splinecheck.inspection.specification import Characteristic, LimitGauge
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.lab.gauge_control import GaugeRefused, Permission
from splinecheck.workflows.plans.catalogue import in_force, is_plan
from splinecheck.workflows.plans.lots import routine_in_lot
from splinecheck.workflows.routine import Choices, Routine
from splinecheck.workflows.station import RecordHeader, heading
from splinecheck.workflows.workspace import Workspace

GAUGE_FIELDS = ("go_gauge", "nogo_gauge", "nogo_complex_gauge", "rollers")
_FIELD_OF_KIND = dict.fromkeys(("plug", "ring", "snap", "go_element"), "go_gauge") | {"nogo": "nogo_gauge"}
_FIELD_OF_KIND |= {"nogo_complex": "nogo_complex_gauge", "roller": "rollers", "instrument": "read_from"}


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
    read_from: str = ""
    temperature: str = ""
    part_temperature: str = ""
    permission: Permission | None = None  # to use gauges that the register refuses
    allowed: frozenset[tuple[str, str]] = frozenset()  # what it covers: a cause's code, and the gauge
    choices: dict[str, str] = field(default_factory=dict)  # the inputs of `Choices` that have no field here

    @classmethod
    def typed(cls, form: Mapping[str, str]) -> Self:
        """Take a form's fields. A plan's button gives `plan`."""
        texts: dict[str, Any] = {one.name: form.get(one.name, "") for one in fields(cls) if one.type is str}
        texts["what"] = form.get("plan") or texts["what"]
        others = [one.name for one in Choices.inputs() if one.name not in (*texts, "plan")]
        return cls(**texts, choices={name: form[name] for name in others if form.get(name)})

    def for_lot(self, what: str, lot: str) -> "SetUp":
        """Another product starts afresh, since this one's method and gauges must not pass to it unseen."""
        if what == self.what:
            return replace(self, lot=lot)
        return SetUp(what, lot=lot, operator=self.operator, temperature=self.temperature)

    @property
    def chosen(self) -> dict[str, str]:
        """The inputs of `Choices` that were filled in."""
        typed = {"method": self.method, "roller": self.roller, "teeth": self.teeth, **self.choices}
        return {name: text for name, text in typed.items() if text}

    def routine(self, workspace: Workspace) -> Routine:
        """Return what to judge by. Of a plan, that is the revision that the lot keeps."""
        choices = Choices.read(self.chosen)
        if not (self.what and is_plan(workspace, self.what)):
            return choices.routine_of(self.what or None, None)
        with blame("what"):
            return routine_in_lot(workspace, choices, in_force(workspace, self.what), self.lot)

    def inspection(self, routine: Routine) -> Inspection:
        temperatures = routine.temperatures(self.temperature or None, self.part_temperature or None)
        return Inspection(routine, temperatures=temperatures, measure=self.measure or None)

    def heading(self, inspection: Inspection, settings: Settings, serial: str, operator: str) -> RecordHeader:
        gauges = self._gauges(inspection)
        named = {"serial": serial, "lot": self.lot, "operator": operator, "read_from": self.read_from}
        return heading(inspection, settings, gauges=gauges, **named)  # type: ignore[arg-type]

    def naming(self, item: Item) -> "SetUp":
        """Return the set-up with the gauge whose label was scanned, in the field for its kind."""
        if item.kind not in _FIELD_OF_KIND:
            raise SplinecheckError("bench.label_unused", id=item.id)
        return replace(self, **{_FIELD_OF_KIND[item.kind]: item.id})  # type: ignore[arg-type]

    def allowing(self, refusal: GaugeRefused, permission: Permission) -> Self:
        return replace(self, permission=permission, allowed=_causes(refusal))

    def allows(self, refusal: GaugeRefused) -> bool:
        return _causes(refusal) <= self.allowed

    def _gauges(self, inspection: Inspection) -> dict[str, str]:
        """A number for something that no step uses would be neither checked in the register nor recorded."""
        used: dict[str, str] = {}
        for step in inspection.steps():
            used.setdefault(_field_of(step.item), step.item.name)
        given = {name: getattr(self, name) for name in GAUGE_FIELDS if getattr(self, name)}
        if unused := [name for name in given if name not in used]:
            raise SplinecheckError("bench.no_such_gauge", field=f"bench.{unused[0]}")
        return {used[name]: number for name, number in given.items()}


def _field_of(item: Characteristic | LimitGauge) -> str:
    if isinstance(item, Characteristic):
        return "rollers" if item.flank and item.flank.roller else ""
    if item.title:  # a plan's own check, whose gauge the plan names
        return ""
    if item.must == "enters":
        return "go_gauge"
    return "nogo_complex_gauge" if item.name.endswith("nogo_complex") else "nogo_gauge"


def _causes(refusal: GaugeRefused) -> frozenset[tuple[str, str]]:
    return frozenset((cause.code, cause.params.get("id", "")) for cause in refusal.causes)
