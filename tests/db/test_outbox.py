import os
import shutil
import socket
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from splinecheck.db.events import Event
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.errors import SplinecheckError
from splinecheck.workflows.verification import verify
from tests.ledgers import NOON, THIN, findings, sql
from tests.postgres import PASSWORD
from tests.workspaces import outbox_of


@dataclass(frozen=True)
class Note:
    text: str


@pytest.fixture
def ledger(postgres):
    with Ledger(postgres) as opened:
        yield opened


@contextmanager
def shut(server, url):
    """The server answers, but its database takes nobody. Quicker than a restart."""
    name, admin = url.rpartition("/")[2], server.url("postgres")
    sql(admin, f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
    sql(admin, f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name}'")
    yield
    sql(admin, f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")


def serials(ledger):
    assert verify(ledger).ok
    return [each.serial for each in ledger.find(Filter())]


def test_a_station_works_on_while_the_server_is_down(server, postgres, ledger, cli, home):
    def inspect(serial, size, *flags):
        return cli(
            "inspect", "120x3x8f", "--serial", serial, "go=enters", *[f"Ma={size}"] * 3, "--db", postgres, *flags
        )

    runs = [inspect("1", "125.990")]
    server.stop("fast")
    runs += [inspect("2", "125.990"), inspect("2", THIN, "--json"), cli("ledger", "deliver", "--db", postgres)]
    runs.append(cli("records", "--db", postgres))
    assert [run.status for run in runs] == [0, 0, 1, 2, 2]
    assert "kept on this computer (waiting: 1)" in runs[1].out + runs[1].err
    assert runs[2].json["waiting"]
    assert ("Waiting on this computer: 2" in runs[3].out, "can't be reached" in runs[3].err) == (True, True)
    written = [file.read_bytes().decode("latin-1") + str(file) for file in home.rglob("*") if file.is_file()]
    assert PASSWORD not in "".join([run.out + run.err for run in runs] + written)
    server.start()
    inspect("3", "125.990")
    assert serials(ledger) == ["1", "2", "2", "3"]
    assert [each.verdict for each in ledger.find(Filter(serial="2", standing="current"))] == ["reject"]
    assert cli("ledger", "deliver", "--db", postgres, "--json").json["waiting"] == 0


def test_a_server_that_stops_answering_counts_as_down(postgres, ledger, monkeypatch):
    outbox = outbox_of(ledger)
    outbox.store(findings("1"))
    with Ledger(postgres) as other, other.database.writing(), monkeypatch.context() as patch:
        patch.setattr("splinecheck.db.backends.postgresql._ANSWER_SECONDS", 0.2)
        with pytest.raises(SplinecheckError) as error:
            ledger.append(findings("2"))  # the server says nothing while the other holds the lock
        assert error.value.code == "ledger.unreachable"
        assert outbox.store(findings("2")).id == ""
    assert outbox.deliver().waiting == 0
    assert serials(ledger) == ["1", "2"]


def test_events_are_read_from_a_copy_while_the_server_is_down(server, ledger):
    outbox = outbox_of(ledger)
    notes = []
    for text in "ab":
        with ledger.appending("Lab") as chain:
            notes.append(chain.add_event(Event("note", Note(text), NOON, "A", "G-1", equipment=("M-1",))))
        ledger.append(findings(text))
        outbox.open()
        if text == "a":
            (outbox.folder / "events.db").write_text("A spoilt copy is made anew. " * 9)
    server.stop("fast")
    assert list(ledger.events({"note": Note}, subject="G-1", equipment="M-1")) == notes
    assert ledger.copy_time
    assert outbox.deliver().trouble.code == "ledger.unreachable"
    server.start()
    assert (list(ledger.events({"note": Note})), ledger.copy_time) == (notes, None)


def test_an_inspection_whose_commit_was_never_answered_is_not_doubled(ledger, monkeypatch):
    def unanswered(findings):
        Ledger.append(ledger, findings)
        raise SplinecheckError("ledger.unreachable")

    outbox = outbox_of(ledger)
    monkeypatch.setattr(ledger, "append", unanswered)
    assert (outbox.store(findings("1")).id, outbox.waiting()) == ("", 1)
    assert (outbox.deliver().waiting, outbox.delivered, serials(ledger)) == (0, 0, ["1"])


def test_a_station_killed_after_delivering_does_not_deliver_again(server, postgres, ledger):
    outbox, given = outbox_of(ledger), findings("Вал-1", gauges={"go": "R-1"})
    with shut(server, postgres):
        outbox.store(given)
    shutil.copytree(outbox.folder, "before")
    outbox.deliver()
    shutil.copytree("before", outbox.folder, dirs_exist_ok=True)
    assert (outbox.deliver().waiting, serials(ledger)) == (0, ["Вал-1"])
    assert vars(given).items() <= vars(ledger.get("1")).items()


def test_a_late_acceptance_does_not_supersede_another_stations_rejection(server, postgres, ledger, cli):
    with shut(server, postgres):
        outbox_of(ledger).store(findings("1"))
    ledger.append(findings("1", THIN, minute=1, station="Lab"))
    listed = [(line["verdict"], line["standing"]) for line in cli("records", "--db", postgres, "--json").lines]
    assert listed == [("reject", "current"), ("accept", "superseded")]


def test_a_damaged_file_is_kept_and_holds_up_no_other(server, postgres, ledger, cli):
    outbox = outbox_of(ledger)
    with shut(server, postgres):
        outbox.store(findings("1", THIN))
        outbox.store(findings("2", minute=1))
    first = min(outbox.folder.iterdir())
    first.write_bytes(first.read_bytes().replace(b"reject", b"accept"))
    run = cli("ledger", "deliver", "--db", postgres)
    assert (run.status, first.stem in run.err, serials(ledger)) == (2, True, ["2"])
    assert first.with_suffix(".damaged").exists()


def test_a_waiting_inspection_is_flushed_to_the_disk_before_its_verdict_is_shown(server, postgres, ledger, monkeypatch):
    flushed, fsync = [], os.fsync

    def watched(descriptor):
        flushed.append(os.fstat(descriptor))
        fsync(descriptor)

    monkeypatch.setattr(os, "fsync", watched)
    outbox = outbox_of(ledger)
    with shut(server, postgres):
        outbox.store(findings("1"))
    (waiting,) = (file.stat() for file in outbox.folder.glob("*.json"))
    assert (waiting.st_ino, waiting.st_size) in [(file.st_ino, file.st_size) for file in flushed]


def test_what_waits_for_one_ledger_goes_to_another_only_when_asked(server, postgres, ledger, cli):
    with shut(server, postgres):
        outbox_of(ledger).store(findings("1"))
    run, folder = cli("ledger deliver --db other.db --json"), outbox_of(ledger).folder
    assert (run.json["delivered"], str(folder) in run.err) == (0, True)
    assert cli("ledger", "deliver", "--db", "other.db", "--json", "--from", folder).json["delivered"] == 1


def test_a_wrong_password_stops_a_station_before_it_measures(postgres):
    with Ledger(postgres.replace(PASSWORD, "wrong")) as ledger, pytest.raises(SplinecheckError, match="refused"):
        outbox_of(ledger).open()


def test_a_server_that_never_answers_and_a_disk_that_takes_nothing(home):
    Path(home).write_text("not a folder")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"postgresql://plant@127.0.0.1:{silent.getsockname()[1]}/quality?connect_timeout=2"
        with Ledger(url) as ledger:
            for attempt in (outbox_of(ledger).open, lambda: outbox_of(ledger).store(findings("1"))):
                with pytest.raises(SplinecheckError, match="nothing was stored"):
                    attempt()


def test_the_register_guards_a_station_whose_server_is_down(server, postgres, cli, monkeypatch):
    def inspect(serial, gauge):
        return cli(
            "inspect", "120x3x8f", "--serial", serial, "go=enters", *["Ma=125.990"] * 3, "--gauge", f"Ma={gauge}"
        )

    monkeypatch.setenv("SPLINECHECK_DB", postgres)
    calibrated = ("--calibrated", f"{datetime.now(UTC) - timedelta(days=2):%Y-%m-%d}", "--certificate", "1/26")
    assert cli("gauge", "add", "M-1", "instrument", *calibrated).status == 0
    assert cli("gauge", "add", "M-2", "instrument").status == 0
    assert inspect("1", "M-1").status == 0
    online = inspect("2", "M-2")
    server.stop("fast")
    offline = inspect("2", "M-2")
    assert (offline.status, offline.err) == (2, online.err)
    assert inspect("3", "M-1").status == 0
    server.start()
    assert [line["serial"] for line in cli("records --gauge м-1 --json").lines] == ["1", "3"]
    assert cli("audit verify").status == 0
