"""Two registers of gauges become one when their ledgers are merged, and neither may undo what the other knows."""

from collections.abc import Iterator
from contextlib import contextmanager

from splinecheck.db.ledger import Ledger
from splinecheck.db.losses import has_record
from splinecheck.db.register import Register
from splinecheck.errors import SplinecheckError
from splinecheck.gauges.history import GaugeHistory, has_same_limits
from splinecheck.gauges.records import Upheld
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.workflows.lab.register import Registrar


@contextmanager
def guarding_register(source: Ledger, histories: list[GaugeHistory], registrar: Registrar) -> Iterator[None]:
    """Surround a merge, within its transaction. `histories` are the source's, and the registrar writes to the target.

    A withdrawal or a failure that one ledger never heard of is not lifted by anything in that ledger.
    """
    target, now = registrar.ledger, registrar.clock()
    known = {identity_key(history.item.id): history for history in Register(target).histories()}
    unheard: list[tuple[str, str]] = []
    for theirs in histories:
        ours = known.get(identity_key(theirs.item.id))
        if ours:
            _check_same_gauge(theirs, ours, source, target)
            for history, other in ((theirs, target), (ours, source)):
                unheard += [(ours.item.id, id) for id in history.blocks(now) if not has_record(other.database, id)]
    yield
    for number, id in unheard:
        merged = registrar.register.history(number)
        of_its_kind = merged.changes if any(change.id == id for change in merged.changes) else merged.checks
        if {entry.id for entry in of_its_kind}.isdisjoint(merged.blocks(now)):
            registrar.write(merged.item, Upheld(id))


def _check_same_gauge(theirs: GaugeHistory, ours: GaugeHistory, source: Ledger, target: Ledger) -> None:
    is_edited = theirs.entries[-1] in ours.entries or ours.entries[-1] in theirs.entries
    if not (is_edited or has_same_limits(theirs.item, ours.item)):
        raise SplinecheckError(
            "salvage.two_gauges",
            id=ours.item.id,
            source=source.database.name,
            ledger=target.database.name,
            their_kind=f"term.gauge_{theirs.item.kind}",
            theirs=theirs.item.designation,
            our_kind=f"term.gauge_{ours.item.kind}",
            ours=ours.item.designation,
        )
