"""A place of work: its ledger, its instrument and its operator."""

import getpass
import platform
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta

from splinecheck.config.settings import Settings
from splinecheck.db.ledger import Ledger
from splinecheck.drivers.connection import INSTRUMENT_UNITS, Connection, Unit
from splinecheck.drivers.instrument import Instrument
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.entry import resolve_name
from splinecheck.inspection.record import Circumstances, Findings, Part, Record
from splinecheck.version import __version__
from splinecheck.workflows.inspection import Inspection

_LONGEST_TEXT = 200


@dataclass(frozen=True)
class Heading:
    """What a record says besides its evidence. It is checked before any measuring, so that no work is wasted."""

    part: Part
    circumstances: Circumstances


def heading(
    inspection: Inspection,
    settings: Settings,
    *,
    serial: str,
    lot: str | None = None,
    operator: str | None = None,
    gauges: Mapping[str, str] | None = None,
) -> Heading:
    plan, specification = inspection.job.plan, inspection.specification
    named = [*plan.gauges.items(), *(gauges or {}).items()]
    part = Part(
        plain_text(serial, "term.serial", required=True),
        plain_text(plan.part_number, "term.part_number"),
        plain_text(plan.revision, "term.revision"),
        plain_text(plan.part_name, "term.part"),
        plain_text(lot or "", "term.lot"),
    )
    circumstances = Circumstances(
        plain_text(operator or settings.operator or _login(), "term.operator", required=True),
        plain_text(settings.station or platform.node(), "term.station", required=True),
        plain_text(settings.organisation, "term.organisation"),
        inspection.job.plan_file,
        {resolve_name(specification, name): plain_text(id, "term.gauge", required=True) for name, id in named},
    )
    return Heading(part, circumstances)


def connection(settings: Settings, port: str | None, protocol: str | None, unit: Unit | None) -> Connection | None:
    """The instrument of the settings, or the one named. Another port is another instrument, and inherits nothing."""
    known = settings.instrument if settings.instrument and port in (None, settings.instrument.port) else None
    if unit not in (None, *INSTRUMENT_UNITS):
        raise SplinecheckError("config.choice", value=unit, choices=", ".join(INSTRUMENT_UNITS))
    if known:
        return replace(known, protocol=protocol or known.protocol, unit=unit or known.unit)
    if port and protocol:
        return Connection(port, protocol, unit)
    if port or protocol or unit:
        raise SplinecheckError("instrument.incomplete")
    return None


@dataclass(frozen=True)
class Station:
    ledger: Ledger
    instrument: Instrument | None

    def store(self, inspection: Inspection, heading: Heading) -> Record:
        """A record names only the gauges and the instrument that took part in it."""
        observations = inspection.evidence.observations
        used = {each.name for each in observations}
        link = self.instrument.connection if self.instrument else None
        circumstances = replace(
            heading.circumstances,
            gauges={name: id for name, id in heading.circumstances.gauges.items() if name in used},
            instruments={link.identity: str(link)} if link and any(each.instrument for each in observations) else {},
        )
        now = datetime.now(UTC)
        offset = (now.astimezone().utcoffset() or timedelta()) // timedelta(minutes=1)
        judged = inspection.specification, inspection.evidence, inspection.verdict
        return self.ledger.append(Findings(heading.part, *judged, circumstances, now, offset, __version__))


@contextmanager
def open_station(ledger_location: str, link: Connection | None) -> Iterator[Station]:
    """The port is opened first, so that a missing one leaves no empty ledger behind."""
    with ExitStack() as stack:
        instrument = stack.enter_context(closing(Instrument(link))) if link else None
        ledger = stack.enter_context(Ledger(ledger_location))
        ledger.database.prepare()
        yield Station(ledger, instrument)


def plain_text(text: str, what: str, *, required: bool = False) -> str:
    """One line of printable text. `what` is its name in the catalogue."""
    text = unicodedata.normalize("NFC", text).strip()
    if required and not text:
        raise SplinecheckError("input.empty_text", what=what)
    if len(text) > _LONGEST_TEXT or any(unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp") for letter in text):
        raise SplinecheckError("input.bad_text", what=what, longest=_LONGEST_TEXT)
    return text


def _login() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return ""
