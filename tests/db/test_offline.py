"""What a station does right while its server is away, and when it comes back."""

from datetime import UTC, datetime, timedelta
from pathlib import Path

import psycopg
import pytest

from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.errors import LedgerUnreachable
from tests.ledgers import THIN, findings, sql
from tests.postgres import PASSWORD
from tests.workspaces import outbox_of

CMM = "serial,designation,lot,Ma 1,Ma 2,Ma 3\n7,120x3x8f,L,125.990,125.985,125.992\n"
GOOD = "go=enters Ma=125.990 Ma=125.985 Ma=125.992"


@pytest.fixture
def plant(postgres, monkeypatch):
    monkeypatch.setenv("SPLINECHECK_DB", postgres)
    with Ledger(postgres) as ledger:
        ledger.database.prepare()
        yield ledger


def current(ledger):
    return [(found.serial, found.verdict) for found in ledger.find(Filter(standing="current"))]


@pytest.mark.parametrize("first_waits", [True, False])
def test_a_stations_own_order_outlasts_a_jump_of_its_clock(server, plant, first_waits):
    outbox = outbox_of(plant)
    if not first_waits:
        outbox.store(findings("1", minute=60))
    server.stop("fast")
    if first_waits:
        outbox.store(findings("1", minute=60))
    outbox.store(findings("1", THIN, minute=0))
    server.start()
    outbox.deliver()
    assert [(found.verdict, found.standing) for found in plant.find(Filter())] == [
        ("accept", "superseded"),
        ("reject", "current"),
    ]
    assert outbox.conflicts() == []


def test_a_conflict_is_told_though_another_command_delivered_it(server, plant, cli):
    server.stop("fast")
    outbox_of(plant).store(findings("1"))
    outbox_of(plant).store(findings("2"))
    server.start()
    rejection = plant.append(findings("1", THIN, minute=1, station="Lab"))
    cli("records")
    run = cli("ledger deliver --json")
    (conflict,) = run.json["conflicts"]
    assert rejection.id in conflict["text"]
    assert "arrived in conflict" in run.err


def test_a_server_with_no_free_connection_counts_as_away(server, postgres, plant, cli):
    role = f"full_{postgres[-8:]}"
    sql(postgres, f"CREATE ROLE {role} LOGIN PASSWORD '{PASSWORD}' CONNECTION LIMIT 1")
    sql(postgres, f"GRANT SELECT, INSERT ON ALL TABLES IN SCHEMA public TO {role}")
    url = server.url(postgres.rpartition("/")[2], role)
    with psycopg.connect(url):
        run = cli(f"inspect 120x3x8f --serial 1 {GOOD} --db {url} --json")
    assert (run.status, run.json["waiting"]) == (0, True)
    cli("ledger deliver")
    assert current(plant) == [("1", "accept")]


def test_a_part_from_a_file_is_completed_offline(server, plant, cli):
    Path("cmm.csv").write_text(CMM)
    cli("import cmm.csv")
    server.stop("fast")
    run = cli("inspect 120x3x8f --serial 7 go=enters --json")
    assert (run.json["verdict"], run.json["waiting"], len(run.json["readings"])) == ("accept", True, 3)
    server.start()
    cli("ledger deliver")
    assert current(plant) == [("7", "accept")]


@pytest.mark.parametrize(("flag", "verdict"), [("", "accept"), ("--no-complete", "incomplete")])
def test_a_part_that_the_station_never_heard_of_is_completed_on_delivery(server, plant, cli, home, flag, verdict):
    Path("cmm.csv").write_text(CMM)
    cli("import cmm.csv")
    next(home.rglob("awaiting.db")).write_text("A spoilt copy is no copy. " * 9)
    server.stop("fast")
    assert cli(f"inspect 120x3x8f --serial 7 --lot L go=enters {flag}").status == 3
    server.start()
    cli("ledger deliver")
    assert current(plant) == [("7", verdict)]
    assert cli("audit verify").status == 0


def test_a_void_record_is_not_completed_offline(server, plant, cli):
    Path("cmm.csv").write_text(CMM)
    cli("import cmm.csv")
    cli("void 1 --by A --reason mislabelled")
    server.stop("fast")
    assert cli("inspect 120x3x8f --serial 7 go=enters").status == 3


@pytest.mark.parametrize("elsewhere", [False, True])
def test_the_stations_copy_of_the_register_learns_of_a_withdrawal(server, plant, cli, monkeypatch, elsewhere):
    cli(f"gauge add K-1 ring 120x3x8f --calibrated {datetime.now(UTC) - timedelta(days=2):%Y-%m-%d}")
    assert cli(f"inspect 120x3x8f --serial 1 {GOOD} --gauge go=K-1").status == 0
    with monkeypatch.context() as patch:
        if elsewhere:
            patch.setenv("SPLINECHECK_HOME", "laboratory")
        cli("gauge withdraw K-1 --reason chipped")
    if elsewhere:
        cli("ledger deliver")
    server.stop("fast")
    run = cli(f"inspect 120x3x8f --serial 2 {GOOD} --gauge go=K-1")
    assert (run.status, "chipped" in run.err) == (2, True)


def test_a_commit_that_was_never_answered_is_not_called_a_failure(server, plant):
    plant.append(findings("1"))
    with pytest.raises(LedgerUnreachable, match="may or may not"), plant.appending("Bench 1") as chain:  # noqa: PT012
        chain.add(findings("2"))
        server.stop("fast")
    with pytest.raises(LedgerUnreachable, match="try again"):
        plant.append(findings("2"))
