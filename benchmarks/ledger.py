"""Storing, finding, certifying and auditing, each as a ratio within this run.

Store: an open station judges a shaft (a GO gauge and three readings) and commits it, against a bare sqlite3 commit
of the same rows into tables with the same keys and indexes, at SQLite's default durability. Find: a part by its
serial number, among a million readings and among ten thousand (four to a part). Certificate: from the ledger to the
PDF's bytes, against a one-page reportlab table of 30 rows and 7 columns in the same font. The two sides of each
ratio take turns, and their medians are compared.

Against 0.1.0, which is taken from git: that release imports the table of files.py, and today's code migrates a copy of
its ledger. Each command then runs once in each, as a whole process. The ratio is of processor time, which other work on
the machine disturbs least. The audits run on a million readings and on a tenth of them, the exports and the Q-DAS
reader on the tenth alone.
"""

import argparse
import io
import itertools
import random
import shutil
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from reportlab.platypus import SimpleDocTemplate, Table

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from benchmarks._ledgers import compare, filled
from benchmarks._released import CHECKOUT, first_release, run
from benchmarks.files import write_table
from splinecheck.config.settings import Settings
from splinecheck.config.wiring import Wiring
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.reports import style
from splinecheck.reports.certificate import PartCertificate, render
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.routine import open_routine
from splinecheck.workflows.station import heading
from tests.ledgers import GOOD, SHAFT
from tests.workspaces import station_at

FEW = 2_500  # parts
AUDITS = ("audit verify", "audit report -o report.pdf")
EXCHANGES = ("export -o all.csv", "export -o all.xlsx", "export -o all.dfq", "check --file ../old/all.dfq")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--readings", type=int, default=1_000_000)
    readings = parser.parse_args().readings
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        store(folder)
        small = filled(folder, FEW)
        find(small, filled(folder, readings // 4), readings // 4)
        certificate(small)
        release = first_release(folder)
        for rows, commands in ((readings // 10, AUDITS + EXCHANGES), (readings, AUDITS)):
            against_release(release, folder / str(rows), rows, commands)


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


def find(small: str, large: str, parts: int) -> None:
    def look(ledger: Ledger, parts: int) -> None:
        (_,) = ledger.find(Filter(serial=str(chance.randrange(parts))))

    chance = random.Random(1)
    with Ledger(small) as few, Ledger(large) as many:
        compare("find by serial number", lambda: look(many, parts), lambda: look(few, FEW), 500, 2)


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


def against_release(release: Path, folder: Path, rows: int, commands: tuple[str, ...]) -> None:
    old, new = folder / "old", folder / "new"
    new.mkdir(parents=True)
    write_table(folder / "parts.csv", rows, places=3)
    run(release, old, ["import", folder / "parts.csv"], statuses=(1,))  # some parts are rejected
    shutil.copy(old / "ledger.db", new)
    print(f"{rows:,} readings; migrating took {run(CHECKOUT, new, ['ledger', 'prepare']).cpu_seconds:.1f} s")
    for code, home in ((release, old), (CHECKOUT, new)):  # so that no figure includes compiling
        run(code, home, ["demo"])
    for command in commands:
        statuses = (1,) if command.startswith("check") else (0,)
        was, now = (run(code, home, command.split(), statuses) for code, home in ((release, old), (CHECKOUT, new)))
        print(
            f"  {command}: {now.cpu_seconds / was.cpu_seconds:.2f}x of 0.1.0 "
            f"({now.cpu_seconds:.1f} s against {was.cpu_seconds:.1f} s of processor time; "
            f"{now.seconds:.1f} s against {was.seconds:.1f} s by the clock; "
            f"{now.megabytes:.0f} MB against {was.megabytes:.0f} MB)",
            flush=True,
        )


if __name__ == "__main__":
    main()
