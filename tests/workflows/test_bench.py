"""The bench's rules, with no browser."""

import json
import time
from contextlib import ExitStack
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path

import pytest

from splinecheck.config.settings import Settings
from splinecheck.config.wiring import Wiring
from splinecheck.drivers.connection import Connection, Master
from splinecheck.drivers.simulator import SimulatedGauge
from splinecheck.errors import SplinecheckError
from splinecheck.workflows.bench.set_up import SetUp
from splinecheck.workflows.lab.calibration import CalibrationOrder
from splinecheck.workflows.mastering import Checks
from tests.workspaces import bench_at

GOOD = ("enters", "125.990", "125,985", "125.992")


@pytest.fixture
def start(home):
    """Starts the bench, and stops the one before it."""
    with ExitStack() as running:

        def restart(*links, db=None):
            running.close()
            ledger, settings = db or str(home / "ledger.db"), Settings(operator="Inspector A")
            return running.enter_context(bench_at(settings, ledger, Wiring(links)))

        yield restart


@pytest.fixture
def bench(start):
    started = start()
    started.choose(SetUp("120x3x8f"))
    return started


def enter(bench, *lines, by=""):
    for line in lines:
        bench.enter(line, by)
    return bench.view


def told(view):
    return [notice.code for notice in view.notices]


def verdicts(cli, more=""):
    return [record["verdict"] for record in cli(f"records --json {more}").lines]


def until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.parametrize(
    ("before", "slip", "code"),
    [
        ((), "125.990", "bench.reading_as_serial"),
        ((), "125ю990", "bench.reading_as_serial"),
        (("1",), "", "bench.say_what_gauge_did"),
        (("1",), "1", "bench.say_what_gauge_did"),  # scanned twice
        (("1",), "pass", "input.outcome"),
        (("1", "enters"), "127", "bench.serial_as_reading"),
        (("125", "enters"), "126", "bench.serial_as_reading"),  # a good Ma, but also the next part
        (("1", "enters"), "", "bench.type_it"),
        (("1", "enters"), "M1=109.2", "input.mating_name"),
    ],
)
def test_input_meant_for_another_step_is_never_taken(bench, before, slip, code):
    earlier = enter(bench, *before)
    view = enter(bench, slip)
    assert (told(view), view.results, view.stage) == ([code], earlier.results, earlier.stage)


def test_an_answer_to_an_old_question_is_ignored(bench):
    turn = enter(bench, "1", "enters").turn
    enter(bench, "125.990")
    bench.on_turn(turn, lambda: bench.enter("125.990", ""))
    assert (told(bench.view), len(bench.view.results)) == (["bench.stale"], 2)


def test_a_part_with_readings_leaves_the_bench_only_as_a_record(bench, cli):
    enter(bench, "1", "stops")
    bench.back()
    assert told(bench.view) == ["bench.in_hand"]
    with pytest.raises(SplinecheckError, match="not stored"):
        bench.choose(SetUp("120x3x9H"))
    bench.finish()
    assert (bench.view.stage, verdicts(cli)) == ("verdict", ["reject"])


def test_a_stored_part_gets_a_new_record_when_its_failing_reading_is_taken_again(bench, cli):
    view = enter(bench, "1", "enters", "125.900", *GOOD[2:])
    bench.retake(view.to_retake, "")
    assert enter(bench, "").stage == "reason"  # a foot switch neither answers nor gives up
    bench.back()
    assert (bench.view.stage, verdicts(cli)) == ("verdict", ["reject"])
    bench.retake(view.to_retake, "")
    view = enter(bench, "a burr", "125.990")
    assert [result.status for result in view.results] == ["good", "replaced", "good", "good", "good"]
    assert verdicts(cli) == ["reject", "accept"]


def test_a_check_on_a_master_that_the_first_release_saved_still_holds():
    link = Connection("COM3", "sylvac", "mm", master=Master(id="B", size=Decimal(125), tolerance=Decimal("0.002")))
    check = {"setup": f"{link}, {link.master}", "time": str(datetime.now(UTC)), "deviation": "-0.001", "holds": True}
    Path("masters.json").write_text(json.dumps({"COM3": check}), encoding="utf-8")
    assert not Checks(Path("masters.json")).is_due(link)


def test_nobody_adds_to_anothers_part_but_anyone_may_end_it(bench, cli):
    enter(bench, "1", "enters", by="A")
    assert told(enter(bench, "125.990", by="B")) == ["bench.anothers"]
    bench.finish()
    assert cli("records --json").json["operator"] == "A"


def test_a_restart_keeps_the_limits_of_the_part_in_hand_though_its_plan_is_gone(start, cli):
    Path("p.toml").write_text('designation = "120x3x8f"\nmethod = "b"\npart_number = "P"', encoding="utf-8")
    bench = start()
    bench.choose(SetUp("p", lot="L"))
    enter(bench, "1", *GOOD[1:3])
    Path("p.toml").unlink()
    assert enter(start(), GOOD[3]).verdict.decision == "accept"
    assert verdicts(cli, "--part-number P --lot L") == ["accept"]


def test_a_death_between_storing_and_clearing_the_journal_stores_nothing_twice(bench, start, home, cli):
    (journal,), saved = home.glob("bench/*.json"), {}
    bench.watchers.add(lambda: saved.setdefault(bench.view.stage, journal.read_bytes()))
    id = enter(bench, "1", *GOOD).record_id
    journal.write_bytes(saved["review"])
    view = enter(start(), "")
    assert (view.stage, view.record_id, verdicts(cli)) == ("verdict", id, ["accept"])


def test_a_damaged_journal_is_set_aside_and_said_so(bench, start, home):
    next(home.glob("bench/*.json")).write_text("{", encoding="utf-8")
    assert told(start().view) == ["bench.journal_damaged", "bench.set_aside"]
    assert [path.read_text(encoding="utf-8") for path in home.glob("bench/*.*.json")] == ["{"]


def test_a_gauge_that_is_withdrawn_in_mid_part_needs_a_name_and_a_reason(bench, cli):
    cli("gauge add K-1 ring 120x3x8f --calibrated 2020-01-01")
    bench.choose(SetUp("120x3x8f", go_gauge="K-1"))
    enter(bench, "1", *GOOD[:3])
    cli("gauge withdraw K-1 --reason dropped")
    assert (enter(bench, GOOD[3]).stage, verdicts(cli)) == ("review", [])
    bench.allow("Metrologist B", "checked on a master")
    record = bench.station.ledger.get(enter(bench, "").record_id)
    assert [override.by for override in record.circumstances.overrides] == ["Metrologist B"]


def test_a_permission_covers_only_the_refusal_that_its_giver_saw(bench, start, cli):
    cli("gauge add K-1 ring 120x3x8f --calibrated 2020-01-01 --interval-days 365")
    bench.choose(SetUp("120x3x8f", go_gauge="K-1"))
    bench.allow("Metrologist B", "in advance")
    assert enter(bench, "1").refusal
    bench.allow("Metrologist B", "due next week")
    bench = start()
    assert enter(bench, "1", *GOOD).record_id
    cli("gauge withdraw K-1 --reason dropped")
    view = enter(bench, "2")
    assert (view.stage, told(view)) == ("scan", ["register.refused"])


def test_a_gauges_number_goes_to_the_gauge_that_is_used_or_is_refused(bench):
    for unused in ({"method": "a", "nogo_gauge": "N"}, {"measure": "W", "rollers": "R"}):
        with pytest.raises(SplinecheckError, match="no use for"):
            bench.choose(SetUp("120x3x8f", **unused))
    bench.choose(SetUp("120x3x8f", method="a", go_gauge="G", nogo_complex_gauge="N", rollers="R"))
    record = bench.station.ledger.get(enter(bench, "1", *GOOD, "stops").record_id)
    assert record.circumstances.gauges == {"go": "G", "nogo_complex": "N", "Ma": "R"}


def test_a_refused_scan_takes_the_last_verdict_off_the_screen(bench):
    enter(bench, "1", *GOOD)
    view = enter(bench, "2" * 300)
    assert (view.stage, told(view)) == ("scan", ["input.bad_text"])


def test_a_gauge_that_types_and_a_scanner_are_told_apart(start):
    bench = start(Connection(protocol="keyboard", unit="mm", id="K", debounce=0))
    bench.choose(SetUp("100x48x60 r0.4"))
    assert told(enter(bench, "0.020")) == ["bench.reading_as_serial"]
    assert told(enter(bench, "1001", "1002")) == ["bench.serial_as_reading"]
    assert [result.value for result in enter(bench, "0.020").results] == [Decimal("0.020")]


@pytest.mark.parametrize(("reading", "first"), [("24.990", "accept"), ("24.900", "reject")])
def test_a_stored_part_whose_only_reading_is_cancelled_cannot_be_put_down(start, cli, reading, first):
    with SimulatedGauge("uwave") as gauge:
        bench = start(gauge.connection(id="U"))
        bench.choose(SetUp("25g6"))
        enter(bench, "1")
        assert gauge.connected.wait(30)
        gauge.press(Decimal(reading))
        until(lambda: bench.view.stage == "verdict")
        gauge.press(b"ST1000100009233899\r")
        until(lambda: bench.view.stage == "measure")
        bench.back()
        assert told(bench.view) == ["bench.in_hand"]
        bench.finish()
    assert verdicts(cli) == [first, "incomplete"]


def test_the_bench_completes_a_part_that_a_cmm_measured(bench, cli):
    Path("cmm.csv").write_text("serial,characteristic,value\n" + "1,Ma,125.99\n" * 3, encoding="utf-8")
    cli("import cmm.csv --designation 120x3x8f")
    enter(bench, "1", "enters")
    assert verdicts(cli) == ["incomplete", "accept"]


def test_a_calibration_survives_a_restart_and_waits_for_its_review(bench, start, cli):
    cli("gauge add M instrument --error 0.001 --resolution 0.0001 --calibrated 2020-01-01")
    cli("gauge", "add", "P", "plug", "Эв 20x1x18 S3")
    bench.calibrate(CalibrationOrder("P", ["M"], "20", condition="in_service"), "")
    enter(bench, "22.801", "22.802")
    bench = start()
    assert enter(bench, "22.803").stage == "review"
    assert enter(bench, "").record_id
    assert cli("gauge show P --json").json["state"] == "good"


def test_an_instrument_is_checked_on_its_master_before_it_measures(start):
    with SimulatedGauge("mitutoyo") as gauge:
        bench = start(gauge.connection(id="M", master=Master(id="B", size=Decimal(125), tolerance=Decimal("0.002"))))
        bench.choose(SetUp("120x3x8f"))
        gauge.load(Decimal("125.010"), Decimal("125.001"), Decimal("125.990"))
        assert enter(bench, "1", "enters", "").stage == "master"
        assert told(enter(bench, "1002")) == ["bench.serial_as_reading"]
        assert enter(bench, "", "").results[-1].value == Decimal("125.990")


def test_work_goes_on_while_the_server_is_away_and_the_record_gets_its_id_later(start, server, postgres, cli):
    bench = start(db=postgres)
    bench.choose(SetUp("120x3x8f"))
    server.stop()
    try:
        view = enter(bench, "1", *GOOD)
        assert (view.stage, view.record_id) == ("verdict", "")
        until(lambda: bench.view.delivery and bench.view.delivery.trouble and bench.view.delivery.waiting == 1)
    finally:
        server.start()
    until(lambda: bench.view.record_id)
    assert verdicts(cli, f"--db {postgres}") == ["accept"]
