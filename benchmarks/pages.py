"""How long the main pages take on a ledger of a million readings, and on one of ten thousand.

Each ledger is the import of the table of files.py, and then of a lot of 200 shafts. A station serves each in its own
process. A figure is the time from the request to the answer's last byte over loopback, without a browser: the first
request, and the median of the next nine. The two stations take turns. Needs the test extras.
"""

import argparse
import os
import statistics
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from benchmarks._released import CHECKOUT, run
from benchmarks.files import write_table
from tests.stations import Program

FEW, LOT, TURNS = 10_000, 200, 10
PAGES = (
    *("", "questions", "bench", "plans", "lots", "lots/view?name=L-1", "lab", "settings"),
    *("records", "records?lot=L-1", "records?verdict=reject", "records?operator=nobody", "search?q=0000012"),
    *("records/000012", "records/000012/certificate.pdf", "paper?paper=000012", "reports?lot=L-1"),
)
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def station_with(home: Path, readings: int) -> Program:
    home.mkdir()
    write_table(home / "parts.csv", readings, places=3)
    rows = (f"S{serial},enters,125.990,125.98{serial % 10},125.992\n" for serial in range(LOT))
    (home / "lot.csv").write_text("serial,go,Ma 1,Ma 2,Ma 3\n" + "".join(rows), encoding="utf-8")
    run(CHECKOUT, home, ["import", "parts.csv"], statuses=(1,))  # some parts are rejected
    run(CHECKOUT, home, ["import", "lot.csv", "--designation", "120x3x8f", "--lot", "L-1"])
    return Program("station", "--db", str(home / "ledger.db"))


def milliseconds(url: str) -> float:
    start = time.perf_counter()
    with _DIRECT.open(url, timeout=600) as answer:
        answer.read()
    return 1000 * (time.perf_counter() - start)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--readings", type=int, default=1_000_000)
    many = parser.parse_args().readings
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"SPLINECHECK_HOME": folder, "SPLINECHECK_LANG": "en"}
        small, large = station_with(Path(folder, "small"), FEW), station_with(Path(folder, "large"), many)
        with small, large:
            print(f"{'milliseconds':34}{f'{many:,}: first':>18}{'median':>8}{f'{FEW:,}: median':>16}")
            for page in PAGES:
                turns = [[milliseconds(f"{one.url}/{page}") for one in (large, small)] for _ in range(TURNS)]
                on_large, on_small = map(statistics.median, zip(*turns[1:], strict=True))
                print(f"/{page:33}{turns[0][0]:18.0f}{on_large:8.0f}{on_small:16.0f}", flush=True)


if __name__ == "__main__":
    main()
