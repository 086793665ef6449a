"""Real station processes, killed, starved of disk or cut off from their server.

tests/db/test_ordeals.py runs a short form of each, and benchmarks/durability.py the full one. Each ends by checking
that whatever was acknowledged is in the ledger exactly once, and that the ledger verifies.
"""

import itertools
import json
import os
import random
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

from splinecheck.cli import main
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.workflows.backups import BackupRequest, backup
from splinecheck.workflows.verification import verify
from tests.workspaces import workspace_of

ROOT = Path(__file__).resolve().parent.parent


class Station:
    """A process that runs one command after another, and prints what `--json` prints."""

    def __init__(self, folder, db, *job):
        environment = os.environ | {"SPLINECHECK_HOME": str(folder), "SPLINECHECK_DB": db, "SPLINECHECK_LANG": "en"}
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "station.toml").write_text(f'station = "{folder.name}"\n')
        self._output, self.stop_file = folder / f"{job[1]}.out", folder / "stop"
        with self._output.open("wb") as output:
            command = [sys.executable, "-u", "-m", "tests.ordeals", *map(str, job)]
            self.process = subprocess.Popen(command, cwd=ROOT, env=environment, stdout=output, stderr=output)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def lines(self):
        return self._output.read_text(encoding="utf-8", errors="replace").split("\n")[:-1]

    def acknowledged(self):
        return [json.loads(line) for line in self.lines() if line.startswith("{")]

    def wait_for(self, condition):
        deadline = time.monotonic() + 300
        while not condition(self):
            assert self.process.poll() is None or condition(self), self.lines()[-20:]
            assert time.monotonic() < deadline, self.lines()[-20:]
            time.sleep(0.02)

    def finish(self):
        self.stop_file.touch()
        assert self.process.wait(300) == 0, self.lines()[-20:]
        self.stop_file.unlink()


def check(db, acknowledged):
    """Returns the serial numbers in the ledger."""
    with Ledger(db) as ledger:
        found = verify(ledger)
        stored = list(ledger.find(Filter()))
    assert (found.problems, found.changed) == ((), ())
    assert [serial for serial, count in Counter(each.serial for each in stored).items() if count > 1] == []
    by_serial = {each.serial: each for each in stored}
    for line in acknowledged:
        assert line["serial"] in by_serial, f"lost: {line}"
        assert line["id"] in ("", by_serial[line["serial"]].id), f"has another id: {line}"
    return set(by_serial)


def kill_inspections(folder, db, kills):
    chance, acknowledged = random.Random(1), []
    for run in range(kills):
        with Station(folder / "bench", db, "inspect", f"K{run}") as station:
            station.wait_for(Station.acknowledged)
            time.sleep(chance.uniform(0, 0.1))
        acknowledged += station.acknowledged()
    stored = check(db, acknowledged)
    assert len(stored) <= len(acknowledged) + kills
    return {"acknowledged": len(acknowledged), "stored, killed before saying so": len(stored) - len(acknowledged)}


def kill_imports(folder, db, kills, parts=300):
    """Each process starts again with the file that the last one may have been killed in."""
    chance, acknowledged, first = random.Random(2), [], 0
    for run in range(kills):
        with Station(folder / "cmm", db, "import", run, first, parts) as station:
            station.wait_for(Station.acknowledged)
            time.sleep(chance.uniform(0, parts / 1500))
        acknowledged += [line for line in station.acknowledged() if "id" in line]
        first = max(int(line.split()[1]) for line in station.lines() if line.startswith("file "))
    files = Counter(serial.partition("/")[0] for serial in check(db, acknowledged))
    assert set(files.values()) == {parts}
    return {"acknowledged": len(acknowledged), "whole files": len(files)}


def fill_disk(folder, db, room):
    """No file of the station may grow past `room` bytes, until it has been refused three times."""
    with Station(folder / "bench", db, "fill", room) as station:
        assert station.process.wait(300) == 0, station.lines()[-20:]
    acknowledged, refusals = station.acknowledged(), [line for line in station.lines() if "nothing was stored" in line]
    assert len(refusals) == 3
    assert station.lines()[-1].startswith("{")
    assert len(check(db, acknowledged)) == len(acknowledged)
    return {"acknowledged": len(acknowledged), "refused": len(refusals)}


def share(folder, db, parts):
    """Two processes of one station compete for the head of one chain, while a third backs the ledger up."""
    with Station(folder / "bench", db, "inspect", "A") as one, Station(folder / "bench", db, "inspect", "B") as other:
        for station in (one, other):
            station.wait_for(lambda each: len(each.lines()) >= parts)
        before = one.acknowledged() + other.acknowledged()
        with Ledger(db) as ledger:
            backup(workspace_of(ledger), BackupRequest(output=str(folder / "backup.db")))
        one.stop_file.touch()
        assert (one.process.wait(300), other.process.wait(300)) == (0, 0)
    check(str(folder / "backup.db"), before)
    acknowledged = one.acknowledged() + other.acknowledged()
    assert len(check(db, acknowledged)) == len(acknowledged)
    return {"acknowledged": len(acknowledged)}


def restart_server(folder, server, count, restarts):
    """The server crashes and is shut down in turn. Each time, every station stores a part without it and with it."""
    db = server.new_database()
    stations = [Station(folder / f"bench-{n}", db, "inspect", f"P{n}") for n in range(count)]

    def wait_until_waiting(state):
        for station in stations:
            station.wait_for(lambda each: [line["waiting"] for line in each.acknowledged()[-1:]] == [state])

    try:
        for mode in itertools.islice(itertools.cycle(("immediate", "fast")), restarts):
            wait_until_waiting(False)
            server.stop(mode)
            wait_until_waiting(True)
            server.start()
        wait_until_waiting(False)
        for station in stations:
            station.finish()
    finally:
        for station in stations:
            station.__exit__()
    acknowledged = [line for station in stations for line in station.acknowledged()]
    assert len(check(db, acknowledged)) == len(acknowledged)
    return {"acknowledged": len(acknowledged), "by way of an outbox": sum(line["waiting"] for line in acknowledged)}


def _inspect(serial):
    return main(["inspect", "120x3x8f", "--serial", serial, "go=enters", *["Ma=125.990"] * 3, "--json"])


def _inspecting(home, prefix):
    for number in itertools.count():
        if (home / "stop").exists():
            return
        assert _inspect(f"{prefix}-{number}") == 0


def _importing(home, _run, first, parts):
    for number in itertools.count(int(first)):
        print("file", number)
        values = [("go", "enters"), *[("Ma", "125.990")] * 3]
        rows = (f"F{number}/{part},120x3x8f,{name},{value}" for part in range(int(parts)) for name, value in values)
        (home / "parts.csv").write_text("\n".join(["serial,designation,characteristic,value", *rows]))
        assert main(["import", str(home / "parts.csv"), "--json"]) == 0


def _filling(_home, room):
    import contextlib
    import io
    import resource

    limits, said, refused = resource.getrlimit(resource.RLIMIT_FSIZE), io.StringIO(), 0
    resource.setrlimit(resource.RLIMIT_FSIZE, (int(room), limits[1]))
    with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):  # our own output is a file too
        for number in itertools.count():
            refused += _inspect(f"D{number}") == 2
            if refused == 3:
                break
    resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    print(said.getvalue(), end="")
    assert _inspect("after") == 0


if __name__ == "__main__":
    jobs = {"inspect": _inspecting, "import": _importing, "fill": _filling}
    jobs[sys.argv[1]](Path(os.environ["SPLINECHECK_HOME"]), *sys.argv[2:])
