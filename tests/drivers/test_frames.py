"""The example frames of the makers' documents, and what cutting and damaging a stream can do to them."""

from decimal import Decimal
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from splinecheck.drivers.connection import Connection
from splinecheck.drivers.framing import Framer
from splinecheck.drivers.instrument import Instrument, Notice
from splinecheck.drivers.protocols import protocol_named
from splinecheck.drivers.readout import Readout
from tests.gauges_on_line import DESCRIBED, LAYOUTS

READINGS = [
    ("mitutoyo", b"01A+0000.123\r", "0.123", None, 1),
    ("mitutoyo", b"01A-001.2340\r", "-1.2340", None, 1),
    ("mitutoyo", b"01A+00.12345\r", "0.12345", None, 1),
    ("mitutoyo", b"01A+000.1234\r", "0.1234", None, 1),
    ("mitutoyo", b"03A+0000.1234\r", "0.1234", None, 3),
    ("uwave", b"DT10000+00000011.88M\r", "11.88", "mm", 0),
    ("uwave", b"DT10002-0000000.001M\r", "-0.001", "mm", 2),
    ("uwave", b"DT10002+00004.96025I\r", "4.96025", "in", 2),
    ("uwave", b"DT10002+0000125.9900\r", "125.990", None, 2),
    ("digimatic", b"FFFF801234530\r\n", "-12.345", "mm", None),
    ("digimatic", b"FFFF021076540\r\n", "21.0765", "mm", None),
    ("digimatic", b"FFFF000012330\n", "0.123", "mm", None),
    ("digimatic", b"FFFF000945520\n", "94.55", "mm", None),
    *(("digimatic", b"FFFF00123453%d\n" % last, "12.345", "mm", None) for last in (2, 3, 4)),
    *(("digimatic", b"FFFF00123455%d\n" % last, "0.12345", "in", None) for last in (1, 5, 6, 7)),
    ("mw", b"1 MW+003.4665 inch\r\n", "3.4665", "in", 1),
    ("mw", b"2 MW-00088.29 mm\r\n", "-88.29", "mm", 2),
    ("mw", b"4 MW +00001.55 mm    \r\n", "1.55", "mm", 4),
    ("sylvac", b"+000.00\r", "0.00", None, None),
    ("sylvac", b" 012.345\r", "12.345", None, None),
    ("sylvac", b"-012.345<\r", "-12.345", None, None),
    ("sylvac", b"   12.345\r", "12.345", None, None),
    ("tesa", b"-.001250\r\n", "-0.001250", None, None),
    ("tesa", b"+0012.50\r\n", "12.50", None, None),
    ("millimar", b"1 -012.34 um;2 ERR6;3 +001.00 mm =\r", "-12.34", "um", 1),
    ("millimar", b"2 +4.96020 inch < >\r", "4.96020", "in", 2),
    ("millimar-opto", b"125.990mm\r\n", "125.990", "mm", None),
    ("millimar-opto", b"-001.500 um \r\n", "-1.500", "um", None),
    ("millimar-m1240", b"M1, 125.990\r", "125.990", None, None),
    ("heidenhain", b"-      5.23  =A\r\n", "-5.23", "mm", None),
    ("heidenhain", b'+    4.9602 "  \r\n\r\n\n', "4.9602", "in", None),
    ("heidenhain-nd287", b"\x02-12345.6789\r\n", "-12345.6789", None, None),
    ("cdi", b"+  2.1380, MM\r\n", "2.1380", "mm", None),
]
NO_READINGS = [
    ("mitutoyo", b"911\r", "no_data"),
    ("mitutoyo", b"912\r", "format_error"),
    ("mitutoyo", b"919\r", "system_error"),
    ("mitutoyo", b"01A+0012.3\r", "malformed"),
    ("mitutoyo", b"45\r", "malformed"),
    ("uwave", b"ST1000100009233899\r", "cancelled"),
    ("uwave", b"ST10001FFFFFFFFFF00\r", "low_battery"),
    ("uwave", b"ST10001FFFFFFFFFF03\r", "reading_lost"),
    ("uwave", b"ST10006FFFFFFFFFF51\r", ""),
    ("uwave", b"TI1120000009241511\r", ""),
    ("uwave", b"RI1000000092415\r", ""),
    ("digimatic", b"8F00012345650\n", "malformed"),
    ("digimatic", b"FFFF001234560\n", "malformed"),
    ("digimatic", b"FFFF001234538\n", "malformed"),
    ("mw", b"3 TO 999999.99 mm\r\n", "no_data"),
    ("mw", b"MUX2 V1.10\r\n", "identity"),
    ("mw", b"1234\r\n", "malformed"),
    ("sylvac", b"ERR0\r", "sensor"),
    ("sylvac", b"ERR3\r", "out_of_range"),
    ("sylvac", b"SY203.12\r", "identity"),
    ("sylvac", b"?\r", ""),
    ("sylvac", b"25.990\r", "malformed"),
    ("millimar", b"1 +012:30:00 dms\r", "not_a_length"),
    ("millimar", b"1 +001.00 mm;1 +002.00 mm\r", "malformed"),
    ("millimar-opto", b"MAHR GMBH,C1208 \r\n", "identity"),
    ("heidenhain", b"-      5.23 ?=A\r\n", "system_error"),
    ("heidenhain", b"-      5.23\r\n", "malformed"),
    ("heidenhain-nd287", b"\x02+123456789\r\n", "malformed"),
]


def content(name, data):
    return [item for frame in Framer(protocol_named(name, DESCRIBED)).feed(data, 1) for item in frame.content]


def lengths(name, pieces, **keys):
    """What stands after these bytes have gone through the framer and one instrument."""
    protocol = protocol_named(name, DESCRIBED)
    framer, instrument = Framer(protocol), Instrument(Connection("port", name, **{"unit": "mm"} | keys), protocol)
    sizes = []
    for frame in [frame for piece in pieces for frame in framer.feed(piece, 1)]:
        values = [item for item in frame.content if isinstance(item, Readout) and instrument.is_on(item)]
        for signal in instrument.measure(frame, values) if values else ():
            if isinstance(signal, Notice):
                sizes = [size for size in sizes if size.frame not in signal.withdraws]
            else:
                sizes += signal.sizes
    return [size.length for size in sizes]


@pytest.mark.parametrize(("name", "frame", "number", "unit", "channel"), READINGS)
def test_a_published_frame(name, frame, number, unit, channel):
    value = content(name, frame)[0]
    assert (str(value.number), value.unit, value.channel) == (number, unit, channel)


@pytest.mark.parametrize(("name", "frame", "code"), NO_READINGS)
def test_a_frame_that_is_no_reading(name, frame, code):
    assert [item.code for item in content(name, frame)] == ([f"instrument.{code}"] if code else [])


def test_inches_and_micrometres_are_exact_and_the_frames_own_unit_wins():
    assert lengths("mitutoyo", [b"01A+04.96025\r"], unit="in") == [Decimal("125.99035")]
    assert lengths("mw", [b"1 MW+003.4665 inch\r\n"], unit="mm") == [Decimal("88.0491")]
    assert lengths("tesa", [b"-012.500\r\n"], unit="um") == [Decimal("-0.0125")]


def test_a_unit_is_never_guessed():
    assert lengths("uwave", [b"DT10002+0000125.9900\r"], unit=None) == []


def test_a_stored_maximum_is_a_reading_only_where_the_settings_ask_for_it():
    frame = b"+   125.990   G\r\n"
    assert lengths("heidenhain", [frame]) == []
    assert lengths("heidenhain", [frame], mode="max") == [Decimal("125.990")]


def test_the_set_decimals_guard_the_very_first_frame():
    assert lengths("sylvac", [b"+125.90\r", b"+0.00120\r", b"+125.990\r"], decimals=3) == [Decimal("125.990")]


def test_a_gauge_that_does_not_pad_is_held_to_its_decimals():
    frames = [b"+125.990\r", b"+59.650\r", b"+59.65\r"]
    assert lengths("sylvac", frames, padded=False) == [Decimal("125.990"), Decimal("59.650")]
    assert lengths("sylvac", frames) == [Decimal("125.990")]


@pytest.mark.parametrize("numbers", ["99.950 100.005 100.004", "100.005 99.995 99.990 100.001"])
def test_a_number_that_gains_or_loses_a_digit_at_a_power_of_ten_is_whole(numbers):
    frames = [f"+{number}\r".encode() for number in numbers.split()]
    assert lengths("sylvac", frames) == [*map(Decimal, numbers.split())]
    assert lengths("sylvac", [*frames, b"+10.005\r", b"+100.05\r"]) == [*map(Decimal, numbers.split())]


@pytest.mark.parametrize("name", sorted(LAYOUTS.keys() - {"millimar-opto", "sylvac-simplex", "cdi"}))
def test_noise_with_no_terminator_is_reported_and_spares_the_frame_after_it(name):
    noise, value, *_ = content(name, b"7\xfe\x00" + LAYOUTS[name].frame(Decimal("125.990")))
    assert (noise.code, value.number) == ("instrument.malformed", Decimal("125.990"))


@pytest.mark.parametrize(("name", "frame"), [("millimar-opto", b"\x00001.500 mm\r"), ("sylvac", b"\x00  1.500\r")])
def test_noise_that_may_have_been_a_minus_spoils_its_frame(name, frame):
    assert lengths(name, [frame]) == []


def test_the_nine_digit_frame_less_a_digit_does_not_pass_for_the_eight_digit_one():
    assert lengths("mitutoyo", [b"01A+0125.990\r", b"01A+0125.9850\r"]) == [Decimal("125.985")]


names = st.sampled_from(list(LAYOUTS))
numbers = st.decimals("0.001", "999.999", places=3)


@given(names, numbers, st.booleans())
def test_the_simulator_speaks_what_the_driver_reads(name, number, is_negative):
    number = -number if is_negative else number
    assert lengths(name, [protocol_named(name, DESCRIBED).encode(Readout(number, 1, "mm"))]) == [number]


@given(names, st.lists(numbers, min_size=1, max_size=5), st.sets(st.integers(1, 200)))
def test_however_a_stream_is_cut_it_gives_the_same_readings(name, values, cuts):
    stream = b"".join(map(LAYOUTS[name].frame, values))
    edges = [0, *sorted(cuts), None]
    assert lengths(name, [stream[a:b] for a, b in pairwise(edges)]) == values


@pytest.mark.parametrize("name", LAYOUTS)
@given(values=st.lists(numbers, min_size=3, max_size=3), data=st.data())
def test_no_lost_or_foreign_bytes_make_a_number_that_was_not_sent(name, values, data):
    """A digit that turns into another is left out: with no checksum, only parity can show it."""
    frames = [LAYOUTS[name].frame(value) for value in values]
    which = data.draw(st.integers(0, 2))
    start = data.draw(st.integers(0, len(frames[which]) - 1))
    end = data.draw(st.integers(start, len(frames[which]) - 1))
    foreign = data.draw(st.sampled_from([b"", b"\0", b"\xff", b"\x8c\x01", b"\r", b"\n"]))
    frames[which] = frames[which][:start] + foreign + frames[which][end:]
    assert set(lengths(name, frames)) <= set(values)


@given(names, st.lists(st.binary(max_size=300), max_size=5))
def test_noise_is_no_reading(name, pieces):
    assert lengths(name, pieces) == []
