import os
import socket
import threading
import time
from contextlib import contextmanager, suppress
from types import SimpleNamespace

import pytest
import serial
from serial import rfc2217
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo
from serial.urlhandler import protocol_loop

from splinecheck.drivers.connection import Connection
from splinecheck.drivers.simulator import SimulatedGauge
from splinecheck.drivers.usb import lasting_name
from splinecheck.errors import SplinecheckError
from tests.gauges_on_line import BAD, GOOD, LAYOUTS, bench, codes, pty_gauge, readings, shaft, until


class FarPort(protocol_loop.Serial):
    """The port of a serial-to-Ethernet box. It notes for how long DTR goes off."""

    def __init__(self, on_pulse):
        self.pulses, self._fell, self._on_pulse = [], None, on_pulse
        super().__init__("loop://")

    def _update_dtr_state(self):
        if not self.dtr:
            self._fell = time.monotonic()
        elif self._fell:
            self.pulses.append(time.monotonic() - self._fell)
            self._fell = None
            self._on_pulse()


@contextmanager
def ethernet_box(frames, request):
    """Answers the request, or a pulse where there is none."""
    seen = SimpleNamespace(data=b"")

    def answer():
        seen.client.sendall(frames.pop(0))

    def serve():
        with suppress(OSError), server.accept()[0] as seen.client:
            manager = rfc2217.PortManager(seen.port, SimpleNamespace(write=seen.client.sendall))
            while data := seen.client.recv(1024):
                seen.data += (payload := b"".join(manager.filter(data)))
                if request and payload and seen.data.endswith(request):
                    answer()

    with socket.create_server(("127.0.0.1", 0)) as server, FarPort(answer) as seen.port:
        server.settimeout(15)
        thread = threading.Thread(target=serve)
        thread.start()
        yield f"rfc2217://127.0.0.1:{server.getsockname()[1]}", seen
        thread.join()


@pytest.mark.filterwarnings(r"ignore:set(Daemon|Name)\(\) is deprecated")  # in pyserial
@pytest.mark.parametrize(("name", "request_", "rts"), [("sylvac-simplex", b"", True), ("sylvac", b"?\r", False)])
def test_an_opto_cable_gets_its_line_its_power_and_its_request(name, request_, rts):
    frames = [LAYOUTS[name].frame(value) for value in GOOD]
    with ethernet_box(frames, request_) as (url, seen), bench(Connection(url, name, "mm")) as instruments:
        instruments.collect(inspection := shaft())
        port = seen.port
        assert (port.baudrate, port.bytesize, port.parity, port.stopbits) == (4800, 7, serial.PARITY_EVEN, 2)
        assert (port.dtr, port.rts) == (True, rts)
    assert readings(inspection) == GOOD
    assert seen.data == request_ * 3
    assert len(port.pulses) == (0 if request_ else 3)
    assert all(pulse >= 0.110 for pulse in port.pulses)


@pytest.mark.skipif(os.name != "posix", reason="Windows has no termios")
def test_parity_is_checked_on_a_local_port(monkeypatch):
    import termios

    monkeypatch.setattr("splinecheck.drivers.port.has_line_settings", lambda name: True)
    with pty_gauge(b"", []) as (port, far), bench(Connection(port, "sylvac", "mm")):
        assert termios.tcgetattr(far)[0] & (termios.INPCK | termios.IGNPAR) == termios.INPCK


@pytest.fixture
def usb(monkeypatch):
    """What the system lists. A simulator's address stands in for a device's name."""
    devices = {}

    def comports():
        ports = [ListPortInfo(name, skip_link_detection=True) for name in list(devices)]
        for port in ports:
            port.vid, port.pid, port.serial_number = 0x0403, 0x6001, devices.get(port.device)
        return ports

    monkeypatch.setattr(list_ports, "comports", comports)
    return devices


def test_a_replugged_gauge_comes_back_under_another_name_and_its_old_name_is_not_trusted(usb):
    with SimulatedGauge("mitutoyo") as first, SimulatedGauge("mitutoyo") as second:
        usb[first.url] = "A1"
        first.load(GOOD[0], BAD, BAD)
        second.load(*GOOD[1:])
        with bench(Connection("usb:0403:6001:A1", "mitutoyo", "mm")) as instruments:
            instruments.begin(inspection := shaft())
            instruments.poll(inspection, inspection.steps()[0])
            usb.update({first.url: "A10", second.url: "A1"})
            first.press([None])
            assert second.connected.wait(15)
            until(lambda: instruments.states()[0].connected)
            assert "restored" in codes(instruments.collect(inspection))
    assert readings(inspection) == GOOD


def test_a_port_that_is_named_is_followed_by_its_serial_number(usb):
    usb.update({"COM3": "A1", "COM4": None, "COM5": "SAME", "COM6": "SAME"})
    assert [lasting_name(name) for name in ("com3", "COM4", "COM5")] == ["usb:0403:6001:A1", "COM4", "COM5"]


@pytest.mark.parametrize(("port", "code"), [("usb:0403:6001", "usb_ambiguous"), ("usb:0fe7:4001", "usb_absent")])
def test_an_identity_must_be_one_ports(usb, port, code):
    usb.update({"COM3": "A1", "COM4": "B2"})
    with pytest.raises(SplinecheckError) as caught, bench(Connection(port, "mitutoyo", "mm")):
        pass
    assert caught.value.code == f"instrument.{code}"


def test_ports_are_listed_with_their_identities(usb, cli):
    usb["COM3"] = "A1"
    assert cli("instruments --json").json == {"port": "COM3", "description": "", "usb": "usb:0403:6001:A1"}
    assert "usb:0403:6001:A1" in cli("instruments").out
