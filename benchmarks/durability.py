"""The full form of the ordeals in tests/ordeals.py. It stops with an error if a record is lost, doubled or damaged.

Station processes run `inspect` or `import` in a loop and are killed at a random moment of it. The full disk is the
system's limit on the size of a process's files. The PostgreSQL server runs on loopback with fsync on, and is
alternately crashed and shut down. Needs Linux, the server's programs and the `test` extra.
"""

import sys
import tempfile
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from tests import ordeals, postgres


def main() -> None:
    on_sqlite = {
        "inspections killed 100 times": (ordeals.kill_inspections, 100),
        "imports killed 100 times": (ordeals.kill_imports, 100),
        # These outgrow SQLite's cache, so the file is half written when the process dies.
        "large imports killed 10 times": (partial(ordeals.kill_imports, parts=3000), 10),
        "the disk fills": (ordeals.fill_disk, 1_000_000),
        "two processes share one file": (ordeals.share, 500),
    }
    for name, (ordeal, size) in on_sqlite.items():
        with tempfile.TemporaryDirectory() as folder:
            report(f"SQLite, {name}", ordeal(Path(folder), str(Path(folder, "ledger.db")), size))
    with tempfile.TemporaryDirectory() as folder, postgres.Server(durable=True) as server:
        report("PostgreSQL, imports killed 10 times", ordeals.kill_imports(Path(folder), server.new_database(), 10))
        report("PostgreSQL, 20 stations, 6 restarts", ordeals.restart_server(Path(folder), server, 20, 6))


def report(name: str, counts: dict[str, int]) -> None:
    listed = "; ".join(f"{what}: {count}" for what, count in counts.items())
    print(f"{name}: none lost or doubled, and the ledger verifies ({listed})", flush=True)


if __name__ == "__main__":
    main()
