"""Fixtures for every test: an empty home for splinecheck, sample files, databases, and the command line."""

import json
import os
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from splinecheck.cli import main
from tests.support import HAS_SAMPLES, NO_SAMPLES, SHARED

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def _no_skips_in_ci(report):
    """Only the want of third-party sample files excuses a test."""
    excused = not HAS_SAMPLES and NO_SAMPLES in str(report.longrepr)
    if report.skipped and os.environ.get("CI") and not excused:
        report.outcome = "failed"
        report.longrepr = f"A skipped test fails in CI: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _no_skips_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _no_skips_in_ci((yield))


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test sees the user's settings, ledger or language. Each runs in a folder of its own."""
    for name in list(os.environ):
        if name.startswith("SPLINECHECK_"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("SPLINECHECK_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("SPLINECHECK_LANG", "en")
    monkeypatch.setenv("SPLINECHECK_DEBUG", "1")  # a fault of our own must not pass for a clear error
    monkeypatch.chdir(tmp_path)
    return tmp_path / "home"


@pytest.fixture(scope="session")
def shared() -> Path:
    """For tests of third-party files alone. Reference figures belong in tests/data."""
    if not HAS_SAMPLES:
        pytest.skip(NO_SAMPLES)
    return SHARED


@pytest.fixture(scope="session")
def _server():
    from tests import postgres

    if not postgres.programs():
        pytest.skip("PostgreSQL's server is not installed")
    with postgres.Server() as running:
        yield running


@pytest.fixture
def server(_server):
    """The running PostgreSQL server. A test may `stop` it, and leave it so."""
    _server.start()
    return _server


@pytest.fixture
def postgres(server):
    """The URL of an empty database."""
    return server.new_database()


@pytest.fixture(params=["sqlite", "postgresql"])
def db(request, tmp_path):
    """The location of a ledger that has nothing in it yet. The test runs once on each kind of database."""
    return str(tmp_path / "ledger.db") if request.param == "sqlite" else request.getfixturevalue("postgres")


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def lines(self):
        """Standard output as JSON Lines, with exact numbers."""
        return [json.loads(line, parse_float=Decimal) for line in self.out.splitlines()]

    @property
    def json(self):
        (only,) = self.lines
        return only


@pytest.fixture
def cli(capsys):
    """Runs a command in this process. A single string is split at its spaces."""

    def run(*arguments):
        capsys.readouterr()
        words = arguments[0].split() if len(arguments) == 1 else map(str, arguments)
        try:
            status = main(list(words))
        except SystemExit as exit:
            status = exit.code
        return Run(status, *capsys.readouterr())

    return run
