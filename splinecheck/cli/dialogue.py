"""Lead the operator through an inspection, one step at a time."""

from collections.abc import Callable
from contextlib import suppress

from splinecheck.cli.keyboard import Keyboard
from splinecheck.cli.screen import STYLES, Screen
from splinecheck.drivers.instrument import Instrument, InstrumentError
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.entry import observe, split_entry
from splinecheck.inspection.specification import Characteristic
from splinecheck.inspection.verdict import Reason, Result
from splinecheck.reports import wording
from splinecheck.texts import say
from splinecheck.workflows.inspection import Inspection, Step
from splinecheck.workflows.station import plain_text

# Each key is also known by the letter that shares it in the Russian layout.
_RETAKE, _FINISH = ("r", "к"), ("q", "й")
_OUTCOME_KEYS = {"1": "enters", "2": "stops"}
_SLICE = 0.02


class Dialogue:
    def __init__(self, inspection: Inspection, instrument: Instrument | None, screen: Screen) -> None:
        self.inspection, self._instrument, self._screen = inspection, instrument, screen
        self._keyboard = Keyboard()
        self._listening = True

    def run(self) -> None:
        """Ctrl+C ends it as `q` does: what has been measured is kept."""
        self._screen.heading(self.inspection.specification)
        self._screen.say("dialogue.keys", "dim")
        with suppress(EOFError, KeyboardInterrupt):
            while True:
                if suspects := self.inspection.suspects():
                    self._settle_suspect(suspects[0])
                elif steps := self.inspection.steps():
                    self._take(steps[0])
                elif self._review():
                    break
        self._screen.line()

    def wants_to_retry(self, error: SplinecheckError) -> bool:
        """After a failed attempt to store, the readings are still here."""
        self._screen.line(error.text(self._screen.lang), "red")
        try:
            return self._ask("dialogue.store_again").lower() not in _FINISH
        except (EOFError, KeyboardInterrupt):
            return False

    def _take(self, step: Step) -> None:
        self._screen.line()
        self._announce(step)
        self._listening = True
        if step.is_reading and self._instrument:
            self._guarded(self._instrument.discard)
        before = self.inspection.evidence.observations
        while self.inspection.evidence.observations == before:
            self._screen.line("> ", end="")
            self._guarded(lambda: self._answer(step))

    def _announce(self, step: Step) -> None:
        lang, item = self._screen.lang, step.item
        what = wording.name_with_label(lang, item)
        if isinstance(item, Characteristic):
            what = ", ".join(filter(None, (what, wording.set_up(lang, item))))
        position = say(lang, "dialogue.position", position=step.position, of=step.positions)
        self._screen.line(wording.capitalised(what, item) + (f": {position}" if step.positions > 1 else ""), "bold")
        if isinstance(item, Characteristic):
            code = "dialogue.measure" if self._instrument else "dialogue.type"
            self._screen.say(code, limits=wording.deciding_limits(lang, item))
        else:
            self._screen.say("dialogue.gauge")

    def _answer(self, step: Step) -> None:
        instrument = self._instrument if step.is_reading else None
        while (line := self._keyboard.line(_SLICE)) is None:
            if instrument and self._listening and (measurement := instrument.listen(_SLICE)):
                self._screen.line()
                self._show(self.inspection.add_measurement(step, instrument, measurement))
                return
        if self._command(line, retaking=step.replaces is not None):
            return
        if line:
            value = line if step.is_reading else _OUTCOME_KEYS.get(line, line)
            self._show(self.inspection.add(observe(self.inspection.specification, step.item.name, value), step))
        elif instrument:
            self._listening = True
            self._show(self.inspection.add_measurement(step, instrument, instrument.poll()))

    def _command(self, line: str, retaking: bool = False) -> bool:
        """What may be typed at any prompt."""
        if line.lower() in _FINISH:
            raise EOFError
        if line.lower() in _RETAKE:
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
        self._take(self.inspection.retake_step(index, plain_text(reason, "term.reason")))

    def _settle_suspect(self, index: int) -> None:
        result = self.inspection.verdict.results[index]
        value = wording.value(self._screen.lang, result.value)
        answer = self._ask("dialogue.suspect", name=result.characteristic, value=value).lower()
        if answer in _FINISH:
            raise EOFError
        if answer in ("1", *_RETAKE):
            self._take(self.inspection.retake_step(index))
        elif answer == "2":
            self._show(self.inspection.confirm(index))

    def _review(self) -> bool:
        """A last chance to take the last reading again, or to add one. True once the operator is content."""
        self._screen.line()
        line = self._ask("dialogue.review", verdict=wording.decision(self._screen.lang, self.inspection.verdict))
        if line:
            self._guarded(lambda: self._command(line))
        return not line

    def _show(self, result: Result) -> None:
        lang, verdict = self._screen.lang, self.inspection.verdict
        item = self.inspection.specification.items[result.characteristic]
        parts = [f"{result.characteristic} = {wording.value(lang, result.value)}"]
        if isinstance(item, Characteristic) and result.deviation_um is not None:
            of = item.flank.symbol if item.flank else item.name
            parts.append(say(lang, "dialogue.deviation", of=of, deviation=wording.deviation(lang, result)))
        parts.append(say(lang, f"term.status_{result.status}"))
        self._screen.line("  " + "   ".join(parts), STYLES.get(result.status, ""))
        for finding in (*verdict.reasons, *verdict.notes):
            about = isinstance(finding, Reason) and finding.characteristic == result.characteristic
            if about and finding.params.get("position") == str(result.position):
                self._screen.line(f"  {finding.text(lang)}")

    def _ask(self, code: str, **params: object) -> str:
        self._screen.say(code, "bold", **params)
        self._screen.line("> ", end="")
        return self._keyboard.wait()

    def _guarded(self, action: Callable[[], object]) -> None:
        """A slip or a fault is shown, and the step goes on."""
        try:
            action()
        except SplinecheckError as error:
            if isinstance(error, InstrumentError):
                self.inspection.add_fault(error.message)
                self._listening = error.code != "instrument.lost"  # until Enter asks for it again
            self._screen.line(error.text(self._screen.lang), "red")
