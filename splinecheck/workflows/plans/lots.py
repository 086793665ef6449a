"""A lot keeps its revision of a plan until somebody changes that knowingly.

The revision is the one that was last pinned to the lot, or else the one that its last record was judged by.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path

from splinecheck.config.plan import PlanText, plan_name
from splinecheck.db.events import Event
from splinecheck.db.format import adapter, digest
from splinecheck.db.queries import Filter, Summary
from splinecheck.disk import write_whole
from splinecheck.errors import LedgerUnreachable, SplinecheckError, blame
from splinecheck.inspection.record import Record
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.parsing.text import plain_text, stated_reason
from splinecheck.texts import Message
from splinecheck.workflows import inputs
from splinecheck.workflows.plans.catalogue import in_force
from splinecheck.workflows.plans.history import history_of, plans_ledger
from splinecheck.workflows.routine import Choices, Routine, open_routine
from splinecheck.workflows.station import circumstances_of
from splinecheck.workflows.workspace import Workspace

_KIND = "lot_plan"
_RECORDS_SEARCHED = 500  # each is read whole, and a lot may have thousands by another plan or by none


class RevisionUnknown(SplinecheckError):
    """The lot was begun on a text of the plan that this station does not have."""


@dataclass(frozen=True, kw_only=True)
class LotRevision:
    """Somebody chose the revision that a lot is judged by. It is stored by field name."""

    lot: str
    plan: PlanText
    reason: str = ""


class LotChoices(Choices):
    """What may be chosen for parts that belong to a lot."""

    lot: str | None = inputs.text("LOT")
    operator: str | None = inputs.text("NAME", person=True)
    change_revision: str | None = inputs.text("REASON", help="change_revision", label="plans.change_reason")

    def routine(self, workspace: Workspace, designation: str | None) -> Routine:
        if self.change_revision is not None and not (self.plan and (self.lot or "").strip()):
            with blame("change_revision"):
                raise SplinecheckError("plans.change_needs_lot")
        if self.plan is None:
            return self.routine_of(designation, None)
        current = workspace.plan_text(self.plan)
        if self.change_revision is not None:
            self.routine_of(designation, current)  # a revision that cannot be used is not pinned
            with blame("change_revision"):
                _pin(workspace, current, self.lot or "", self.operator, stated_reason(self.change_revision))
        return routine_in_lot(workspace, self, current, self.lot or "", designation)


def lot_routine(workspace: Workspace, name: str, lot: str) -> Routine:
    """Return the revision of one of the station's plans that a lot keeps. A new lot takes the present one."""
    return routine_in_lot(workspace, Choices(), in_force(workspace, name), lot)


def is_behind(workspace: Workspace, name: str, lot: str) -> bool:
    """Tell whether the plan has another revision now than the lot keeps."""
    try:
        return lot_routine(workspace, name, lot).kept is not None
    except RevisionUnknown:
        return True


def pin(workspace: Workspace, name: str, lot: str, by: str, reason: str = "") -> Routine:
    """Give a lot the plan's present revision. One that keeps another is changed only with a reason."""
    current = in_force(workspace, name)
    routine = open_routine(None, current)
    if reason:
        with blame("reason"):
            reason = stated_reason(reason)
    else:
        routine = routine_in_lot(workspace, Choices(), current, lot)
    if not routine.kept:
        _pin(workspace, current, lot, by, reason)
    return routine


def routine_in_lot(
    workspace: Workspace, choices: Choices, current: PlanText, lot: str, designation: str | None = None
) -> Routine:
    """Return the routine by the revision that the lot keeps, with a note if that is not the `current` one."""
    lot = plain_text(lot, "term.lot")
    if not lot or "{" in lot:  # a lot for each day or file is over before a plan changes
        return choices.routine_of(designation, current)
    kept = _kept(workspace, choices, current, lot)
    routine = choices.routine_of(designation, kept)
    _remember(_memory(workspace, current, lot), kept)
    if kept.plan() == current.plan():
        return routine
    note = Message.of("plans.lot_keeps", lot=lot, kept=revision_of(kept), current=revision_of(current))
    return replace(routine, kept=note)


def revision_of(written: PlanText) -> str:
    """Name a revision: a released one by its number, and a file's by the drawing's revision and its hash."""
    number = written.source.name.removeprefix(plan_name(written.source.name) + " #")
    mark = number if number.isdecimal() else written.source.sha256[:6]
    return f"{mark} ({written.plan().revision})" if written.plan().revision else mark


def _kept(workspace: Workspace, choices: Choices, current: PlanText, lot: str) -> PlanText:
    remembered = _remembered(_memory(workspace, current, lot))
    try:
        pins = list(plans_ledger(workspace).events({_KIND: LotRevision}, subject=_subject(current, lot)))
        pinned = [event.content.plan for event in pins if _is_same_product(event.content.plan, current)]
        if pinned:
            return pinned[-1]
        last = _last_record(workspace, choices.routine_of(None, current), lot, is_released=not current.place)
    except LedgerUnreachable:
        return remembered if remembered and _is_same_product(remembered, current) else current
    if last is None:  # its first records may still wait on this computer
        is_begun = remembered and _is_same_product(remembered, current) and workspace.outbox.waiting()
        return remembered if remembered and is_begun else current
    used = last.circumstances.plan
    assert used
    for known in (current, remembered):
        if known and known.source.sha256 == used.sha256:
            return known
    for release in history_of(workspace, plan_name(used.name), drafts=False).releases:
        if release.content.written.source.sha256 == used.sha256:
            return release.content.written
    routine = choices.routine_of(None, current)
    if last.specification in routine.specifications and last.part.revision == routine.plan.revision:
        return current  # only a comment or the file's encoding differs
    raise RevisionUnknown("plans.lot_began_otherwise", lot=lot, name=plan_name(used.name), record=last.id)


def _last_record(workspace: Workspace, routine: Routine, lot: str, *, is_released: bool) -> Record | None:
    """Find the lot's last record by this plan. Files of different products may well have one name."""
    assert routine.plan_file
    ledger, name = plans_ledger(workspace), identity_key(plan_name(routine.plan_file.name))

    def is_ours(summary: Summary) -> bool:
        if routine.plan.part_number and summary.part_number and not is_released:
            return summary.part_number == routine.plan.part_number
        return is_released or summary.designation == routine.part().designation

    found = ledger.find(Filter(lot=lot), newest_first=True)
    for summary in islice((one for one in found if one.standing != "voided" and is_ours(one)), _RECORDS_SEARCHED):
        record = ledger.get(summary.id)
        if record.circumstances.plan and identity_key(plan_name(record.circumstances.plan.name)) == name:
            return record
    return None


def _is_same_product(one: PlanText, other: PlanText) -> bool:
    """A released plan is one product's, whatever is changed in it. A file is known only by what it says."""
    if not (one.place and other.place):
        return True
    first, second = one.plan(), other.plan()
    if first.part_number and second.part_number:
        return first.part_number == second.part_number
    return (first.designation, first.spline) == (second.designation, second.spline)


def _pin(workspace: Workspace, written: PlanText, lot: str, by: str | None, reason: str) -> None:
    lot = plain_text(lot, "term.lot", required=True)
    who, subject = circumstances_of(workspace.settings, by), _subject(written, lot)
    written = replace(written, place=written.source.name if written.place else "")  # no other station has the path
    ledger = workspace.ledger
    with ledger.appending(who.station) as chain:
        pins = list(ledger.events({_KIND: LotRevision}, subject=subject))
        if not pins or pins[-1].content.plan != written:
            content = LotRevision(lot=lot, plan=written, reason=reason)
            chain.add_event(
                Event(kind=_KIND, content=content, time=datetime.now(UTC), operator=who.operator, subject=subject)
            )


def _subject(written: PlanText, lot: str) -> str:
    return f"lot plan:{identity_key(plan_name(written.source.name))}:{identity_key(lot)}"


def _memory(workspace: Workspace, written: PlanText, lot: str) -> Path:
    """Return where this station keeps the text that it used for the lot: a file's old text is nowhere else."""
    return workspace.folder / "lot-plans" / f"{digest(workspace.ledger_name + _subject(written, lot))[:24]}.json"


def _remembered(path: Path) -> PlanText | None:
    try:
        remembered: PlanText = adapter(PlanText).validate_json(path.read_bytes())
    except (OSError, ValueError):
        return None
    return remembered


def _remember(path: Path, written: PlanText) -> None:
    if _remembered(path) != written:
        with suppress(OSError, SplinecheckError):  # without it an edited plan is refused, and never used unawares
            path.parent.mkdir(parents=True, exist_ok=True)
            write_whole(path, adapter(PlanText).dump_json(written))
