"""Tell a gauge that sends by itself from a hand on its button: a timer keeps its beat, and never stops."""

import math

# Seconds.
_AT_ONCE = 0.05  # frames this close are one sending
_JITTER = 0.2  # by which a port or a network may shift a frame
_JITTER_AT_REST = 1.0  # allowed to quick frames that all say the same
_QUICK = 2.0
_SHORTEST_STREAM = 0.4  # a switch bounces for less
_DRIFT = 0.03  # of a long interval
_BEATS_OF_SILENCE = 3  # after which a stream has ended


class Rhythm:
    """The times of one gauge's frames. A run is those that came at even intervals, up to the last."""

    def __init__(self) -> None:
        self.is_stream = False
        self.is_even = False  # the run has three frames or more
        self.run_began = -math.inf
        self._last = -math.inf
        self._interval = math.inf
        self._frame = b""
        self._repeats = 0

    def hear(self, began: float, frame: bytes) -> None:
        interval = began - self._last
        if interval < _AT_ONCE:
            return
        self._repeats = self._repeats + 1 if frame == self._frame else 0
        self.is_even = math.isfinite(self._interval) and abs(interval - self._interval) <= self._slack()
        if not self.is_even:
            self.run_began = self._last
        self._last, self._interval, self._frame = began, interval, frame

    @property
    def is_at_rest(self) -> bool:
        """The last two frames say the same."""
        return self._repeats > 0

    @property
    def over_at(self) -> float:
        """The time by which a timer would have sent its next frame."""
        return self._last + self._interval + self._slack()

    def note_unwanted(self) -> None:
        """Nothing was to be measured when the last frame came. A hand would not have kept the beat."""
        if self.is_even and self._last - self.run_began >= _SHORTEST_STREAM:
            self.is_stream = True

    def note_endless(self) -> None:
        """Frames go on coming with nothing left to measure, so none of them was a press, whatever their beat."""
        self.is_stream, self.run_began = True, -math.inf

    def new_part(self, now: float) -> None:
        """Within a part a stream stays one, for it may only have paused."""
        if now - self._last > _BEATS_OF_SILENCE * self._interval + _QUICK:
            self.is_stream = False

    def _slack(self) -> float:
        if self._repeats >= 2 and self._interval < _QUICK:
            return _JITTER_AT_REST
        return max(_JITTER, _DRIFT * self._interval)
