"""What no formula can check: that the tables are as released, and that the whole job runs on this computer."""

import hashlib
import tempfile
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from splinecheck import standards
from splinecheck.config.settings import Settings
from splinecheck.config.wiring import Wiring
from splinecheck.drivers.simulator import SimulatedGauge
from splinecheck.formats.workbook import sheets
from splinecheck.reports.validation import Comparison
from splinecheck.standards.tables import read_table
from splinecheck.workflows.certificates import certificate_of
from splinecheck.workflows.files.exporting import export
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.records import Selection
from splinecheck.workflows.routine import open_routine
from splinecheck.workflows.station import heading, open_station
from splinecheck.workflows.verification import verify
from splinecheck.workflows.workspace import Workspace

_PACKAGE = Path(standards.__file__).parent.parent
_SENT = ("125.990", "125.957", "126.017")


def fingerprint(table: Path) -> str:
    """Hash a table's cells alone, so that neither comments nor line endings count."""
    lines = [line for line in table.read_bytes().splitlines() if not line.startswith(b"#")]
    return hashlib.sha256(b"\n".join(lines)).hexdigest()[:16]


def tables_intact() -> Iterator[Comparison]:
    released = {row["table"]: row["fingerprint"] for row in read_table(__file__, "fingerprints.tsv")}
    found = {
        path.relative_to(_PACKAGE).as_posix() for path in _PACKAGE.rglob("*.tsv") if path.parent.name != "selftest"
    }
    for name in sorted({*released, *found}):
        yield Comparison.of(name, released.get(name, "—"), fingerprint(_PACKAGE / name) if name in found else "—")


def whole_job() -> Iterator[Comparison]:
    """Take readings from a simulated micrometer, through a port and a temporary ledger, to a PDF and a workbook."""
    inspection = Inspection(open_routine("120x3x8f"), [("go", "enters")])
    settings = Settings(station="selftest", operator="selftest")
    head = heading(inspection, settings, serial="1")
    with tempfile.TemporaryDirectory() as folder, SimulatedGauge("mitutoyo") as gauge:
        gauge.load(*map(Decimal, _SENT))
        workspace = Workspace(Path(folder) / "ledger.db", settings=settings, languages=("ru", "en"))
        with workspace, open_station(workspace, Wiring((gauge.connection(),))) as station:
            station.instruments.collect(inspection)
            record = station.ledger.get(station.store(inspection, head).id)
            findings, (_, pdf) = verify(station.ledger), certificate_of(workspace, record.id)
            workbook, _ = export(workspace, Selection(), "xlsx")
    stored = " ".join(str(observation.value) for observation in record.evidence.observations[1:])
    yield Comparison.of("Ma", " ".join(_SENT), stored)
    yield Comparison.of("verdict", "accept", record.verdict.decision)
    yield Comparison.of("audit verify", 0, findings.problem_count + findings.changed_count)
    yield Comparison.of("certificate", "%PDF", pdf[:4].decode())
    yield Comparison.of("XLSX", " ".join(_SENT), " ".join(_sizes_in(workbook)))


def _sizes_in(workbook: bytes) -> Iterator[str]:
    """Read an exported table back, as `import` would."""
    (sheet,) = sheets(workbook)
    for _, (_, _, name, value, *_) in sheet.rows:
        if name == "Ma":
            yield f"{Decimal(value):.3f}"
