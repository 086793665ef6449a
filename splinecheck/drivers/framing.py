"""Cut a stream of bytes into whole frames. A piece of a frame looks like a number, so it is never handed on as one."""

from dataclasses import dataclass, replace

from splinecheck.drivers.protocol import Protocol
from splinecheck.drivers.readout import ENDLESS, MALFORMED, Decoded

_LONGEST_GAP = 1.0  # seconds, after which the bytes so far may have been only noise
_SPOILT = b"\0"  # no frame starts so


@dataclass(frozen=True)
class Frame:
    """The bytes of one message, when they came, and what they say."""

    data: bytes
    began: float  # by the monotonic clock
    content: Decoded
    ended: float = 0.0
    is_saved_up: bool = False  # it came before the line fell quiet after connecting


class Framer:
    def __init__(self, protocol: Protocol) -> None:
        self._protocol = protocol
        self._buffer = b""
        self._began = 0.0
        self._torn = Frame(b"", 0.0, [])
        self.heard = 0.0  # when the last byte came
        self.asked = 0.0  # when a step began or a request went out: a fresh frame is likely to start after it

    def feed(self, data: bytes, now: float) -> list[Frame]:
        """Return the frames that these bytes complete, or with no bytes, the frame that a silence completes."""
        protocol = self._protocol
        if not data:
            is_over = self._buffer and protocol.pause and now - self.heard >= protocol.pause
            return self._cut(len(self._buffer), now) if is_over else []
        if self._buffer and self._may_start_afresh(now):
            self._torn, self._buffer = Frame(self._buffer, self._began, []), b""
        if not self._buffer.strip(self._protocol.padding):
            self._began = now
        self._buffer += data
        self.heard = now
        frames = []
        while end := protocol.frame_end(self._buffer):
            frames += self._cut(end, now)
        if len(self._buffer) > protocol.longest:
            frames.append(Frame(self._buffer, now, [ENDLESS]))
            self._buffer, self._began = _SPOILT, now
        return frames

    def _may_start_afresh(self, now: float) -> bool:
        """A report is never torn: its later lines would pass for a whole one."""
        return not self._protocol.labelled and (self._began < self.asked or now - self.heard > _LONGEST_GAP)

    def _cut(self, length: int, now: float) -> list[Frame]:
        data, self._buffer = self._buffer[:length], self._buffer[length:]
        began, self._began = self._began, now
        torn, self._torn = self._torn, replace(self._torn, data=b"")
        # If the bytes set aside and these make one frame, then it is as old as its first byte.
        if torn.data.strip(self._protocol.padding):
            whole = self._frame(torn.data + data, torn.began)
            if whole.content != [MALFORMED]:
                return [whole]
        return self._without_junk(self._frame(data, began)) if data.strip(self._protocol.padding) else []

    def _without_junk(self, frame: Frame) -> list[Frame]:
        """Noise or a broken frame has no terminator, and must not take the whole frame after it with it."""
        junk = self._protocol.junk
        before = junk.match(frame.data) if junk and frame.content == [MALFORMED] else None
        if before:
            rest = self._frame(frame.data[before.end() :], frame.began)
            if rest.content != [MALFORMED]:
                return [replace(frame, data=before[0]), rest]
        return [frame]

    def _frame(self, data: bytes, began: float) -> Frame:
        data = data.lstrip(self._protocol.padding)
        return Frame(data, began, self._protocol.decode(data), ended=self.heard)
