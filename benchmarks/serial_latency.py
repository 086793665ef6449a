"""From a frame's last byte to the judged reading, and the processor time of a station that waits.

A simulated gauge pushes frames over a loopback socket. The clock starts just before the last byte is sent, and stops
when `listen` returns the judged result. The floor is a bare pyserial read of the same byte. A wire's own time (13.5 ms
for this frame at 9600 baud) and a USB adapter's buffering come before the last byte, and are not counted.
"""

import statistics
import time
from contextlib import closing
from decimal import Decimal

import serial

from splinecheck.config.wiring import Wiring
from splinecheck.drivers.simulator import SimulatedGauge
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.instruments import Instruments
from splinecheck.workflows.routine import open_routine

PARTS, IDLE_SECONDS, TARGET_MS = 500, 5, 10
SIZE = Decimal("125.990")


def send(gauge: SimulatedGauge) -> float:
    frame = gauge.frame(SIZE)
    gauge.press([frame[:-1], 0.002])
    start = time.perf_counter()
    gauge.press(frame[-1:])
    return start


def judged(gauge: SimulatedGauge, instruments: Instruments) -> list[float]:
    routine, times = open_routine("120x3x8f"), []
    for _ in range(PARTS):
        inspection = Inspection(routine, [("go", "enters")])
        while steps := inspection.steps():
            instruments.begin(inspection)
            start = send(gauge)
            (result,) = instruments.listen(inspection, steps[0], 5)
            times.append(time.perf_counter() - start)
            assert result.value == SIZE
    return times


def bare() -> list[float]:
    times = []
    with SimulatedGauge("mitutoyo") as gauge, serial.serial_for_url(gauge.url, timeout=5) as port:
        gauge.connected.wait()
        for _ in range(3 * PARTS):
            start = send(gauge)
            port.read(len(gauge.frame(SIZE)))
            times.append(time.perf_counter() - start)
    return times


def idle_share(instruments: Instruments) -> float:
    """Of one core, with the simulator's own thread counted in."""
    start = time.process_time()
    instruments.listen(None, None, IDLE_SECONDS)
    return (time.process_time() - start) / IDLE_SECONDS


def main() -> None:
    with SimulatedGauge("mitutoyo") as gauge, closing(Instruments(Wiring((gauge.connection(),)))) as instruments:
        instruments.open()
        gauge.connected.wait()
        ours, idle = judged(gauge, instruments), idle_share(instruments)
    (median, worst), (floor, _) = (
        (1000 * statistics.median(times), 1000 * statistics.quantiles(times, n=100)[98]) for times in (ours, bare())
    )
    print(f"last byte to judged reading, {len(ours)} readings: median {median:.2f} ms, 99th percentile {worst:.2f} ms")
    print(f"99th percentile / the target of {TARGET_MS} ms: {worst / TARGET_MS:.2f}")
    print(f"median / a bare pyserial read's: {median / floor:.1f}")
    print(f"processor time while idle: {100 * idle:.2f} % of a core")


if __name__ == "__main__":
    main()
