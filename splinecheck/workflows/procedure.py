"""The one step-by-step procedure, for parts and gauges alike. A screen shows its question and passes on the answers."""

import re
from dataclasses import dataclass, field
from typing import Literal

from splinecheck.errors import SplinecheckError
from splinecheck.inspection.entry import is_outcome, observe, split_entry
from splinecheck.inspection.evidence import Observation
from splinecheck.inspection.specification import LimitGauge
from splinecheck.inspection.verdict import Result
from splinecheck.parsing.text import reason_in_words
from splinecheck.workflows.inspection import Inspection, Step
from splinecheck.workflows.instruments import Instruments, InstrumentState
from splinecheck.workflows.intake import Feedback

# What is wanted: the reason for inspecting a part that has failed; the reason for a retake; a check on a master;
# a step's result; a last look before storing; nothing.
Stage = Literal["past", "reason", "master", "measure", "review", "verdict"]


_LABELS = {"serial": "serial", "номер": "serial", "lot": "lot", "партия": "lot"}


class OtherPart(Exception):
    """The inspector says that this is not the part that failed. Whoever leads the procedure begins it anew."""

    def __init__(self, serial: str | None = None, lot: str | None = None) -> None:
        super().__init__()
        self.serial, self.lot = serial, lot  # none for the one that stays


@dataclass(frozen=True)
class Question:
    """What the inspector is asked."""

    stage: Stage
    step: Step | None = None  # to be measured, after the check on a master if one is due
    retaken: int | None = None  # the index of the result that the inspector has asked to take again
    suspect: Result | None = None  # the step takes this reading again, unless it is confirmed
    unchecked: InstrumentState | None = None  # the instrument that is to be checked on its master
    routed: tuple[InstrumentState, ...] = field(default=(), compare=False)  # those that may measure the step


class Procedure:
    """Leads through one inspection. A refused answer raises, and changes nothing.

    `question` is a new object whenever an answer to the last one would be out of date. At the stage "verdict" the
    caller stores the inspection. While `is_waiting`, the last question is answered but stays on the screen, until the
    instruments' silence has shown that a hand sent their readings.
    """

    def __init__(self, inspection: Inspection, instruments: Instruments) -> None:
        self.inspection, self._instruments = inspection, instruments
        self._observations = inspection.evidence.observations
        self._retaken: int | None = None
        self._reason = ""
        self._is_finished = self.is_waiting = False
        self.question = self._next_question()
        instruments.begin(inspection)

    def answer(self, line: str) -> Feedback:
        """Take a typed line. An empty one is Enter alone, or a foot switch."""
        line = line.strip()
        feedback: Feedback = []
        if self.is_waiting:
            overheard = self._instruments.overhear(line)
            feedback = self.settle() if overheard is None else overheard + self._move_on()
            if overheard is not None or self.question.stage != "review":
                return feedback  # the line was not meant for a position that has come open again
        return feedback + self._take(line) + self._move_on()

    def hear(self) -> Feedback:
        """Take what the instruments have sent by themselves."""
        unchecked = self.question.unchecked
        if unchecked and not self.is_waiting:
            feedback: Feedback = [*self._instruments.check_master(unchecked.id, self.inspection, listen=0)]
        else:
            feedback = self._instruments.listen(self.inspection, None if self.is_waiting else self.question.step)
        return feedback + self._move_on()

    def settle(self) -> Feedback:
        """Wait until `question` is one that is open."""
        feedback: Feedback = []
        while self.is_waiting:
            feedback += self._instruments.settle() + self._move_on()
        return feedback

    def pass_over(self) -> Feedback:
        """Hear the instruments' faults, and none of their readings."""
        return self._instruments.pass_over(self.inspection) + self._move_on()

    def stop_waiting(self) -> Feedback:
        """The next part is taken up. Unless a stream has shown by now, the readings stand."""
        feedback = self.hear()
        if self.is_waiting:
            self._instruments.stop_waiting()
        return feedback + self._move_on()

    def retake(self, index: int | None = None) -> None:
        """Take a result again. With no index it is the one in question, or else the last."""
        self.settle()
        results = self.inspection.verdict.results
        index = self._in_question() if index is None else index
        if not 0 <= index < len(results) or results[index].status == "replaced":
            raise SplinecheckError("dialogue.nothing_to_retake")
        if index != self._retaken:
            self._retaken, self._reason = index, ""
            self._move_on()

    def undo_retake(self) -> None:
        """Keep the result that was to be taken again."""
        if self._retaken is None:
            raise SplinecheckError("dialogue.nothing_to_undo")
        self._retaken = None
        self._move_on()

    def confirm(self) -> Feedback:
        """Stand by the suspect reading, if one is in question."""
        if self.is_waiting or not self.question.suspect:
            return []
        result = self.inspection.confirm(self._in_question())
        return [result, *self._move_on()]

    def finish(self) -> None:
        """Ask nothing more, until the results change."""
        while self._instruments.awaited():
            self._instruments.settle()
        self._move_on()
        self._retaken, self._is_finished = None, True
        self._move_on()

    def resume(self) -> None:
        """Ask on, as if `finish` had not been called."""
        self._is_finished = False
        self._move_on()

    def _take(self, line: str) -> Feedback:
        question, inspection = self.question, self.inspection
        if question.stage == "past":
            return self._take_past_reason(line)
        if question.stage == "reason":
            return self._take_reason(line)
        if "=" in line:
            return [*inspection.add_all([self._observe(line)], question.step)]
        if question.unchecked:
            return [*self._instruments.check_master(question.unchecked.id, inspection, typed=line or None)]
        if question.step:
            return self._measure(question.step, line)
        if line:
            raise SplinecheckError("dialogue.not_taken", text=line)
        self._is_finished = True
        return []

    def _take_past_reason(self, line: str) -> Feedback:
        """The line is the reason, or `serial=…` or `lot=…` for another part. A scanned number is a serial number."""
        name, equals, value = (text.strip() for text in line.partition("="))
        label = _LABELS.get(name.lower()) if equals else None
        if label and not self.inspection.is_begun:
            raise OtherPart(**{label: value})
        try:
            if equals or is_outcome(line):
                raise SplinecheckError("input.reason_in_words")
            self.inspection.give_reason(reason_in_words(line))
        except SplinecheckError:
            is_serial = any(map(str.isdigit, line)) and not equals and not re.fullmatch(r"[+-]?\d*[.,]\d+", line)
            if is_serial and not self.inspection.is_begun:
                raise OtherPart(serial=line) from None
            raise
        return []

    def _take_reason(self, line: str) -> Feedback:
        try:
            self._observe(line)
        except SplinecheckError:
            if not is_outcome(line):
                self._reason = reason_in_words(line)
                return []
        raise SplinecheckError("input.reason_in_words")  # “enters” and “4.96 inch” have a word, but are results

    def _measure(self, step: Step, line: str) -> Feedback:
        if not step.is_reading and (not line or any(map(str.isdigit, line))):
            # Neither a foot switch nor a number may say it.
            is_question = isinstance(step.item, LimitGauge) and step.item.is_question
            raise SplinecheckError("drawn.say_yes_or_no" if is_question else "bench.say_what_gauge_did")
        if line:
            return self._instruments.enter(self.inspection, step, line)
        if not self.question.routed:
            raise SplinecheckError("bench.type_it")
        return self._instruments.poll(self.inspection, step)

    def _observe(self, line: str) -> Observation:
        """NAME=VALUE, or a new value for the result in question."""
        if "=" in line:
            return observe(self.inspection.specification, *split_entry(line))
        name = self.inspection.verdict.results[self._in_question()].characteristic
        return observe(self.inspection.specification, name, line)

    def _in_question(self) -> int:
        """The index of the result that is being taken again, or else of the last."""
        step = self.question.step
        index = step.replaces if step else self.question.retaken
        return len(self._observations) - 1 if index is None else index

    def _move_on(self) -> Feedback:
        """Put the next question. What the instruments have sent before it was not measured for it."""
        has_changed = self.inspection.evidence.observations != self._observations
        if has_changed:
            self._observations = self.inspection.evidence.observations
            self._retaken, self._is_finished = None, False
        question = self._next_question()
        awaited = self._instruments.awaited() if question.stage == "review" else []
        was_waiting, self.is_waiting = self.is_waiting, bool(awaited)
        if self.is_waiting:
            return [] if was_waiting else [*awaited]
        if has_changed or was_waiting or question != self.question:
            self.question = question
            self._instruments.begin(self.inspection)
        return []

    def _next_question(self) -> Question:
        """The order of the questions stands here, and nowhere else."""
        inspection, retaken = self.inspection, self._retaken
        if retaken is not None and inspection.needs_reason(retaken) and not self._reason:
            return Question("reason", retaken=retaken)
        if retaken is not None:
            return self._asking_for(inspection.retake_step(retaken, self._reason))
        if self._is_finished:
            return Question("verdict")
        if inspection.lacks_reason and not (inspection.is_begun and inspection.verdict.decision == "reject"):
            return Question("past")
        for index, result in enumerate(inspection.verdict.results):
            if result.status == "suspect":
                return self._asking_for(inspection.retake_step(index), suspect=result)
        steps = inspection.steps()
        return self._asking_for(steps[0]) if steps else Question("review")

    def _asking_for(self, step: Step, suspect: Result | None = None) -> Question:
        """A master is asked for only where no other instrument can take the step."""
        routed = tuple(self._instruments.routed(step))
        present = [instrument for instrument in routed if instrument.connected]
        unchecked = present[0] if present and all(instrument.master_due for instrument in present) else None
        stage: Stage = "master" if unchecked else "measure"
        return Question(stage, step=step, retaken=self._retaken, suspect=suspect, unchecked=unchecked, routed=routed)
