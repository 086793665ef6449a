"""Storing, finding, certifying and verifying, each as a ratio within this run.

Store: an open station judges a shaft (a GO gauge and three readings) and commits it, against a bare sqlite3 commit
of the same rows into tables with the same keys and indexes, at SQLite's default durability. Find: a part by its
serial number, among a million readings and among ten thousand (four to a part). Certificate: from the ledger to the
PDF's bytes, against a one-page reportlab table of 30 rows and 7 columns in the same font. The two sides of each
ratio take turns, and their medians are compared. Verify: the time for each record, and the peak memory of the
process, with a million readings and with a hundred thousand.
"""

import io
import itertools
import random
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from reportlab.platypus import SimpleDocTemplate, Table

from tests.workspaces import station_at

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from splinecheck.config.settings import Settings
from splinecheck.config.wiring import Wiring
from splinecheck.db import format
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.reports import style
from splinecheck.reports.certificate import PartCertificate, render
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.routine import open_routine
from splinecheck.workflows.station import heading
from tests.ledgers import GOOD, SHAFT, findings

VERIFY = """
import resource, sys, time
from splinecheck.db.ledger import Ledger
from splinecheck.workflows.verification import verify
start = time.process_time()
found = verify(Ledger(sys.argv[1]))
assert found.ok
print((time.process_time() - start) / found.records, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        store(folder)
        small, medium, large = (filled(folder, readings // 4) for readings in (10_000, 100_000, 1_000_000))
        #
        find(small, large)
        certificate(small)
        verify(medium, large)


def compare(name: str, ours: Callable[[], object], base: Callable[[], object], turns: int, aim: int) -> None:
    times: tuple[list[float], list[float]] = ([], [])
    for _ in range(turns):
        for action, taken in zip((ours, base), times, strict=True):
            start = time.perf_counter()
            action()
            taken.append(1000 * (time.perf_counter() - start))
    one, other = map(statistics.median, times)
    print(f"{name}: {one / other:.2f}x ({one:.2f} ms against {other:.2f} ms; at most {aim}x)", flush=True)


def store(folder: Path) -> None:
    routine, settings, serials = open_routine(SHAFT), Settings(operator="Inspector A"), itertools.count()
    with (
        station_at(str(folder / "ours.db"), Wiring()) as station,
        closing(sqlite3.connect(folder / "bare.db")) as bare,
    ):

        def ours() -> None:
            inspection = Inspection(routine, [("go", "enters"), *[("Ma", GOOD)] * 3])
            station.store(inspection, heading(inspection, settings, serial=str(next(serials))))

        def base() -> None:
            number = next(serials)
            bare.execute(insert, (number, row[1], number, *row[3:6], str(number), *row[7:]))
            bare.commit()

        ours()
        with closing(sqlite3.connect(folder / "ours.db")) as made:
            row = made.execute("SELECT * FROM records").fetchone()
            for (statement,) in made.execute("SELECT sql FROM sqlite_master WHERE type <> 'trigger' AND sql NOT NULL"):
                bare.execute(statement)
        insert = f"INSERT INTO records VALUES ({','.join('?' * len(row))})"
        compare("judge and store one part", ours, base, 500, 3)


def filled(folder: Path, parts: int) -> str:
    location = str(folder / f"{parts}.db")
    with Ledger(location) as ledger, ledger.appending("Bench 1") as chain:
        model = findings("@", gauges={"go": "R-1"})
        draft = format.inspection_draft(model, chain.keep(model.specification))
        serials = map(str, range(parts))
        chain.extend(draft._replace(content=draft.content.replace("@", each), serial=each) for each in serials)
    return location


def find(small: str, large: str) -> None:
    def look(ledger: Ledger, parts: int) -> None:
        (_,) = ledger.find(Filter(serial=str(chance.randrange(parts))))

    chance = random.Random(1)
    with Ledger(small) as few, Ledger(large) as many:
        compare("find by serial number", lambda: look(many, 250_000), lambda: look(few, 2_500), 500, 2)


def certificate(location: str) -> None:
    def ours() -> None:
        record = ledger.get("1")
        render([PartCertificate(record, ledger.standing(record))], ["ru"])

    def base() -> None:
        rows = [[f"Размер {row}.{column}" for column in range(7)] for row in range(30)]
        rules = [("FONT", (0, 0), (-1, -1), style.REGULAR, 8), ("GRID", (0, 0), (-1, -1), 0.5, "black")]
        SimpleDocTemplate(io.BytesIO()).build([Table(rows, style=rules)])

    with Ledger(location) as ledger:
        compare("certificate", ours, base, 40, 4)


def verify(medium: str, large: str) -> None:
    (each, memory), (each_large, memory_large) = (
        map(float, subprocess.check_output([sys.executable, "-c", VERIFY, location]).split())
        for location in (medium, large)
    )
    print(f"verify ten times the records: {10 * each_large / each:.1f}x the time ({1e6 * each_large:.0f} us a record),")
    print(f"  {memory_large / memory:.2f}x the memory ({memory_large:.0f} MB against {memory:.0f} MB)")


if __name__ == "__main__":
    main()
