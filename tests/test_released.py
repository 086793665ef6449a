"""What an earlier release stored still opens whole, and what it offered is still there."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import splinecheck
from splinecheck.config.accounts import Accounts
from splinecheck.config.settings import Settings, load_settings
from splinecheck.config.wiring import Wiring
from splinecheck.db.ledger import Ledger
from splinecheck.inspection.judge import judge
from splinecheck.workflows.bench.set_up import SetUp
from tests import json_keys
from tests.support import ROOT, pdf_text
from tests.surface import surface
from tests.workspaces import bench_at


@pytest.fixture(params=sorted((ROOT / "tests" / "released").iterdir()), ids=lambda path: path.name, autouse=True)
def release(request, home, monkeypatch):
    """A copy, in the test's own folder."""
    shutil.copytree(request.param, ".", dirs_exist_ok=True)
    monkeypatch.setenv("SPLINECHECK_DB", "ledger.db")


def then(name):
    return [json.loads(line) for line in Path(name).read_text(encoding="utf-8").splitlines()]


def test_its_ledger_verifies_and_lists_the_same_records(cli, db):
    assert cli("ledger", "move", "ledger.db", "--db", "copy.db" if db.endswith(".db") else db).status == 0
    for ledger in ("ledger.db", "copy.db" if db.endswith(".db") else db):
        (old,), new = then("verify.json"), cli("audit", "verify", "--json", "--db", ledger).json
        assert (new["ok"], new["records"], new["heads"]) == (True, old["records"], old["heads"])
        listed = cli("records", "--json", "--db", ledger).lines
        for was, now in zip(then("records.jsonl"), listed, strict=True):
            assert was.items() <= now.items()


def test_its_records_judged_again_keep_their_verdicts():
    with Ledger("ledger.db") as ledger:
        records = [ledger.get(listed["id"]) for listed in then("records.jsonl")]
    assert {record.verdict.decision for record in records} >= {"accept", "reject", "incomplete"}
    for record in records:
        again, was = judge(record.specification, record.evidence), record.verdict
        assert replace(again, notes=()) == replace(was, notes=())
        assert [(note.code, note.params) for note in again.notes] == [(note.code, note.params) for note in was.notes]


def test_its_records_print_in_both_languages(cli):
    records = then("records.jsonl")
    splinecheck.certificate([each["id"] for each in records], "all.pdf", lang="both")
    text = pdf_text("all.pdf")
    assert all(each["hash"] in text for each in records)
    assert cli("gauge certificate K-17 -o gauge.pdf --lang both").status == 0
    assert "22,7942" in pdf_text("gauge.pdf")
    assert [each["serial"] for each in cli("gauge recall K-17 --json").lines] == ["1", "2"]


def test_its_waiting_inspection_is_delivered_to_its_ledger(cli):
    cli("ledger deliver --from outbox")
    assert cli("records --serial waiting --json").json["verdict"] == "accept"
    assert cli("audit verify --json").json["ok"]


def test_its_part_in_hand_is_taken_up(home):
    def bench():
        return bench_at(Settings(), "ledger.db", Wiring())

    with bench() as first:
        first.choose(SetUp("120x3x9H"))
    shutil.copy("bench.json", next(home.glob("bench/*.json")))
    with bench() as second:
        for text in ("125.985", "125.992"):
            second.enter(text, "")
        assert (second.view.ticket.serial, second.view.verdict.decision) == ("in-hand", "accept")


def test_its_plans_settings_and_accounts_load():
    stations = list(Path("config").glob("station*.toml"))
    plans = [path for path in Path("config").rglob("*.toml") if path not in stations]
    assert all(load_settings(path).instruments for path in stations)
    assert all(splinecheck.limits(plan=path) for path in plans)
    assert (len(stations), len(plans)) >= (2, 5)
    assert Accounts(Path()).with_password("Auditor C", "example password").roles == ("auditor",)


def test_its_flags_functions_and_routes_are_all_still_there():
    assert set(Path("surface.txt").read_text(encoding="utf-8").splitlines()) - set(surface()) == set()


def test_its_json_keys_are_all_still_printed_with_the_same_types(monkeypatch):
    monkeypatch.delenv("SPLINECHECK_DB")
    released = json_keys.from_text(Path("json-keys.txt").read_text(encoding="utf-8"))
    assert sorted(released - json_keys.json_keys()) == []


def test_its_json_keys_cover_every_command_and_route_that_it_had():
    covered = {line.partition(" .")[0] for line in Path("json-keys.txt").read_text(encoding="utf-8").splitlines()}
    offered = Path("surface.txt").read_text(encoding="utf-8").splitlines()
    wanted = {line.removesuffix(" --json") for line in offered if line.endswith(" --json") or " /api/" in line}
    assert wanted - covered == {"GET /api/v1/openapi.json", "GET /api/v1/records/{id}/certificate"}
