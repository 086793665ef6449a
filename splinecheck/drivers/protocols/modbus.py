"""Modbus RTU: one number, read from an instrument's registers. The user says where it is and what a count is worth."""

from collections.abc import Iterator
from decimal import Decimal

from splinecheck.drivers.connection import Registers
from splinecheck.drivers.protocol import Protocol
from splinecheck.drivers.readout import MALFORMED, Decoded, DeviceStatus, Readout, decimals_of

# An RS-485 box for dial indicators, which the simulator plays.
SAMPLE_BOX = Registers(address=1, function=4, register=0x37, scale=Decimal("0.001"))
_EXCEPTION = 0x80  # added to the function in a refusal
_REQUEST_LENGTH, _REFUSAL_LENGTH = 8, 5
_DEVICE_FAILURE = 4


class Modbus(Protocol):
    """A frame has no terminator, and is known by its length and its CRC. The channel is the device's address."""

    padding = b""
    pause = 0.3
    channels = range(1, 248)

    def __init__(self, registers: Registers) -> None:
        self._registers = registers
        self._size = 2 if registers.type.endswith("16") else 4
        self._is_signed = not registers.type.startswith("u")
        self.default_channel = registers.address
        self.usual_decimals = decimals_of(registers.scale)
        self.error = _sealed(bytes([registers.address, registers.function | _EXCEPTION, _DEVICE_FAILURE]))

    def request(self, channel: int | None) -> bytes:
        registers = self._registers
        head = bytes([channel or registers.address, registers.function])
        return _sealed(head + registers.register.to_bytes(2) + (self._size // 2).to_bytes(2))

    def frame_end(self, data: bytes) -> int | None:
        """Whatever stands before a whole frame is cut off as a frame of its own."""
        return next((start or end for start, end in self._whole_frames(data)), None)

    def decode(self, frame: bytes) -> Decoded:
        if (0, len(frame)) not in self._whole_frames(frame):
            return [MALFORMED]
        if len(frame) == _REQUEST_LENGTH:  # a two-wire adapter echoes
            return []
        if frame[1] & _EXCEPTION:
            return [DeviceStatus("instrument.modbus_refused", frame[0])]
        count = int.from_bytes(self._ordered(frame[3:-2]), signed=self._is_signed)
        return [Readout(count * self._registers.scale, frame[0])]

    def encode(self, value: Readout) -> bytes:
        count = value.number / self._registers.scale
        try:
            data = int(count).to_bytes(self._size, signed=self._is_signed)
        except OverflowError:
            return b""
        head = bytes([value.channel or self._registers.address, self._registers.function, self._size])
        return _sealed(head + self._ordered(data)) if count == int(count) else b""

    def _whole_frames(self, data: bytes) -> Iterator[tuple[int, int]]:
        """Yield the start and the end of each answer, refusal or echoed request."""
        function = self._registers.function
        for start in range(len(data) - _REFUSAL_LENGTH + 1):
            address, code, size = data[start : start + 3]
            if address not in self.channels or code not in (function, function | _EXCEPTION):
                continue
            if data.startswith(self.request(address), start):
                yield start, start + _REQUEST_LENGTH
            elif code != function or size == self._size:
                end = start + _REFUSAL_LENGTH + (size if code == function else 0)
                if end <= len(data) and data[start:end] == _sealed(data[start : end - 2]):
                    yield start, end

    def _ordered(self, data: bytes) -> bytes:
        return data[2:] + data[:2] if self._registers.low_word_first else data


def _sealed(message: bytes) -> bytes:
    """Append the CRC, low byte first (Modbus over Serial Line V1.02, 6.2.2)."""
    crc = 0xFFFF
    for byte in message:
        crc ^= byte
        for _ in range(8):
            crc = (crc >> 1) ^ 0xA001 if crc & 1 else crc >> 1
    return message + crc.to_bytes(2, "little")
