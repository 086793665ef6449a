"""Every protocol meets every fault through a real pyserial port, and no wrong number becomes a reading.

The cases spend their time waiting, so they all run at once, and each test then looks at its own.
"""

import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest

from splinecheck.drivers.connection import KEYBOARD, Connection
from splinecheck.drivers.faults import faults
from splinecheck.drivers.protocols import PROTOCOLS, protocol_named
from splinecheck.drivers.simulator import SimulatedGauge
from tests.gauges_on_line import BAD, DESCRIBED, GOOD, LAYOUTS, bench, codes, pty_gauge, readings, shaft, until

TIMEOUT = 1.0
A, B, C = GOOD


def collect(name, replies, *, before=None, pushes=None):
    """Polled where the protocol has a request. Otherwise the replies are pushed, one after another."""
    pushes = not LAYOUTS[name].request if pushes is None else pushes
    inspection = shaft()
    with SimulatedGauge(protocol_named(name, DESCRIBED)) as gauge:
        link = Connection(gauge.url, name, "mm", id="G", timeout=TIMEOUT)
        with bench(link) as instruments:
            assert gauge.connected.wait(15)
            if before:
                gauge.press(before)
                instruments.wait(0.5)
                time.sleep(0.3)
                instruments.begin(inspection)
            pusher = threading.Thread(target=push, args=(gauge, replies if pushes else []))
            gauge.load(*([] if pushes else replies))
            pusher.start()
            feedback = instruments.collect(inspection)
            pusher.join()
    return inspection, codes(feedback)


def push(gauge, replies):
    for reply in replies:
        time.sleep(0.3)
        gauge.press(reply)
        if isinstance(reply, list) and None in reply:
            assert gauge.connected.wait(15)
            time.sleep(0.9)  # what comes before the line has been quiet is taken for saved up
        elif isinstance(reply, bytes) and reply.endswith(b"777"):
            time.sleep(1.1)  # what follows noise at once is taken for more of it


def spoilt(name, fault, value):
    return faults(protocol_named(name, DESCRIBED), LAYOUTS[name].frame(value), late=TIMEOUT + 0.3).get(fault)


def frames(name, *values):
    return [LAYOUTS[name].frame(value) for value in values]


def survives(fault, reported, *, position=1):
    def case(name):
        replies = (
            frames(name, *GOOD[:position]) + spoilt(name, fault, GOOD[position]) + frames(name, *GOOD[position + 1 :])
        )
        inspection, feedback = collect(name, replies)
        assert readings(inspection) == GOOD
        assert inspection.verdict.decision == "accept"
        assert not reported or set(feedback) & set(reported.split())

    case.fault = fault
    return case


def two_frames_at_once(name):
    """Two presses are two readings. Two answers to one poll are one."""
    a, b, c = frames(name, *GOOD)
    inspection, _ = collect(name, [a + a, b, c] if LAYOUTS[name].request else [a + b, c])
    assert readings(inspection) == GOOD


def sent_twice(name):
    """A switch that bounces must not fill two positions, and leave the third unmeasured."""
    a, b, bad = frames(name, A, B, BAD)
    inspection, _ = collect(name, [a + a, b, bad])
    assert (readings(inspection), inspection.verdict.decision) == ([A, B, BAD], "reject")


def sent_twice_then_silence(name):
    """From a gauge that is slow to answer, so that it might be one that only pushes."""
    a, b = frames(name, A, B)
    inspection, _ = collect(name, [[0.2, a + a], [0.2, b]])
    assert (readings(inspection), inspection.verdict.decision) == ([A, B], "incomplete")


def late_answer(name):
    """The first poll is answered only after the second, and neither answer may fill the next position."""
    late, *good = frames(name, BAD, *GOOD)
    inspection, _ = collect(name, [[TIMEOUT + 0.3, late], *good])
    assert readings(inspection) == GOOD


def late_answer_then_silence(name):
    late, good = frames(name, BAD, A)
    inspection, _ = collect(name, [[TIMEOUT + 0.3, late], good])
    assert (readings(inspection), inspection.verdict.decision) == ([A], "incomplete")


def pressed_before_the_step(name):
    inspection, _ = collect(name, frames(name, *GOOD), before=LAYOUTS[name].frame(BAD))
    assert readings(inspection) == GOOD


def begun_before_the_step(name):
    stale, a, b, c = frames(name, BAD, *GOOD)
    inspection, _ = collect(name, [stale[1:] + a, b, c], before=stale[:1])
    assert readings(inspection) == GOOD


def only_pushes(name):
    inspection, _ = collect(name, frames(name, *GOOD), pushes=True)
    assert readings(inspection) == GOOD


def begins_to_push_late(name):
    """The first frame looks like a late answer, and must still come first."""
    a, b, c = frames(name, *GOOD)
    inspection, _ = collect(name, [[TIMEOUT, a], b, c], pushes=True)
    assert readings(inspection) == GOOD


def fails_for_good(replies, named):
    def case(name):
        inspection, _ = collect(name, frames(name, A) + replies(name))
        assert readings(inspection) == [A]
        assert inspection.verdict.decision == "incomplete"
        assert set(codes(inspection.verdict.reasons)) & set(named.split())

    return case


def unplugged_for_good(name):
    inspection = shaft()
    gauge = SimulatedGauge(protocol_named(name, DESCRIBED))
    with gauge, bench(Connection(gauge.url, name, "mm", timeout=0.2, debounce=0)) as instruments:
        instruments.begin(inspection)
        assert gauge.connected.wait(15)
        gauge.press(LAYOUTS[name].frame(A))
        instruments.listen(inspection, inspection.steps()[0], 15)
        gauge.unplug()
        until(lambda: not instruments.states()[0].connected)
        instruments.collect(inspection)
    assert readings(inspection) == [A]
    assert inspection.verdict.decision == "incomplete"
    assert "lost" in codes(inspection.verdict.reasons)


def on_a_pseudo_terminal(name):
    """Opened twice, because the second opening of one with parity is what fails."""
    layout = LAYOUTS[name]
    with pty_gauge(layout.request, frames(name, *GOOD * 2)) as (port, far):
        for _ in range(2):
            with bench(Connection(port, name, "mm")) as instruments:
                if not layout.request:
                    os.write(far, b"".join(frames(name, *GOOD)))
                instruments.collect(inspection := shaft())
            assert readings(inspection) == GOOD


CASES = {
    "pieces": survives("pieces", ""),
    "tail": survives("tail", "malformed width"),
    "noise": survives("noise", "malformed"),
    "dropped": survives("dropped", "malformed width"),
    "dropped first": survives("dropped", "malformed withdrawn", position=0),
    "error": survives("error", "no_data sensor disabled system_error malformed modbus_refused"),
    "identity": survives("identity", "", position=0),
    "endless": survives("endless", "endless"),
    "silence": survives("silence", ""),
    "replugged": survives("unplug", "restored"),
    "two frames at once": two_frames_at_once,
    "sent twice": sent_twice,
    "sent twice, then silent": sent_twice_then_silence,
    "late": late_answer,
    "late, then silent": late_answer_then_silence,
    "pressed before the step": pressed_before_the_step,
    "begun before the step": begun_before_the_step,
    "only pushes": only_pushes,
    "begins to push late": begins_to_push_late,
    "silent for good": fails_for_good(lambda name: [], "silent nothing_sent"),
    "damaged for good": fails_for_good(lambda name: spoilt(name, "dropped", BAD)[:1] * 5, "malformed width"),
    "endless for good": fails_for_good(lambda name: [[b"1234.5" * 200, 0.1] * 8], "endless"),
    "unplugged for good": unplugged_for_good,
} | ({"pty": on_a_pseudo_terminal} if hasattr(os, "openpty") else {})


def applies(name, case):
    if case.startswith("late"):
        return bool(LAYOUTS[name].request)
    return not hasattr(CASES[case], "fault") or spoilt(name, CASES[case].fault, Decimal(1)) is not None


PAIRS = [(name, case) for case in CASES for name in LAYOUTS if applies(name, case)]


@pytest.fixture(scope="module")
def runs(request):
    chosen = [
        item.callspec.params for item in request.session.items if getattr(item, "function", None) is test_contract
    ]
    with ThreadPoolExecutor(64) as pool:
        return {(each["name"], each["case"]): pool.submit(CASES[each["case"]], each["name"]) for each in chosen}


@pytest.mark.parametrize(("name", "case"), PAIRS)
def test_contract(runs, name, case):
    runs[name, case].result()


def test_every_protocol_on_a_port_is_under_contract():
    assert PROTOCOLS.keys() - LAYOUTS.keys() == {KEYBOARD}
    for name, layout in LAYOUTS.items():
        protocol = protocol_named(name, DESCRIBED)
        assert protocol.request(protocol.default_channel) == layout.request
