"""Does a quality report take time in proportion to the parts, in memory that doesn't grow with them?

Two SQLite ledgers are filled, the second with five times the parts of the first. Each part has three readings and a
gauge result, and one in twenty is rejected and inspected again. Each report is made in a fresh process, after a report
on one part has loaded the libraries. The figures are its CPU time and the peak of the process's memory. The time
includes verifying the ledger. A workbook has a row for each part, and is held compressed until it is written.

    python benchmarks/reporting.py [parts in the smaller ledger]
"""

import multiprocessing
import random
import resource
import sys
import tempfile
import time
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.inspection.record import Part
from splinecheck.workflows.quality.audit_report import audit_report
from tests.ledgers import NOON
from tests.production import GOOD, inspected, shaft_readings, store

GROWTH = 5


def fill(path: Path, parts: int) -> None:
    source = random.Random(1)
    kinds = [inspected("", *shaft_readings(source)) for _ in range(500)]
    failed, reworked = inspected("", *GOOD, go="stops"), inspected("", *GOOD)
    with Ledger(str(path)) as ledger:
        for start in range(0, parts, 2000):
            batch = [
                replace(kind, part=Part(str(number)), time=NOON + timedelta(minutes=number, seconds=visit))
                for number in range(start, min(start + 2000, parts))
                for visit, kind in enumerate([source.choice(kinds)] if number % 20 else [failed, reworked])
            ]
            store(ledger, batch)


def report(path: Path, parts: int, suffix: str) -> tuple[float, float]:
    """CPU seconds, and the peak in MB."""
    with Ledger(str(path)) as ledger:
        audit_report(ledger, Filter(serial="1"), check=False)
        start = time.process_time()
        found = audit_report(ledger, Filter(), [path.with_suffix(suffix)], ["en"])
        spent = time.process_time() - start
    assert found.ok
    assert found.yields.parts == parts
    return spent, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> None:
    fewer = int(sys.argv[1]) if sys.argv[1:] else 10_000
    fresh = multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1)
    with tempfile.TemporaryDirectory() as folder, fresh:
        ledgers = {parts: Path(folder, f"{parts}.db") for parts in (fewer, fewer * GROWTH)}
        for parts, path in ledgers.items():
            fresh.apply(fill, (path, parts))
        for suffix in (".pdf", ".xlsx"):
            small, large = (fresh.apply(report, (path, parts, suffix)) for parts, path in ledgers.items())
            print(f"{suffix}: {fewer} parts in {small[0]:.1f} s and {small[1]:.0f} MB", end="; ")
            print(f"{fewer * GROWTH} in {large[0]:.1f} s and {large[1]:.0f} MB")
            print(f"  time for a part: {large[0] / small[0] / GROWTH:.2f}×; peak memory: {large[1] / small[1]:.2f}×")


if __name__ == "__main__":
    main()
