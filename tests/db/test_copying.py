import shutil
from pathlib import Path

import pytest

from splinecheck.db import queries
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.workflows.verification import verify
from tests.ledgers import THIN, findings, sql, unguard


def store(db, *parts):
    with Ledger(db) as ledger:
        return [ledger.append(each) for each in parts]


def content(db, **wanted):
    with Ledger(db) as ledger:
        assert verify(ledger).ok
        return [record for record, _ in ledger.stream(Filter(**wanted))]


@pytest.fixture(autouse=True)
def small_pages(monkeypatch):
    monkeypatch.setattr(queries, "PAGE", 2)


def test_moving_keeps_hashes_and_is_safe_to_repeat_while_both_ledgers_grow(db, cli):
    def move():
        return cli("ledger", "move", "own.db", "--db", db, "--json").json["added"]

    there = store(db, findings("0"))
    own = store("own.db", findings("1"), findings("2", gauges={"go": "R-1"}), findings("3", station="Lab"))
    assert (move(), move()) == (3, 0)
    there += own + store(db, findings("4", station="Lab"))
    there += store("own.db", findings("5", station="Lab", gauges={"go": "R-1"}))
    assert move() == 1
    assert content(db) == there
    assert [each.part.serial for each in content(db, gauge="R-1")] == ["2", "5"]


def test_a_moved_acceptance_does_not_supersede_a_later_rejection(db, cli):
    store("own.db", findings("1"))
    rejected = store(db, findings("1", THIN, minute=1))
    cli("ledger", "move", "own.db", "--db", db)
    assert content(db, standing="current") == rejected


def test_a_forked_or_altered_source_adds_nothing(db, cli):
    store("own.db", findings("1"))
    shutil.copy("own.db", "twin.db")
    store("own.db", findings("2"))
    *_, forked = store("twin.db", *(findings(serial, station="Lab") for serial in "ab"), findings("other 2"))
    cli("ledger", "move", "own.db", "--db", db)
    assert f"different records under the id {forked.id}" in cli("ledger", "move", "twin.db", "--db", db).err
    store("own.db", findings("3"))
    unguard("own.db")
    sql("own.db", "UPDATE records SET verdict = 'reject' WHERE number = 3")
    assert "fails its check" in cli("ledger", "move", "own.db", "--db", db).err
    assert "no ledger" in cli("ledger", "move", "absent.db", "--db", db).err
    assert [each.part.serial for each in content(db)] == ["1", "2"]


def test_a_backup_is_of_one_moment_though_stations_write_during_it(db, cli, monkeypatch):
    before = store(db, *(findings(serial, gauges={"go": "R-1"}) for serial in "123"))
    pages = queries.pages

    def interrupted(*arguments):
        for page in pages(*arguments):
            store(db, findings("4", gauges={"go": "R-1"}), findings("5", station="New"))
            yield page

    with monkeypatch.context() as patch:
        patch.setattr(queries, "pages", interrupted)
        run = cli("ledger", "backup", "--db", db, "-o", "copies", "--json")
    assert (run.status, len(content(db))) == (0, 7)
    assert content(run.json["ledger"]) == before


def test_a_restored_ledger_never_reuses_the_id_of_a_lost_record(db, cli):
    kept = store("old.db", findings("1"), findings("2"))
    cli("ledger backup --db old.db -o backup.db")
    lost = store("old.db", findings("3"))
    assert cli("ledger", "restore", "backup.db", "--db", db).status == 0
    new = store(db, findings("4"))
    assert new[0].id[:6] != lost[0].id[:6]
    cli("ledger", "restore", "old.db", "--db", db)
    assert content(db) == kept + new + lost


def test_a_backup_replaces_no_file_and_hides_no_damage(cli):
    store("ledger.db", *map(findings, "123"))
    assert "never replaces" in cli("ledger backup --db ledger.db -o ledger.db").err
    assert "Cannot write" in cli("ledger backup --db ledger.db -o ledger.db/copy.db").err
    assert cli("ledger backup --db absent.db -o copy.db").status == 2
    assert not Path("copy.db").exists()
    unguard("ledger.db")
    sql("ledger.db", "DELETE FROM records WHERE number = 2")
    run = cli("ledger backup --db ledger.db -o copy.db")
    assert (run.status, "-000002 was removed" in run.out) == (1, True)
