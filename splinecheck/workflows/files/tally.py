"""A table's own count of rejected parts is a failure that it states, so the verdicts must bear it out."""

from collections.abc import Iterable

from splinecheck.errors import SplinecheckError
from splinecheck.inspection.verdict import Verdict
from splinecheck.texts import Message


def check_tally(notices: Iterable[Message], verdicts: Iterable[Verdict]) -> None:
    """Refuse a file that counts more rejected parts than were found, since any accepted one may be among them."""
    tallies = [notice.params for notice in notices if notice.code == "table.tally"]
    found = sum(verdict.decision != "accept" for verdict in verdicts) if tallies else 0
    count = sum(int(tally["count"]) for tally in tallies)
    if count > found:
        raise SplinecheckError("table.more_rejects", cell=tallies[0]["cell"], count=count, found=found)
