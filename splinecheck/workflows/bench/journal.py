"""The bench's state on disk, so that a restart loses no reading of the part in hand."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

from pydantic import TypeAdapter, ValidationError

from splinecheck.disk import write_whole
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.evidence import Evidence
from splinecheck.workflows.bench.set_up import SetUp
from splinecheck.workflows.bench.work import Ticket, Work


@dataclass(frozen=True)
class Saved:
    """What the journal holds. It is stored by field name."""

    format: Literal[1]
    set_up: SetUp | None = None
    ticket: Ticket | None = None
    evidence: Evidence | None = None
    reason: str = ""  # as in `PastDemands`
    answered: tuple[datetime, ...] = ()


_SAVED = TypeAdapter(Saved)


class Journal:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._written = Saved(format=1)

    def read(self) -> Saved:
        try:
            self._written = _SAVED.validate_json(self.path.read_bytes())
        except FileNotFoundError:
            pass
        except (OSError, ValidationError) as error:
            raise SplinecheckError("bench.journal_damaged") from error
        return self._written

    def write(self, set_up: SetUp | None, work: Work | None) -> None:
        saved = Saved(format=1, set_up=set_up)
        if work:
            saved = replace(saved, ticket=work.ticket, evidence=work.inspection.evidence)
            saved = replace(saved, reason=work.inspection.demands.reason, answered=work.inspection.demands.answered)
        if saved != self._written:
            write_whole(self.path, _SAVED.dump_json(saved, exclude_defaults=True))
            self._written = saved

    def set_aside(self) -> Path:
        """What can't be taken up is kept, and never written over."""
        aside = self.path.with_suffix(f".{datetime.now(UTC):%Y%m%d-%H%M%S}.json")
        try:
            return self.path.rename(aside)
        except OSError as error:
            raise SplinecheckError("cli.cannot_write", file=aside, cause=error.strerror) from error
