"""What goes wrong on Windows: in its shells, its folders and its hold on open files."""

import itertools
import mimetypes
import os
import re
import subprocess
import sys
import time
from contextlib import nullcontext
from pathlib import Path

import httpx
import pytest

from splinecheck.cli.powershell import typed_in_powershell
from splinecheck.config.home import expanded, is_on_network, may_be_deleted, settings_file, windows_home
from splinecheck.config.wiring import Wiring
from splinecheck.db.backends import sqlite
from splinecheck.db.ledger import Ledger
from splinecheck.disk import write_whole
from splinecheck.errors import SplinecheckError
from splinecheck.web.address import Address
from splinecheck.web.server import serving
from splinecheck.web.site import Site
from splinecheck.workflows.bench.running import open_bench
from splinecheck.workflows.workspace import Workspace
from tests.ledgers import findings
from tests.support import ROOT

STORE = "Local/Packages/PythonSoftwareFoundation.Python.3.12_qbz5n2kfra8p0/LocalCache/Local/splinecheck"
USUAL, IN_PROFILE = "Local/splinecheck", "profile/splinecheck-data"
by_variable = pytest.mark.skipif(sys.platform == "win32", reason="there, PowerShell is known as the parent process")


def under_powershell(*arguments, **variables):
    environment = os.environ | {"PSModulePath": "modules", "PYTHONPATH": str(ROOT)} | variables
    command = [sys.executable, "-m", "splinecheck", *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True)


@by_variable
@pytest.mark.parametrize("arguments", [["25g6", "d=24,99"], ["25±0,1", "size=25"], ["25g6", "--uncertainty", "0,1"]])
def test_powershell_gets_no_verdict_on_a_decimal_comma(arguments):
    refused = under_powershell("check", *arguments)
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "may have dropped a zero" in refused.stderr


@by_variable
def test_points_quoted_scripts_and_files_work_under_powershell():
    Path("1,2.csv").write_text("serial;d\n1;24,99\n")
    assert under_powershell("check", "25g6", "d=24.99").returncode == 0
    assert under_powershell("check", "25g6", "d=24,99", SPLINECHECK_QUOTED="1").returncode == 0
    assert under_powershell("check", "25g6", "--file", "1,2.csv").returncode == 0


@pytest.mark.parametrize(
    ("ancestors", "in_venv", "expected"),
    [
        ("powershell.exe explorer.exe", False, True),
        ("splinecheck.exe PWSH.EXE", False, True),
        ("python.exe splinecheck.exe powershell.exe", True, True),
        ("py.exe powershell_ise.exe", False, True),
        ("cmd.exe powershell.exe", False, True),  # splinecheck.cmd
        ("cmd.exe explorer.exe", False, False),
        ("python.exe powershell.exe", False, False),  # somebody's script, which passes its arguments as they are
        ("python.exe splinecheck.exe python.exe powershell.exe", True, False),
    ],
)
def test_powershell_is_seen_behind_our_own_launchers(ancestors, in_venv, expected):
    assert typed_in_powershell(ancestors.split(), in_venv=in_venv) is expected


def test_a_new_ledger_outside_the_data_folder_is_announced_once(cli):
    assert "new ledger" not in cli("inspect 25g6 d=24.99 --serial 1").err
    assert "A new ledger was begun" in cli("inspect 25g6 d=24.99 --serial 1 --db slip.db").err
    assert "new ledger" not in cli("inspect 25g6 d=24.99 --serial 2 --db slip.db").err


@pytest.mark.parametrize(
    "command",
    ["records", "gauge due", "gauge list", "gauge show A", "audit verify", "audit report", "lot A", "export -o a.csv"],
)
def test_a_command_that_only_reads_makes_no_ledger(cli, command):
    cli(f"{command} --db slip/ledger.db")
    assert not Path("slip").exists()


def test_a_pattern_that_matches_nothing_is_called_so(cli):
    assert "There is no file “*.csv”" in cli("check 25g6 --file *.csv").err


def test_examples_in_the_help_have_decimal_points():
    lines = [
        line for path in ROOT.glob("splinecheck/texts/help/*.toml") for line in path.read_text("utf-8").split("\n")
    ]
    examples = [line for line in lines if re.search(r"splinecheck [a-z]", line)]
    assert len(examples) > 20
    assert [line for line in examples if re.search(r"[0-9],[0-9]", line)] == []


@pytest.mark.parametrize(
    ("files", "is_store", "expected"),
    [
        ([], False, USUAL),
        ([], True, IN_PROFILE),
        ([f"{USUAL}/ledger.db"], True, USUAL),
        ([f"{IN_PROFILE}/ledger.db"], False, IN_PROFILE),
        ([f"{STORE}/ledger.db"], False, STORE),
        ([f"{STORE}/ledger.db", f"{USUAL}/station.toml"], False, STORE),
        ([f"{STORE}/station.toml.txt"], False, STORE),
        ([f"{STORE}/outbox/waiting.json"], False, STORE),
        ([f"{USUAL}/logs/splinecheck.log"], True, IN_PROFILE),
    ],
)
def test_a_new_data_folder_avoids_the_store_and_an_old_one_stays_in_sight(files, is_store, expected):
    for file in map(Path, files):
        file.parent.mkdir(parents=True, exist_ok=True)
        file.touch()
    assert windows_home(Path(USUAL), Path("profile"), is_store=is_store) == Path(expected)


def test_a_ledger_in_the_stores_package_is_warned_of(cli):
    assert not may_be_deleted(Path(USUAL, "ledger.db"))
    assert "Microsoft Store" in cli(f"inspect 25g6 d=24.99 --serial 1 --db {STORE}/ledger.db").err


@pytest.mark.parametrize(
    ("path", "expected"),
    [(r"\\server\otk\a.db", True), (r"\\?\UNC\server\otk\a.db", True), (r"\\?\C:\a.db", False), ("a.db", False)],
)
def test_a_path_on_the_network_is_known(path, expected):
    assert is_on_network(Path(path)) is expected


def test_a_variable_in_a_path_is_filled_in(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("SHOP", str(tmp_path / "shop"))
    assert cli("inspect 25g6 d=24.99 --serial 1 --db %Shop%/ledger.db").status == 0
    assert Path("shop/ledger.db").exists()
    assert expanded("postgresql://a:%D0%B0%D0%B1@host/db") == "postgresql://a:%D0%B0%D0%B1@host/db"
    assert expanded("100% of 50%.db") == "100% of 50%.db"


def test_an_unknown_variable_makes_no_ledger(cli):
    refused = cli("inspect 25g6 d=24.99 --serial 1 --db %NO_SUCH%/ledger.db")
    assert (refused.status, "no variable %NO_SUCH%" in refused.err) == (2, True)
    assert not list(Path().rglob("*.db"))


def test_settings_that_notepad_named_are_used_unless_the_real_ones_are_there(cli, home):
    home.mkdir()
    (home / "station.toml.txt").write_text('operator = "Inspector N"', encoding="utf-8-sig")
    cli("inspect 25g6 d=24.99 --serial 1")
    assert cli("records --json").json["operator"] == "Inspector N"
    (home / "station.toml").touch()
    assert settings_file(None) == home / "station.toml"


def test_a_path_whose_backslashes_toml_would_eat_is_refused(cli):
    Path("station.toml").write_text(r'db = "D:\test\new.db"')
    refused = cli("inspect 25g6 d=24.99 --serial 1 --config station.toml")
    assert (refused.status, "single quotes" in refused.err) == (2, True)


@pytest.mark.parametrize(("refusals", "left"), [(3, b"new"), (100, b"old")])
def test_a_file_that_a_virus_scanner_holds_is_waited_for_and_never_dropped_in_silence(monkeypatch, refusals, left):
    replace, tries = Path.replace, itertools.count()

    def held(draft, path):
        if next(tries) < refusals:
            raise PermissionError(13, "Access is denied")
        return replace(draft, path)

    Path("state").write_bytes(b"old")
    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr(time, "sleep", lambda _: None)
    with pytest.raises(SplinecheckError) if left == b"old" else nullcontext():
        write_whole(Path("state"), b"new")
    assert [(file.name, file.read_bytes()) for file in Path().iterdir()] == [("state", left)]


def test_a_station_on_windows_keeps_no_journal_for_others_to_wait_on(monkeypatch):
    if sys.platform != "win32":
        monkeypatch.setattr(sqlite, "_REUSES_JOURNAL", False)
    with Ledger("ledger.db") as station:
        station.append(findings("1"))
        assert [file.name for file in Path().iterdir()] == ["ledger.db"]


def test_a_server_without_its_library_is_explained(cli, monkeypatch):
    monkeypatch.delitem(sys.modules, "splinecheck.db.backends.postgresql", raising=False)
    monkeypatch.setitem(sys.modules, "psycopg", None)
    refused = cli("inspect 25g6 d=24.99 --serial 1 --db postgresql://127.0.0.1/quality")
    assert (refused.status, refused.out, "lacks libpq" in refused.err) == (2, "", True)


def test_scripts_are_served_as_scripts_whatever_the_registry_says(monkeypatch):
    mimetypes.init()
    monkeypatch.setitem(mimetypes.types_map, ".js", "text/plain")
    assert mimetypes.guess_type("bench.js")[0] == "text/plain"
    with (
        Workspace() as workspace,
        open_bench(workspace, Wiring()) as bench,
        serving(Site(workspace, bench, Address(), "en")) as url,
    ):
        answer = httpx.get(f"{url}/static/bench.js", trust_env=False)
    assert answer.headers["content-type"].startswith("text/javascript")
