"""The demo's shaft: a spline, two bearing seats and a keyway in one record."""

from decimal import Decimal

from splinecheck.config.plan import Plan, PlannedJoint
from splinecheck.config.settings import Settings
from splinecheck.drivers.simulator import SimulatedGauge
from splinecheck.inspection.record import Record
from splinecheck.texts import Language, say
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.routine import planned_routine
from splinecheck.workflows.station import Station, heading

# The gauges and the caliper are read by eye, and the micrometer is polled for the rest, in the order of work.
_TYPED = (
    ("go", "enters"),
    ("keyway.go", "enters"),
    ("keyway.nogo", "stops"),
    ("keyway.t1", "7.08"),
    ("keyway.l", "70.45"),
)
_POLLED = "54.131 54.126 54.138 55.011 55.013 55.008 55.009"


def inspect_shaft(
    station: Station, micrometer: SimulatedGauge, settings: Settings, serial: str, lang: Language
) -> Record:
    seat = PlannedJoint(designation="55k6", title=say(lang, "joint.demo_seat"), require={"d": 2})
    keyway = PlannedJoint(designation="keyway 60 l70 normal shaft", require={"t1": 1, "l": 1})
    plan = Plan(
        designation="50x2x9g",
        part_number="DEMO-SHAFT-4",
        part_name=say(lang, "joint.demo_part"),
        gauges={"go": "DEMO-GO-50", "keyway.go": "DEMO-SLOT-GO", "keyway.nogo": "DEMO-SLOT-NOGO"},
        joints={"seat_a": seat, "seat_b": seat, "keyway": keyway},
    )
    inspection = Inspection(planned_routine(plan), _TYPED)
    head = heading(inspection, settings, serial=serial)
    micrometer.load(*map(Decimal, _POLLED.split()))
    station.instruments.collect(inspection)
    return station.store(inspection, head)
