import shutil
from pathlib import Path

import pytest

from splinecheck.db import queries
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.workflows.verification import verify
from tests.ledgers import THIN, findings, sql, tamper, unguard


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

    def interrupted(*arguments, **options):
        for page in pages(*arguments, **options):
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


@pytest.mark.parametrize(
    ("statement", "kept"),
    [
        ("UPDATE records SET body = replace(body, 'reject', 'accept') WHERE number = 3", "124"),
        ("DELETE FROM records WHERE number = 3", "124"),
        ("UPDATE records SET verdict = 'accept', serial = 'X' WHERE number = 3", "1234"),
        ("UPDATE records SET number = 0 WHERE number = 3", "1234"),
        ("DELETE FROM record_equipment", "1234"),
    ],
)
def test_a_salvage_copies_what_verifies_and_lists_the_rest(db, cli, statement, kept):
    own = store("own.db", findings("1", gauges={"go": "R-1"}), findings("2"), findings("3", THIN), findings("4"))
    cli("ledger backup --db own.db -o backup.db")
    tamper("own.db", statement)
    assert "--salvage" in cli("ledger", "restore", "own.db", "--db", db).err
    first, again = (cli("ledger", "restore", "own.db", "--salvage", "--db", db, "--json") for _ in range(2))
    lost = [record.id for record in own if record.part.serial not in kept]
    assert (first.status, [loss["id"] for loss in first.json["left_out"]]) == (len(lost), lost)
    assert (first.json["added"], again.json["added"]) == (len(kept), 0)
    assert content(db) == [record for record in own if record.id not in lost]
    assert [loss["id"] for loss in cli("audit", "verify", "--db", db, "--json").json["lost"]] == lost
    cli("ledger", "restore", "backup.db", "--db", db)
    assert (len(content(db)), cli("audit", "verify", "--db", db, "--json").json["lost"]) == (4, [])


def test_a_salvage_of_a_fork_lists_the_records_whose_ids_are_taken(cli):
    store("own.db", findings("1"))
    shutil.copy("own.db", "twin.db")
    store("own.db", findings("2"))
    store("twin.db", findings("a"), findings("b"), findings("c", station="Lab"))
    assert "(b) was left out" in cli("ledger move twin.db --db own.db --salvage").out
    assert [record.part.serial for record in content("own.db")] == ["1", "2", "c"]


def test_a_salvage_withdraws_a_gauge_whose_record_is_lost(cli):
    cli("gauge add K-1 plug 25H7 --calibrated 2026-01-01 --db own.db")
    cli("gauge record K-1 --calibrated 2026-02-01 --failed --db own.db")
    tamper("own.db", "UPDATE records SET body = replace(body, 'false', 'true') WHERE number = 3")
    assert cli("ledger restore own.db --salvage").status == 1
    assert cli("gauge list --json").json["state"] == "withdrawn"


def test_a_backup_has_no_name_until_it_is_complete(cli, monkeypatch):
    store("ledger.db", *map(findings, "123"))
    pages, named = queries.pages, []

    def watched(*arguments, **options):
        named.append(Path("copies/copy.db").exists())
        return pages(*arguments, **options)

    monkeypatch.setattr(queries, "pages", watched)
    assert cli("ledger backup --db ledger.db -o copies/copy.db").status == 0
    assert (set(named), [file.name for file in Path("copies").iterdir()]) == ({False}, ["copy.db"])
    tamper("ledger.db", "UPDATE records SET number = 0 WHERE number = 3")
    assert cli("ledger backup --db ledger.db -o hidden.db").status == 1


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
