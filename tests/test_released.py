"""What an earlier release stored still opens whole, and what it offered is still there."""

import hashlib
import json
import re
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest
import sqlalchemy as sa
from alembic import command
from alembic.config import Config

import splinecheck
from splinecheck.config.accounts import Accounts
from splinecheck.config.settings import Settings, load_settings
from splinecheck.config.wiring import Wiring
from splinecheck.db import migrations
from splinecheck.db.database import Database
from splinecheck.db.ledger import Ledger
from splinecheck.db.migrations import first
from splinecheck.drivers.simulator import SimulatedGauge
from splinecheck.inspection.judge import judge
from splinecheck.workflows.files.layouts import Layouts
from splinecheck.workflows.lots.running import view_lot
from splinecheck.workflows.quality.stored_studies import reopen, studies_of
from splinecheck.workflows.workspace import Workspace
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


@pytest.fixture(params=["sqlite", "postgresql"])
def old_ledger(request, monkeypatch):
    """The release's ledger in that release's own schema: its file, or the same rows on a server."""
    if request.param == "sqlite":
        return "ledger.db"
    url = request.getfixturevalue("postgres")
    monkeypatch.setenv("SPLINECHECK_DB", url)
    with closing(sqlite3.connect("ledger.db")) as file, closing(Database(url)) as server, server.backend.locked() as to:
        first.create(to)
        config = Config(attributes={"connection": to})
        config.set_main_option("script_location", migrations.SCRIPTS)
        command.upgrade(config, file.execute("SELECT version_num FROM alembic_version").fetchone()[0])
        for name in ("chains", "specifications", "records", "record_equipment"):
            rows = file.execute(f"SELECT * FROM {name}")
            server.backend.insert(to, sa.table(name), list(zip(*rows, strict=True)))
    return url


def kept_as(name):
    """The start of a SHA-256, by which 0.1.0 names an outbox's folder and a bench's file."""
    return hashlib.sha256(name.encode()).hexdigest()[:12]


def address(ledger):
    return re.sub("//[^/]*@", "//", ledger)


def assert_lists_the_same_records(cli):
    (old,), new = then("verify.json"), cli("audit verify --json").json
    assert (new["ok"], new["records"], new["heads"]) == (True, old["records"], old["heads"])
    for was, now in zip(then("records.jsonl"), cli("records --json").lines, strict=True):
        assert was.items() <= now.items()


def test_its_ledger_verifies_and_lists_the_same_records(cli, old_ledger):
    assert_lists_the_same_records(cli)


def test_its_ledger_can_be_moved(cli, db, monkeypatch):
    monkeypatch.setenv("SPLINECHECK_DB", "copy.db" if db.endswith(".db") else db)
    assert cli("ledger move ledger.db").status == 0
    assert_lists_the_same_records(cli)


def test_its_ledger_takes_new_records_under_its_plans_and_settings(cli, old_ledger):
    assert cli("inspect 120x3x8f --serial new-1 go=enters Ma=125.900 Ma=125.900 Ma=125.900").status == 1
    assert cli("inspect --plan config/plans/gearbox-shaft.toml --serial new-2 go=stops").status == 1
    with SimulatedGauge("mitutoyo") as gauge:
        gauge.load(*map(Decimal, ("125.990", "125.985", "125.992")))
        settings = Path("config/station.toml")
        settings.write_text(settings.read_text("utf-8").replace("COM3", gauge.url), "utf-8")
        assert cli(f"inspect 120x3x8f --serial new-3 go=enters --config {settings}").status == 0
    assert cli("gauge add NEW-1 instrument --error 0.5um --resolution 0.1um").status == 0
    assert [cli(f"records --serial new-{n} --json").json["verdict"] for n in "123"] == ["reject", "reject", "accept"]
    (old,) = then("verify.json")
    now = cli("audit", "verify", "--json", "--heads", "verify.json").json
    assert now["ok"]
    assert now["records"] >= old["records"] + 4


def test_its_records_judged_again_keep_their_verdicts():
    with Ledger("ledger.db") as ledger:
        records = [ledger.get(listed["id"]) for listed in then("records.jsonl")]
    assert {record.verdict.decision for record in records} >= {"accept", "reject", "incomplete"}
    for record in records:
        again, was = judge(record.specification, record.evidence), record.verdict
        assert replace(again, notes=()) == replace(was, notes=())
        assert [(note.code, note.params) for note in again.notes] == [(note.code, note.params) for note in was.notes]


def test_its_records_print_in_both_languages(cli, old_ledger):
    records = then("records.jsonl")
    splinecheck.certificate([each["id"] for each in records], "all.pdf", lang="both")
    text = pdf_text("all.pdf")
    assert all(each["hash"] in text for each in records)
    assert cli("gauge certificate K-17 -o gauge.pdf --lang both").status == 0
    assert "22,7942" in pdf_text("gauge.pdf")
    assert [each["serial"] for each in cli("gauge recall K-17 --json").lines] == ["1", "2"]


def test_its_waiting_inspection_is_delivered_to_its_ledger(cli, old_ledger, home):
    if old_ledger == "ledger.db":
        cli("ledger deliver --from outbox")
    else:
        shutil.copytree("outbox", home / "outbox" / kept_as(address(old_ledger)))
        cli("ledger deliver")
    assert cli("records --serial waiting --json").json["verdict"] == "accept"
    assert cli("audit verify --json").json["ok"]


def test_its_part_in_hand_is_taken_up_and_stored(cli, old_ledger, home):
    (home / "bench").mkdir(parents=True)
    shutil.copy("bench.json", home / "bench" / f"{kept_as(f'Bench 1 {address(old_ledger)}')}.json")
    with bench_at(Settings(station="Bench 1"), old_ledger, Wiring()) as bench:
        for text in ("125.985", "125.992"):
            bench.enter(text, "")
        assert (bench.view.ticket.serial, bench.view.verdict.decision) == ("in-hand", "accept")
    assert cli("records --serial in-hand --json").json["verdict"] == "accept"
    assert cli("audit verify --json").json["ok"]


def test_its_plans_settings_and_accounts_load():
    stations = list(Path("config").glob("station*.toml"))
    plans = [path for path in Path("config").rglob("*.toml") if path not in stations]
    assert all(load_settings(path).instruments for path in stations)
    assert all(splinecheck.limits(plan=path) for path in plans)
    assert (len(stations), len(plans)) >= (2, 5)
    assert Accounts(Path()).with_password("Auditor C", "example password").roles == ("auditor",)


def test_what_its_page_stored_opens(cli):
    if not Path("layouts").exists():  # that release's page stored nothing of its own
        with Workspace("ledger.db") as workspace:
            assert not workspace.plans()
        return
    with Workspace("ledger.db") as workspace:
        (study,) = studies_of(workspace.ledger, "M-1")
        assert reopen(workspace, study.id).grade == study.content.grade
        assert view_lot(workspace, "L-2").order.quantity == 5
    assert Layouts(Path("layouts")).named("Shop 4").layout.outcomes == {"go": {"+": "enters"}}
    assert cli("inspect --plan kept --serial new --lot L-2 go=stops").status == 1
    assert cli("gauge procedure MK-25 --json").json["points"] == ["5.12", "10.24", "25"]
    assert cli("gauge certificate M-1 -o m.pdf").status == 0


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
