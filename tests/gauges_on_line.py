"""Frames as the makers' documents lay them out, written apart from the drivers, and a bench to play them on."""

import os
import select
import threading
import time
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal

from splinecheck.config.wiring import Wiring
from splinecheck.drivers.protocols.described import Description
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.instruments import Instruments
from splinecheck.workflows.routine import open_routine

# Ma of the shaft 120×3×8f may be 125.957 to 126.017 (GOST 6033-80, appendix 4).
GOOD = [Decimal("125.991"), Decimal("125.985"), Decimal("125.972")]
BAD = Decimal("125.901")


@dataclass(frozen=True)
class Layout:
    request: bytes
    template: str

    def frame(self, value):
        return self.template.format(value, int(value * 1000)).encode()


def with_crc(message):
    """CRC-16/MODBUS by long division: x^16 + x^15 + x^2 + 1, bits in the order of the wire, the first 16 inverted."""
    bits = [byte >> place & 1 for byte in message for place in range(8)] + [0] * 16
    bits[:16] = [1 - bit for bit in bits[:16]]
    for start in range(len(bits) - 16):
        if bits[start]:
            for power in (16, 15, 2, 0):
                bits[start + 16 - power] ^= 1
    return message + sum(bit << place for place, bit in enumerate(bits[-16:])).to_bytes(2, "little")


class ModbusLayout:
    request = with_crc(bytes.fromhex("01 04 00 37 00 02"))

    def frame(self, value):
        return with_crc(b"\x01\x04\x04" + int(value * 1000).to_bytes(4, signed=True))


LAYOUTS = {
    "mitutoyo": Layout(b"1\r", "01A{0:+09.3f}\r"),
    "uwave": Layout(b"", "DT10001{0:+012.3f}M\r"),
    "digimatic": Layout(b"", "FFFF0{1:06d}30\r\n"),
    "mw": Layout(b"1", "1 MW{0:+09.3f} mm    \r\n"),
    "sylvac": Layout(b"?\r", "{0:+08.3f}\r"),
    "sylvac-simplex": Layout(b"?\r", "{0: 08.3f}\r"),
    "tesa": Layout(b"?\r", "{0:+08.3f}\r\n"),
    "tesa-simplex": Layout(b"?\r", "{0:+08.3f}\r"),
    "millimar": Layout(b"?\r", "1 {0:+08.3f} mm =;2 ERR6;3 +01.20 um\r"),
    "millimar-opto": Layout(b"?\r", "{0:07.3f}mm\r\n"),
    "millimar-m1240": Layout(b"M\r", "M1, {0:07.3f}\r"),
    "heidenhain": Layout(b"\x02", "+{0:10.3f}  =A\r\n"),
    "heidenhain-nd287": Layout(b"\x1bA0100\r", "\x02{0:+11.3f}\r\n"),
    "modbus": ModbusLayout(),
    "cdi": Layout(b"R\r", "+{0:8.3f}, MM\r\n"),
}
DESCRIBED = {
    "cdi": Description(r"(?P<sign>[+-])(?P<value>[ 0-9.]{8}), (?P<unit>IN|MM)", "+  2.1380, MM", request="R\r"),
}


def shaft(*entries, **choices):
    return Inspection(open_routine("120x3x8f", **choices), [("go", "enters"), *entries])


def readings(inspection, name="Ma"):
    return [each.value for each in inspection.evidence.observations if each.name == name]


def codes(feedback):
    return [getattr(each, "code", "result").removeprefix("instrument.") for each in feedback]


@contextmanager
def bench(*links, protocols=DESCRIBED, checks_file=None):
    instruments = Instruments(Wiring(links, protocols, checks_file))
    try:
        instruments.open()
        yield instruments
    finally:
        if all(link.port.startswith("socket://") for link in links):
            threading.Thread(target=instruments.close).start()  # pyserial sleeps after closing a socket
        else:
            instruments.close()


def until(condition, seconds=15):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)


@contextmanager
def pty_gauge(request, replies):
    """Somebody else's fake, on a pseudo-terminal. Yields the port's name and the far end."""
    import tty

    far, near = os.openpty()
    tty.setraw(near)
    stop, replies = threading.Event(), list(replies)

    def answer():
        heard = b""
        while not stop.is_set():
            if select.select([far], [], [], 0.05)[0]:
                heard += os.read(far, 100)
            while request and request in heard and replies:
                heard = heard.partition(request)[2]
                os.write(far, replies.pop(0))

    thread = threading.Thread(target=answer)
    thread.start()
    try:
        yield os.ttyname(near), far
    finally:
        stop.set()
        thread.join()
        os.close(far)
        os.close(near)
