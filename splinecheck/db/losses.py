"""What a salvage could not copy. The new ledger keeps a note of it, so that the gaps in its chains are explained."""

from dataclasses import dataclass

SALVAGE = "salvage"  # the note's kind, and its subject


@dataclass(frozen=True)
class Loss:
    """A record that was left out. What it says of itself may be what was altered."""

    id: str
    kind: str = ""
    serials: tuple[str, ...] = ()  # of the part or the gauge, by its search column and by its body


@dataclass(frozen=True)
class SalvageNote:
    source: str
    losses: tuple[Loss, ...]
