"""Instruments at work on an inspection: pushes, routing, reports, cancelling, wedges and masters."""

import json
import time
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

from splinecheck.drivers.connection import Connection, Master
from splinecheck.drivers.instrument import Indication
from splinecheck.drivers.protocols.described import Described, Description
from splinecheck.drivers.rack import _answer_among
from splinecheck.drivers.simulator import SimulatedGauge
from splinecheck.workflows import mastering
from splinecheck.workflows.inspection import Inspection, Step
from splinecheck.workflows.routine import open_routine
from tests.gauges_on_line import BAD, GOOD, bench, codes, readings, shaft

A, B, C = GOOD
CANCEL, BATTERY = b"ST1000100009233899\r", b"ST10001FFFFFFFFFF00\r"


def press(instruments, gauge, inspection, reply, step=None):
    """As a screen does: begin the next step, and listen."""
    instruments.begin(inspection)
    assert gauge.connected.wait(15)
    gauge.press(reply)
    return codes(instruments.listen(inspection, step or next(iter(inspection.steps()), None), 15))


def with_diameter(tmp_path):
    (tmp_path / "plan.toml").write_text('designation = "120x3x8f"\n[require]\nda = 1\n', encoding="utf-8")
    return Inspection(open_routine(None, tmp_path / "plan.toml"), [("go", "enters")])


def test_gauges_on_one_port_are_routed_by_channel(tmp_path):
    with SimulatedGauge("mitutoyo") as mux:
        micrometer, caliper = mux.connection(id="M", channel=1), mux.connection(id="C", channel=2, measures=("da",))
        with bench(micrometer, caliper) as instruments:
            inspection = with_diameter(tmp_path)
            assert press(instruments, mux, inspection, b"02A+0125.901\r") == ["not_routed"]
            assert press(instruments, mux, inspection, b"07A+0125.901\r") == ["other_channel"]
            for value in GOOD:
                assert press(instruments, mux, inspection, value) == ["result"]
            assert press(instruments, mux, inspection, b"01A+0119.300\r") == ["not_routed"]
            assert press(instruments, mux, inspection, b"02A+0119.350\r") == ["result"]
    assert [each.instrument for each in inspection.evidence.observations] == ["", "M", "M", "M", "C"]
    assert (readings(inspection), readings(inspection, "da")) == (GOOD, [Decimal("119.35")])


def test_several_ports_are_polled_and_one_that_fails_does_not_stop_the_other(tmp_path):
    with SimulatedGauge("sylvac") as first, SimulatedGauge("mw", channel=3, unit="in") as second:
        first.load(A)
        second.load(Decimal("4.7000"))
        with bench(first.connection(id="S", timeout=0.3), second.connection(measures=("da",))) as instruments:
            instruments.collect(inspection := with_diameter(tmp_path))
    assert (readings(inspection), readings(inspection, "da")) == ([A], [Decimal("119.38")])
    assert inspection.verdict.decision == "incomplete"
    assert "instrument S does not answer" in inspection.verdict.reasons[-1].text()


def test_an_answer_that_is_owed_to_an_earlier_step_is_not_a_press():
    with SimulatedGauge("mitutoyo") as gauge, bench(gauge.connection(timeout=0.4)) as instruments:
        instruments.begin(inspection := shaft())
        assert codes(instruments.poll(inspection, inspection.steps()[0])) == ["silent"]
        instruments.enter(inspection, inspection.steps()[0], "125,991")
        assert press(instruments, gauge, inspection, BAD) == ["late"]
    assert readings(inspection) == [A]


@pytest.mark.parametrize(("times", "counts"), [((0.01, 1.0), 0), ((0.01, 0.2), 1), ((0.5, 2.5), 1)])
def test_of_two_answers_the_last_counts_unless_it_straggles_after_a_prompt_one(times, counts):
    answers = [Indication(None, (), began) for began in times]
    assert _answer_among(answers, asked=0) is answers[counts]


def test_an_instrument_is_not_asked_for_an_angle_or_a_roughness():
    routine = open_routine("100x48x60 r0.4 ОСТ 1 03743-74")
    with bench(Connection(protocol="keyboard", unit="mm")) as instruments:
        items = routine.part().items
        assert [len(instruments.routed(Step(items[name], 1, 1))) for name in ("gap", "alpha1", "Ra")] == [1, 0, 0]


def test_polls_keep_their_interval():
    asked = []
    with SimulatedGauge("mitutoyo") as gauge, bench(gauge.connection(poll_interval=0.3)) as instruments:
        gauge.source = lambda: asked.append(time.monotonic()) or A
        start = time.monotonic()
        instruments.collect(shaft())
    assert len(asked) == 3
    assert asked[2] - start >= 0.6


def test_a_bouncing_switch_or_a_stream_fills_no_positions_and_enter_takes_one_frame():
    with SimulatedGauge("digimatic") as gauge, bench(gauge.connection(debounce=30)) as instruments:
        inspection = shaft()
        assert press(instruments, gauge, inspection, gauge.frame(BAD) * 20) == ["hasty"]
        assert instruments.listen(inspection, inspection.steps()[0], 0.1) == []
        gauge.press(A)
        assert codes(instruments.poll(inspection, inspection.steps()[0])) == ["result"]
    assert readings(inspection) == [A]


def test_data_cancelled_takes_out_the_last_reading_and_leaves_it_on_record():
    with SimulatedGauge("uwave") as gauge, bench(gauge.connection(id="U")) as instruments:
        inspection = shaft()
        for value in (A, B, BAD):
            press(instruments, gauge, inspection, value)
        assert press(instruments, gauge, inspection, BATTERY) == ["low_battery"]
        assert instruments.state("U").low_battery
        assert press(instruments, gauge, inspection, CANCEL) == ["cancelled"]
        assert press(instruments, gauge, inspection, CANCEL) == ["nothing_to_cancel"]
        assert press(instruments, gauge, inspection, b"DT10005+0000125.901M\r") == ["other_channel"]
        press(instruments, gauge, inspection, C)
    assert (readings(inspection), inspection.verdict.decision) == (GOOD, "accept")
    assert "Ma = 125.901 was cancelled" in " ".join(note.text() for note in inspection.verdict.notes)


@pytest.mark.parametrize(("cancel", "left"), [(CANCEL, []), (b"ST10001000009233899\r", [BAD])])
def test_a_cancel_is_another_transmitters_only_where_its_frame_says_so_for_sure(cancel, left):
    with SimulatedGauge("uwave", channel=0) as gauge, bench(gauge.connection(channel=None)) as instruments:
        press(instruments, gauge, inspection := shaft(), BAD)
        press(instruments, gauge, inspection, cancel + BATTERY.replace(b"ST10001", b"ST10000"))
    assert readings(inspection) == left


def test_a_press_with_no_step_is_told_and_not_taken():
    with SimulatedGauge("mitutoyo") as gauge, bench(gauge.connection()) as instruments:
        inspection = shaft(*(("Ma", value) for value in GOOD))
        assert press(instruments, gauge, inspection, BAD) == ["unasked"]
    assert readings(inspection) == GOOD


def test_a_part_can_be_inspected_by_limit_gauges_alone():
    assert [step.is_reading for step in Inspection(open_routine("25g6"), measure="nogo").steps()] == [False, False]


def test_cancelling_a_retake_brings_back_what_it_replaced():
    with SimulatedGauge("uwave") as gauge, bench(gauge.connection()) as instruments:
        inspection = shaft()
        press(instruments, gauge, inspection, BAD)
        press(instruments, gauge, inspection, A, inspection.retake_step(1, "dirt"))
        assert inspection.verdict.decision == "incomplete"
        gauge.press(CANCEL)
        instruments.wait(15)
        instruments.finish(inspection)
    assert (readings(inspection), inspection.verdict.decision) == ([BAD], "reject")


@pytest.mark.parametrize("order", [(A, BAD, CANCEL, B, C), (A, B, BAD, BATTERY, CANCEL, C), (CANCEL, A, B, C)])
def test_data_cancelled_with_nobody_at_the_keyboard(order):
    with SimulatedGauge("uwave") as gauge, bench(gauge.connection()) as instruments:
        assert gauge.connected.wait(15)
        for reply in order:
            gauge.press(reply)
        instruments.collect(inspection := shaft())
    assert readings(inspection) == GOOD


CMM = Description(
    r"(?P<label>\w+) *= *(?P<value>[0-9]+\.[0-9]+)",
    "Ma = 125.990",
    unit="mm",
    encoding="cp1251",
    ignore="Operator.*",
    start="PART",
    end="END",
    labels={"Диам": "da", "TEMP": ""},
)
REPORT = (
    "PART 7|Operator 1|Ma = 125.991|Ma = 125.985|TEMP = 20.5|Ma = 125.972|W = 59.650|M1 = 109.200|Диам = 119.350|END|"
)


def report(text, description=CMM):
    inspection = Inspection(open_routine("120x3x8f"))
    with SimulatedGauge(Described(description)) as cmm:
        link = cmm.connection(protocol="cmm", unit=None)
        with bench(link, protocols={"cmm": description}) as instruments:
            data = text.replace("|", "\r\n").encode("cp1251")
            return inspection, press(instruments, cmm, inspection, [data[:30], 0.05, data[30:]])


def test_one_report_fills_several_characteristics():
    inspection, feedback = report(REPORT)
    assert feedback == ["result"] * 5 + ["mating_label"]
    assert [readings(inspection, name) for name in ("Ma", "W", "da")] == [GOOD, [Decimal("59.65")], [Decimal("119.35")]]
    assert inspection.evidence.observations[0].frame == "Ma = 125.991"


def test_a_report_may_end_in_silence_and_share_a_line():
    description = replace(CMM, start="", end="", separator=";", pause=0.5)
    inspection, _ = report("Ma = 125.991;Ma = 125.985|Ma = 125.972|", description)
    assert readings(inspection) == GOOD


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("59.650", "59650", "malformed"),
        ("PART 7|Operator 1|Ma = 12", "", "malformed"),
        ("Ma = 125.991", "Ma = 125.91", "width"),
        ("Ma = 125.972", "Ma = 125.92", "width"),
        ("Ma = 125.985", "a = 125.985", "unknown_label"),
        ("W =", "go =", "impossible"),
    ],
)
def test_one_bad_line_spoils_the_whole_report(old, new, code):
    inspection, feedback = report(REPORT.replace(old, new))
    assert (feedback, inspection.evidence.observations) == ([code], ())


def test_an_implied_point():
    protocol = Described(Description(r"(?P<value>[+-][0-9]{9})", "+123456789", unit="mm", implied_decimals=4))
    assert protocol.decode(b"+001259900\r\n")[0].number == Decimal("125.99")
    assert codes(protocol.decode(b"+00125990\r\n")) == ["malformed"]


def test_a_keyboard_wedge_has_its_unit_and_a_person_writes_theirs():
    with bench(Connection(protocol="keyboard", unit="in", id="K", debounce=0)) as instruments:
        instruments.begin(inspection := shaft())
        typed = ("4.96025", "4.9605", "496025", "4ю96000", "125,972 мм")
        feedback = [codes(instruments.enter(inspection, inspection.steps()[0], text)) for text in typed]
    assert feedback == [["result"], ["width"], ["malformed"], ["result"], ["result"]]
    assert readings(inspection) == [Decimal("125.99035"), Decimal("125.984"), C]
    assert [each.instrument for each in inspection.evidence.observations[1:]] == ["K", "K", ""]


MASTER = Master("SET-126", Decimal("126.000"), Decimal("0.002"), Decimal(30), comparator=True)


@pytest.fixture
def comparator(tmp_path):
    with SimulatedGauge("sylvac") as gauge:
        link = gauge.connection(id="C", master=MASTER, measures=("Ma",))
        with bench(link, checks_file=tmp_path / "masters.json") as instruments:
            yield gauge, instruments, link


def test_a_comparator_reads_against_its_master_once_it_is_checked(comparator):
    gauge, instruments, link = comparator
    inspection = shaft()
    assert codes(instruments.collect(inspection)) == ["master_due"]
    assert press(instruments, gauge, inspection, Decimal("-0.009")) == ["master_due"]
    gauge.load(*map(Decimal, ("0.003", "-0.002", "-0.009", "-0.015", "-0.028")))
    assert codes(instruments.check_master("C")) == ["master_failed"]
    assert codes(instruments.check_master("C")) == ["master_passed"]
    instruments.collect(inspection)
    assert (readings(inspection), inspection.verdict.decision) == (GOOD, "accept")
    assert "off by -2 µm, with ±2 µm allowed" in instruments.remarks([link])[0].text()


def test_the_check_at_the_interval_catches_a_gauge_that_was_zeroed_anew(comparator, monkeypatch):
    gauge, instruments, _ = comparator
    inspection = shaft(("Ma", A))
    instruments.check_master("C", typed="0,001")
    press(instruments, gauge, inspection, Decimal("-0.015"))
    monkeypatch.setattr(mastering, "_now", lambda: datetime.now(UTC) + timedelta(minutes=29))
    assert not instruments.state("C").master_due
    monkeypatch.setattr(mastering, "_now", lambda: datetime.now(UTC) + timedelta(minutes=31))
    assert instruments.state("C").master_due
    gauge.press(Decimal("0.040"))
    feedback = instruments.check_master("C", inspection, listen=15)
    assert codes(feedback) == ["master_failed", "master_recall", "master_withdrawn"]
    assert readings(inspection) == [A]


@pytest.mark.parametrize("event", [b"SY233.1.2\r", [None]], ids=["switched on", "unplugged"])
def test_a_loss_of_power_voids_the_check(comparator, event):
    gauge, instruments, _ = comparator
    instruments.check_master("C", typed="0")
    press(instruments, gauge, shaft(), event)
    assert instruments.state("C").master_due


def test_a_check_outlasts_the_run_but_not_other_settings_an_earlier_clock_or_a_damaged_file(tmp_path, monkeypatch):
    file, link = tmp_path / "masters.json", Connection("COM3", "sylvac", "mm", master=MASTER)
    mastering.Checks(file).judge(link, MASTER.size)
    assert not mastering.Checks(file).is_due(link)
    assert mastering.Checks(file).is_due(replace(link, master=replace(MASTER, size=Decimal(125))))
    with monkeypatch.context() as patch:
        patch.setattr(mastering, "_now", lambda: datetime.now(UTC) - timedelta(minutes=1))
        assert mastering.Checks(file).is_due(link)
    for damaged in ("", "[]", json.dumps({"COM3": {"time": 1}})):
        file.write_text(damaged)
        assert mastering.Checks(file).is_due(link)


def test_an_inspection_is_restored_from_its_evidence():
    first, again = shaft(("Ma", A)), Inspection(open_routine("120x3x8f"))
    again.restore(first.evidence)
    assert (again.verdict, again.steps()) == (first.verdict, first.steps())
