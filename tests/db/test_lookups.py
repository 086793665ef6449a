"""`records` and `certificate`."""

from dataclasses import replace
from pathlib import Path

import pytest

from splinecheck.db.ledger import Ledger
from tests.ledgers import NOON, THIN, findings, sql, unguard
from tests.support import pdf_text


@pytest.fixture
def stored(db, monkeypatch):
    monkeypatch.setenv("SPLINECHECK_DB", db)
    parts = [findings("007", lot="Л-1"), findings("../[b]x", THIN, minute=2880), findings("007", THIN, lot="Л-1")]
    with Ledger(db) as ledger:
        return [ledger.append(each) for each in parts]


def test_records_are_found_as_people_ask(stored, cli):
    def found(*flags):
        return [int(line["id"][-1]) for line in cli("records", "--json", *flags).lines]

    day = NOON.astimezone()
    assert found() == found("--designation", "120х3х9H/8f") == [1, 2, 3]
    assert found("--serial", " 007 ") == found("--lot", "Л-1") == [1, 3]
    assert found("--since", f"{day:%d.%m.%Y}", "--until", f"{day:%Y-%m-%d}") == [1, 3]
    assert found("--verdict", "reject", "--last", "1") == [3]
    assert found("--serial", "7") == found("--serial", "' OR 1=1 --") == []
    shown = cli("records").out
    assert ("../[b]x" in shown, shown.count("superseded")) == (True, 1)
    for flags in (("--since", "31.02.2026"), ("--last", "0"), ("--serial", "a\0"), ("--lot", "\udcff")):
        assert cli("records", *flags).status == 2


def test_certificates_by_id(stored, cli):
    lines = cli("certificate 1 2 -o out --json").lines
    assert [Path(line["path"]).parent for line in lines] == [Path("out")] * 2
    assert [line["standing"] for line in lines] == ["superseded", "current"]
    superseded = pdf_text(lines[0]["path"])
    assert all(words in superseded for words in (stored[0].hash, stored[2].id, "NOT A CERTIFICATE"))
    assert cli("certificate 1 4 -o both.pdf").status == 2
    assert not Path("both.pdf").exists()


def test_a_simulated_record_is_listed_as_such(db, cli):
    with Ledger(db) as ledger:
        ledger.append(findings("1", simulated=True))
        ledger.append(findings("2", operator='"simulated":true'))
    assert [line["simulated"] for line in cli("records", "--db", db, "--json").lines] == [True, False]
    assert ["simulated" in line for line in cli("records", "--db", db).out.splitlines()[-2:]] == [True, False]


@pytest.mark.parametrize("column", ["time", "verdict"])
def test_a_list_names_a_record_whose_column_is_nonsense(stored, db, cli, column):
    unguard(db)
    sql(db, f"UPDATE records SET {column} = 'x' WHERE number = 2")
    run = cli("records")
    assert (run.status, stored[1].id in run.err) == (2, True)


def test_parts_judged_by_a_files_own_limits_are_found_by_their_designation(stored, db, cli):
    part = findings("9")
    with Ledger(db) as ledger:
        ledger.append(replace(part, specification=replace(part.specification, designation="file #0123456789")))
    assert cli("records", "--designation", "file #0123456789", "--json").json["serial"] == "9"
