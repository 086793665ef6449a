"""The bench takes up parts and gauges, leads them through the procedure, and stores them."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import TypeVar

from splinecheck.db.register import Register
from splinecheck.errors import SplinecheckError
from splinecheck.gauges.label import labelled_gauge
from splinecheck.inspection.evidence import Observation
from splinecheck.inspection.past import story
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.parsing.text import plain_text
from splinecheck.texts import Message
from splinecheck.workflows.bench.entries import check_reading, check_serial, names_next_part
from splinecheck.workflows.bench.journal import Journal
from splinecheck.workflows.bench.set_up import SetUp
from splinecheck.workflows.bench.view import BenchStage, View
from splinecheck.workflows.bench.work import GaugeWork, PartWork, Work, taken_up
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.instruments import Instruments
from splinecheck.workflows.intake import Feedback
from splinecheck.workflows.lab.calibration import CalibrationOrder
from splinecheck.workflows.lab.gauge_control import GaugeRefused, Permission
from splinecheck.workflows.lots.book import lot_progress
from splinecheck.workflows.lots.numbering import Numberer
from splinecheck.workflows.outbox import stranded
from splinecheck.workflows.presses import HELD
from splinecheck.workflows.procedure import OtherPart, Procedure, Question
from splinecheck.workflows.quality.trend import recent_runs
from splinecheck.workflows.station import Station, circumstances_of
from splinecheck.workflows.workspace import Workspace

T = TypeVar("T")


class Bench:
    """Each action is safe from any thread, and ends with the journal written and a new view.

    A slip becomes a notice on the view; only what answers a form raises.
    `by` is the signed-in person, or empty where there are no accounts.
    """

    def __init__(self, workspace: Workspace, station: Station, journal: Journal) -> None:
        self.workspace, self.station, self.settings = workspace, station, workspace.settings
        self.view = View(version=time.time_ns() // 10**6)
        self.watchers: set[Callable[[], object]] = set()
        self._journal, self._instruments = journal, station.instruments
        self._lock, self._numberer = threading.RLock(), Numberer(station.ledger)
        self._set_up: SetUp | None = None
        self._blank: Inspection | None = None  # of the set-up, shown while no part is in hand
        self._work: Work | None = None
        self._procedure: Procedure | None = None  # of the work
        self._stored: str | None = None  # the work's record; its id is empty while it waits for the server
        self._past: tuple[Message, ...] = ()
        self._objections: tuple[Message, ...] = ()
        self._seen: tuple[Observation, ...] = ()
        self._notices: list[Message | SplinecheckError] = []
        self._unseen: tuple[Message, ...] = ()
        self._paused_at: Question | None = None  # another part may be in the instrument by now
        with self._action():
            self._take_up()

    def on_turn(self, turn: int, action: Callable[[], None]) -> None:
        """Act only if the bench still asks what the person saw: a data button may have answered it meanwhile."""
        with self._lock:
            if turn == self.view.turn:
                action()
            else:
                self.report(SplinecheckError("bench.stale"))

    def report(self, error: Exception) -> None:
        with self._lock:
            self._notices = [self.workspace.log.report(error)]
            self._show(replace(self.view, notices=tuple(self._notices)))

    def choose(self, set_up: SetUp) -> None:
        with self._lock:
            self.check_hands_free()
            blank = set_up.inspection(set_up.routine(self.workspace))
            set_up.heading(blank, self.settings, "-", set_up.operator)
            with self._action():
                self._set_up, self._blank, self._unseen = set_up, blank, ()
                self._hold(None)
                self._chart()

    def calibrate(self, order: CalibrationOrder, by: str) -> None:
        with self._lock:
            self.check_hands_free()
            work = GaugeWork.begin(order, circumstances_of(self.settings, by).operator, self.station, self.settings)
            with self._action():
                self._hold(work)

    def lend_instruments(self, use: Callable[[Instruments], T]) -> T:
        """Let a study take a reading, unless somebody is measuring with them."""
        with self._lock:
            self.check_hands_free()
            try:
                return use(self._instruments)
            finally:
                self._instruments.begin(self._work.inspection if self._work else None)

    def enter(self, text: str, by: str) -> None:
        """Take a line from the scanner or the keyboard. An empty one is the foot switch."""
        with self._action():
            text = text.strip()
            if self._resumed_by(text) or not self._waited_out(text):
                return
            stage = self.view.stage
            if number := labelled_gauge(text):
                self._name_gauge(number)
            elif stage in ("scan", "verdict") and not (self._work and "=" in text):
                self._scan(text, by)
            elif stage != "idle":
                procedure = self._own_procedure(by)
                try:
                    check_reading(text, self.view)
                    self._note(procedure.answer(text))
                except OtherPart as other:
                    self._relabel(other, by)
                except SplinecheckError:
                    self._pause_for(text)
                    raise

    def relabel(self, serial: str, lot: str, by: str) -> None:
        """Take the part in hand up again under another serial number, or in another lot."""
        with self._action():
            if self._own_procedure(by).inspection.is_begun:
                self.check_hands_free()
            self._relabel(OtherPart(serial, lot), by)

    def retake(self, index: int, by: str) -> None:
        with self._action():
            self._own_procedure(by).retake(index)

    def confirm(self, by: str) -> None:
        with self._action():
            self._own_procedure(by).confirm()

    def finish(self) -> None:
        """Store what there is. Anyone may, so that a part left by the last shift doesn't block the bench."""
        with self._action():
            if self._procedure and (self._procedure.inspection.has_results or self._stored is not None):
                self._procedure.finish()
            else:
                self._hold(None)

    def back(self) -> None:
        """Give up a retake, or put down what has no readings or is stored."""
        with self._action():
            if self._procedure and self._procedure.question.retaken is not None:
                self._procedure.undo_retake()
            else:
                self.check_hands_free()
                self._hold(None)

    def allow(self, by: str, reason: str) -> None:
        """For this set-up, overrule the refusal that is on the screen, and no later one."""
        name, why = plain_text(by, "bench.allowed_by", required=True), plain_text(reason, "term.reason", required=True)
        with self._action():
            refusal = self.view.refusal
            if not (self._set_up and refusal):
                raise SplinecheckError("bench.stale")
            self._set_up = self._set_up.allowing(refusal, Permission(name, why))
            self._notices.append(Message("bench.allowed"))

    def hear(self) -> None:
        """Take what the instruments have sent by themselves."""
        with self._lock:
            procedure = None if self._is_closed() else self._procedure
            if procedure and procedure.question is self._paused_at:
                self._hear_faults(procedure)
                return
            feedback = procedure.hear() if procedure else self._instruments.listen(None, None)
            has_moved = procedure and procedure.question is not self.view.question
            if has_moved:
                self._notices = [notice for notice in self._notices if notice.code != HELD]
            if feedback or has_moved or tuple(self._instruments.states()) != self.view.instruments:
                with self._action(keep_notices=not feedback):
                    self._note(feedback)

    def deliver(self) -> None:
        """Hand waiting records to the server. It may take seconds to time out, so the bench is not held meanwhile."""
        delivery = self.station.outbox.deliver()
        stuck = tuple(stranded(self.station.outbox))
        with self._lock:
            if (delivery, stuck) != (self.view.delivery, self.view.stranded):
                if self._work and self._stored == "" and not delivery.waiting:
                    with suppress(SplinecheckError):
                        self._stored = self._work.stored_already() or ""
                self._show(replace(self.view, delivery=delivery, stranded=stuck, record_id=self._stored or ""))

    def _pause_for(self, text: str) -> None:
        """If the next part was scanned too soon, its readings must not be taken for this one's."""
        question = self.view.question
        is_pushed = question and any(not instrument.is_wedge for instrument in question.routed)
        if is_pushed and text and names_next_part(text, self.view):
            self._paused_at = question

    def _resumed_by(self, text: str) -> bool:
        """Any line ends a pause. Tell whether it is this part's serial number, which does nothing else."""
        self._paused_at = None
        if not (self.view.is_paused and self._work):
            return False
        self._instruments.begin(self._work.inspection)
        return identity_key(text) == identity_key(self._work.ticket.serial)

    def _hear_faults(self, procedure: Procedure) -> None:
        if feedback := procedure.pass_over():
            with self._action(keep_notices=True):
                self._note(feedback)

    def _waited_out(self, text: str) -> bool:
        """The next part may be scanned before this one's verdict is out. Say whether the line is still to be taken."""
        work, procedure = self._work, self._procedure
        if not (work and procedure and procedure.is_waiting):
            self._unseen = () if self.view.stage == "verdict" else self._unseen
            return True
        overheard = self._instruments.overhear(text)
        is_next = overheard is None and names_next_part(text, self.view)
        if overheard is not None:
            self._note(overheard + procedure.hear())
        else:
            self._note(procedure.stop_waiting() if is_next else procedure.settle())
        self._store_if_due()
        if overheard is not None or self.view.stage != "verdict":
            return False
        decision = work.inspection.verdict.decision
        if is_next and (decision != "accept" or self._objections):
            verdict = "past.in_question" if decision == "accept" else f"term.{decision}"
            line = Message.of("bench.unseen", serial=work.ticket.serial, verdict=verdict)
            self._unseen = (*self._unseen, line)[-3:]  # more would push the next part off the screen
        return is_next or bool(text)

    def _scan(self, serial: str, by: str) -> None:
        if not self._set_up or self.view.is_calibration:
            return
        if not serial:
            who = circumstances_of(self.settings, by or self._set_up.operator)
            serial = self._numberer.next_serial(self._set_up.lot, by=who.operator, station=who.station)
            self._notices += [Message.of("lots.numbered_as", serial=serial)] if serial else []
        if not serial:
            return
        check_serial(serial, self.view)
        self._hold(None)  # if this part is refused, the last one's verdict must not pass for its own
        set_up, routine = self._set_up, self._set_up.routine(self.workspace)  # the plan may have a new revision

        def begin(permission: Permission | None) -> PartWork:
            inspection = set_up.inspection(routine)
            head = set_up.heading(inspection, self.settings, serial, by or set_up.operator)
            return PartWork.begin(set_up, inspection, replace(head, permission=permission), self.station)

        self._blank = set_up.inspection(routine)
        work = self._guarded(begin)
        self._hold(work)
        self._notices += work.ticket.heading.circumstances.remarks if work.ticket.heading else ()

    def _name_gauge(self, number: str) -> None:
        """A label names the gauge for the parts to come, and for the one in hand if nothing is measured yet."""
        if not self._set_up or not self._blank or self.view.is_calibration:
            raise SplinecheckError("bench.label_unused", id=number)
        self.check_hands_free()
        item = Register(self.station.ledger).history(number).item
        set_up = self._set_up.naming(item)
        set_up.heading(self._blank, self.settings, "-", set_up.operator)
        self._set_up = set_up
        self._notices.append(Message.of("bench.label_taken", id=item.id, kind=f"term.gauge_{item.kind}"))
        if self._work and self._stored is None:
            self._scan(self._work.ticket.serial, self._work.ticket.operator)

    def _relabel(self, other: OtherPart, by: str) -> None:
        assert self._work
        serial = other.serial or self._work.ticket.serial
        if self._set_up and other.lot is not None:
            self._set_up = replace(self._set_up, lot=plain_text(other.lot, "term.lot"))
            self._chart()
        self._scan(serial, by)

    def _note(self, feedback: Feedback) -> None:
        self._notices += [news for news in feedback if isinstance(news, Message)]

    def _guarded(self, attempt: Callable[[Permission | None], T]) -> T:
        """The permission is used only against the causes for which it was given."""
        try:
            return attempt(None)
        except GaugeRefused as refusal:
            if not (self._set_up and self._set_up.allows(refusal)):
                raise
            return attempt(self._set_up.permission)

    def _own_procedure(self, by: str) -> Procedure:
        """A record names one person, so nobody adds to another's."""
        if not (self._work and self._procedure):
            raise SplinecheckError("bench.nothing_in_hand")
        if by and by != self._work.ticket.operator:
            raise SplinecheckError("bench.anothers", name=self._work.ticket.operator)
        if self._is_closed():
            raise SplinecheckError("bench.calibration_stored")
        return self._procedure

    def _is_closed(self) -> bool:
        """A stored part may change, and gets a new record. A stored calibration may not."""
        return self.view.is_calibration and self._stored is not None

    def check_hands_free(self) -> None:
        """A part with readings is never dropped, or a failing one could be measured afresh with no trace."""
        if self._work and self.view.is_unstored:
            raise SplinecheckError("bench.in_hand", serial=self._work.ticket.serial)

    def _hold(self, work: Work | None) -> None:
        self._work, self._stored, self._objections = work, None, ()
        self._past = tuple(story(work.inspection.past)) if work else ()
        self._procedure = Procedure(work.inspection, self._instruments) if work else None
        self._seen = work.inspection.evidence.observations if work else ()

    def _chart(self) -> None:
        inspection = self._work.inspection if self._work else self._blank
        assert inspection
        self.view = replace(self.view, runs={}, progress=None)
        with suppress(SplinecheckError):  # a chart is no reason to stop work
            number, lot = inspection.routine.plan.part_number, self._set_up.lot if self._set_up else ""
            self.view = replace(self.view, is_numbered=self._numberer.numbers(lot))
            runs = recent_runs(self.station.ledger, inspection.specification, part_number=number)
            self.view = replace(self.view, runs=runs, progress=lot_progress(self.station.ledger, lot))

    def _take_up(self) -> None:
        try:
            saved = self._journal.read()
            self._set_up = saved.set_up
            if saved.ticket and saved.evidence:
                work = taken_up(saved.ticket, saved.set_up, self.station, self.settings)
                demands = replace(work.inspection.demands, reason=saved.reason, answered=saved.answered)
                work.inspection.demands = demands
                work.inspection.restore(saved.evidence)
                self._hold(work)
                with suppress(SplinecheckError):
                    self._stored = work.stored_already()
                if self._procedure and self._stored is not None:
                    self._procedure.finish()
                    self._objections = work.objections(self._stored)
        except SplinecheckError as error:
            self._notices += [error, Message.of("bench.set_aside", file=self._journal.set_aside())]
        if self._set_up:
            self._blank = self._set_up.inspection(self._set_up.routine(self.workspace))
            self._chart()

    @contextmanager
    def _action(self, keep_notices: bool = False) -> Iterator[None]:
        with self._lock:
            self._notices = self._notices if keep_notices else []
            with self._noting():
                yield
            with self._noting():
                self._store_if_due()
            self._publish()

    @contextmanager
    def _noting(self) -> Iterator[None]:
        try:
            yield
        except SplinecheckError as error:
            self._notices.append(error)

    def _store_if_due(self) -> None:
        """A part is stored as soon as it is complete, and again if it changes. A calibration waits for a review."""
        work, procedure = self._work, self._procedure
        if not (work and procedure):
            return
        if procedure.is_waiting:
            self._stored = None
            return
        has_changed = work.inspection.evidence.observations != self._seen
        if has_changed or (self.view.stage == "past" and work.inspection.is_begun):
            self._seen, self._stored = work.inspection.evidence.observations, None
            if procedure.question.stage == "review" and not work.ticket.order:
                procedure.finish()
        if procedure.question.stage != "verdict" or self._stored is not None:
            return
        procedure.resume()  # no verdict is shown until it is stored
        self._publish()
        self._stored = self._guarded(work.store)
        self._objections = work.objections(self._stored)
        self._seen = work.inspection.evidence.observations
        procedure.finish()
        self._publish()
        if self._stored and not work.ticket.order:
            self._chart()

    def _publish(self) -> None:
        work, question = self._work, self._procedure.question if self._procedure else None
        stage: BenchStage = question.stage if question else "scan" if self._blank else "idle"
        inspection = work.inspection if work else self._blank
        try:
            self._journal.write(self._set_up, work if self._stored is None else None)
        except SplinecheckError as error:
            self._notices = [notice for notice in self._notices if str(notice) != str(error)] + [error]
        is_new = question is not self.view.question or stage != self.view.stage
        if is_new and not work:
            self._instruments.begin(None)
        self._show(
            replace(
                self.view,
                turn=self.view.version + 1 if is_new else self.view.turn,
                stage=stage,
                unseen=self._unseen,
                is_paused=question is not None and question is self._paused_at,
                set_up=self._set_up,
                routine=inspection.routine if inspection else None,
                specification=inspection.specification if inspection else None,
                ticket=work.ticket if work else None,
                verdict=work.inspection.verdict if work else None,
                question=question,
                is_unstored=bool(self._procedure and self._procedure.inspection.has_results and self._stored is None),
                record_id=self._stored or "",
                notices=tuple(self._notices),
                warnings=tuple(work.inspection.warnings()) if work and self._stored is None else (),
                steps_left=sum(step.positions - step.position + 1 for step in inspection.steps()) if inspection else 0,
                past=self._past,
                is_begun=bool(work and work.inspection.is_begun),
                objections=self._objections if self._stored else (),
                instruments=tuple(self._instruments.states()),
            )
        )

    def _show(self, view: View) -> None:
        self.view = replace(view, version=self.view.version + 1)
        for watcher in tuple(self.watchers):
            watcher()
