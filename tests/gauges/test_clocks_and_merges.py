"""The register holds whatever the clocks say, through a merge, and down from a master that has failed."""

from datetime import timedelta
from decimal import Decimal
from pathlib import Path

import pytest

from splinecheck.db.ledger import Ledger
from splinecheck.db.register import Register
from splinecheck.gauges.recall import first_doubt, last_failure
from splinecheck.gauges.trust import FailedMasterCheck
from splinecheck.inspection.record import Circumstances
from splinecheck.workflows.lab.gauge_fields import outside_calibration
from splinecheck.workflows.lab.register import Registrar, local_now
from tests.ledgers import NOON, findings
from tests.workspaces import outbox_of

INSPECT = "inspect 120x3x8f --serial 1 go=enters Ma=125.990 Ma=125.985 Ma=125.992 --gauge go=K-1"


def ago(days):
    return f"{local_now() - timedelta(days=days):%Y-%m-%d}"


@pytest.fixture
def ledger(db, monkeypatch):
    monkeypatch.setenv("SPLINECHECK_DB", db)
    with Ledger(db) as opened:
        yield opened


def ahead(ledger, minutes=10):
    """The laboratory, to which this computer's clock is slow."""
    return Registrar(ledger, Circumstances("A", "Lab"), lambda: local_now() + timedelta(minutes=minutes))


def state(cli, number="K-1"):
    return next(gauge["state"] for gauge in cli("gauge list --json").lines if gauge["id"] == number)


def doubts(ledger, record):
    return [doubt.code for doubt in Register(ledger).trust().doubts(record, record.time)]


def test_a_slow_clock_neither_lets_a_withdrawn_gauge_through_nor_doubts_a_restored_one(ledger, cli):
    cli(f"gauge add K-1 ring 120x3x8f --calibrated {ago(20)}")
    ahead(ledger, -5).set_withdrawn("K-1", True, "cleaning")
    ahead(ledger).set_withdrawn("K-1", False, "cleaned")
    assert doubts(ledger, ledger.get(cli(f"{INSPECT} --json").json["id"])) == []
    ahead(ledger).set_withdrawn("K-1", True, "chipped")
    run = cli(INSPECT)
    assert (run.status, "chipped" in run.err, state(cli)) == (2, True, "withdrawn")


def test_a_failure_entered_last_decides_though_its_clock_was_behind(ledger, cli):
    cli(f"gauge add K-1 ring 120x3x8f --calibrated {ago(20)}")
    lab = ahead(ledger)
    lab.record("K-1", {"calibrated": f"{lab.clock():%Y-%m-%d}"}, passed=True)
    cli(f"gauge record K-1 --calibrated {ago(0)} --failed")
    assert state(cli) == "failed"


def test_a_ring_is_blocked_while_its_calibration_rests_on_a_master_that_failed(ledger, cli):
    cli(f"gauge add M-1 other --calibrated {ago(30)}")
    cli(f"gauge add M-2 other --calibrated {ago(30)}")
    cli(f"gauge add K-1 ring 120x3x8f --calibrated {ago(20)} --against M-1")
    record = ledger.get(cli(f"{INSPECT} --json").json["id"])
    cli(f"gauge record M-1 --calibrated {ago(0)} --failed")
    run = cli(INSPECT)
    assert (run.status, "relied on M-1" in run.err, state(cli)) == (2, True, "failed")
    cli(f"gauge record K-1 --calibrated {ago(0)} --against M-2")
    again = ledger.get(cli(f"{INSPECT} --json").json["id"])
    assert (doubts(ledger, record), doubts(ledger, again)) == (["trust.recalled_by_reference"], [])


@pytest.mark.parametrize("order", ["ab", "ba"])
@pytest.mark.parametrize(
    ("block", "lift", "expected"),
    [
        ("withdraw K-1 --reason chipped", ["withdraw K-1 --reason dirty", "restore K-1 --reason clean"], "withdrawn"),
        (f"record K-1 --calibrated {ago(9)} --failed", [f"record K-1 --calibrated {ago(5)}"], "failed"),
    ],
)
def test_a_merge_lifts_no_block_and_its_repeat_renews_none(cli, order, block, lift, expected):
    for name, commands in (("a", [block]), ("b", lift)):
        for command in (f"add K-1 plug 25H7 --calibrated {ago(20)}", *commands):
            assert cli(f"gauge {command} --db {name}.db").status != 2
    assert [cli(f"ledger move {name}.db").status for name in order] == [0, 0]
    assert state(cli) == expected
    cli("gauge restore K-1 --reason mended")
    cli(f"gauge record K-1 --calibrated {ago(0)}")
    assert [cli(f"ledger move {name}.db --json").json["added"] for name in order] == [0, 0]
    assert (state(cli), cli("audit verify").status) == ("good", 0)


def test_two_gauges_with_one_number_are_not_merged(ledger, cli):
    cli("gauge add K-1 plug 25H7")
    cli("gauge add К-1 plug 30H7 --db other.db")
    run = cli("ledger move other.db")
    assert (run.status, "30H7" in run.err, ledger.last_number()) == (2, True, 1)
    cli("gauge edit K-1 --designation 25H7 --db other.db")
    assert cli("ledger move other.db").status == 0


def test_a_failed_check_on_a_master_puts_in_doubt_what_that_station_measured_since_the_last_pass(ledger):
    used = {"instruments": {"MIC": "digimatic"}}
    parts = [findings("1", minute=-1, **used), findings("2", minute=1, **used), findings("3", minute=31, **used)]
    parts += [findings("4", minute=1), findings("5", minute=1, station="Bench 2", **used)]
    failed = FailedMasterCheck("MIC", "M-1", Decimal("0.02"), passed=NOON, failed=NOON + timedelta(minutes=30))
    for _ in range(2):
        outbox_of(ledger).store_failed_check(failed, station="Bench 1", operator="A")
    assert ledger.last_number() == 1
    assert [part.part.serial for part in parts if doubts(ledger, part)] == ["2"]


@pytest.mark.parametrize(("days", "form"), [(0, "%Y-%m-%d"), (3, "%Y-%m-%d"), (3, "%m.%Y")])
def test_a_certificate_that_may_be_earlier_does_not_undo_a_failure(ledger, cli, days, form):
    cli(f"gauge add K-1 ring 120x3x8f --calibrated {ago(90)}")
    cli(f"gauge record K-1 --calibrated {ago(days)} --failed")
    run = cli(f"gauge record K-1 --calibrated {local_now() - timedelta(days=days):{form}}")
    assert (run.status, "of a later day" in run.err, state(cli)) == (2, True, "failed")


@pytest.mark.parametrize("days", [0, 3])
def test_such_a_certificate_in_an_older_ledger_neither_renews_nor_shortens_the_recall(ledger, cli, days):
    cli(f"gauge add K-1 ring 120x3x8f --calibrated {ago(90)}")
    cli(f"gauge record K-1 --calibrated {ago(days)} --failed")
    lab = ahead(ledger, 0)
    item = lab.status("K-1").item
    lab.write(item, outside_calibration(item, {"calibrated": ago(days)}, lab.clock()))
    history = lab.register.history("K-1")
    doubt = first_doubt(history, last_failure(history, lab.clock()))
    assert (state(cli), f"{doubt.since.astimezone():%Y-%m-%d}", doubt.until) == ("failed", ago(90), None)


def test_a_failure_by_a_clock_that_is_days_ahead_is_not_undone_today(ledger, cli):
    cli("gauge add K-1 ring 120x3x8f")
    lab = ahead(ledger, 3 * 24 * 60)
    lab.record("K-1", {"calibrated": ago(-2)}, passed=False)
    Path("a.csv").write_text(f"id;kind;calibrated\nK-1;ring;{ago(0)}\n")
    assert (cli(f"gauge record K-1 --calibrated {ago(0)}").status, cli("gauge import a.csv").status) == (2, 0)
    assert state(cli) == "failed"
