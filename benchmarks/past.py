"""Looking a part up must not slow down as the ledger grows.

Two things are timed on a ledger of a million records and on one of ten thousand: the look-up of a part's past that a
station makes at the scan, and `audit paper`'s answer for a certificate's hash. Each turn asks about another part,
chosen at random. The two ledgers take turns in one process, and the medians are compared. Start-up is left out, since
it would hide any growth.
"""

import argparse
import random
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from benchmarks._ledgers import compare, filled
from splinecheck.config.settings import Settings
from splinecheck.config.wiring import Wiring
from splinecheck.db.queries import Filter
from splinecheck.inspection.identity import PartIdentity
from splinecheck.workflows.papers import PaperRequest, check_paper
from splinecheck.workflows.station import open_station
from splinecheck.workflows.workspace import Workspace

FEW, TURNS, AIM = 10_000, 500, 1.5


@contextmanager
def look_ups(folder: Path, parts: int) -> Iterator[dict[str, Callable[[], None]]]:
    workspace = Workspace(filled(folder, parts), settings=Settings(), folder=folder)
    with workspace, open_station(workspace, Wiring()) as station:
        serials = random.Random(1).sample(range(parts), 2 * TURNS)
        records = [station.ledger.get(one.id) for n in serials for one in station.ledger.find(Filter(serial=str(n)))]

        def past() -> None:
            record = records.pop()
            (found,) = station.past_of(PartIdentity.in_record(record)).records
            assert found.record.id == record.id

        def paper() -> None:
            assert check_paper(workspace, PaperRequest(paper=records.pop().hash[:16])).accepts

        yield {"a part's past at the scan": past, "audit paper": paper}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=1_000_000)
    many = parser.parse_args().records
    with (
        tempfile.TemporaryDirectory() as folder,
        look_ups(Path(folder), FEW) as small,
        look_ups(Path(folder), many) as large,
    ):
        for name in small:
            compare(f"{name}, {many:,} records against {FEW:,}", large[name], small[name], TURNS, AIM)


if __name__ == "__main__":
    main()
