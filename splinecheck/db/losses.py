"""What a salvage could not copy. The new ledger keeps a note of it, so that the gaps in its chains are explained."""

from dataclasses import dataclass

import sqlalchemy as sa

from splinecheck.db.database import Database
from splinecheck.db.schema import records
from splinecheck.texts import Message

SALVAGE = "salvage"  # the note's kind, and its subject
_LONGEST = 15  # digits of a place in a chain


@dataclass(frozen=True)
class Loss:
    """A record that was left out. What it says of itself may be what was altered."""

    id: str
    kind: str = ""
    serials: tuple[str, ...] = ()  # of the part or the gauge, by its search column and by its body
    is_fork: bool = False  # it is sound, but the new ledger's chain goes on with other records

    @property
    def message(self) -> Message:
        code = "salvage.forked" if self.is_fork else "salvage.lost" if self.kind else "salvage.absent"
        return Message.of(code, id=self.id, serials=", ".join(self.serials))


@dataclass(frozen=True)
class SalvageNote:
    source: str
    losses: tuple[Loss, ...]

    def outstanding(self, database: Database) -> list[Loss]:
        """Return the losses that no backup has made good since."""
        return [loss for loss in self.losses if loss.is_fork or not has_record(database, loss.id)]


def has_record(database: Database, id: str) -> bool:
    chain, _, sequence = id.rpartition("-")
    if not sequence.isdecimal() or len(sequence) > _LONGEST:  # the id of an altered record may be anything
        return False
    return bool(database.rows(sa.select(records.c.number).filter_by(chain=chain, sequence=int(sequence))))
