"""Readings with nobody at the keyboard, from an instrument that may answer polls or may only push."""

import time
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from splinecheck.drivers.instrument import Indication, Instrument, Notice, Signal
from splinecheck.drivers.rack import NOTHING_SENT, PROMPT, SILENT, Rack

_AT_ONCE = 0.05  # seconds; no hand presses a button twice so fast


class Feed:
    """The readings of one characteristic. Frames that answer no poll, and doubles, are set aside.

    If polls then meet silence, and those frames are enough to finish, the instrument is taken for one that only pushes.
    A position may stand for a tooth, so `rewind` is called, and all the frames are given again in the order they came.
    """

    def __init__(self, rack: Rack, instrument: Instrument, rewind: Callable[[], None]) -> None:
        self._rack, self._instrument, self._rewind = rack, instrument, rewind
        self._heard: list[Indication] = []
        self._first_asked: float | None = None
        self._may_rewind = True

    def next(self, missing: int) -> list[Signal]:
        """Poll once. `missing` is how many readings the characteristic still needs."""
        signals = self._poll()
        others = [signal for signal in signals if isinstance(signal, Notice) or not signal.spare]
        is_silent = all(isinstance(other, Notice) and other.message.code in (SILENT, NOTHING_SENT) for other in others)
        taken = sum(not heard.spare for heard in self._heard)
        presses = _without_doubles(self._heard)
        if not (is_silent and self._may_rewind and len(presses) >= taken + missing):
            return signals
        self._rewind()
        self._may_rewind = False
        return [replace(press, spare=False) for press in presses[: taken + missing]]

    def _poll(self) -> list[Signal]:
        asked = time.monotonic()
        signals = self._rack.poll(self._instrument)
        own = [signal for signal in signals if isinstance(signal, Indication) and signal.instrument is self._instrument]
        self._heard += own
        if self._first_asked is None:
            self._first_asked = asked
        elif self._instrument.is_polled and any(not answer.spare and answer.began - asked < PROMPT for answer in own):
            # It does answer, so whatever else came since the first poll was a double or a late answer.
            self._heard = [heard for heard in self._heard if not heard.spare or heard.began < self._first_asked]
        if any(isinstance(signal, Notice) and signal.withdraws for signal in signals):
            self._may_rewind = False
        return signals


def _without_doubles(heard: list[Indication]) -> list[Indication]:
    """Equal frames at once may be a backlog that came in one piece, but not if other frames came in their own time."""
    doubles = [
        after
        for before, after in pairwise(heard)
        if after.sizes == before.sizes and after.began - before.began < _AT_ONCE < heard[-1].began - after.began
    ]
    return [indication for indication in heard if not any(indication is double for double in doubles)]
