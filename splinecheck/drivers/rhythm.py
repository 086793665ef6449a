"""Tell a gauge that sends by itself from a hand on its button: a hand stops when nothing is left to measure."""

import math

# Seconds.
QUIET = 2.5  # of silence, which no stream of a frame in about 2 s leaves
_AT_ONCE = 0.05  # frames this close are one sending
_JITTER = 0.2  # by which a port or a network may shift a frame, or a switch repeat it
_DRIFT = 0.03  # of a long interval
_BEATS_OF_SILENCE = 3  # after which a stream has ended
_SURPLUS = 2  # unwanted frames in a row; a hand may press once too often


class Rhythm:
    """The times of one gauge's frames. A stream shows by leaving no silence or, if it is slower, by its beat."""

    def __init__(self) -> None:
        self.is_stream = False
        self.is_even = False  # the last three frames are on a beat
        self.run_began = -math.inf  # the first frame on that beat, or else the last but one
        self._last = self._wanted = self._counted = -math.inf
        self._interval = math.inf
        self._surplus = 0

    def hear(self, began: float) -> None:
        interval = began - self._last
        if interval < _AT_ONCE:
            return
        self.is_even = math.isfinite(self._interval) and abs(interval - self._interval) <= self._slack()
        if not self.is_even:
            self.run_began = self._last
        if interval > QUIET:
            self._surplus, self._counted = 0, began
        self._last, self._interval = began, interval

    def silent_at(self, *, on_beat: bool) -> float:
        """Return the time by which a stream would have sent its next frame."""
        if on_beat:
            return self._last + max(QUIET, self._interval + self._slack())
        has_paused = QUIET < self._interval < math.inf  # between this frame and the last, as no stream does
        return self._last if has_paused else self._last + QUIET

    def note_wanted(self) -> None:
        """The last frame has filled a position."""
        self._surplus, self._wanted, self._counted = 0, self._last, self._last

    def note_unwanted(self) -> None:
        """Nothing was to be measured when the last frame came. A hand would neither go on so, nor keep the beat."""
        if self._last == self._wanted:
            return
        if self._last - self._counted > _JITTER:
            self._surplus, self._counted = self._surplus + 1, self._last
        if self._surplus >= _SURPLUS or (self.is_even and self._interval > QUIET):
            self.is_stream = True

    def new_part(self, now: float) -> None:
        """Within a part a stream stays one, for it may only have paused."""
        if now - self._last > _BEATS_OF_SILENCE * self._interval + QUIET:
            self.is_stream = False

    def _slack(self) -> float:
        return max(_JITTER, _DRIFT * self._interval)
