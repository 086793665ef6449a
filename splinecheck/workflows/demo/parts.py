"""The demo's parts, which show every kind of verdict."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from splinecheck.config.plan import Plan, PlannedJoint
from splinecheck.config.settings import Laboratory, Settings
from splinecheck.config.wiring import Wiring
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.db.register import Register
from splinecheck.drivers.simulator import SimulatedGauge
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.record import Record
from splinecheck.texts import Language, say
from splinecheck.workflows.certificates import CertificateRequest, write_certificates
from splinecheck.workflows.demo import DemoRequest
from splinecheck.workflows.demo.gauge_life import PLUG, Chapter, tell_gauge_life
from splinecheck.workflows.demo.month import MICROMETER, simulate_month, write_plans
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.routine import open_routine, planned_routine
from splinecheck.workflows.station import Station, heading, open_station
from splinecheck.workflows.workspace import Workspace

_FOLDER = "splinecheck-demo"
_LEDGER = "demo.db"


@dataclass(frozen=True)
class _Part:
    designation: str
    go: str
    readings: str  # what the simulated micrometer shows, poll by poll
    uncertainty: Decimal | None = None


# The joint of GOST 6033-80, appendix 4.
_PARTS = (
    _Part("120x3x8f", "enters", "125.990 125.985 125.992"),
    _Part("120x3x9H", "enters", "109.205 109.221 109.214"),
    _Part("120x3x8f", "enters", "125.968 125.949 125.961"),  # one thin tooth
    _Part("120x3x9H", "stops", "109.098 109.104 109.101"),  # spaces too narrow
    _Part("120x3x9H", "enters", "109.251 109.274 109.262"),  # one wide space
    _Part("120x3x8f", "enters", "125.990 125.987 0.002"),  # the micrometer was zeroed
    _Part("120x3x8f", "enters", "125.971 125.959 125.966", uncertainty=Decimal("0.004")),  # too near the limit to tell
)


# The shaft's gauges and caliper are read by eye, and the micrometer is polled for the rest, in the order of work.
_TYPED = (
    ("go", "enters"),
    ("keyway.go", "enters"),
    ("keyway.nogo", "stops"),
    ("keyway.t1", "7.08"),
    ("keyway.l", "70.45"),
)
_POLLED = "54.131 54.126 54.138 55.011 55.013 55.008 55.009"


@dataclass(frozen=True)
class Demo:
    workspace: Workspace  # the demo's own
    parts: list[tuple[Record, Path]]
    gauge_life: list[Chapter]  # empty if an earlier demo in this folder has told it


def run_demo(request: DemoRequest, languages: Sequence[Language], *, month: bool = False) -> Demo:
    """Neither the user's settings nor their ledger is read. `month` adds plans and a history for the page."""
    folder, lang = _unused_folder() if request.out is None else Path(request.out), languages[0]
    lab = Laboratory(say(lang, "gauge_demo.address"), authorised_by=say(lang, "gauge_demo.head"))
    name, operator = say(lang, "demo.organisation"), say(lang, "demo.operator")
    settings = Settings(organisation=name, station="DEMO", operator=operator, laboratory=lab)
    workspace = Workspace(folder / _LEDGER, settings=settings, folder=folder, languages=languages)
    with workspace, SimulatedGauge("mitutoyo") as gauge:
        _check_simulated(workspace.ledger)
        wiring = Wiring((gauge.connection(id=MICROMETER),))
        with open_station(workspace, wiring) as station:
            register = Register(station.ledger)
            if month and not register.find(MICROMETER):
                if not register.find(PLUG):  # the older story first, so that the list of records reads in order
                    tell_gauge_life(workspace, folder / "gauge")
                write_plans(workspace.plans_folder, lang)
                simulate_month(station.ledger, settings, workspace.plans_folder)
            ids = [_inspect(station, gauge, settings, part, number).id for number, part in enumerate(_PARTS, 1)]
            ids.append(inspect_shaft(station, gauge, settings, f"DEMO-{len(ids) + 1:03d}", lang).id)
            life = [] if register.find(PLUG) else tell_gauge_life(workspace, folder / "gauge")
        written = write_certificates(workspace, CertificateRequest(ids=tuple(ids), output=str(folder)))
    return Demo(workspace, [(certificate.record, path) for certificate, path in written], life)


def _inspect(station: Station, gauge: SimulatedGauge, settings: Settings, part: _Part, number: int) -> Record:
    inspection = Inspection(open_routine(part.designation, uncertainty=part.uncertainty), [("go", part.go)])
    gauges = {"go": f"DEMO-GO-{inspection.specification.part.upper()}"}
    head = heading(inspection, settings, serial=f"DEMO-{number:03d}", gauges=gauges)
    gauge.load(*map(Decimal, part.readings.split()))
    station.instruments.collect(inspection)
    return station.store(inspection, head)


def inspect_shaft(
    station: Station, micrometer: SimulatedGauge, settings: Settings, serial: str, lang: Language
) -> Record:
    """Inspect a spline, two bearing seats and a keyway in one record."""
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


def _unused_folder() -> Path:
    names = itertools.chain([_FOLDER], (f"{_FOLDER}-{number}" for number in itertools.count(2)))
    return next(path for path in map(Path, names) if not path.exists())


def _check_simulated(ledger: Ledger) -> None:
    """A second demo may share a folder with the first, but simulated records never join real ones."""
    if ledger.database.exists() and any(not record.circumstances.simulated for record, _ in ledger.stream(Filter())):
        raise SplinecheckError("demo.real_ledger", ledger=ledger.database.name)
