"""The whole job on a simulated micrometer, in a folder of its own."""

import itertools
import os
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from splinecheck.config.settings import Settings
from splinecheck.config.wiring import Wiring
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.drivers.simulator import SimulatedGauge
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.record import Record
from splinecheck.texts import Language, say
from splinecheck.workflows.certificates import write_certificates
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.job import open_job
from splinecheck.workflows.station import Station, heading, open_station

_FOLDER = "splinecheck-demo"
LEDGER = "demo.db"


@dataclass(frozen=True)
class _Part:
    designation: str
    go: str
    readings: str  # what the simulated micrometer shows, poll by poll
    uncertainty: str | None = None


# The joint of GOST 6033-80, appendix 4.
_PARTS = (
    _Part("120x3x8f", "enters", "125.990 125.985 125.992"),
    _Part("120x3x9H", "enters", "109.205 109.221 109.214"),
    _Part("120x3x8f", "enters", "125.968 125.949 125.961"),  # one thin tooth
    _Part("120x3x9H", "stops", "109.098 109.104 109.101"),  # spaces too narrow
    _Part("120x3x9H", "enters", "109.251 109.274 109.262"),  # one wide space
    _Part("120x3x8f", "enters", "125.990 125.987 0.002"),  # the micrometer was zeroed
    _Part("120x3x8f", "enters", "125.971 125.959 125.966", uncertainty="0.004"),  # too near the limit to tell
)


def run_demo(out: str | os.PathLike[str] | None, languages: Sequence[Language]) -> list[tuple[Record, Path]]:
    """Neither the user's settings nor their ledger is read."""
    folder = _unused_folder() if out is None else Path(out)
    lang = languages[0]
    settings = Settings(say(lang, "demo.organisation"), station="DEMO", operator=say(lang, "demo.operator"))
    with SimulatedGauge("mitutoyo") as gauge:
        wiring = Wiring((gauge.connection(id="DEMO-MICROMETER"),))
        with open_station(str(_demo_ledger(folder)), wiring) as station:
            ids = [_inspect(station, gauge, settings, part, number).id for number, part in enumerate(_PARTS, 1)]
            return write_certificates(station.ledger, ids, folder, languages)


def _inspect(station: Station, gauge: SimulatedGauge, settings: Settings, part: _Part, number: int) -> Record:
    inspection = Inspection(open_job(part.designation, uncertainty=part.uncertainty), [("go", part.go)])
    gauges = {"go": f"DEMO-GO-{inspection.specification.part.upper()}"}
    head = heading(inspection, settings, serial=f"DEMO-{number:03d}", gauges=gauges)
    gauge.load(*map(Decimal, part.readings.split()))
    station.instruments.collect(inspection)
    return station.store(inspection, head)


def _unused_folder() -> Path:
    names = itertools.chain([_FOLDER], (f"{_FOLDER}-{number}" for number in itertools.count(2)))
    return next(path for path in map(Path, names) if not path.exists())


def _demo_ledger(folder: Path) -> Path:
    """A second demo may share a folder with the first, but simulated records never join real ones."""
    path = folder / LEDGER
    with Ledger(str(path)) as ledger:
        if any(summary.station != "DEMO" for summary in ledger.find(Filter())):
            raise SplinecheckError("demo.real_ledger", ledger=path)
    return path
