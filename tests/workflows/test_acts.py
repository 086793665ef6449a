"""Each position needs its own act. Real ports and terminals keep real time, so the cases all run at once."""

import itertools
import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import replace
from decimal import Decimal
from functools import partial

import pytest

from splinecheck.config.settings import Settings
from splinecheck.config.wiring import Wiring
from splinecheck.db.queries import Filter
from splinecheck.drivers.connection import Connection, Master
from splinecheck.drivers.rhythm import Rhythm
from splinecheck.drivers.simulator import SimulatedGauge
from splinecheck.workflows.bench.set_up import SetUp
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.instruments import Instruments
from splinecheck.workflows.procedure import Procedure
from splinecheck.workflows.routine import open_routine
from tests.gauges_on_line import BAD, GOOD, bench, codes, readings, shaft, until
from tests.workspaces import bench_at

A = GOOD[0]
SEAT = Decimal("24.990")  # good for 25g6, which takes one reading
UNEVEN = (0.4, 1.6, 0.7, 1.2)


@contextmanager
def sending(gauge, values, every):
    """`every` is one interval, or several that take turns."""
    stop = threading.Event()

    def send():
        gaps = itertools.cycle(every if isinstance(every, tuple) else [every])
        start = time.monotonic()
        for value, offset in zip(values, itertools.accumulate(gaps), strict=False):
            if stop.wait(start + offset - time.monotonic()):
                return
            gauge.press(value)

    thread = threading.Thread(target=send)
    thread.start()
    try:
        yield thread
    finally:
        stop.set()
        thread.join()


@contextmanager
def on_line(protocol="digimatic"):
    with SimulatedGauge(protocol) as gauge, bench(Connection(gauge.url, protocol, "mm", id="G")) as instruments:
        yield gauge, instruments


def listen(procedure, instruments, is_done):
    """Returns the codes of what was told, and the stages that were reached."""
    heard, deadline = set(), time.monotonic() + 20
    while not is_done(heard):
        assert time.monotonic() < deadline, heard
        instruments.wait(0.05)
        heard |= {*codes(procedure.hear()), procedure.question.stage}
    return heard


def a_stream_fills_nothing_and_enter_takes_a_frame(every, values):
    with on_line() as (gauge, instruments):
        procedure = Procedure(inspection := shaft(), instruments)
        with sending(gauge, itertools.cycle(values), every):
            heard = listen(procedure, instruments, lambda heard: heard & {"streams", "review"})
            assert ("review" in heard, readings(inspection)) == (False, [])
            for taken in (1, 2, 3):
                procedure.answer("")
                procedure.hear()
                assert len(readings(inspection)) == taken
    assert inspection.verdict.decision == "accept"


def a_hand_is_believed(values, every, kept=3):
    with on_line() as (gauge, instruments):
        procedure = Procedure(inspection := shaft(), instruments)
        with sending(gauge, values, every):
            listen(procedure, instruments, lambda heard: "review" in heard)
    assert (readings(inspection), inspection.verdict.decision) == (values[:kept], "accept")


def a_stream_does_not_fill_one_position(every):
    with on_line() as (gauge, instruments), sending(gauge, itertools.repeat(SEAT), every):
        procedure = Procedure(inspection := Inspection(open_routine("25g6")), instruments)
        heard = listen(procedure, instruments, lambda heard: heard & {"streams", "review"})
    assert ("review" in heard, inspection.evidence.observations) == (False, ())


def storing_at_once_waits_for_silence():
    """Ctrl+C at a terminal stores with no more questions."""
    with on_line() as (gauge, instruments), sending(gauge, itertools.repeat(SEAT), UNEVEN):
        procedure = Procedure(inspection := Inspection(open_routine("25g6")), instruments)
        listen(procedure, instruments, lambda heard: "result" in heard)
        instruments.finish(inspection)
    assert inspection.verdict.decision == "incomplete"


def a_pulled_cable_is_not_silence():
    with on_line() as (gauge, instruments):
        procedure = Procedure(inspection := Inspection(open_routine("25g6")), instruments)
        gauge.press([gauge.frame(SEAT), 0.1, None])
        heard = listen(procedure, instruments, lambda heard: heard & {"unproved_withdrawn", "review"})
    assert ("review" in heard, inspection.evidence.observations) == (False, ())


def a_stream_that_was_interrupted_leaves_nothing_behind():
    with on_line() as (gauge, instruments):
        procedure = Procedure(inspection := shaft(), instruments)
        gauge.press([gauge.frame(A), 0.1, None])
        listen(procedure, instruments, lambda heard: "restored" in heard)
        assert readings(inspection) == [A]
        with sending(gauge, itertools.cycle(GOOD), (0.4, 0.9)):
            listen(procedure, instruments, lambda heard: heard & {"streams", "review"})
    assert readings(inspection) == []


def a_keyboard_wedge_that_streams_fills_nothing():
    with bench(Connection(protocol="keyboard", unit="mm", id="K")) as instruments:
        procedure = Procedure(inspection := Inspection(open_routine("25g6")), instruments)
        for gap in (0.4, 1.0, 0.5):
            time.sleep(gap)
            procedure.answer("24.990")
            assert procedure.question.stage == "measure"
    assert inspection.evidence.observations == ()


def finishing_waits_for_the_beat(values, verdict):
    with on_line() as (gauge, instruments):
        procedure = Procedure(inspection := shaft(), instruments)
        with sending(gauge, values, 1):
            listen(procedure, instruments, lambda heard: "held" in heard)
            procedure.finish()
    assert inspection.verdict.decision == verdict


def a_stream_does_not_fill_two_positions_either():
    with on_line() as (gauge, instruments), sending(gauge, itertools.repeat(Decimal("24.990")), 1):
        routine = open_routine("25g6")
        part = routine.part()
        twice = replace(part, requirements=tuple(replace(needed, positions=2) for needed in part.requirements))
        inspection = Inspection(replace(routine, specifications=(twice,)))
        assert inspection.steps()[0].positions == 2
        heard = listen(Procedure(inspection, instruments), instruments, lambda heard: "streams" in heard)
    assert ("review" in heard, inspection.evidence.observations) == (False, ())


def unattended_a_stream_is_no_evidence(protocol, every=0.5):
    with on_line(protocol) as (gauge, instruments), sending(gauge, itertools.cycle(GOOD), every):
        instruments.collect(inspection := shaft())
    assert (readings(inspection), inspection.verdict.decision) == ([], "incomplete")


def unattended_a_stream_that_answers_is_polled():
    with on_line("mitutoyo") as (gauge, instruments), sending(gauge, itertools.repeat(A), 0.5):
        gauge.source = lambda: A
        instruments.collect(inspection := shaft())
    assert readings(inspection) == [A] * 3


def unattended_a_stream_does_not_fill_one_position():
    with on_line() as (gauge, instruments), sending(gauge, itertools.repeat(SEAT), 1.0):
        instruments.collect(inspection := Inspection(open_routine("25g6")))
    assert (inspection.verdict.decision, inspection.evidence.observations) == ("incomplete", ())


def a_saved_up_frame_is_no_reading(protocol):
    def converter():
        assert gauge.connected.wait(15)
        gauge.press([0.3, gauge.frame(BAD), 0.3, gauge.frame(BAD)])

    with (
        SimulatedGauge(protocol) as gauge,
        closing(Instruments(Wiring((Connection(gauge.url, protocol, "mm"),)))) as ours,
    ):
        threading.Thread(target=converter).start()
        ours.open()
        procedure = Procedure(inspection := shaft(), ours)
        with sending(gauge, [A], 1):
            listen(procedure, ours, lambda heard: "result" in heard)
    assert readings(inspection) == [A]


CASES = {
    **{
        f"a stream every {every} s of {len(values)} values": partial(
            a_stream_fills_nothing_and_enter_takes_a_frame, every, values
        )
        for every in (0.02, 0.31, 0.5, 1.2, UNEVEN)
        for values in ([A], GOOD)
    },
    "two positions": a_stream_does_not_fill_two_positions_either,
    "one position, slow": partial(a_stream_does_not_fill_one_position, 1.8),
    "one position, uneven": partial(a_stream_does_not_fill_one_position, UNEVEN),
    "stored at once": storing_at_once_waits_for_silence,
    "a pulled cable": a_pulled_cable_is_not_silence,
    "an interrupted stream": a_stream_that_was_interrupted_leaves_nothing_behind,
    "a wedge": a_keyboard_wedge_that_streams_fills_nothing,
    "an even hand": partial(a_hand_is_believed, GOOD, 0.8),
    "an even hand and equal readings": partial(a_hand_is_believed, [A] * 3, 0.8),
    "an uneven hand": partial(a_hand_is_believed, GOOD, (0.7, 1.5)),
    "an even hand that presses once too often": partial(a_hand_is_believed, [*GOOD, A], 0.8),
    "unattended, uneven": partial(unattended_a_stream_is_no_evidence, "digimatic", UNEVEN),
    "unattended, one position": unattended_a_stream_does_not_fill_one_position,
    "unattended, a receiver that can cancel": partial(unattended_a_stream_is_no_evidence, "uwave", UNEVEN),
    "finish after a hand": partial(finishing_waits_for_the_beat, GOOD, "accept"),
    "finish in a stream": partial(finishing_waits_for_the_beat, GOOD * 3, "incomplete"),
    "unattended, push only": partial(unattended_a_stream_is_no_evidence, "digimatic"),
    "unattended, deaf to polls": partial(unattended_a_stream_is_no_evidence, "mitutoyo"),
    "unattended, answering": unattended_a_stream_that_answers_is_polled,
    "saved up": partial(a_saved_up_frame_is_no_reading, "mitutoyo"),
}


@pytest.fixture(scope="module")
def runs():
    with ThreadPoolExecutor(len(CASES)) as pool:
        return {name: pool.submit(case) for name, case in CASES.items()}


@pytest.mark.parametrize("case", CASES)
def test_acts(runs, case):
    runs[case].result()


def after_one_reading(*times):
    rhythm = Rhythm()
    rhythm.hear(0)
    rhythm.note_wanted()
    for began in times:
        rhythm.hear(began)
        rhythm.note_unwanted()
    return rhythm


@pytest.mark.parametrize("times", [(0.1, 0.2, 0.3, 0.4, 0.5, 0.6), (2.3, 2.9), (2, 4.4), (5, 10.1), (600, 1210)])
def test_frames_that_go_on_or_keep_a_slow_beat_are_a_stream(times):
    assert after_one_reading(*times).is_stream


@pytest.mark.parametrize("times", [(1,), (3, 5), (0.06, 0.12), (1, 1.1)])
def test_a_press_too_many_or_a_bounce_is_no_stream(times):
    assert not after_one_reading(*times).is_stream


@contextmanager
def part_on_bench(link, home):
    with bench_at(Settings(operator="Inspector A"), str(home / "ledger.db"), Wiring((link,))) as station:
        station.choose(SetUp("120x3x8f"))
        station.enter("1", "")
        station.enter("enters", "")
        yield station


def told(station):
    return codes(station.view.notices)


def test_the_bench_stores_nothing_from_a_stream(home, cli):
    with SimulatedGauge("mitutoyo") as gauge, part_on_bench(Connection(gauge.url, "mitutoyo", "mm"), home) as station:
        with sending(gauge, itertools.cycle(GOOD), (0.4, 0.9)):
            until(lambda: "streams" in told(station) or station.view.stage == "verdict")
        assert (station.view.stage, station.view.step.position) == ("measure", 1)
    assert cli("records --json").lines == []


def test_the_bench_shows_a_press_at_once_and_takes_the_next_part_before_the_silence_is_out(home, cli):
    with SimulatedGauge("mitutoyo") as gauge, part_on_bench(Connection(gauge.url, "mitutoyo", "mm"), home) as station:
        for serial in ("2", None):
            for typed in GOOD[:2]:
                station.enter(str(typed), "")
            gauge.press(A)
            until(lambda: len(station.view.results) == 4)
            if serial:
                station.enter(serial, "")
                station.enter("enters", "")
                time.sleep(0.4)  # or the next press would be a bounce
        until(lambda: station.view.stage == "verdict")
        assert told(station) == []
        stored = [(one.serial, one.verdict) for one in station.station.ledger.find(Filter())]
    assert stored == [("1", "accept"), ("2", "accept")]


@contextmanager
def seats_on_bench(home):
    with SimulatedGauge("mitutoyo") as gauge:
        wiring = Wiring((Connection(gauge.url, "mitutoyo", "mm", debounce=0.001),))
        with bench_at(Settings(operator="Inspector A"), str(home / "ledger.db"), wiring) as station:
            station.choose(SetUp("25g6"))
            yield station, gauge


def stored_on(station):
    records = [record for record, _ in station.station.ledger.stream(Filter())]
    return [(one.part.serial, one.evidence.observations[0].value, one.verdict.decision) for one in records]


def test_a_quick_hand_keeps_each_reading_with_its_part_and_is_told_of_a_rejection(home):
    parts = [("A", SEAT, "accept"), ("B", Decimal("24.970"), "reject"), ("7.1", Decimal("24.985"), "accept")]
    with seats_on_bench(home) as (station, gauge):
        for serial, value, _ in parts:
            station.enter(serial, "")
            time.sleep(0.1)
            gauge.press(value)
            until(lambda: station.view.results)
        station.enter("D", "")
        assert [line.text() for line in station.view.unseen] == ["Set part B aside: rejected."]
        assert stored_on(station) == parts


def test_a_part_that_is_scanned_too_soon_gives_no_reading_to_the_one_before(home):
    with seats_on_bench(home) as (station, gauge):
        station.enter("A", "")
        station.enter("B", "")
        gauge.press(SEAT)
        time.sleep(0.3)
        assert (station.view.is_paused, station.view.results) == (True, ())
        station.enter("A", "")
        time.sleep(0.1)
        gauge.press(Decimal("24.970"))
        until(lambda: station.view.results)
        station.enter("B", "")
        assert stored_on(station) == [("A", Decimal("24.970"), "reject")]


@pytest.mark.parametrize(("times", "silent_at"), [((0,), 2.5), ((0, 2), 4.5), ((0, 3), 3), ((0, 3, 4), 6.5)])
def test_a_gauge_that_has_just_paused_is_not_waited_for(times, silent_at):
    rhythm = Rhythm()
    for moment in times:
        rhythm.hear(moment)
    assert rhythm.silent_at(on_beat=False) == silent_at


def test_the_bench_refuses_a_comparator_in_inches_and_takes_it_in_millimetres(home):
    master = Master("SET", Decimal(126), Decimal("0.002"), comparator=True)
    with SimulatedGauge("mitutoyo") as gauge:
        link = gauge.connection(master=master, measures=("Ma",))
        with part_on_bench(link, home) as station:
            # 0.0039 in is 0.099 mm: scrap, which would pass as 125.9961 mm.
            for frame, code in [
                (b"+00.00000", "unit_in_doubt"),
                (b"+0000.000", "master_passed"),
                (b"-000.0039", "unit_in_doubt"),
            ]:
                gauge.source = lambda frame=frame: b"01A%s\r" % frame
                station.enter("", "")
                assert told(station) == [code]
            gauge.load(*(value - 126 for value in GOOD))
            for _ in GOOD:
                station.enter("", "")
            assert (station.view.stage, station.view.verdict.decision) == ("verdict", "accept")


def test_at_a_terminal_an_uneven_stream_gets_no_part_accepted():
    with SimulatedGauge("digimatic") as gauge, sending(gauge, itertools.repeat(SEAT), (0.7, 1.4)):
        command = f"-m splinecheck inspect 25g6 --serial 1 --port {gauge.url} --protocol digimatic --unit mm --ask"
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
        with subprocess.Popen([sys.executable, "-u", *command.split()], env=environment, **pipes) as process:
            said = next(line for line in process.stdout if "sent it by itself" in line or "ACCEPTED" in line.upper())
            rest = process.communicate("q\n", timeout=60)[0]
    assert ("by itself" in said, "INCOMPLETE" in rest) == (True, True)


@pytest.mark.skipif(os.name != "posix", reason="Windows has no pseudo-terminal")
def test_at_a_terminal_a_held_enter_takes_one_reading_and_a_quick_hand_takes_each(tmp_path):
    far, near = os.openpty()
    shown, polls = [], []

    def read():
        while b"ACCEPTED" not in b"".join(shown):
            shown.append(os.read(far, 4096))

    def press(*pauses):
        for pause in pauses:
            time.sleep(pause)
            os.write(far, b"\n")

    with SimulatedGauge("mitutoyo") as gauge:
        gauge.source = lambda: polls.append(A) or A
        command = f"inspect 120x3x8f go=enters --serial 1 --port {gauge.url} --protocol mitutoyo --unit mm"
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
        arguments = [sys.executable, "-m", "splinecheck", *command.split(), "--ask"]
        process = subprocess.Popen(arguments, stdin=near, stdout=near, stderr=near, env=environment)
        try:
            threading.Thread(target=read, daemon=True).start()
            until(lambda: b"> " in b"".join(shown), 60)
            press(1.3, 0.66, *[0.03] * 15, 0.4, 0.4, 0.4)
            time.sleep(0.8)
            assert len(polls) == 1
            assert b"Enter is held down" in b"".join(shown)
            press(0, 0.8, 0.8)
            assert (process.wait(30), len(polls)) == (0, 3)
        finally:
            process.kill()
            os.close(near)
            os.close(far)
