"""This computer's outbox for a ledger."""

import os
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from splinecheck.config.home import home
from splinecheck.db.format import digest
from splinecheck.db.ledger import Ledger
from splinecheck.db.outbox import WAITING, Outbox
from splinecheck.errors import SplinecheckError
from splinecheck.texts import Message


def outbox_of(ledger: Ledger, folder: str | os.PathLike[str] | None = None) -> Outbox:
    """Each server and database has a folder of its own, so that a trial ledger never gets the plant's records."""
    if folder is None:
        return Outbox(ledger, _outboxes() / digest(ledger.database.name)[:12])
    if not Path(folder).is_dir():
        raise SplinecheckError("ledger.no_folder", folder=folder)
    return Outbox(ledger, Path(folder))


def stranded(outbox: Outbox) -> list[Message]:
    """What won't arrive without a person's help: it is damaged, or waits for another address than this ledger's."""
    elsewhere = Counter(file.parent for file in _outboxes().glob(f"*/{WAITING}") if file.parent != outbox.folder)
    return [
        *(Message.of("ledger.damaged_waiting", file=file) for file in outbox.damaged()),
        *(Message.of("ledger.elsewhere", folder=folder, count=count) for folder, count in elsewhere.items()),
    ]


@contextmanager
def open_ledger(location: str) -> Iterator[Ledger]:
    """With what waited on this computer delivered, if that can be done: it may supersede what is looked up."""
    with Ledger(location) as ledger:
        outbox = outbox_of(ledger)
        if outbox.waiting():
            outbox.deliver()
        yield ledger


def _outboxes() -> Path:
    return home() / "outbox"
