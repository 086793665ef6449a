from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier

import pytest
import sqlalchemy as sa

from splinecheck.cli import main
from splinecheck.db.ledger import Ledger
from splinecheck.errors import SplinecheckError
from tests import ordeals
from tests.ledgers import findings


def test_inspections_killed_at_random(tmp_path):
    assert ordeals.kill_inspections(tmp_path, str(tmp_path / "ledger.db"), kills=3)["acknowledged"] >= 3


def test_imports_killed_at_random(tmp_path, db):
    assert ordeals.kill_imports(tmp_path, db, kills=2)["whole files"] >= 2


def test_the_disk_fills(tmp_path):
    assert ordeals.fill_disk(tmp_path, str(tmp_path / "ledger.db"), room=280_000)["acknowledged"] > 1


def test_a_full_disk_is_named_as_the_cause():
    with Ledger("ledger.db") as ledger:
        ledger.append(findings("0"))
        engine = ledger.database.backend.engine
        engine.dispose()
        sa.event.listen(engine, "connect", lambda connection, _: connection.execute("PRAGMA max_page_count = 1"))
        with pytest.raises(SplinecheckError, match="is full, so nothing was stored"), ledger.database.writing():
            list(map(ledger.append, map(findings, map(str, range(1, 99)))))
    assert ordeals.check("ledger.db", []) == {"0"}


def test_two_processes_share_one_file(tmp_path):
    assert ordeals.share(tmp_path, str(tmp_path / "ledger.db"), parts=15)["acknowledged"] >= 30


def test_stations_write_while_their_server_crashes(tmp_path, server):
    assert ordeals.restart_server(tmp_path, server, count=3, restarts=1)["by way of an outbox"] >= 3


def test_two_stations_that_import_one_file_at_once_store_it_once(db, monkeypatch):
    Path("parts.csv").write_text("serial,designation,characteristic,value\n1,120x3x8f,go,stops\n")
    both_judged, appending = Barrier(2, timeout=60), Ledger.appending

    def together(ledger, station):
        both_judged.wait()
        return appending(ledger, station)

    monkeypatch.setattr(Ledger, "appending", together)
    with ThreadPoolExecutor(2) as pool:
        statuses = list(pool.map(main, [["import", "parts.csv", "--db", db, "--json"]] * 2))
    assert 2 not in statuses
    assert ordeals.check(db, []) == {"1"}
