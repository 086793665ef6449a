"""What goes wrong in Windows' shells."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from splinecheck.cli.powershell import typed_in_powershell
from tests.support import ROOT


def under_powershell(*arguments, **variables):
    environment = os.environ | {"PSModulePath": "modules", "PYTHONPATH": str(ROOT)} | variables
    command = [sys.executable, "-m", "splinecheck", *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize("arguments", [["25g6", "d=24,99"], ["25±0,1", "size=25"], ["25g6", "--uncertainty", "0,1"]])
def test_powershell_gets_no_verdict_on_a_decimal_comma(arguments):
    refused = under_powershell("check", *arguments)
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "may have dropped a zero" in refused.stderr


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
