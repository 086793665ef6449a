"""Keep a bench listening to its instruments and delivering its records, for as long as the station runs."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from splinecheck.config.wiring import Wiring
from splinecheck.db.format import digest
from splinecheck.workflows.bench.bench import Bench
from splinecheck.workflows.bench.journal import Journal
from splinecheck.workflows.station import open_station, station_name
from splinecheck.workflows.workspace import Workspace

_LOOK_SECONDS, _DELIVERY_SECONDS = 0.5, 3


@contextmanager
def open_bench(workspace: Workspace, wiring: Wiring) -> Iterator[Bench]:
    settings = workspace.settings
    with open_station(workspace, wiring, patient=True) as station:
        # A part that was begun for one ledger must never end up in another.
        name = digest(f"{station_name(settings)} {station.ledger.database.name}")[:12]
        bench = Bench(workspace, station, Journal(workspace.folder / "bench" / f"{name}.json"))
        stop = threading.Event()
        duties = (
            (lambda: station.instruments.wait(_LOOK_SECONDS), bench.hear),
            (lambda: stop.wait(_DELIVERY_SECONDS), bench.deliver),
        )
        threads = [threading.Thread(target=_repeat, args=(bench, stop, *duty), daemon=True) for duty in duties]
        for thread in threads:
            thread.start()
        try:
            yield bench
        finally:
            stop.set()
            station.instruments.wake()
            for thread in threads:
                thread.join()


def _repeat(bench: Bench, stop: threading.Event, wait: Callable[[], object], duty: Callable[[], None]) -> None:
    while not stop.is_set():
        try:
            duty()
        except Exception as error:  # a thread that died would leave the bench deaf, with no sign of it
            bench.report(error)
            stop.wait(_LOOK_SECONDS)
        wait()
