"""The bench itself. Each action ends with the journal written and a new view."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from splinecheck.config.settings import Settings
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.entry import observe, split_entry
from splinecheck.inspection.evidence import Observation
from splinecheck.log import Log
from splinecheck.parsing.text import plain_text
from splinecheck.texts import Message
from splinecheck.workflows.bench import slips
from splinecheck.workflows.bench.journal import Journal
from splinecheck.workflows.bench.set_up import SetUp
from splinecheck.workflows.bench.view import Notice, Stage, View
from splinecheck.workflows.bench.work import GaugeWork, PartWork, Work, taken_up
from splinecheck.workflows.inspection import Inspection, Step
from splinecheck.workflows.intake import Feedback, is_withdrawal
from splinecheck.workflows.lab.calibration import CalibrationOrder
from splinecheck.workflows.lab.gauge_control import GaugeRefused, Permission
from splinecheck.workflows.outbox import stranded
from splinecheck.workflows.quality.trend import recent_run
from splinecheck.workflows.station import Station, circumstances_of

T = TypeVar("T")


class Bench:
    """Safe from any thread. A slip becomes a notice on the view; only what answers a form raises.

    `by` is the signed-in person, or empty where there are no accounts.
    """

    def __init__(self, station: Station, settings: Settings, plans: Path, journal: Journal) -> None:
        self.station, self.settings, self.plans = station, settings, plans
        self.view = View(version=time.time_ns() // 10**6)
        self.watchers: set[Callable[[], object]] = set()
        self._journal, self._instruments = journal, station.instruments
        self._lock = threading.RLock()
        self._set_up: SetUp | None = None
        self._blank: Inspection | None = None  # of the set-up, shown while no part is in hand
        self._work: Work | None = None
        self._retake: tuple[int, str | None] | None = None  # the index, and the reason once it is known
        self._stored: str | None = None  # the id
        self._seen: tuple[Observation, ...] = ()
        self._question: object = None
        self._notices: list[Notice] = []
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
            self._notices = [Log().report(error)]
            self._show(replace(self.view, notices=tuple(self._notices)))

    def choose(self, set_up: SetUp) -> None:
        with self._lock:
            self._check_hands_free()
            blank = set_up.inspection(set_up.routine(self.plans))
            set_up.heading(blank, self.settings, "-", set_up.operator)
            with self._action():
                self._set_up, self._blank = set_up, blank
                self._hold(None)
                self._chart()

    def calibrate(self, order: CalibrationOrder, by: str) -> None:
        with self._lock:
            self._check_hands_free()
            work = GaugeWork.begin(order, circumstances_of(self.settings, by).operator, self.station, self.settings)
            with self._action():
                self._hold(work)

    def enter(self, text: str, by: str) -> None:
        """A line from the scanner or the keyboard. An empty one is the foot switch."""
        with self._action():
            text, stage = text.strip(), self.view.stage
            if stage in ("scan", "verdict") and not (self._work and "=" in text):
                self._scan(text, by)
            elif stage != "idle":
                self._answer(text, self._own_work(by))

    def retake(self, index: int, by: str) -> None:
        with self._action():
            inspection = self._own_work(by).inspection
            if self.view.is_calibration and self._stored is not None:
                raise SplinecheckError("bench.calibration_stored")
            results = inspection.verdict.results
            if 0 <= index < len(results) and results[index].status != "replaced":
                self._retake = index, None if inspection.needs_reason(index) else ""

    def confirm(self, by: str) -> None:
        with self._action():
            inspection, step = self._own_work(by).inspection, self.view.step
            if step and step.replaces is not None and self.view.suspect:
                inspection.confirm(step.replaces)

    def finish(self) -> None:
        """Store what there is. Anyone may, so that a part left by the last shift doesn't block the bench."""
        with self._action():
            self._retake = None
            if self._is_unstored():
                self._store()
            elif self._stored is None:
                self._hold(None)

    def back(self) -> None:
        """Give up a retake, or put down what has no readings or is stored."""
        with self._action():
            if self._retake:
                self._retake = None
            else:
                self._check_hands_free()
                self._hold(None)

    def allow(self, by: str, reason: str) -> None:
        """For this set-up, overrule the refusal that is on the screen, and no later one."""
        name, why = plain_text(by, "bench.allowed_by", required=True), plain_text(reason, "term.reason", required=True)
        with self._action():
            if not (self._set_up and (refusal := self.view.refusal)):
                raise SplinecheckError("bench.stale")
            self._set_up = self._set_up.allowing(refusal, Permission(name, why))
            self._notices.append(Message("bench.allowed"))

    def hear(self) -> None:
        """Take what the instruments have sent by themselves."""
        with self._lock:
            inspection, view = self._work.inspection if self._work else None, self.view
            if view.stage == "master":
                feedback: Sequence[object] = self._instruments.check_master(view.routed[0].id, inspection, listen=0)
            else:
                closed = view.is_calibration and self._stored is not None
                feedback = self._instruments.listen(None if closed else inspection, view.step)
            if feedback or tuple(self._instruments.states()) != view.instruments:
                with self._action(keep_notices=not feedback):
                    self._notices += [each for each in feedback if isinstance(each, Message)]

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

    def _scan(self, serial: str, by: str) -> None:
        if not serial or not self._set_up or self.view.is_calibration:
            return
        slips.check_serial(serial, self.view)
        self._hold(None)  # if this part is refused, the last one's verdict must not pass for its own
        set_up, routine = self._set_up, self._set_up.routine(self.plans)  # the plan may have a new revision

        def begin(permission: Permission | None) -> PartWork:
            inspection = set_up.inspection(routine)
            head = set_up.heading(inspection, self.settings, serial, by or set_up.operator)
            return PartWork.begin(set_up, inspection, replace(head, permission=permission), self.station)

        self._blank = set_up.inspection(routine)
        self._hold(work := self._guarded(begin))
        self._notices += work.ticket.heading.circumstances.remarks if work.ticket.heading else ()

    def _answer(self, text: str, work: Work) -> None:
        inspection, view = work.inspection, self.view
        feedback: Feedback = []
        if view.stage == "reason" and self._retake:
            slips.check_reason(text)
            self._retake = self._retake[0], plain_text(text, "term.reason")
        elif view.stage == "master":
            slips.check_reading(text)
            feedback += self._instruments.check_master(view.routed[0].id, inspection, typed=text or None)
        elif "=" in text:
            if view.is_calibration and self._stored is not None:
                raise SplinecheckError("bench.calibration_stored")
            inspection.add(observe(inspection.specification, *split_entry(text)))
        elif view.step:
            feedback = self._measure(text, inspection, view.step)
        elif not text:
            self._store()
        else:
            raise SplinecheckError("bench.store_first")
        self._notices += [each for each in feedback if isinstance(each, Message)]

    def _measure(self, text: str, inspection: Inspection, step: Step) -> Feedback:
        if not step.is_reading:
            slips.check_outcome(text)
        elif text:
            slips.check_reading(text)
        else:
            return self._instruments.poll(inspection, step) if self.view.routed else [Message("bench.type_it")]
        return self._instruments.enter(inspection, step, text)

    def _guarded(self, attempt: Callable[[Permission | None], T]) -> T:
        """The permission is used only against the causes for which it was given."""
        try:
            return attempt(None)
        except GaugeRefused as refusal:
            if not (self._set_up and self._set_up.allows(refusal)):
                raise
            return attempt(self._set_up.permission)

    def _own_work(self, by: str) -> Work:
        """A record names one person, so nobody adds to another's."""
        if not self._work:
            raise SplinecheckError("bench.nothing_in_hand")
        if by and by != self._work.ticket.operator:
            raise SplinecheckError("bench.anothers", name=self._work.ticket.operator)
        return self._work

    def _is_unstored(self) -> bool:
        """A reading that its instrument has withdrawn counts too: it may have failed, or be in a stored record."""
        if not self._work or self._stored is not None:
            return False
        evidence = self._work.inspection.evidence
        return len(evidence.observations) > self._work.ticket.inherited or any(map(is_withdrawal, evidence.faults))

    def _check_hands_free(self) -> None:
        """A part with readings is never dropped, or a failing one could be measured afresh with no trace."""
        if self._work and self._is_unstored():
            raise SplinecheckError("bench.in_hand", serial=self._work.ticket.serial)

    def _hold(self, work: Work | None) -> None:
        self._work, self._retake, self._stored = work, None, None
        self._seen = work.inspection.evidence.observations if work else ()

    def _store(self) -> None:
        assert self._work
        self._stored = self._guarded(self._work.store)
        self._seen = self._work.inspection.evidence.observations
        self._publish()
        if not self.view.is_calibration and self._stored:
            self._chart()

    def _chart(self) -> None:
        inspection, run = self._work.inspection if self._work else self._blank, None
        assert inspection
        measured = [result.characteristic for result in inspection.verdict.results]
        names = [*measured, *(step.item.name for step in inspection.steps())]
        sizes = {size.name for size in inspection.specification.characteristics}
        if name := next((each for each in names if each in sizes), None):
            with suppress(SplinecheckError):  # a chart is no reason to stop work
                number = inspection.routine.plan.part_number
                run = recent_run(self.station.ledger, inspection.specification, name, part_number=number)
        self.view = replace(self.view, run=run)

    def _take_up(self) -> None:
        try:
            saved = self._journal.read()
            self._set_up = saved.set_up
            if saved.ticket and saved.evidence:
                work = taken_up(saved.ticket, saved.set_up, self.station, self.settings)
                work.inspection.restore(saved.evidence)
                self._hold(work)
                with suppress(SplinecheckError):
                    self._stored = work.stored_already()
        except SplinecheckError as error:
            self._notices += [error, Message.of("bench.set_aside", file=self._journal.set_aside())]
        if self._set_up:
            self._blank = self._set_up.inspection(self._set_up.routine(self.plans))
            self._chart()

    @contextmanager
    def _action(self, keep_notices: bool = False) -> Iterator[None]:
        with self._lock:
            self._notices = self._notices if keep_notices else []
            with self._noting():
                yield
            with self._noting():
                self._advance()
            self._publish()

    @contextmanager
    def _noting(self) -> Iterator[None]:
        try:
            yield
        except SplinecheckError as error:
            self._notices.append(error)

    def _advance(self) -> None:
        """A part is stored as soon as it is complete, and again if it changes. A calibration waits for a review."""
        if not self._work or self._work.inspection.evidence.observations == self._seen:
            return
        self._seen, self._retake, self._stored = self._work.inspection.evidence.observations, None, None
        if not self._step() and not self._work.ticket.order:
            self._publish()
            self._store()

    def _step(self) -> Step | None:
        if not self._work or (self._stored is not None and not self._retake):
            return None
        inspection = self._work.inspection
        if self._retake:
            index, reason = self._retake
            return None if reason is None else inspection.retake_step(index, reason)
        if suspects := inspection.suspects():
            return inspection.retake_step(suspects[0])
        return next(iter(inspection.steps()), None)

    def _stage(self, step: Step | None) -> Stage:
        if not self._work:
            return "scan" if self._blank else "idle"
        if step:
            present = [state for state in self._instruments.routed(step) if state.connected]
            return "master" if present and all(state.master_due for state in present) else "measure"
        return "reason" if self._retake else "review" if self._stored is None else "verdict"

    def _publish(self) -> None:
        work, step = self._work, self._step()
        stage, inspection = self._stage(step), work.inspection if work else self._blank
        in_hand = (work.ticket, work.inspection.evidence) if work and self._stored is None else (None, None)
        try:
            self._journal.write(self._set_up, *in_hand)
        except SplinecheckError as error:
            self._notices = [each for each in self._notices if each.code != error.code] + [error]
        question = work, stage, step
        if is_new := question != self._question:
            self._question = question
            self._instruments.begin(work.inspection if work else None)
        routed = sorted(self._instruments.routed(step) if step else (), key=lambda state: not state.connected)
        self._show(
            replace(
                self.view,
                turn=self.view.version + 1 if is_new else self.view.turn,
                stage=stage,
                set_up=self._set_up,
                routine=inspection.routine if inspection else None,
                specification=inspection.specification if inspection else None,
                ticket=work.ticket if work else None,
                verdict=work.inspection.verdict if work else None,
                step=step,
                retaken=self._retake[0] if self._retake else None,
                is_unstored=self._is_unstored(),
                record_id=self._stored or "",
                notices=tuple(self._notices),
                routed=tuple(routed),
                instruments=tuple(self._instruments.states()),
            )
        )

    def _show(self, view: View) -> None:
        self.view = replace(view, version=self.view.version + 1)
        for watcher in tuple(self.watchers):
            watcher()
