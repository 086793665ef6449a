"""Readings with nobody at the keyboard, from an instrument that may answer polls or may only push."""

import time
from dataclasses import replace

from splinecheck.drivers.instrument import Instrument, Notice, Reading, Signal
from splinecheck.drivers.rack import SILENT, Rack

_PROMPT = 0.1  # seconds; a frame this soon after a poll is its answer


class Feed:
    """Frames that answer no poll are set aside. If polls then meet silence, and those frames are enough to finish,
    the instrument is taken for one that only pushes.
    """

    def __init__(self, rack: Rack, instrument: Instrument) -> None:
        self._rack, self.instrument = rack, instrument
        self._spare: list[Reading] = []
        self._first_asked: float | None = None
        self._is_deaf = False

    def next(self, missing: int) -> list[Signal]:
        if self._is_deaf and self._spare:
            return [replace(self._spare.pop(0), spare=False)]
        asked = time.monotonic()
        signals = self._rack.poll(self.instrument)
        own = [each for each in signals if isinstance(each, Reading) and each.instrument is self.instrument]
        self._spare += [each for each in own if each.spare]
        if self._first_asked is None:
            self._first_asked = asked
        elif any(not each.spare and each.began - asked < _PROMPT for each in own):
            # It does answer, so whatever came since the first poll was a double or a late answer.
            self._spare = [each for each in self._spare if each.began < self._first_asked]
        if any(isinstance(each, Notice) and each.withdraws for each in signals):
            self._spare.clear()
        others = [each for each in signals if isinstance(each, Notice) or not each.spare]
        if len(self._spare) >= missing and all(
            isinstance(each, Notice) and each.message.code == SILENT for each in others
        ):
            self._is_deaf = True
            return self.next(missing)
        return signals
