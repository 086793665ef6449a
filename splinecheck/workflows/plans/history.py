"""A plan's life, as events in the ledger. The contents are stored by field name."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import cast

from splinecheck.config.plan import PlanText
from splinecheck.config.plan_sheet import PlanSheet
from splinecheck.db.events import Event, StoredEvent, T
from splinecheck.db.ledger import Ledger
from splinecheck.inspection.record import SourceFile
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.workflows.workspace import Workspace


@dataclass(frozen=True, kw_only=True)
class PlanDraft:
    """Work on a plan was saved. With no sheet, it was given up."""

    name: str
    sheet: PlanSheet | None = None


@dataclass(frozen=True, kw_only=True)
class PlanRelease:
    """A revision was put in force. The drawing's particulars are repeated so that a list reads no TOML."""

    name: str
    number: int  # 1 for the plan's first
    text: str
    part_number: str = ""
    part_name: str = ""
    revision: str = ""  # the drawing's
    note: str = ""  # what was changed, and why

    @property
    def written(self) -> PlanText:
        source = SourceFile(name=f"{self.name} #{self.number}", sha256=hashlib.sha256(self.text.encode()).hexdigest())
        return PlanText(source=source, text=self.text)


@dataclass(frozen=True, kw_only=True)
class PlanRetirement:
    """The plan judges no more parts, until it is released again."""

    name: str
    reason: str


PlanChange = PlanDraft | PlanRelease | PlanRetirement
_IN_FORCE: Mapping[str, type[PlanChange]] = {"plan_release": PlanRelease, "plan_retired": PlanRetirement}
_KINDS: Mapping[str, type[PlanChange]] = {**_IN_FORCE, "plan_draft": PlanDraft}


@dataclass(frozen=True, kw_only=True)
class PlanHistory:
    name: str
    releases: tuple[StoredEvent[PlanRelease], ...] = ()
    draft: StoredEvent[PlanDraft] | None = None  # saved since the last release
    retirement: StoredEvent[PlanRetirement] | None = None  # since the last release
    last: StoredEvent[PlanChange] | None = None

    @property
    def exists(self) -> bool:
        return bool(self.releases or self.draft)

    @property
    def latest(self) -> PlanRelease | None:
        return self.releases[-1].content if self.releases else None

    @property
    def state(self) -> str:
        """This changes whenever the plan does, so an editor can tell that another has been at work."""
        return self.last.id if self.last and self.exists else ""


def plans_ledger(workspace: Workspace) -> Ledger:
    """Return the ledger with its offline copy at hand. Nothing is delivered to it, as that could hold up a bench."""
    _ = workspace.outbox
    return workspace.ledger_as_stored


def history_of(workspace: Workspace, name: str, *, drafts: bool = True) -> PlanHistory:
    events = plans_ledger(workspace).events(_KINDS if drafts else _IN_FORCE, subject=_subject(name))
    return _history(name, events)


def histories(workspace: Workspace, *, drafts: bool = True) -> list[PlanHistory]:
    """Return every plan of the ledger. An altered event stops only the plan that it belongs to, when that is used."""
    grouped: dict[str, list[StoredEvent[PlanChange]]] = {}
    for stored in plans_ledger(workspace).events(_KINDS if drafts else _IN_FORCE, skip_altered=True):
        grouped.setdefault(stored.subject, []).append(stored)
    found = (_history(events[0].content.name, events) for events in grouped.values())
    return [history for history in found if history.exists]


def plan_event(change: PlanChange, by: str) -> Event[PlanChange]:
    kind = next(kind for kind, form in _KINDS.items() if isinstance(change, form))
    return Event(kind=kind, content=change, time=datetime.now(UTC), operator=by, subject=_subject(change.name))


def _subject(name: str) -> str:
    return f"plan:{identity_key(name)}"


def _history(name: str, events: Iterable[StoredEvent[PlanChange]]) -> PlanHistory:
    history = PlanHistory(name=name)
    for stored in events:
        change = stored.content
        history = replace(history, name=change.name, last=stored)
        if isinstance(change, PlanRelease):
            history = replace(history, releases=(*history.releases, _as(stored, change)), draft=None, retirement=None)
        elif isinstance(change, PlanDraft):
            history = replace(history, draft=_as(stored, change) if change.sheet else None)
        else:
            history = replace(history, retirement=_as(stored, change))
    return history


def _as(stored: StoredEvent[object], content: T) -> StoredEvent[T]:
    """Return the same event under the type of its content."""
    return cast(StoredEvent[T], replace(stored, content=content))
