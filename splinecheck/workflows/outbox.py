"""The jobs between a station and its server: prepare the ledger, and deliver what waits on this computer."""

from collections import Counter
from pathlib import Path

from splinecheck.config.home import home
from splinecheck.db.outbox import WAITING, Delivery, Outbox
from splinecheck.errors import SplinecheckError
from splinecheck.texts import Message
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import LedgerRequest
from splinecheck.workflows.workspace import OUTBOXES, Workspace


class DeliverRequest(LedgerRequest):
    folder: str | None = inputs.path("FOLDER", flag="from", help="from")


def prepare(workspace: Workspace, request: LedgerRequest) -> int:
    """Create or migrate the ledger and its triggers, which a station may have no right to do. Count its records."""
    workspace.ledger_as_stored.database.prepare()
    workspace.ledger_as_stored.database.restore_triggers()
    return workspace.ledger_as_stored.last_number()


def deliver(workspace: Workspace, request: DeliverRequest) -> tuple[Outbox, Delivery]:
    """Deliver this computer's outbox, or one that was brought from another."""
    if request.folder is not None and not Path(request.folder).is_dir():
        raise SplinecheckError("ledger.no_folder", folder=request.folder)
    outbox = workspace.outbox_in(Path(request.folder)) if request.folder else workspace.outbox
    return outbox, outbox.deliver()


def stranded(outbox: Outbox) -> list[Message]:
    """Name what needs a person: it arrived in conflict, is damaged, or waits for another address than the ledger's."""
    waiting = (home() / OUTBOXES).glob(f"*/{WAITING}")
    elsewhere = Counter(file.parent for file in waiting if file.parent != outbox.folder)
    return [
        *outbox.conflicts(),
        *(Message.of("ledger.damaged_waiting", file=file) for file in outbox.damaged()),
        *(Message.of("ledger.elsewhere", folder=folder, count=count) for folder, count in elsewhere.items()),
    ]
