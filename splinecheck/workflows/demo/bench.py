"""The demo's bench, whose simulated micrometer reads whatever the step in hand asks for."""

import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal

from splinecheck.config.wiring import Wiring
from splinecheck.drivers.simulator import SimulatedGauge
from splinecheck.inspection.specification import Characteristic
from splinecheck.parsing.numbers import round_to
from splinecheck.workflows.bench.bench import Bench
from splinecheck.workflows.bench.running import open_bench
from splinecheck.workflows.demo.month import MICROMETER
from splinecheck.workflows.workspace import Workspace


@contextmanager
def open_demo_bench(workspace: Workspace) -> Iterator[tuple[Bench, dict[str, Callable[[], None]]]]:
    """Yield the bench, and the buttons that stand in for a person at the micrometer."""
    with SimulatedGauge("mitutoyo") as gauge:
        wiring = Wiring((gauge.connection(id=MICROMETER),))
        with open_bench(workspace, wiring) as bench:

            def reading(good: bool = True) -> Decimal:
                step = bench.view.step
                return _reading(step.item, good) if step and isinstance(step.item, Characteristic) else Decimal(0)

            gauge.source = reading
            buttons: dict[str, Callable[[], None]] = {
                "good": gauge.press,
                "bad": lambda: gauge.press(reading(good=False)),
                "cable": lambda: gauge.unplug() if gauge.connected.is_set() else gauge.plug(),
            }
            yield bench, buttons


def _reading(size: Characteristic, good: bool) -> Decimal:
    """A bad one has too little material, or too great an error."""
    high = size.max if size.max is not None else (size.min or Decimal(0)) + Decimal("0.1")
    low = size.min if size.min is not None else Decimal(0) if size.kind == "form" else high - Decimal("0.1")
    if size.tiers:
        high = size.tiers[0].upto
    level = random.uniform(0.4, 0.6) if good else -0.3 if size.kind == "external" else 1.3
    return round_to(low + (high - low) * Decimal(level))
