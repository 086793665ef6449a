"""What a bench is set up for, as it was typed into a form."""

from dataclasses import dataclass, replace
from pathlib import Path

from splinecheck.config.settings import Settings
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.specification import LimitGauge, Specification
from splinecheck.lengths import parse_number
from splinecheck.workflows.guard import Permission
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.job import Job, open_job
from splinecheck.workflows.station import Heading, heading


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
    rollers: str = ""
    temperature: str = ""
    part_temperature: str = ""
    permission: Permission | None = None  # to use gauges that the register refuses

    def job(self, plans: Path) -> Job:
        plan = plans_in(plans).get(self.what)
        teeth = parse_number(self.teeth) if self.teeth else None
        if teeth is not None and teeth != int(teeth):
            raise SplinecheckError("bench.teeth", value=self.teeth)
        choices = {"method": self.method or None, "roller": self.roller or None}
        return open_job(None if plan else self.what, plan, teeth=None if teeth is None else int(teeth), **choices)

    def inspection(self, job: Job) -> Inspection:
        temperatures = job.temperatures(self.temperature or None, self.part_temperature or None)
        return Inspection(job, temperatures=temperatures, measure=self.measure or None)

    def heading(self, inspection: Inspection, settings: Settings, serial: str, operator: str) -> Heading:
        gauges = self._gauges(inspection.specification)
        head = heading(inspection, settings, serial=serial, lot=self.lot, operator=operator, gauges=gauges)
        return replace(head, permission=self.permission)

    def _gauges(self, specification: Specification) -> dict[str, str]:
        required = [specification.items[name] for need in specification.requirements for name in need.names]
        limit_gauges = [each for each in required if isinstance(each, LimitGauge)]
        candidates = {
            "go_gauge": [gauge.name for gauge in limit_gauges if gauge.must == "enters"],
            "nogo_gauge": [gauge.name for gauge in limit_gauges if gauge.must == "stops"],
            "rollers": [size.name for size in specification.characteristics if size.flank and size.flank.roller],
        }
        named = {}
        for key, names in candidates.items():
            if number := getattr(self, key):
                if not names:
                    raise SplinecheckError("bench.no_such_gauge", field=f"bench.{key}")
                named[names[0]] = number
        return named
