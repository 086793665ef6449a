"""Each position needs its own act. Readings that came unasked stand only if their gauge proves not to be streaming."""

import time
from dataclasses import dataclass

from splinecheck.drivers.instrument import Indication, Instrument
from splinecheck.workflows import intake
from splinecheck.workflows.inspection import Inspection, Step
from splinecheck.workflows.intake import Feedback

STREAMS = "instrument.streams"


@dataclass(frozen=True)
class HeldReading:
    """It came on the beat of those before it, and waits to see whether another follows."""

    inspection: Inspection
    step: Step
    reading: Indication

    @property
    def seconds_left(self) -> float:
        return self.reading.instrument.rhythm.over_at - time.monotonic()


class Presses:
    """The readings of one part that were taken for presses of a data button."""

    def __init__(self) -> None:
        self.held: HeldReading | None = None
        self._taken: list[Indication] = []

    def note(self, reading: Indication) -> None:
        self._taken.append(reading)

    def came_from(self, instrument: Instrument) -> bool:
        return any(taken.instrument is instrument for taken in self._taken)

    def holds(self, instrument: Instrument) -> bool:
        return self.held is not None and self.held.reading.instrument is instrument

    def release(self) -> Feedback:
        held, self.held = self.held, None
        if not held:
            return []
        self.note(held.reading)
        return intake.take(held.inspection, held.step, held.reading)

    def disown(self, inspection: Inspection | None, instrument: Instrument) -> Feedback:
        """The gauge streams, so what it sent in this run was measured by nobody."""
        if self.holds(instrument):
            self.held = None
        began = instrument.rhythm.run_began
        streamed = [taken for taken in self._taken if taken.instrument is instrument and taken.began >= began]
        self._taken = [taken for taken in self._taken if taken not in streamed]
        if not (inspection and streamed):
            return []
        frames = {size.frame.decode("latin-1") for taken in streamed for size in taken.sizes}
        observations = enumerate(inspection.evidence.observations)
        own = [index for index, old in observations if old.instrument == instrument.id and old.frame in frames]
        return [*inspection.withdraw(own[-len(streamed) :], "instrument.stream_withdrawn")]
