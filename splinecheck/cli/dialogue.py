"""Lead the operator through an inspection, one step at a time."""

import time
from collections.abc import Callable
from typing import TypeVar

from splinecheck.cli.ending import Ending
from splinecheck.cli.keyboard import discard_typed
from splinecheck.cli.prompt import FINISH, RETAKE, Prompt
from splinecheck.cli.screen import STYLES, Screen
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.entry import observe, split_entry
from splinecheck.inspection.specification import Characteristic
from splinecheck.inspection.verdict import Reason, Result
from splinecheck.parsing.text import plain_text
from splinecheck.reports import wording
from splinecheck.texts import say
from splinecheck.workflows.inspection import Inspection, Step
from splinecheck.workflows.instruments import Instruments
from splinecheck.workflows.intake import Feedback
from splinecheck.workflows.mastering import has_passed

T = TypeVar("T")

_OUTCOME_KEYS = {"1": "enters", "2": "stops"}
_SLOW = 0.3  # seconds of waiting for an answer, after which a person may press Enter again


class Dialogue:
    def __init__(self, inspection: Inspection, instruments: Instruments, screen: Screen) -> None:
        self.inspection, self._instruments, self._screen = inspection, instruments, screen
        self._prompt, self._ending = Prompt(instruments, screen), Ending()

    def lead(self, store: Callable[[], T]) -> T:
        """Ctrl+C or closing the window ends it as `q` does: what has been measured is stored."""
        with self._ending:
            self._run()
            return self._store(store)

    def _run(self) -> None:
        with self._ending.allowed():
            self._greet()
            while True:
                if suspects := self.inspection.suspects():
                    self._settle_suspect(suspects[0])
                elif steps := self.inspection.steps():
                    self._take(steps[0])
                elif self._review():
                    break
        with self._ending.allowed():
            self._screen.line()
        if not self.inspection.evidence.observations:
            raise SplinecheckError("dialogue.nothing_measured")

    def _store(self, attempt: Callable[[], T]) -> T:
        """After a failed attempt the readings are still here, and the operator may try again."""
        while True:
            try:
                return attempt()
            except SplinecheckError as error:
                with self._ending.allowed():
                    self._screen.line(error.text(self._screen.lang), "red")
                    if (self._ask("dialogue.store_again") or "").lower() not in FINISH:
                        continue
                raise SplinecheckError("dialogue.not_stored", results=self._as_typed()) from error

    def _greet(self) -> None:
        self._screen.heading(self.inspection.specification)
        self._screen.say("dialogue.keys", "dim")
        self._instruments.begin(self.inspection)
        for state in self._instruments.states():
            if not state.connected:
                self._screen.say("dialogue.unplugged", "yellow", instrument=state.id)

    def _take(self, step: Step) -> None:
        """Until the observations change, or a master falls due."""
        before = self.inspection.evidence.observations
        if (due := self._master_due(step)) and not has_passed(self._prompt.check_master(due, self.inspection)):
            raise EOFError
        if self.inspection.evidence.observations != before:
            return
        self._instruments.begin(self.inspection)
        self._announce(step)
        while self.inspection.evidence.observations == before:
            if self._master_due(step):
                self._take(step)
            else:
                self._guarded(lambda: self._answer(step))

    def _master_due(self, step: Step) -> str | None:
        """Asked for only where no other instrument can take the step."""
        present = [state for state in self._instruments.routed(step) if state.connected]
        return present[0].id if present and all(state.master_due for state in present) else None

    def _announce(self, step: Step) -> None:
        lang, item = self._screen.lang, step.item
        self._screen.line()
        if self.inspection.verdict.decision == "reject" and step.replaces is None:
            self._screen.say("dialogue.rejected", "dim")
        what = wording.name_with_label(lang, item)
        if isinstance(item, Characteristic):
            what = ", ".join(filter(None, (what, wording.set_up(lang, item))))
        position = say(lang, "dialogue.position", position=step.position, of=step.positions)
        self._screen.line(wording.capitalised(what, item) + (f": {position}" if step.positions > 1 else ""), "bold")
        if not isinstance(item, Characteristic):
            self._screen.say("dialogue.gauge")
            return
        routed = self._instruments.routed(step)
        code = "dialogue.measure" if any(state.can_poll for state in routed) else "dialogue.press"
        code = "dialogue.wedge" if any(state.types for state in routed) else code if routed else "dialogue.type"
        names = ", ".join(state.id for state in routed)
        self._screen.say(code, limits=wording.deciding_limits(lang, item), instrument=names)

    def _answer(self, step: Step) -> None:
        heard = self._prompt.next(lambda: self._instruments.listen(self.inspection, step))
        if not isinstance(heard, str):
            self._tell(heard)
        elif not heard:
            self._poll(step)
        elif not self._command(heard, retaking=step.replaces is not None):
            typed = heard if step.is_reading else _OUTCOME_KEYS.get(heard, heard)
            self._tell(self._instruments.enter(self.inspection, step, typed))

    def _poll(self, step: Step) -> None:
        """An impatient second Enter would read the same position again as the next."""
        asked = time.monotonic()
        feedback = self._instruments.poll(self.inspection, step)
        if time.monotonic() - asked > _SLOW:
            discard_typed()
        self._tell(feedback)

    def _command(self, line: str, retaking: bool = False) -> bool:
        """What may be typed at any prompt."""
        if line.lower() in FINISH:
            raise EOFError
        if line.lower() in RETAKE:
            if not retaking:
                self._retake_last()
        elif "=" in line:
            self._show(self.inspection.add(observe(self.inspection.specification, *split_entry(line))))
        else:
            return False
        return True

    def _retake_last(self) -> None:
        index = len(self.inspection.evidence.observations) - 1
        if index < 0:
            raise SplinecheckError("dialogue.nothing_to_retake")
        reason = self._ask("dialogue.why") if self.inspection.needs_reason(index) else ""
        if reason is not None:
            self._take(self.inspection.retake_step(index, plain_text(reason, "term.reason")))

    def _settle_suspect(self, index: int) -> None:
        result = self.inspection.verdict.results[index]
        value = wording.value(self._screen.lang, result.value)
        answer = (self._ask("dialogue.suspect", name=result.characteristic, value=value) or "").lower()
        if answer in FINISH:
            raise EOFError
        if answer in ("1", *RETAKE):
            self._take(self.inspection.retake_step(index))
        elif answer == "2":
            self._show(self.inspection.confirm(index))

    def _review(self) -> bool:
        """A last chance to take the last reading again, or to add one. True once the operator is content."""
        self._screen.line()
        line = self._ask("dialogue.review", verdict=wording.decision(self._screen.lang, self.inspection.verdict))
        if line:
            self._guarded(lambda: self._amend(line))
        return line == ""

    def _amend(self, line: str) -> None:
        if not self._command(line):
            raise SplinecheckError("dialogue.not_taken", text=line)

    def _tell(self, feedback: Feedback) -> None:
        for each in feedback:
            if isinstance(each, Result):
                self._show(each)
            else:
                self._prompt.tell([each])

    def _show(self, result: Result) -> None:
        lang, verdict = self._screen.lang, self.inspection.verdict
        item = self.inspection.specification.items[result.characteristic]
        parts = [f"{result.characteristic} = {wording.value(lang, result.value, item)}"]
        if isinstance(item, Characteristic) and result.deviation_um is not None:
            of = item.flank.symbol if item.flank else item.name
            parts.append(say(lang, "dialogue.deviation", of=of, deviation=wording.deviation(lang, result)))
        parts.append(say(lang, f"term.status_{result.status}"))
        self._screen.line("  " + "   ".join(parts), STYLES.get(result.status, ""))
        for finding in (*verdict.reasons, *verdict.notes):
            about = isinstance(finding, Reason) and finding.characteristic == result.characteristic
            if about and finding.params.get("position") == str(result.position):
                self._screen.line(f"  {finding.text(lang)}")

    def _ask(self, code: str, **params: object) -> str | None:
        """None if a reading is withdrawn meanwhile, which makes the question idle."""
        self._screen.say(code, "bold", **params)
        before = self.inspection.evidence.observations
        while self.inspection.evidence.observations == before:
            heard = self._prompt.next(lambda: self._instruments.listen(self.inspection, None))
            if isinstance(heard, str):
                return heard
            self._tell(heard)
        return None

    def _as_typed(self) -> str:
        results = self.inspection.verdict.results
        taken = zip(self.inspection.evidence.observations, results, strict=True)
        return " ".join(f"{each.name}={each.value}" for each, result in taken if result.status != "replaced")

    def _guarded(self, action: Callable[[], object]) -> None:
        """A slip is shown, and the step goes on."""
        try:
            action()
        except SplinecheckError as error:
            self._screen.line(error.text(self._screen.lang), "red")
