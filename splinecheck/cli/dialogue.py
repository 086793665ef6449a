"""The step-by-step procedure in a terminal: print its question, and pass on what is typed."""

import time
from collections.abc import Callable
from typing import TypeVar

from splinecheck.cli.ending import Ending
from splinecheck.cli.keyboard import discard_typed
from splinecheck.cli.prompt import FINISH, RETAKE, UNDO, Prompt
from splinecheck.cli.screen import STYLES, Screen
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.specification import Characteristic, LimitGauge
from splinecheck.inspection.verdict import Reason, Result
from splinecheck.reports import wording
from splinecheck.texts import Message, say
from splinecheck.workflows.inspection import Inspection, Step
from splinecheck.workflows.instruments import Instruments
from splinecheck.workflows.intake import Feedback
from splinecheck.workflows.procedure import Procedure, Question

T = TypeVar("T")
_SLOW = 0.3  # seconds of waiting for an answer, after which a person may press Enter again


class Dialogue:
    """Leads an inspector at a terminal through one part or gauge."""

    def __init__(self, inspection: Inspection, instruments: Instruments, screen: Screen) -> None:
        self._inspection, self._instruments, self._screen = inspection, instruments, screen
        self._procedure = Procedure(inspection, instruments)
        self._prompt, self._ending = Prompt(instruments, screen), Ending()

    def lead(self, store: Callable[[], T]) -> T:
        """Ask to the end, and store. Ctrl+C or closing the window ends it as `q` does."""
        with self._ending:
            with self._ending.allowed():
                self._greet()
                while self._procedure.question.stage != "verdict":
                    self._ask(self._procedure.question)
            with self._ending.allowed():
                self._screen.line()
            if not self._procedure.inspection.has_results:
                raise SplinecheckError("dialogue.nothing_measured")
            return self._store(store)

    def _store(self, attempt: Callable[[], T]) -> T:
        """After a failed attempt the readings are still here, and the inspector may try again."""
        while True:
            try:
                return attempt()
            except SplinecheckError as error:
                with self._ending.allowed():
                    self._screen.line(error.text(self._screen.lang), "red")
                    self._screen.say("dialogue.store_again", "bold")
                    while not isinstance(heard := self._prompt.next(self._procedure.hear), str):
                        self._tell(heard)
                    if heard.lower() not in FINISH:
                        continue
                raise SplinecheckError("dialogue.not_stored", results=self._as_typed()) from error

    def _greet(self) -> None:
        self._screen.heading(self._inspection.specification)
        self._screen.say("dialogue.keys", "dim")
        for instrument in self._instruments.states():
            if not instrument.connected:
                self._screen.say("dialogue.unplugged", "yellow", instrument=instrument.id)
        for warning in self._inspection.warnings():
            self._screen.line(warning.text(self._screen.lang), "yellow")

    def _ask(self, question: Question) -> None:
        """Return when the procedure has another question. A slip is shown, and this one stays open."""
        self._announce(question)
        while self._procedure.question is question:
            try:
                heard = self._prompt.next(self._procedure.hear, lambda: self._procedure.question is question)
                self._tell(self._pass_on(heard, question) if isinstance(heard, str) else heard)
            except SplinecheckError as error:
                self._screen.line(error.text(self._screen.lang), "red")

    def _pass_on(self, line: str, question: Question) -> Feedback:
        """A key stands for what a button does on the bench. Any other line is the answer itself."""
        procedure, key = self._procedure, line.lower()
        number = key[1:].strip()
        if key in FINISH:
            procedure.finish()
        elif key in UNDO:
            procedure.undo_retake()
        elif question.stage == "reason" and not line:
            procedure.undo_retake()
            return [Message("input.retake_reason")]
        elif key in RETAKE or (question.suspect and key == "1"):
            procedure.retake()
        elif key[:1] in RETAKE and number.isdecimal() and len(number) < 5:
            procedure.retake(int(number) - 1)
        elif question.suspect and key == "2":
            return procedure.confirm()
        elif question.step and isinstance(question.step.item, LimitGauge):
            first, second = question.step.item.outcomes
            return procedure.answer({"1": first, "2": second}.get(line, line))
        else:
            asked = time.monotonic()
            feedback = procedure.answer(line)
            if not line and time.monotonic() - asked > _SLOW:
                discard_typed()  # an impatient second Enter would read the same position again as the next
            return feedback
        return []

    def _announce(self, question: Question) -> None:
        screen, verdict = self._screen, self._inspection.verdict
        screen.line()
        if question.unchecked:
            self._prompt.announce_master(question.unchecked)
        elif question.step:
            self._announce_step(question.step, question)
        elif question.stage == "reason":
            screen.say("dialogue.why", "bold")
        elif question.stage == "past" and self._inspection.is_begun:
            screen.bullets(doubt.text(screen.lang) for doubt in self._inspection.specification.doubts)
            screen.say("past.ask_reason", "bold")
        elif question.stage == "past":
            screen.say("past.ask", "bold")
            screen.say("past.ask_in_terminal")
        else:
            screen.say("dialogue.review", "bold", verdict=wording.decision(screen.lang, verdict))
            for index, result in enumerate(verdict.results[:-1]):
                if self._inspection.needs_reason(index):
                    screen.say("dialogue.retake_number", result=self._written(result), number=index + 1)
        if question.suspect:
            value = wording.value(screen.lang, question.suspect.value)
            screen.say("dialogue.suspect", "bold", name=question.suspect.characteristic, value=value)

    def _announce_step(self, step: Step, question: Question) -> None:
        lang, item, routed = self._screen.lang, step.item, question.routed
        if self._inspection.verdict.decision == "reject" and step.replaces is None:
            self._screen.say("dialogue.rejected", "dim")
        what = wording.name_with_label(lang, item)
        if isinstance(item, Characteristic):
            what = ", ".join(filter(None, (what, wording.set_up(lang, item))))
        position = say(lang, "dialogue.position", position=step.position, of=step.positions)
        self._screen.line(wording.capitalised(what, item) + (f": {position}" if step.positions > 1 else ""), "bold")
        if not isinstance(item, Characteristic):
            self._screen.say("drawn.question" if item.is_question else "dialogue.gauge")
            return
        if any(instrument.is_wedge for instrument in routed):
            code = "dialogue.wedge"
        elif any(instrument.can_poll for instrument in routed):
            code = "dialogue.measure"
        else:
            code = "dialogue.press" if routed else "dialogue.type"
        names = ", ".join(instrument.id for instrument in routed)
        self._screen.say(code, limits=wording.deciding_limits(lang, item), instrument=names)

    def _tell(self, feedback: Feedback) -> None:
        for news in feedback:
            if isinstance(news, Result):
                self._show(news)
            else:
                self._prompt.tell([news])

    def _show(self, result: Result) -> None:
        lang, verdict = self._screen.lang, self._inspection.verdict
        item = self._inspection.specification.items[result.characteristic]
        parts = [self._written(result)]
        if isinstance(item, Characteristic) and result.deviation_um is not None:
            of = item.flank.symbol if item.flank else item.name
            parts.append(say(lang, "dialogue.deviation", of=of, deviation=wording.deviation(lang, result)))
        parts.append(say(lang, f"term.status_{result.status}"))
        self._screen.line("  " + "   ".join(parts), STYLES.get(result.status, ""))
        for finding in (*verdict.reasons, *verdict.notes):
            about = isinstance(finding, Reason) and finding.characteristic == result.characteristic
            if about and finding.params.get("position") == str(result.position):
                self._screen.line(f"  {finding.text(lang)}")

    def _written(self, result: Result) -> str:
        item = self._inspection.specification.items[result.characteristic]
        return f"{result.characteristic} = {wording.value(self._screen.lang, result.value, item)}"

    def _as_typed(self) -> str:
        taken = zip(self._inspection.evidence.observations, self._inspection.verdict.results, strict=True)
        standing = [observation for observation, result in taken if result.status != "replaced"]
        return " ".join(f"{observation.name}={observation.value}" for observation in standing)
