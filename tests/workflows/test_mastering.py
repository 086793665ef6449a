"""A failed check on a master is never forgotten, whatever the disk does."""

from decimal import Decimal
from pathlib import Path

import pytest

from splinecheck import disk
from splinecheck.drivers.connection import Connection, Master
from splinecheck.workflows.mastering import Checks
from tests.gauges_on_line import codes

SIZE, OFF = Decimal(125), Decimal("125.040")
LINK = Connection("COM3", "sylvac", "mm", master=Master("B", SIZE, Decimal("0.002")))


def refuse(*_, **__):
    raise PermissionError(13, "Access is denied")


@pytest.fixture
def file(tmp_path, monkeypatch):
    """It holds a passed check."""
    monkeypatch.setattr(disk, "_RETRY_PAUSES", (0, 0, 0))
    Checks(tmp_path / "masters.json").judge(LINK, SIZE)
    return tmp_path / "masters.json"


@pytest.mark.parametrize(
    "refused", ["replace", "replace touch", "replace touch write_bytes", "replace read_bytes", "read_bytes"]
)
def test_a_failure_outlasts_a_file_that_is_held(file, monkeypatch, refused):
    checks = Checks(file)
    with monkeypatch.context() as patch:
        for name in refused.split():
            patch.setattr(Path, name, refuse)
        assert "master_failed" in codes(checks.judge(LINK, OFF))
    assert checks.is_due(LINK)
    assert Checks(file).is_due(LINK)
    checks.judge(LINK, SIZE)
    assert not Checks(file).is_due(LINK)


def test_a_check_is_not_believed_where_a_failure_could_not_have_been_written(file, monkeypatch):
    monkeypatch.setattr("os.access", lambda *_: False)
    assert Checks(file).is_due(LINK)


def test_a_failure_reaches_a_run_that_is_under_way_and_whoever_keeps_the_record(file):
    running, failures = Checks(file), []
    assert not running.is_due(LINK)
    Checks(file, failures.append).judge(LINK, OFF)
    assert running.is_due(LINK)
    assert [(failure.deviation, failure.passed < failure.failed) for failure in failures] == [(Decimal("0.040"), True)]


def test_a_file_that_is_held_for_a_moment_is_written(file, monkeypatch):
    attempts = iter([refuse, refuse, Path.replace])
    monkeypatch.setattr(Path, "replace", lambda *paths: next(attempts)(*paths))
    disk.write_whole(file, b"new")
    assert file.read_bytes() == b"new"
