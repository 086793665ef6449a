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
        signals = self._poll()
        others = [each for each in signals if isinstance(each, Notice) or not each.spare]
        is_silent = all(isinstance(each, Notice) and each.message.code in (SILENT, NOTHING_SENT) for each in others)
        taken = sum(not each.spare for each in self._heard)
        presses = _without_doubles(self._heard)
        if not (is_silent and self._may_rewind and len(presses) >= taken + missing):
            return signals
        self._rewind()
        self._may_rewind = False
        return [replace(each, spare=False) for each in presses[: taken + missing]]

    def _poll(self) -> list[Signal]:
        asked = time.monotonic()
        signals = self._rack.poll(self._instrument)
        own = [each for each in signals if isinstance(each, Indication) and each.instrument is self._instrument]
        self._heard += own
        if self._first_asked is None:
            self._first_asked = asked
        elif self._instrument.request and any(not each.spare and each.began - asked < PROMPT for each in own):
            # It does answer, so whatever else came since the first poll was a double or a late answer.
            self._heard = [each for each in self._heard if not each.spare or each.began < self._first_asked]
        if any(isinstance(each, Notice) and each.withdraws for each in signals):
            self._may_rewind = False
        return signals


def _without_doubles(heard: list[Indication]) -> list[Indication]:
    """Equal frames at once may be a backlog that came in one piece, but not if other frames came in their own time."""
    doubles = [
        each
        for before, each in pairwise(heard)
        if each.sizes == before.sizes and each.began - before.began < _AT_ONCE < heard[-1].began - each.began
    ]
    return [each for each in heard if not any(each is double for double in doubles)]
