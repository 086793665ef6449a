import hashlib
import json
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from splinecheck.db import audit, queries
from splinecheck.db.events import Event
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.db.schema import records
from splinecheck.errors import SplinecheckError
from splinecheck.workflows.verification import verify
from tests.ledgers import NOON, THIN, findings, sql, tamper, unguard


def fill(db):
    """Five records of one station, of which the third is a reject, then one of another."""
    with Ledger(db) as ledger, ledger.database.writing():
        stored = [ledger.append(findings(f"S{n}", gauges={"go": "R-1"})) for n in (1, 2)]
        stored += [ledger.append(each) for each in (findings("S3", THIN), findings("S4"), findings("S5"))]
        stored.append(ledger.append(findings("S6", station="Lab")))
    return stored


@pytest.fixture
def stored(db, monkeypatch):
    monkeypatch.setattr(queries, "PAGE", 2)
    return fill(db)


def problems(db, **asked):
    with Ledger(db) as ledger:
        found = verify(ledger, **asked)
    return [(each.code.removeprefix("verify."), each.params.get("id", "")[-1:]) for each in found.problems]


def rewrite(db, number, old, new):
    """As a forger would, with the hash to match."""
    ((body,),) = sql(db, f"SELECT body FROM records WHERE number = {number}")
    assert old in body
    body = body.replace(old, new)
    hash = hashlib.sha256(body.encode()).hexdigest()
    tamper(db, f"UPDATE records SET body = :body, hash = :hash WHERE number = {number}", body=body, hash=hash)
    return hash


def test_an_intact_ledger(db, stored, cli):
    run = cli("audit", "verify", "--db", db, "--json")
    assert (run.status, run.json["ok"], run.json["records"]) == (0, True, 6)
    assert [each["head"] for each in run.json["heads"]] == [f"{each.id}:{each.hash}" for each in stored[-2:]]


def test_no_certificate_rests_on_a_concession_that_was_altered(db, stored, cli):
    cli("concede", stored[2].id, "--by", "Chief", "--reason", "a spare", "--document", "17/26", "--db", db)
    assert cli("certificate", stored[2].id, "-o", "before.pdf", "--db", db).status == 0
    tamper(db, "UPDATE records SET body = replace(body, '17/26', '18/26') WHERE kind = 'concession'")
    assert cli("certificate", stored[2].id, "-o", "after.pdf", "--db", db).status == 2
    assert not Path("after.pdf").exists()


COPY = (
    "INSERT INTO records SELECT 7, {}, kind, time, as_of, serial, designation, part_number, lot, operator, verdict, "
    "supersedes, hash, body, serial_key, lot_key FROM records WHERE number = 4"
)
SWAP = (
    "UPDATE records SET {0} = 99 WHERE serial = 'S3'; UPDATE records SET {0} = 3 WHERE serial = 'S4';"
    "UPDATE records SET {0} = 4 WHERE serial = 'S3'"
)
TAMPERING = {
    "UPDATE records SET body = replace(body, '125.900', '125.990') WHERE number = 3": [("changed", "3")],
    "UPDATE records SET hash = 'x' WHERE number = 3": [("changed", "3")],
    "UPDATE records SET verdict = 'accept' WHERE number = 3": [("index", "3")],
    "UPDATE records SET kind = 'other' WHERE number = 3": [("index", "3")],
    "UPDATE records SET as_of = '2000' WHERE number = 3": [("index", "3")],
    "UPDATE records SET number = 0 WHERE number = 3": [("index", "3")],
    "UPDATE records SET number = -1 WHERE number = 6": [("index", "1")],
    "UPDATE chains SET station = 'X' WHERE station = 'Lab'": [("index", "1")],
    "DELETE FROM record_equipment WHERE record = 2": [("index", "2")],
    "INSERT INTO record_equipment VALUES ('R-2', 3)": [("extra_equipment", "")],
    "DELETE FROM records WHERE number = 3": [("removed", "3")],
    "DELETE FROM records WHERE number IN (3, 4)": [("removed_run", "3")],
    "DELETE FROM record_equipment WHERE record = 1; DELETE FROM records WHERE number = 1": [("removed", "1")],
    "DELETE FROM records WHERE number = 5": [("gap", "")],
    "DELETE FROM records WHERE number = 6": [("emptied", "")],
    COPY.format("chain, 6"): [("misplaced", "6")],
    COPY.format("'ZZZZZZ', 1"): [("inserted", "1"), ("misplaced", "1")],
    SWAP.format("number"): [("reordered", "4")],
    SWAP.format("sequence"): [("misplaced", "3"), ("reordered", "4"), ("misplaced", "4"), ("link", "4")],
}


@pytest.mark.parametrize("statements", TAMPERING)
def test_tampering_is_found_and_named(db, stored, statements):
    for statement in statements.split(";"):
        tamper(db, statement)
    assert problems(db) == TAMPERING[statements]


def test_changed_limits_are_found_and_certify_nothing(db, stored, cli):
    tamper(db, "UPDATE specifications SET body = replace(body, '125.957', '125.857')")
    run = cli("audit", "verify", "--db", db)
    assert run.status == 1
    assert all(f"The limits that record {each.id}" in run.out for each in stored)
    assert "altered" in cli("certificate", stored[0].id, "--db", db).err


def test_a_changed_record_is_never_returned(db, stored):
    tamper(db, "UPDATE records SET body = replace(body, 'reject', 'accept')")
    with Ledger(db) as ledger:
        for read in (lambda: ledger.get(stored[2].id), lambda: list(ledger.stream(Filter()))):
            with pytest.raises(SplinecheckError, match=stored[2].id):
                read()


def test_any_change_to_any_column_is_found(tmp_path):
    db = str(tmp_path / "ledger.db")
    fill(db)
    columns = [name for _, name, *_ in sql(db, "PRAGMA table_info(records)") if name != "number"]
    intact = Path(db).read_bytes()
    values = st.text(st.characters(codec="utf-8")) | st.integers(-9, 2**40) | st.binary(max_size=4)

    @settings(max_examples=40)
    @given(st.sampled_from(columns), st.integers(1, 6), values)
    def change(column, number, value):
        Path(db).write_bytes(intact)
        before = sql(db, "SELECT * FROM records")
        tamper(db, f"UPDATE OR IGNORE records SET {column} = :value WHERE number = {number}", value=value)
        assert bool(problems(db)) == (sql(db, "SELECT * FROM records") != before)

    change()


def test_a_byte_that_the_disk_spoilt_is_traced_to_its_record():
    fill("ledger.db")
    Path("ledger.db").write_bytes(Path("ledger.db").read_bytes().replace(b"125.900", b"125.\xff00"))
    assert problems("ledger.db") == [("changed", "3")]


def test_a_record_rewritten_with_its_hash_breaks_the_next_link(db, stored):
    rewrite(db, 4, '"version":"1.0"', '"version":"1.1"')
    assert problems(db) == [("link", "4")]


def test_only_earlier_heads_find_a_rewritten_or_cut_tail(db, stored):
    heads = [f"{each.id}:{each.hash}" for each in stored[-2:]]
    assert problems(db, heads=heads) == []
    hash = rewrite(db, 4, '"version":"1.0"', '"version":"1.1"')
    rewrite(db, 5, stored[3].hash, hash)
    tamper(db, "DELETE FROM records WHERE number = 6")
    tamper(db, "DELETE FROM chains WHERE station = 'Lab'")
    assert problems(db) == []
    assert problems(db, heads=heads) == [("rewritten", "5"), ("cut", "1")]


def test_heads_are_read_back_from_what_was_saved(cli):
    fill("ledger.db")
    shown = cli("audit verify --db ledger.db --lang ru").out
    Path("saved.txt").write_text(shown, encoding="utf-16")
    Path("saved.json").write_text(cli("audit verify --db ledger.db --json").out, encoding="utf-8")
    book = openpyxl.Workbook()
    book.create_sheet().append(shown.split())
    book.save("saved.xlsx")
    with Ledger("ledger.db") as ledger:
        ledger.append(findings("S7"))
    for file in ("saved.txt", "saved.json", "saved.xlsx"):
        run = cli(f"audit verify --db ledger.db --json --heads {file}")
        assert (run.status, len(run.json["confirmed"])) == (0, 2)
    Path("other.xlsx").write_bytes(b"PK and no more")
    for flags in ("--heads other.xlsx", "--heads absent", "--head 12", f"--head {'a' * 64}", "--certificate abc"):
        assert cli(f"audit verify --db ledger.db {flags}").status == 2


def test_a_verdict_that_todays_rules_would_change_is_listed_until_it_is_voided(db, cli):
    lenient = replace(findings("S1", THIN), verdict=findings("S1").verdict)
    with Ledger(db) as ledger:
        record = ledger.append(lenient)
    run = cli("audit", "verify", "--db", db, "--json")
    assert (run.status, run.json["ok"]) == (1, True)
    assert [each["text"] for each in run.json["changed"]] == [
        f"Record {record.id} (S1): stored as accepted, and by today's rules rejected."
    ]
    cli("void", record.id, "--by", "A", "--reason", "misjudged", "--db", db)
    assert cli("audit", "verify", "--db", db).status == 0
    with Ledger(db) as ledger:
        with ledger.appending("Lab") as chain:
            event = chain.add_event(Event("of_a_later_release", lenient, NOON, "A", "G-1", equipment=("M-1",)))
        found = verify(ledger, certificates=[event.hash])
    assert (found.ok, [each.params["id"] for each in found.changed]) == (True, [event.id])


def test_a_certificate_is_confirmed_by_its_hash(db, stored, cli):
    def confirm(text):
        run = cli("audit", "verify", "--db", db, "--json", "--certificate", text)
        return run.status, json.dumps(run.json["confirmed"] + run.json["problems"], ensure_ascii=False)

    first, second = stored[:2]
    typed = f"{first.hash[:8].upper()} {first.hash[8:16]}".replace("a", "а")
    for text in (first.hash, typed, f"splinecheck:{first.id}:{first.hash}"):
        status, answer = confirm(text)
        assert (status, "serial number S1, accepted, 2026-03-02 15:00" in answer) == (0, True)
    assert confirm("0" * 64)[0] == confirm(f"{second.id}:{first.hash}")[0] == 1
    with Ledger(db) as ledger:
        later = ledger.append(findings("S1", THIN))
    cli("void", second.id, "--by", "A", "--reason", "wrong roller", "--db", db)
    for record, cause in ((first, later.id), (second, "wrong roller")):
        status, answer = confirm(record.hash)
        assert (status, cause in answer) == (1, True)


def test_a_flood_of_findings_is_counted(cli, monkeypatch):
    monkeypatch.setattr(audit, "LISTED", 2)
    fill("ledger.db")
    tamper("ledger.db", "UPDATE records SET operator = 'X'")
    assert "and 4 more" in cli("audit verify --db ledger.db").out


def test_missing_triggers_are_found_and_put_back(db, stored, cli):
    unguard(db)
    assert problems(db) == [("unguarded", "")]
    assert cli("ledger", "move", db, "--db", "other.db").status == 0
    cli("ledger", "prepare", "--db", db)
    assert problems(db) == []
    if "://" in db:
        sql(db, "ALTER TABLE records DISABLE TRIGGER records_no_change")
    else:
        sql(db, "DROP TRIGGER records_no_update")
        sql(db, "CREATE TRIGGER records_no_update BEFORE UPDATE ON records BEGIN SELECT 1; END")
    assert problems(db) == [("unguarded", "")]


@pytest.mark.parametrize(
    "index", sorted(index.name for index in records.indexes if index.dialect_options["sqlite"]["where"] is None)
)
def test_a_row_that_an_index_lacks_is_found(index):
    fill("ledger.db")
    ((definition,),) = sql("ledger.db", f"SELECT sql FROM sqlite_master WHERE name = '{index}'")
    sql("ledger.db", f"DROP INDEX {index}")
    sql("ledger.db", f"{definition} WHERE number <> 3")
    assert problems("ledger.db") == [("bad_index", "")]
    with closing(sqlite3.connect("ledger.db")) as file, file:
        file.execute("PRAGMA writable_schema = ON")
        file.execute("UPDATE sqlite_master SET sql = ? WHERE name = ?", [definition, index])
    assert problems("ledger.db") == [("unindexed", "3")]
