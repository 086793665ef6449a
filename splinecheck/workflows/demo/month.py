"""A month of simulated work, so that the demo's charts, reports and register have something to show."""

import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

from splinecheck.config.settings import Settings
from splinecheck.db.ledger import Ledger
from splinecheck.disk import write_whole
from splinecheck.inspection.record import Circumstances, Findings, Part, utc_and_offset
from splinecheck.parsing.numbers import round_to
from splinecheck.texts import Language, say
from splinecheck.version import __version__
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.lab.register import Registrar
from splinecheck.workflows.routine import Routine, TypedEntry, open_routine
from splinecheck.workflows.station import circumstances_of, heading


@dataclass(frozen=True)
class _Product:
    number: str
    designation: str
    gauge: str  # the number of its complex gauge
    kind: str  # of that gauge
    age: int  # days since the gauge was calibrated


_PRODUCTS = (
    _Product("DEMO-SHAFT", designation="120x3x8f", gauge="DEMO-GO-SHAFT", kind="ring", age=60),
    _Product("DEMO-HUB", designation="120x3x9H", gauge="DEMO-GO-HUB", kind="plug", age=350),
    _Product("DEMO-OVERDUE", designation="50x2x9g", gauge="DEMO-GO-OLD", kind="ring", age=400),
)
MICROMETER = "DEMO-MICROMETER"
_DAYS, _PARTS_A_DAY = 30, 4
_TOOL_LIFE = 41  # parts; the month ends late in a tool's life, so the bench warns of drift


def write_plans(folder: Path, lang: Language) -> None:
    for product in _PRODUCTS:
        about = f'designation = "{product.designation}"\npart_number = "{product.number}"\nrevision = "A"\n'
        plan = f'# {say(lang, "demo.plan")}\n{about}\n[gauges]\ngo = "{product.gauge}"\n'
        write_whole(folder / f"{product.number}.toml", plan.encode())


def simulate_month(ledger: Ledger, settings: Settings, plans: Path) -> None:
    now = datetime.now(UTC).astimezone()
    who = replace(circumstances_of(settings, None), simulated=True)
    registrar = Registrar(ledger, who, lambda: now - timedelta(days=_DAYS + 1))

    def register(number: str, age: int, **fields: str) -> None:
        day = f"{now - timedelta(days=age):%Y-%m-%d}"
        registrar.add(number, fields | {"interval_days": "365", "calibrated": day, "certificate": "DEMO"})

    register(MICROMETER, 100, kind="instrument", error="2um", resolution="1um", uncertainty="1um")
    for product in _PRODUCTS:
        register(product.gauge, product.age, kind=product.kind, designation=product.designation)
    routines = [open_routine(None, plans / f"{product.number}.toml") for product in _PRODUCTS[:2]]
    month = [findings for routine in routines for findings in _month(routine, settings, now)]
    with ledger.appending(who.station) as chain:
        for findings in sorted(month, key=lambda findings: findings.time):
            chain.add(findings)


def backdated(work: Inspection, part: Part, circumstances: Circumstances, time: datetime) -> Findings:
    """Return the findings of an inspection as if it had been made at `time`."""
    utc, offset = utc_and_offset(time)
    return Findings(part, work.specification, work.evidence, work.verdict, circumstances, utc, offset, __version__)


def _month(routine: Routine, settings: Settings, now: datetime) -> Iterator[Findings]:
    """The shaft's teeth thicken as its hob wears. The hub's broach is steady, but for a stray part."""
    chance, size = random.Random(routine.plan.part_number), routine.part().characteristics[0]
    assert size.flank
    low, high = size.flank.zone.element_limits
    is_shaft, width = size.kind == "external", float(high - low)

    def findings(serial: str, time: datetime, level: float) -> Findings:
        """`level` runs from 0 at the lower limit to 1 at the upper one."""
        stops = level > 1.3 if is_shaft else level < -0.3
        entries: list[TypedEntry] = [("go", "stops" if stops else "enters")]
        entries += [(size.name, low + round_to(chance.gauss(level, 0.03) * width)) for _ in range(3)]
        inspection = Inspection(routine, entries)
        head = heading(inspection, settings, serial=serial, lot=f"DEMO-W{time:%V}")
        return backdated(inspection, head.part, replace(head.circumstances, simulated=True), time)

    for index in range(_DAYS * _PARTS_A_DAY):
        day, turn = divmod(index, _PARTS_A_DAY)
        time = (now - timedelta(days=_DAYS - day)).replace(hour=8 + 2 * turn, minute=chance.randrange(60))
        level = chance.gauss(0.15 + 0.78 * (index % _TOOL_LIFE) / _TOOL_LIFE if is_shaft else 0.5, 0.05)
        stray = {13: 1.5, 44: -0.15, 70: 1.6}.get(index) if is_shaft else {29: -0.5, 83: 1.12}.get(index)
        serial = f"DEMO-{'S' if is_shaft else 'H'}{index + 1:03d}"
        first = findings(serial, time, level if stray is None else stray)
        yield first
        if first.verdict.disposition == "rework":
            yield findings(serial, time + timedelta(hours=1), 0.5)
