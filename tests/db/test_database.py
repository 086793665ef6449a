import shutil
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from splinecheck.db import format, migrations, schema
from splinecheck.db.database import Database
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.errors import SplinecheckError
from splinecheck.workflows.verification import verify
from tests.ledgers import findings, sql
from tests.postgres import PASSWORD

SCRIPTS = Path(migrations.__file__).parent
INSPECT = ("inspect", "120x3x8f", "--serial", "1", "go=enters", *["Ma=125.990"] * 3)


def store(db, serial="1"):
    with Ledger(db) as ledger:
        return ledger.append(findings(serial, gauges={"go": "R-1"}))


def refusal(db):
    with pytest.raises(SplinecheckError) as error:
        store(db)
    return error.value


def tables(db, of=None):
    with closing(Database(db)) as database:
        inspector = sa.inspect(database.backend.engine)
        return inspector.get_schema_names() if of else inspector.get_table_names()


@pytest.mark.filterwarnings("ignore:.*expression-based index")
def test_the_schema_is_what_the_migrations_make(db):
    store(db)
    assert ScriptDirectory(str(SCRIPTS)).get_current_head() == schema.REVISION
    with closing(Database(db)) as database, database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []


def test_sqlite_waits_for_the_disk_at_every_commit():
    """No test can cut the power. EXTRA, which is 3, also waits for the journal's removal."""
    store("ledger.db")
    assert sql("ledger.db", "PRAGMA synchronous") == [(3,)]


def test_postgresql_waits_for_the_disk_even_where_the_database_is_set_not_to(postgres):
    sql(postgres, f"ALTER DATABASE {postgres.rpartition('/')[2]} SET synchronous_commit = off")
    assert sql(postgres, "SHOW synchronous_commit") == [("on",)]


@pytest.mark.parametrize("fails", [False, True])
def test_a_large_import_leaves_every_index_and_trigger_as_it_was(fails):
    def drafts(specification):
        yield from (format.inspection_draft(findings(str(serial)), specification) for serial in range(60))
        if fails:
            raise KeyboardInterrupt

    store("ledger.db")
    before = sql("ledger.db", "SELECT sql FROM sqlite_master ORDER BY name")
    with Ledger("ledger.db") as ledger:
        with suppress(KeyboardInterrupt), ledger.appending("Bench 1") as chain:
            chain.extend_with_new_parts(drafts(chain.keep(findings("0").specification)), 60)
        assert (verify(ledger).ok, ledger.last_number()) == (True, 1 if fails else 61)
    assert sql("ledger.db", "SELECT sql FROM sqlite_master ORDER BY name") == before


def test_the_database_itself_refuses_changes(db):
    with Ledger(db) as ledger, ledger.appending("Bench 1") as chain:
        parts = [findings(str(serial), gauges={"go": "R-1"}) for serial in range(120)]
        specification = chain.keep(parts[0].specification)
        chain.extend(format.inspection_draft(each, specification) for each in parts)
        assert (verify(ledger).ok, ledger.last_number()) == (True, 120)
    columns = {"chains": "station", "specifications": "body", "records": "verdict", "record_equipment": "equipment"}
    assert columns.keys() == schema.metadata.tables.keys()
    for table, column in columns.items():
        before = sql(db, f"SELECT * FROM {table}")
        attempts = [f"UPDATE {table} SET {column} = 'x'", f"DELETE FROM {table}"]
        if "://" in db:
            attempts.append(f"TRUNCATE {table} CASCADE")
        elif table != "record_equipment":
            attempts.append(f"INSERT OR REPLACE INTO {table} SELECT * FROM {table}")
        for statement in attempts:
            with pytest.raises(sa.exc.DBAPIError, match="append-only"):
                sql(db, statement)
        assert sql(db, f"SELECT * FROM {table}") == before != []


def test_the_index_of_gauges_cannot_name_a_record_that_is_not_there(db):
    store(db)
    with pytest.raises(sa.exc.IntegrityError):
        sql(db, "INSERT INTO record_equipment VALUES ('R-2', 99)")


def test_looking_creates_nothing(db, cli):
    assert cli("records", "--db", db).status == 0
    assert "no ledger" in cli("audit", "verify", "--db", db).err
    assert "no record" in cli("certificate", "1", "--db", db).err
    assert tables(db) == [] if "://" in db else not Path(db).exists()


def test_another_programs_database_is_left_untouched(db, cli):
    sql(db, "CREATE TABLE wages (name TEXT)")
    assert refusal(db).code == "ledger.not_a_ledger"
    assert "not a splinecheck ledger" in cli("records", "--db", db).err
    assert tables(db) == ["wages"]


def test_a_newer_releases_ledger_is_refused_untouched_even_by_a_station_that_had_it_open(db, cli):
    with Ledger(db) as ledger:
        ledger.append(findings("1"))
        sql(db, "UPDATE alembic_version SET version_num = '9999'")
        before = None if "://" in db else Path(db).read_bytes()
        with pytest.raises(SplinecheckError, match="newer"):
            ledger.append(findings("2"))
    for command in (INSPECT, ("records",), ("audit", "verify"), ("ledger", "backup", "-o", "copies")):
        run = cli(*command, "--db", db)
        assert (run.status, "newer splinecheck" in run.err) == (2, True)
    assert len(sql(db, "SELECT * FROM records")) == 1
    assert before is None or Path(db).read_bytes() == before


def release_with(change, tmp_path, monkeypatch):
    scripts = shutil.copytree(SCRIPTS, tmp_path / "scripts", ignore=shutil.ignore_patterns("__pycache__"))
    head = f"from alembic import op\nrevision, down_revision = '9000', '{schema.REVISION}'\n"
    (scripts / "versions" / "9000_next.py").write_text(f"{head}def upgrade():\n    {change}\n")
    monkeypatch.setattr(migrations, "SCRIPTS", str(scripts))
    monkeypatch.setattr(schema, "REVISION", "9000")


def backed_up(db, folder):
    """The records in the copy that a migration left, as the release before it reads them."""
    if "://" in db:
        (copy,) = (f"{db}?options=-csearch_path%3D{name}" for name in tables(db, "schemas") if "backup" in name)
    else:
        (copy,) = map(str, folder.glob("ledger-backup-*.db"))
    with Ledger(copy) as old:
        assert verify(old).ok
        return [each for each, _ in old.stream(Filter())]


def test_a_migration_backs_up_first(db, tmp_path, monkeypatch):
    record = store(db)
    with monkeypatch.context() as patch:
        release_with("op.execute('CREATE TABLE added (x TEXT)')", tmp_path, patch)
        with Ledger(db) as ledger:
            assert ledger.get(record.id) == record
            ledger.append(findings("2"))
    assert "added" in tables(db)
    assert backed_up(db, tmp_path) == [record]


def test_a_record_is_stored_in_the_transaction_that_migrates(db, tmp_path, monkeypatch):
    record = store(db)
    release_with("op.execute('CREATE TABLE added (x TEXT)')", tmp_path, monkeypatch)
    assert store(db, "2").previous_hash == record.hash


def test_a_migration_that_rebuilds_the_records_keeps_them_and_their_guards(db, tmp_path, monkeypatch):
    stored = [store(db), store(db, "2")]
    with monkeypatch.context() as patch:
        release_with("from tests.db import trial_migration; trial_migration.upgrade()", tmp_path, patch)
        with Ledger(db) as ledger:
            assert [each for each, _ in ledger.stream(Filter(gauge="R-1"))] == stored
            assert verify(ledger).ok
    assert sql(db, "SELECT day FROM records") == [("2026-03-02",)] * 2
    with pytest.raises(sa.exc.DBAPIError, match="append-only"):
        sql(db, "UPDATE records SET verdict = 'x'")
    assert refusal(db).code == "ledger.newer"
    assert backed_up(db, tmp_path) == stored


def test_a_migration_that_fails_changes_nothing(db, tmp_path, monkeypatch):
    record = store(db)
    with monkeypatch.context() as patch:
        release_with("op.execute('CREATE TABLE added (x TEXT)'); op.execute('nonsense')", tmp_path, patch)
        assert refusal(db).code == "ledger.failed"
    assert "added" not in tables(db)
    assert store(db, "2").previous_hash == record.hash


def test_a_read_only_file_is_read_and_never_written(tmp_path, cli):
    path = tmp_path / "Журнал №1 (50%) #?.db"
    store(str(path))
    before = path.read_bytes()
    assert list(tmp_path.iterdir()) == [path]
    path.chmod(0o444)
    assert refusal(str(path)).code == "ledger.read_only"
    for command in (("records",), ("audit", "verify"), ("certificate", "1"), ("ledger", "backup", "-o", "copies")):
        assert cli(*command, "--db", path).status == 0
    assert path.read_bytes() == before


def test_files_that_are_no_ledger(tmp_path, cli):
    Path("notes.txt").write_text("Not a database, but long enough to be taken for the header of one. " * 9)
    assert refusal("notes.txt").code == "ledger.not_a_ledger"
    assert refusal(str(tmp_path)).code == refusal("notes.txt/ledger.db").code == "ledger.cannot_open"
    store("cut.db")
    Path("cut.db").write_bytes(Path("cut.db").read_bytes()[:40_000])
    assert "damaged" in cli("audit verify --db cut.db").err
    Path("empty.db").touch()
    assert store("empty.db").id.endswith("-000001")


def test_a_ledger_that_another_program_holds(monkeypatch):
    monkeypatch.setattr("splinecheck.db.backends.sqlite._BUSY_SECONDS", 0.01)
    store("ledger.db")
    with closing(sqlite3.connect("ledger.db")) as other:
        other.execute("BEGIN EXCLUSIVE")
        assert refusal("ledger.db").code == "ledger.busy"


@pytest.mark.parametrize(
    "location",
    [
        "",
        ":memory:",
        "sqlite://",
        "mysql://u:hunter2@127.0.0.1/x",
        "sqlite://u:hunter2@127.0.0.1/x",
        "postgresql:/u:hunter2@127.0.0.1/x",
        "user:hunter2@127.0.0.1/x",
        "host=127.0.0.1 password=hunter2",
        "postgresql://u:a@hunter2@127.0.0.1/x",
        "postgresql://u:12/hunter2@127.0.0.1/x",
        "postgresql://u:hunter2/x",
    ],
)
def test_a_bad_location_is_refused_without_being_repeated(location, tmp_path):
    with pytest.raises(SplinecheckError) as error:
        Database(location)
    assert error.value.code in ("ledger.bad_location", "ledger.bad_password")
    assert "hunter2" not in str(error.value)


def test_a_servers_refusals_name_their_cause_and_no_password(server, postgres):
    in_query = postgres.replace(f":{PASSWORD}@", "@") + "?password=hunter2"
    cases = {
        postgres.replace(PASSWORD, "hunter2"): "password authentication failed",
        in_query: "password authentication failed",
        postgres + "x": "does not exist",
        postgres + "?nonsense=1": "nonsense",
        server.new_database("ENCODING 'WIN1251' TEMPLATE template0"): "UTF8",
    }
    for url, cause in cases.items():
        error = refusal(url)
        assert cause in str(error)
        assert error.code != "ledger.unreachable"
        assert "hunter2" not in str(error)
        assert PASSWORD not in str(error)


def test_the_manuals_roles_let_a_station_work_and_an_auditor_only_read(server, postgres, cli):
    for role in ("keeper", "station", "auditor"):
        sql(postgres, f"CREATE ROLE {role} LOGIN PASSWORD '{PASSWORD}'")
    url = server.new_database("OWNER keeper")
    keeper, station, auditor = (url.replace("plant:", f"{role}:") for role in ("keeper", "station", "auditor"))
    sql(url, "ALTER DEFAULT PRIVILEGES FOR ROLE keeper GRANT SELECT, INSERT ON TABLES TO station")
    sql(url, "ALTER DEFAULT PRIVILEGES FOR ROLE keeper GRANT SELECT ON TABLES TO auditor")
    assert cli("ledger", "prepare", "--db", keeper, "--json").json["records"] == 0
    store("own.db")
    assert cli("ledger", "move", "own.db", "--db", station).status == 0
    assert cli(*INSPECT, "--gauge", "go=R-1", "--db", station, "--json").json["id"]
    assert cli("audit", "verify", "--db", auditor, "--json").json["records"] == 2
    assert "doesn't let" in cli(*INSPECT, "--db", auditor).err
    assert refusal(auditor).code == "ledger.no_right"
