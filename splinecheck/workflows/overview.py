"""What a station keeps in memory so that its home page answers at once, however large the ledger is."""

import threading
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from splinecheck.db import questions
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.errors import SplinecheckError
from splinecheck.log import Log
from splinecheck.reports.titles import product_name
from splinecheck.texts import Message
from splinecheck.workflows.lab.listing import GaugeList
from splinecheck.workflows.quality.trend import Run, recent_runs

_PATIENCE_SECONDS = 0.1
_RECENT_RECORDS, _MOST_PRODUCTS = 1000, 20
_MOST_NEW_RECORDS = 20_000  # for more, a search of the whole ledger reads fewer


@dataclass(frozen=True)
class QuestionedPart:
    id: str
    serial: str
    product: Message
    lot: str
    why: Message


@dataclass(frozen=True)
class Drifting:
    product: Message
    run: Run


@dataclass(frozen=True)
class Today:
    questioned: tuple[QuestionedPart, ...] = ()  # newest first
    drifting: tuple[Drifting, ...] = ()
    is_fresh: bool = False  # otherwise the ledger has records that these don't reflect yet
    trouble: SplinecheckError | None = None


class Overview:
    """It is safe from any thread. The work is done in a thread of its own, and a page waits only briefly for it."""

    def __init__(self, ledger: Ledger, log: Log) -> None:
        self.gauges = GaugeList(ledger)
        self._ledger, self._log, self._lock = ledger, log, threading.Lock()
        self._questioned: dict[int, QuestionedPart] = {}  # by the record's number
        self._drifting: dict[tuple[str, str], list[Drifting]] = {}
        self._seen, self._today = 0, Today()
        self._worker: threading.Thread | None = None

    def warm_up(self) -> None:
        """Begin the first reading of the ledger, before anybody asks."""

        def read() -> None:
            with suppress(SplinecheckError):  # whoever asks will be told
                self.gauges.statuses()
                self.today()

        threading.Thread(target=read, daemon=True).start()

    def today(self, patience: float | None = _PATIENCE_SECONDS) -> Today:
        last = self._ledger.last_number()
        with self._lock:
            if not (self._worker and self._worker.is_alive()) and (last != self._seen or not self._today.is_fresh):
                self._worker = threading.Thread(target=self._work, args=(last,), daemon=True)
                self._worker.start()
            worker = self._worker
        if worker:
            worker.join(patience)
        found = self._today
        return found if self._seen == last else Today(found.questioned, found.drifting, trouble=found.trouble)

    def _work(self, last: int) -> None:
        try:
            self._follow_questions(last)
            self._follow_drift(last)
        except Exception as error:  # a page must never say that nothing is in question because this stopped
            self._today = Today(self._today.questioned, self._today.drifting, trouble=self._log.report(error))
            return
        questioned = tuple(self._questioned[number] for number in sorted(self._questioned, reverse=True))
        self._today = Today(questioned, tuple(one for runs in self._drifting.values() for one in runs), is_fresh=True)
        self._seen = last

    def _follow_questions(self, last: int) -> None:
        ledger, seen = self._ledger, self._seen
        if not seen or not 0 <= last - seen <= _MOST_NEW_RECORDS:
            self._questioned = {}
            found = questions.possibly_in_question(ledger, last)
        else:
            found = questions.touched_since(ledger, seen, last)
        for line, standing in found:
            self._questioned.pop(line.number, None)
            if standing.in_question:
                product, why = product_name(line.part_number, line.designation), standing.questions[0]
                self._questioned[line.number] = QuestionedPart(line.id, line.serial, product, line.lot, why)

    def _follow_drift(self, last: int) -> None:
        newest: dict[tuple[str, str], str] = {}
        wanted = Filter(after=max(self._seen, last - _RECENT_RECORDS), up_to=last)
        for summary in self._ledger.find(wanted, newest_first=True):
            newest.setdefault((summary.part_number, summary.designation), summary.id)
        fresh = {}
        for (number, designation), id in islice(newest.items(), _MOST_PRODUCTS):
            runs = recent_runs(self._ledger, self._ledger.get(id).specification, part_number=number).values()
            fresh[number, designation] = [Drifting(product_name(number, designation), run) for run in runs if run.drift]
        older = {product: runs for product, runs in self._drifting.items() if product not in fresh}
        self._drifting = dict(islice((fresh | older).items(), _MOST_PRODUCTS))
