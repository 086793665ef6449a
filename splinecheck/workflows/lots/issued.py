"""A lot's certificate is stored when it is issued, so that the paper can be checked later."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime

from splinecheck.db.events import Event, StoredEvent
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.inspection.record import Standing
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.reports.lot.model import Lot, lot_number
from splinecheck.texts import Message

KIND = "lot_certificate"


@dataclass(frozen=True)
class IssuedLot:
    """What a lot's certificate vouched for. It is stored by field name, so a new field needs a default."""

    lot: str
    designation: str
    part_number: str
    digest: str  # printed on the paper
    covered: tuple[str, ...]  # the ids of the records
    allowed_failures: int | None = None  # of a lot that was accepted on a sample


def issue(ledger: Ledger, lot: Lot, *, by: str, station: str) -> None:
    """A reprint of an unchanged lot is the same paper, and is not stored again."""
    if find(ledger, lot.number, lot.digest):
        return
    covered = tuple(part.id for part in lot.parts if part.covered and lot.is_certified)
    allowed = lot.sample.acceptance_number if lot.sample else None
    paper = IssuedLot(lot.name, lot.product.designation, lot.product.part_number, lot.digest, covered, allowed)
    with ledger.appending(station) as chain:
        chain.add_event(Event(KIND, paper, datetime.now(UTC), by, subject=lot.number))


def find(ledger: Ledger, number: str, hash: str) -> StoredEvent[IssuedLot] | None:
    """Return the certificate that has this number, or whose hash begins so, or both."""
    papers = ledger.events({KIND: IssuedLot}, subject=number or lot_number(hash))
    return next((stored for stored in papers if stored.content.digest.startswith(hash)), None)


def objections(ledger: Ledger, paper: IssuedLot) -> Iterator[Message]:
    """Say what has made the paper untrue since. A part that was inspected again and found good has not."""
    if not paper.covered:
        yield Message("paper.lot_covers_none")
    left, failed = set(paper.covered), set()
    for record, standing in ledger.stream(Filter(lot=paper.lot)):
        is_accepted = standing.certifies(record.verdict.decision)
        is_of_product = record.part.number == paper.part_number and (
            paper.part_number or record.specification.designation == paper.designation
        )
        if is_of_product and record.verdict.decision == "reject" and not standing.void:
            failed.add(identity_key(record.part.serial))
        if record.id in left and not is_accepted:
            yield Message.of("paper.lot_part", serial=record.part.serial, id=record.id, state=_state(standing))
        left.discard(record.id)
    for id in sorted(left):
        yield Message.of("verify.removed", id=id, last=id)
    if paper.allowed_failures is not None and len(failed) > paper.allowed_failures:
        yield Message.of("paper.lot_sample_failed", failed=len(failed), allowed=paper.allowed_failures)


def _state(standing: Standing) -> str:
    if standing.void:
        return "ledger.voided"
    return f"term.{standing.later_verdict}" if standing.later_verdict not in (None, "accept") else "past.in_question"
