"""Making a plan on the page: its rows' limits, its drafts, its releases and its picture."""

import base64
import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from splinecheck.config.plan import PlanText, plan_name
from splinecheck.config.plan_reading import sheet_of
from splinecheck.config.plan_sheet import PlanRow, PlanSheet
from splinecheck.config.plan_writing import field_at_fault, text_of, without_blanks
from splinecheck.config.planned_rows import row_names, row_of
from splinecheck.db.events import Event
from splinecheck.errors import PageNotFound, SplinecheckError, blame
from splinecheck.formats.picture import checked_picture
from splinecheck.inspection.specification import Characteristic, LimitGauge, Specification
from splinecheck.parsing.text import plain_text, stated_reason
from splinecheck.workflows.plans.catalogue import plan_files
from splinecheck.workflows.plans.history import (
    PlanChange,
    PlanDraft,
    PlanHistory,
    PlanRelease,
    PlanRetirement,
    history_of,
    plan_event,
    plans_ledger,
)
from splinecheck.workflows.routine import check_plan
from splinecheck.workflows.station import circumstances_of
from splinecheck.workflows.workspace import Workspace

_PICTURE = "plan_picture"


@dataclass(frozen=True)
class PlanPicture:
    """A drawing's picture. It is stored once, under its SHA-256."""

    base64: str


@dataclass(frozen=True)
class RowDemands:
    """What one row of a plan requires of a part."""

    row: PlanRow
    specification: Specification
    items: tuple[Characteristic | LimitGauge, ...]


@dataclass(frozen=True)
class PlanEdit:
    """What the editor sends."""

    name: str  # empty for a new plan, which takes its drawing's number
    state: str  # the plan's when the editor was opened
    sheet: PlanSheet
    by: str


def sheet_to_edit(workspace: Workspace, name: str) -> tuple[PlanSheet, PlanHistory]:
    """Return the plan's draft if it has one, else its last revision, else its file."""
    history = history_of(workspace, name)
    if history.draft and history.draft.content.sheet:
        return history.draft.content.sheet, history
    return sheet_of(revision_text(workspace, history)), history


def revision_text(workspace: Workspace, history: PlanHistory, number: int = 0) -> PlanText:
    """Return a released revision, or with no number the last, or the file of a plan that has none."""
    if 0 <= number <= len(history.releases) and history.releases:
        return history.releases[number - 1].content.written
    files = plan_files(workspace)
    if number or history.name not in files:
        raise PageNotFound("plans.unknown", name=history.name)
    return PlanText.of_file(files[history.name])


def checked_text(sheet: PlanSheet) -> PlanText:
    """Return the plan that the sheet makes, if it is sound. An error's key is the editor's field."""
    filled, places = without_blanks(sheet)
    with _by_field(places):
        if not filled.rows:
            raise SplinecheckError("plans.no_rows")
        text, names = text_of(filled)
        try:
            written = PlanText.of_bytes(text.encode(), "plan")
            check_plan(written.plan())
        except SplinecheckError as error:
            error.key = field_at_fault(error.key, names)
            raise
    return written


def limits_by_row(written: PlanText) -> list[RowDemands]:
    plan, rows = written.plan(), sheet_of(written).rows
    specification = check_plan(plan)
    required = dict.fromkeys(need.names[0] for need in specification.requirements)
    items = specification.items
    return [
        RowDemands(row, specification, tuple(items[item] for item in required if row_of(plan, item) == name))
        for row, name in zip(rows, row_names(plan), strict=True)
    ]


def preview(sheet: PlanSheet) -> dict[int, RowDemands | SplinecheckError]:
    """Return each row's limits, or what is wrong with it, by its place. One bad row doesn't hide the others'."""
    found: dict[int, RowDemands | SplinecheckError] = {}
    rows = list(sheet.rows)
    while any(not row.is_blank for row in rows):
        rest = replace(sheet, rows=tuple(rows), sample_size="", sample_accept="")
        try:
            return found | dict(zip(without_blanks(rest)[1], limits_by_row(checked_text(rest)), strict=True))
        except SplinecheckError as error:
            if not error.key.startswith("row"):
                return found | dict.fromkeys(without_blanks(rest)[1], error)
            place = int(error.key.removeprefix("row").partition("_")[0])
            found[place], rows[place] = error, PlanRow()
    return found


def save_draft(workspace: Workspace, edit: PlanEdit) -> str:
    """Keep the sheet as it was typed, sound or not, and return the plan's name. A draft judges no part."""
    with _changing(workspace, edit) as history:
        _store(workspace, PlanDraft(name=history.name, sheet=without_blanks(edit.sheet)[0]), edit.by)
    return history.name


def release(workspace: Workspace, edit: PlanEdit, note: str) -> str:
    """Put the sheet in force as the plan's next revision. Lots that are begun keep the one that they have."""
    written = checked_text(edit.sheet)
    plan = written.plan()
    with _changing(workspace, edit) as history:
        last = history.latest
        if last and last.written.plan() == plan and not history.retirement:
            if history.draft:
                _store(workspace, PlanDraft(name=history.name), edit.by)
            return history.name
        with blame("note"):
            if last and not note.strip():
                raise SplinecheckError("plans.say_what_changed")
            said = stated_reason(note) if note.strip() else ""
        about = {"part_number": plan.part_number, "part_name": plan.part_name, "revision": plan.revision}
        number = len(history.releases) + 1
        _store(workspace, PlanRelease(name=history.name, number=number, text=written.text, note=said, **about), edit.by)
    return history.name


def import_plan(workspace: Workspace, content: bytes, file_name: str, by: str, name: str = "") -> str:
    """Take a plan's text as a draft: of the plan that is named, or else of the one that has the file's name."""
    written = PlanText.of_bytes(content, file_name)
    with blame(file=file_name):
        check_plan(written.plan())
    name = plain_text(name or plan_name(file_name), "term.plan", required=True)
    history = history_of(workspace, name)
    _store(workspace, PlanDraft(name=history.name, sheet=sheet_of(written)), by)
    return history.name


def discard_draft(workspace: Workspace, name: str, by: str) -> None:
    history = history_of(workspace, name)
    if history.draft:
        _store(workspace, PlanDraft(name=history.name), by)


def retire(workspace: Workspace, name: str, by: str, reason: str) -> None:
    history = history_of(workspace, name)
    with blame("reason"):
        said = stated_reason(reason)
    if not history.releases:
        raise PageNotFound("plans.unknown", name=name)
    _store(workspace, PlanRetirement(name=history.name, reason=said), by)


def keep_picture(workspace: Workspace, upload: bytes, by: str) -> str:
    """Check a drawing's picture, keep it in the ledger for all stations, and return its SHA-256."""
    content = checked_picture(upload).content
    digest, who = hashlib.sha256(content).hexdigest(), circumstances_of(workspace.settings, by)
    if not _pictures(workspace, digest):
        kept = PlanPicture(base64.b64encode(content).decode())
        with workspace.ledger.appending(who.station) as chain:
            chain.add_event(Event(_PICTURE, kept, datetime.now(UTC), who.operator, subject=digest))
    return digest


def picture(workspace: Workspace, digest: str) -> bytes:
    for kept in _pictures(workspace, digest):
        return base64.b64decode(kept.base64)
    raise PageNotFound("web.not_found")


def _pictures(workspace: Workspace, digest: str) -> list[PlanPicture]:
    return [stored.content for stored in plans_ledger(workspace).events({_PICTURE: PlanPicture}, subject=digest)]


@contextmanager
def _changing(workspace: Workspace, edit: PlanEdit) -> Iterator[PlanHistory]:
    """Of two people who edit one plan, the second must not wipe out the first's work unawares."""
    with blame("part_number"):
        name = edit.name or plain_text(edit.sheet.part_number, "term.part_number", required=True)
    with workspace.ledger.database.writing():
        history = history_of(workspace, name)
        if not edit.name and (history.exists or name in plan_files(workspace)):
            with blame("part_number"):
                raise SplinecheckError("plans.exists", name=history.name)
        if edit.name and history.state != edit.state:
            raise SplinecheckError("plans.changed_meanwhile", by=history.last.operator if history.last else "")
        yield history


@contextmanager
def _by_field(places: list[int]) -> Iterator[None]:
    """Count an error's row as the editor does, with its empty rows, and name no file."""
    try:
        yield
    except SplinecheckError as error:
        row, _, field = error.key.partition("_")
        if row.startswith("row") and row[3:].isdecimal():
            error.key = f"row{places[int(row[3:])]}_{field}"
        error.file = ""
        raise


def _store(workspace: Workspace, change: PlanChange, by: str) -> None:
    who = circumstances_of(workspace.settings, by)
    with workspace.ledger.appending(who.station) as chain:
        chain.add_event(plan_event(change, who.operator))
