"""Large ledgers for the benchmarks, and the timing of two things by turns."""

import statistics
import time
from collections.abc import Callable
from pathlib import Path

from splinecheck.db import format
from splinecheck.db.ledger import Ledger
from tests.ledgers import findings


def filled(folder: Path, parts: int) -> str:
    """Return a ledger of good shafts that are numbered from 0, each with a GO gauge's result and three readings."""
    location = str(folder / f"{parts}.db")
    with Ledger(location) as ledger, ledger.appending("Bench 1") as chain:
        model = findings("@", gauges={"go": "R-1"})
        draft = format.inspection_draft(model, chain.keep(model.specification))
        serials = map(str, range(parts))
        chain.extend(draft._replace(content=draft.content.replace("@", each), serial=each) for each in serials)
    return location


def compare(name: str, ours: Callable[[], object], base: Callable[[], object], turns: int, aim: float) -> None:
    times: tuple[list[float], list[float]] = ([], [])
    for _ in range(turns):
        for action, taken in zip((ours, base), times, strict=True):
            start = time.perf_counter()
            action()
            taken.append(1000 * (time.perf_counter() - start))
    one, other = map(statistics.median, times)
    print(f"{name}: {one / other:.2f}x ({one:.2f} ms against {other:.2f} ms; at most {aim}x)", flush=True)
