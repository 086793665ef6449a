"""Catch a dropped character where a frame has no fixed length: `+125.990` less a digit is still a good frame."""

from collections import defaultdict
from decimal import Decimal


class Widths:
    """One gauge keeps to one width, which its frames teach us.

    A frame narrower than the first is refused. A wider one may show that the first was itself the damaged one, so it
    prevails once it has come as often, and what was taken at the other width is withdrawn.
    """

    def __init__(self) -> None:
        self._frames: defaultdict[int, list[bytes]] = defaultdict(list)  # of this part, by width
        self._width: int | None = None
        self._narrowest = 0
        self._refused = False
        self._model = Decimal(0)  # the last number that had the prevailing width

    def new_part(self) -> None:
        """If the last frame was refused, the gauge may have been set to another resolution: learn it anew."""
        votes = min(2, len(self._frames[self._width])) if self._width is not None else 0
        self._frames.clear()
        if self._refused or self._width is None:
            self._width, self._narrowest, self._refused = None, 0, False
        else:
            self._frames[self._width], self._narrowest = [b""] * votes, self._width

    def admit(self, width: int, number: Decimal, frame: bytes) -> tuple[bool, list[bytes]]:
        """Return whether the frame is a reading, and the earlier frames that are readings no longer."""
        if self._width is None:
            self._width = self._narrowest = width
        if _is_rollover(self._model, number, width - self._width):
            if width > self._width:
                self._frames[width] += self._frames.pop(self._width, [])
                self._width, self._narrowest, self._model = width, width, number
            width, number = self._width, self._model
        former = self._width
        if width >= self._narrowest:
            self._frames[width].append(frame)
            self._width = max(self._frames, key=lambda seen: (len(self._frames[seen]), seen))
        self._refused = width != self._width
        if not self._refused:
            self._model = number
        return not self._refused, [] if former == self._width else self._frames[former]


def _is_rollover(model: Decimal, number: Decimal, wider: int) -> bool:
    """From 99.995 to 100.005, on a gauge that does not pad. No dropped digit leaves a number so near."""
    digits = len(f"{abs(number):f}") - len(f"{abs(model):f}")
    return digits == wider != 0 and abs(number - model) < 1 and number.same_quantum(model)
