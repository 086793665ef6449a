"""`check --file` and `import` on a million rows, against pandas and sqlite3.

The file is the plain table: 250,000 parts of 20 designations in random order, each with a GO result and three roller
readings to 0.001 mm. Part sizes scatter normally about the middle of the tolerance with a deviation of a fifth of it,
and one GO gauge in a hundred stops. Each figure is the best wall time of three whole processes, start-up included, with
standard output going to a file. The baselines are a process that only runs `pandas.read_csv`, and one that also puts
the rows into a new SQLite table with one `executemany`. Peak memory is measured where the system reports it.
The part-by-part figure is one `import` of a tenth of the rows under a title, which keeps the table from being plain.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from splinecheck.workflows.routine import open_routine

SIZES = ("20x1", "35x1.5", "50x2", "80x2.5", "120x3")
FIELDS = ("9H", "7H", "8f", "9g")
READ_CSV = "import pandas, sys; table = pandas.read_csv(sys.argv[1])"
EXECUTEMANY = f"""{READ_CSV}
import sqlite3
with sqlite3.connect(sys.argv[2]) as db:
    db.execute("CREATE TABLE readings (serial, designation, characteristic, value)")
    db.executemany("INSERT INTO readings VALUES (?, ?, ?, ?)", zip(*(table[name].tolist() for name in table)))
"""


def write_table(path: Path, rows: int, places: int) -> None:
    chance = random.Random(6033)
    designations = [f"{size}x{field}" for size in SIZES for field in FIELDS]
    sizes = {each: open_routine(each).part().characteristics[0] for each in designations}
    with path.open("w", encoding="utf-8") as file:
        file.write("serial,designation,characteristic,value\n")
        for serial in range(rows // 4):
            designation = chance.choice(designations)
            size, start = sizes[designation], f"{serial:07},{designation}"
            tolerance = float(size.max - size.min)
            part = chance.gauss(float(size.min) + tolerance / 2, tolerance / 5)
            file.write(f"{start},go,{'stops' if chance.random() < 0.01 else 'enters'}\n")
            file.writelines(f"{start},{size.name},{chance.gauss(part, tolerance / 20):.{places}f}\n" for _ in range(3))


def run(folder: Path, arguments: list[str]) -> tuple[float, float]:
    """Seconds, and megabytes at the peak."""
    for name in ("ledger.db", "out"):
        (folder / name).unlink(missing_ok=True)
    environment = os.environ | {"SPLINECHECK_HOME": str(folder), "SPLINECHECK_LANG": "en"}
    # Every process gets compiled modules, as an installed program has, and buffered output.
    environment |= {
        "PYTHONPYCACHEPREFIX": str(folder / "compiled"),
        "PYTHONDONTWRITEBYTECODE": "",
        "PYTHONUNBUFFERED": "",
    }
    with (folder / "out").open("wb") as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *arguments], stdout=output, stderr=subprocess.DEVNULL, env=environment
        )
        peak = float("nan")
        if hasattr(os, "wait4"):
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            peak = usage.ru_maxrss / (1 << (20 if sys.platform == "darwin" else 10))
        expected = 0 if arguments[0] == "-c" else 1  # some parts are rejected
        if process.wait() != expected:
            raise SystemExit(f"{arguments} ended with status {process.returncode}")
        return time.perf_counter() - start, peak


def measure(folder: Path, rows: int, places: int, repeats: int) -> dict[str, tuple[float, float]]:
    table, ledger = str(folder / "parts.csv"), str(folder / "ledger.db")
    write_table(Path(table), rows, places)
    check, store = (
        ["-m", "splinecheck", "check", "--file", table],
        ["-m", "splinecheck", "import", table, "--db", ledger],
    )
    commands = {
        "read_csv": ["-c", READ_CSV, table],
        "check --file": check,
        "check --file --json": [*check, "--json"],
        "read_csv + executemany": ["-c", EXECUTEMANY, table, ledger],
        "import": store,
        "import --json": [*store, "--json"],
    }
    rounds = [{name: run(folder, arguments) for name, arguments in commands.items()} for _ in range(repeats)]
    return {name: min(each[name] for each in rounds) for name in commands}


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--places", type=int, default=3, help="decimal places of the readings")
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args(arguments or [])
    with tempfile.TemporaryDirectory() as folder:
        tenth, whole = (measure(Path(folder), rows, args.places, args.repeats) for rows in (args.rows // 10, args.rows))
        titled = Path(folder, "titled.csv")
        write_table(titled, args.rows // 10, args.places)
        titled.write_text(f"Inspection report\n{titled.read_text(encoding='utf-8')}", encoding="utf-8")
        slow = run(Path(folder), ["-m", "splinecheck", "import", str(titled), "--db", str(Path(folder, "ledger.db"))])
    print(f"import part by part, {args.rows // 10:,} rows: {slow[0]:.1f} s, {slow[1]:.0f} MB")
    print(f"{args.rows:,} rows{'':12}seconds  × baseline  × a tenth of the rows  peak MB")
    for name, (seconds, peak) in whole.items():
        baseline = whole["read_csv" if name.startswith("check") or name == "read_csv" else "read_csv + executemany"][0]
        print(f"{name:26}{seconds:7.2f}{seconds / baseline:12.2f}{seconds / tenth[name][0]:23.1f}{peak:9.0f}")


if __name__ == "__main__":
    main(sys.argv[1:])
