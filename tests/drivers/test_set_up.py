"""What the settings can describe, how a line is found, and what is said of a port that does not open."""

import json
import os
from decimal import Decimal
from pathlib import Path

import pytest
import serial

from splinecheck.drivers import monitor
from splinecheck.drivers.connection import Connection, Registers
from splinecheck.drivers.protocols import PROTOCOLS
from splinecheck.drivers.protocols.described import Description
from splinecheck.drivers.protocols.modbus import Modbus
from splinecheck.drivers.simulator import SimulatedGauge
from tests.drivers.test_frames import lengths
from tests.drivers.test_ports import FarPort, ethernet_box
from tests.gauges_on_line import GOOD, LAYOUTS, bench, codes, pty_gauge, readings, shaft, with_crc

pytestmark = pytest.mark.filterwarnings(r"ignore:set(Daemon|Name)\(\) is deprecated")  # in pyserial
on_posix = pytest.mark.skipif(os.name != "posix", reason="Windows has no pseudo-terminal")
NUMBER = r"(?P<value>[+-][0-9]{3}\.[0-9]{3})"
OWN = 'protocol = "own"\n{}\n[protocols.own]\n'
MODBUS = 'protocol = "modbus"\n[instruments.G.modbus]\n'


def inspect(cli, port, settings):
    Path("station.toml").write_text(f'[instruments.G]\nport = "{port}"\nsettle = 0\nunit = "mm"\n{settings}')
    return cli("inspect 120x3x8f go=enters --serial 1 --no-ask --json --config station.toml")


@on_posix
@pytest.mark.parametrize(
    ("settings", "request_", "frame"),
    [
        (
            OWN.format("") + f"pattern = '{NUMBER}'\nexample = '+001.000'\nrequest_hex = 'DD 10'",
            b"\xdd\x10",
            b"+125.990\r\n",
        ),
        (
            OWN.format("channel = 7") + f"pattern = 'GN(?P<channel>..),{NUMBER}'\nexample = 'GN01,+001.000'\n"
            "request = 'GA{channel:02}'",
            b"GA07",
            b"GN07,+125.990\r\n",
        ),
        (
            OWN.format("channel = 2") + f"pattern = '(?P<channel>.){NUMBER}(?P<unit>.)'\nexample = 'A+001.000I'\n"
            "request = '{channel}?'\nchannel_letters = 'AB'\nunits = { M = 'mm', I = 'in' }",
            b"B?",
            b"A+001.000I\r\nB+125.990M\r\n",
        ),
        (  # Address 10 is a line feed, and the adapter echoes. 251 980 is 0x0003D84C.
            MODBUS + "address = 10\nfunction = 3\nregister = 0\nscale = 0.0005\nlow_word_first = true",
            with_crc(bytes.fromhex("0A 03 0000 0002")),
            with_crc(bytes.fromhex("0A 03 0000 0002")) + with_crc(bytes.fromhex("0A 03 04 D84C 0003")),
        ),
    ],
    ids=["raw bytes", "a padded channel", "letters", "modbus"],
)
def test_an_instrument_that_the_settings_describe(cli, settings, request_, frame):
    with pty_gauge(request_, [frame] * 3) as (port, _):
        run = inspect(cli, port, settings)
    assert run.status == 0, run.out + run.err
    assert run.out.count("125.99") >= 3


@pytest.mark.parametrize(
    ("settings", "key"),
    [
        ('protocol = "modbus"', "modbus"),
        (MODBUS + "address = 1\nfunction = 6\nregister = 0\nscale = 0.001", "function"),  # it would write
        (MODBUS + "address = 1\nfunction = 3\nregister = 0\nscale = 0", "modbus"),
        (MODBUS + "address = 1\nfunction = 3\nregister = 0", "scale"),
        (OWN.format("") + f"pattern = '{NUMBER}'\nexample = '+001.000'\nrequest_hex = 'D'", "request_hex"),
        (OWN.format("") + f"pattern = '{NUMBER}'\nexample = '+001.000'\nchannel_letters = 'AA'", "channel_letters"),
    ],
)
def test_a_mistake_in_a_description_is_named(cli, settings, key):
    run = inspect(cli, "COM3", settings)
    assert (run.status, f"{key}:" in run.err) == (2, True), run.err


def test_the_crc_is_the_published_one_and_shows_any_changed_bit():
    assert with_crc(b"123456789")[-2:] == b"\x37\x4b"  # the check value of CRC-16/MODBUS is 0x4B37
    assert Modbus(Registers(1, 3, 0, Decimal(1))).request(1) == bytes.fromhex("01 03 00 00 00 02 C4 0B")
    frame = int.from_bytes(LAYOUTS["modbus"].frame(GOOD[0]))
    assert lengths("modbus", [(frame ^ 1 << bit).to_bytes(9) for bit in range(72)]) == []


@pytest.mark.parametrize("line", ["dtr", "rts"])
def test_a_pulse_alone_asks_for_a_reading(line, monkeypatch):
    if line == "rts":
        monkeypatch.setattr(FarPort, "_update_rts_state", FarPort._update_dtr_state)
        monkeypatch.setattr(FarPort, "dtr", property(lambda port: port.rts, lambda *_: None))
    own = {"own": Description(NUMBER, "+001.000", pulse=0.2, pulse_line=line)}
    box = ethernet_box([b"+%.3f\r\n" % value for value in GOOD], b"")
    with box as (url, seen), bench(Connection(url, "own", "mm"), protocols=own) as instruments:
        instruments.collect(inspection := shaft())
    assert (readings(inspection), seen.data, len(seen.port.pulses)) == (GOOD, b"", 3)


@pytest.mark.parametrize(
    ("frame", "keys", "taken"),
    [
        (b"01A+0000.012\r", {}, ["0.012"]),
        (b"01A+00.00120\r", {}, []),
        (b"01A+000.0012\r", {}, []),
        (b"01A+000.0012\r", {"decimals": 4}, ["0.0012"]),
        (b"01A+125.9900\r", {}, ["125.99"]),
        (b"01A+00.00100\r", {"unit": "in"}, ["0.0254"]),
        (b"01A+0000.012\r", {"unit": "in"}, []),
    ],
)
def test_a_small_number_with_the_other_units_decimals_is_refused(frame, keys, taken):
    assert lengths("mitutoyo", [frame], **keys) == [*map(Decimal, taken)]


def test_detect_tries_2400_baud_and_7e2_for_every_protocol():
    tried = monitor._trials("COM3", PROTOCOLS, None, None)
    lines = {(line.baudrate, line.format) for (line, *_), group in tried.items() if "mitutoyo" in group}
    assert lines == {(9600, "8N1"), (2400, "8N1"), (9600, "7E2"), (2400, "7E2")}


@on_posix
def test_detect_finds_a_gauge_that_is_heard_only_at_2400_baud(cli, monkeypatch):
    import termios

    class AtItsSpeed:
        """A pseudo-terminal carries bytes at any speed, but tells which was set."""

        def __bytes__(self):
            return b"01A+0125.9900\r" if termios.tcgetattr(far)[4] == termios.B2400 else b"\xf8\x80\r"

    write = os.write
    monkeypatch.setattr(os, "write", lambda descriptor, data: write(descriptor, bytes(data)))
    monkeypatch.setattr(monitor, "_PROBE", 0.15)
    with pty_gauge(b"1\r", [AtItsSpeed()] * 50) as (port, far):
        assert "--protocol mitutoyo --baudrate 2400" in cli(f"instruments detect --port {port}").out


def test_watch_sets_the_lines_format(cli):
    with ethernet_box([LAYOUTS["mitutoyo"].frame(GOOD[0])] * 3, b"1\r") as (url, seen):
        run = cli(
            f"instruments watch --port {url} --protocol mitutoyo --baudrate 2400 --format 7e2 --poll --seconds 1 --json"
        )
        assert (seen.port.baudrate, seen.port.bytesize, seen.port.parity, seen.port.stopbits) == (2400, 7, "E", 2)
    assert "125.991" in json.loads(run.out.splitlines()[0])["meaning"]


@pytest.mark.parametrize(
    ("error", "words"),
    [
        ("FileNotFoundError(2, 'The system cannot find the file specified.', None, 2)", "there is no such port"),
        ("PermissionError(13, 'Access is denied.', None, 5)", "another program has it open"),
        ("OSError(22, 'The parameter is incorrect.', None, 87)", "does not work as a serial port"),
    ],
)
def test_what_windows_says_of_a_port_is_put_in_plain_words(cli, monkeypatch, error, words):
    def refuse(_):
        raise serial.SerialException(f"could not open port 'COM3': {error}")

    monkeypatch.setattr(serial.Serial, "open", refuse)
    said = cli("instruments watch --port COM3").err
    assert (words in said, "Error(" in said) == (True, False)


def test_a_port_that_does_not_open_is_explained(cli):
    with SimulatedGauge("mitutoyo") as gauge:
        gauge.unplug()
        assert "nothing answers" in cli(f"instruments watch --port {gauge.url}").err
    assert "no such port" in cli("instruments watch --port absent").err
    assert "not valid" in cli("instruments watch --port sockt://x").err


def test_a_flood_does_not_hide_that_a_gauge_was_switched_on():
    with SimulatedGauge("sylvac") as gauge, bench(gauge.connection()) as instruments:
        assert gauge.connected.wait(15)
        gauge.press([b"SY233.1.2\r" + b"+125.990\r" * 1500, 0.5])
        assert codes(instruments.listen(None, None, 15)) == ["identity"]
