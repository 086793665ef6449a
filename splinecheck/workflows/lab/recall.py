"""The parts that were accepted with a gauge since it was last known to be good."""

from datetime import date, datetime, time
from pathlib import Path

from splinecheck.db.queries import Filter
from splinecheck.db.register import Register
from splinecheck.disk import write_whole
from splinecheck.gauges.recall import Recall, Recalled, first_doubt, last_failure, spread
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.workflows import inputs
from splinecheck.workflows.lab.gauge_documents import GaugeReportRequest, recall_pdf
from splinecheck.workflows.lab.register import local_now
from splinecheck.workflows.workspace import Workspace

_COPIED = ("id", "time", "serial", "designation", "part_number", "lot", "standing")  # from a record's summary


class RecallRequest(GaugeReportRequest):
    since: date | None = inputs.day(label="web.since")


def recall(workspace: Workspace, request: RecallRequest) -> Recall:
    """Find the parts in doubt. `since`, a local day, replaces the last good calibration and leaves the end open."""
    ledger, since = workspace.ledger, request.since
    register, now = Register(ledger), local_now()
    history = register.history(request.number)
    failure = last_failure(history, now)
    if since:
        first = first_doubt(history, None, datetime.combine(since, time(), now.tzinfo))
    else:
        first = first_doubt(history, failure)
    doubts, spellings = spread(first, register.histories()), register.spellings()
    parts: dict[str, Recalled] = {}
    for doubt in doubts:
        for spelling in spellings.get(identity_key(doubt.item.id), ()):
            for row in ledger.find(Filter(gauge=spelling, since=doubt.since, before=doubt.until)):
                # A part that was let through by concession is in service too.
                if row.standing == "conceded" or (row.verdict == "accept" and row.standing != "voided"):
                    about = {name: getattr(row, name) for name in _COPIED}
                    parts.setdefault(row.id, Recalled(**about, chain=doubt.chain))
    found = tuple(sorted(parts.values(), key=lambda part: part.time))
    recalled = Recall(register.status(history, now), failure, tuple(doubts), found, now)
    if request.output:
        write_whole(Path(request.output), recall_pdf(workspace, recalled))
    return recalled
