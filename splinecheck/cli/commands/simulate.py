"""`splinecheck simulate`: play an instrument on a loopback port."""

import itertools
import math
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress

from splinecheck.cli.context import Context, command
from splinecheck.cli.keyboard import TypedLines
from splinecheck.cli.terminal import at_terminal, print_json
from splinecheck.workflows import simulating
from splinecheck.workflows.simulating import SIMULATED_PORT, SimulatedGauge, SimulateRequest

_LOOK_SECONDS = 0.2  # on Windows, Ctrl+C can't break a longer wait
_LEAD_IN = 0.8  # seconds; what comes straight after connecting is taken for saved up in a converter
_BY_HAND = (0.5, 1.7)  # seconds between presses; even ones would be a stream


@command(SimulateRequest)
def simulate(context: Context, request: SimulateRequest) -> None:
    gauge, can_poll = simulating.simulate(context.workspace, request)
    with gauge, suppress(KeyboardInterrupt):
        how: dict[str, object] = {
            "port": gauge.url + SIMULATED_PORT,
            "protocol": request.protocol,
            "unit": request.unit,
        }
        if context.json:
            print_json([how])
        else:
            flags = (
                f"--{name} {value}" for name, value in (how | {"channel": request.channel}).items() if value is not None
            )
            context.screen.say("instrument.simulating", flags=" ".join(flags))
        sys.stdout.flush()
        pauses = (request.every,) if request.every else (math.inf,) if can_poll or at_terminal() else _BY_HAND
        _serve(gauge, itertools.cycle(pauses), time.monotonic() + (request.seconds or math.inf))


def _serve(gauge: SimulatedGauge, pauses: Iterator[float], end: float) -> None:
    """Enter is the data button. It also presses itself at intervals, while somebody is connected."""
    typed = threading.Event()
    keyboard = TypedLines(typed.set) if at_terminal() else None
    last, every = time.monotonic() + _LEAD_IN, next(pauses)
    while (now := time.monotonic()) < end:
        if not gauge.connected.is_set():
            last = now + _LEAD_IN
        try:
            is_pressed = keyboard and keyboard.line() is not None
        except EOFError:
            return
        if is_pressed or now >= last + every:
            gauge.press()
            last, every = time.monotonic(), next(pauses)
        else:
            typed.wait(min(_LOOK_SECONDS, last + every - now))
            typed.clear()
