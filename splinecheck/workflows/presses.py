"""Each position needs its own act. Readings that came unasked stand only once their gauge has fallen silent."""

import time
from collections.abc import Sequence

from splinecheck.drivers.instrument import Indication, Instrument, Notice, Signal
from splinecheck.workflows import intake
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.intake import Feedback

STREAMS, HASTY, HELD = "instrument.streams", "instrument.hasty", "instrument.held"


class Presses:
    """The readings of one part that were taken for presses of a data button, attended or not."""

    def __init__(self, inspection: Inspection | None) -> None:
        self._inspection = inspection
        self._taken: list[Indication] = []
        self._unproved: list[Indication] = []  # no silence has followed them yet
        self._interrupted: list[Indication] = []  # their gauge was lost before that silence

    @property
    def awaited(self) -> list[Instrument]:
        """The instruments that have yet to fall silent."""
        return list(dict.fromkeys(reading.instrument for reading in self._unproved))

    @property
    def seconds_left(self) -> float | None:
        """Until the first of them has been silent for long enough."""
        return min((max(0, self._silent_at(one) - time.monotonic()) for one in self.awaited), default=None)

    def sort(self, signals: Sequence[Signal], wanted: Sequence[Instrument]) -> list[Signal]:
        """Of what came unasked, pass on the presses, and say why anything else is not taken."""
        passed: list[Signal] = []
        for signal in signals:
            instrument = signal.instrument
            if isinstance(signal, Notice):
                if instrument in self.awaited and instrument not in wanted:
                    instrument.rhythm.note_unwanted()  # a stream of refused frames leaves no silence either
                passed.append(signal)
                continue
            if signal.hasty or instrument not in wanted:
                instrument.rhythm.note_unwanted()
            if not instrument.connection.push:
                continue
            refusal = STREAMS if instrument.rhythm.is_stream else HASTY if signal.hasty else ""
            if not refusal and instrument in wanted:
                self.note(signal)
            passed.append(instrument.notice(refusal) if refusal else signal)
        return passed

    def note(self, reading: Indication) -> None:
        if reading.instrument.may_stream:
            reading.instrument.rhythm.note_wanted()
            self._taken.append(reading)
            self._unproved.append(reading)

    def review(self, *, is_all_heard: bool) -> Feedback:
        """The readings of a silent gauge stand, and those of one that streams do not."""
        feedback: Feedback = []
        for instrument in self.awaited:
            if instrument.rhythm.is_stream:
                feedback += self.disown(instrument)
            elif is_all_heard and self._silent_at(instrument) <= time.monotonic():
                self._unproved = [reading for reading in self._unproved if reading.instrument is not instrument]
        return feedback

    def vouch(self) -> None:
        """The inspector has taken up the next part, so the frames that follow are for that one, and prove nothing."""
        self._unproved = []

    def disown(self, instrument: Instrument) -> Feedback:
        """The gauge streams, so what it sent since its last silence, or on this beat, was measured by nobody."""
        rhythm = instrument.rhythm
        on_beat = [taken for taken in self._from(instrument) if rhythm.is_even and taken.began >= rhythm.run_began]
        doubted = [*self._unproved, *self._interrupted, *on_beat]
        withdrawn = self._withdraw(instrument, doubted, "instrument.stream_withdrawn")
        if not (withdrawn and self._inspection):
            return []
        return withdrawn + intake.note_fault(self._inspection, instrument.notice(STREAMS).message)

    def cut_off(self, instrument: Instrument) -> Feedback:
        """A lost gauge's silence proves nothing. Its readings stay, but none of them may be the part's last."""
        own = [reading for reading in self._unproved if reading.instrument is instrument]
        self._unproved = [reading for reading in self._unproved if reading not in own]
        self._interrupted += own
        is_full = self._inspection and not self._inspection.steps()
        return self._withdraw(instrument, own[-1:], "instrument.unproved_withdrawn") if is_full else []

    def _from(self, instrument: Instrument) -> list[Indication]:
        return [taken for taken in self._taken if taken.instrument is instrument]

    def _silent_at(self, instrument: Instrument) -> float:
        """A slower stream is waited for if this part's readings keep a beat, or are just two and equal."""
        rhythm, own = instrument.rhythm, self._from(instrument)
        is_even = rhythm.is_even and len(own) > 2
        return rhythm.silent_at(on_beat=is_even or (len(own) == 2 and own[0].sizes == own[1].sizes))

    def _withdraw(self, instrument: Instrument, doubted: list[Indication], code: str) -> Feedback:
        gone = [taken for taken in self._from(instrument) if taken in doubted]
        self._taken = [taken for taken in self._taken if taken not in gone]
        self._unproved = [taken for taken in self._unproved if taken not in gone]
        if not (gone and self._inspection):
            return []
        frames = {size.frame.decode("latin-1") for taken in gone for size in taken.sizes}
        observations = enumerate(self._inspection.evidence.observations)
        own = [index for index, old in observations if old.instrument == instrument.id and old.frame in frames]
        return [*self._inspection.withdraw(own[-len(gone) :], code)]
