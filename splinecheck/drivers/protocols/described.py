"""A protocol that the settings describe: one reading a line, or a report of labelled results."""

import codecs
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from splinecheck.drivers.connection import INSTRUMENT_UNITS
from splinecheck.drivers.protocol import VERBATIM, ControlLine, LineFormat, LineSettings, Protocol
from splinecheck.drivers.readout import MALFORMED, Decoded, DeviceStatus, Readout, Unit, decimals_of
from splinecheck.errors import SplinecheckError, blame
from splinecheck.parsing.units import unit_named

_GROUPS = ("value", "sign", "unit", "channel", "label")
_NUMBER = re.compile(r"[+-]?(?:[0-9]{1,9}(?:\.[0-9]{1,9})?|\.[0-9]{1,9})")
_CHANNEL = re.compile(r"\{channel(?::0([1-9])d?)?\}")
_LONGEST_LINE, _LONGEST_REPORT = 512, 65536


@dataclass(frozen=True)
class Description:
    """A table of the settings, whose keys are these fields."""

    __pydantic_config__ = VERBATIM

    pattern: str  # of one result, with the group `value` and any of the other _GROUPS
    example: str  # one result as the instrument sends it: it proves the pattern, and the simulator copies it
    baudrate: int = 9600
    format: LineFormat = "8N1"
    dtr: bool = True
    rts: bool = True
    request: str = ""  # {channel} stands for the channel, and {channel:02} pads it with zeros
    terminator: str = "\r\n"
    separator: str = ""  # between the results of one line
    encoding: str = "utf-8"
    unit: Unit | None = None
    implied_decimals: int | None = None
    ignore: str = ""  # a pattern of harmless lines
    error: str = ""  # a pattern of the instrument's errors
    start: str = ""  # the text that a report's first line starts with
    end: str = ""  # and its last
    pause: float = 1.0  # seconds of silence that end a report with no such line
    labels: dict[str, str] = field(default_factory=dict)  # label → characteristic; empty: left out
    request_hex: str = ""  # the request as raw bytes
    pulse: float | None = None  # seconds for which a control line turns over, to ask for a reading
    pulse_line: ControlLine = "dtr"
    channel_letters: str = ""  # with "ABCD", channel 1 is written A
    units: dict[str, Unit] = field(default_factory=dict)  # the instrument's own spelling → the unit


class Described(Protocol):
    def __init__(self, description: Description) -> None:
        self._about = about = description
        self._pattern, self._ignore, self._error = (_compiled(about, key) for key in ("pattern", "ignore", "error"))
        groups = self._pattern.groupindex
        self._check(about)
        self.line = LineSettings(about.baudrate, about.format, dtr=about.dtr, rts=about.rts)
        self.has_unit = "unit" in groups or about.unit is not None
        self.labelled = "label" in groups
        self.assumes_unit = "unit" not in groups
        self.pulse, self.pulse_line = about.pulse, about.pulse_line
        if "channel" in groups or _CHANNEL.search(about.request):
            self.channels = range(1, len(about.channel_letters) + 1) if about.channel_letters else range(100)
            self.default_channel = 1
        self._line_end = self._bytes(about.terminator)
        self.terminator, self.longest = re.compile(re.escape(self._line_end)), _LONGEST_LINE
        if self.labelled:
            self._frame_reports()
        with blame("example"):
            if not self._pattern.fullmatch(about.example) or self._result(about.example) == MALFORMED:
                raise SplinecheckError("instrument.example_differs", example=about.example)
        sample = self._result(about.example)
        if isinstance(sample, Readout):
            self.usual_decimals = decimals_of(sample.number)

    def request(self, channel: int | None) -> bytes:
        text = _CHANNEL.sub(lambda place: self._channel_name(channel).zfill(int(place[1] or 0)), self._about.request)
        return bytes.fromhex(self._about.request_hex) or self._bytes(text)

    def decode(self, frame: bytes) -> Decoded:
        """One bad line spoils a whole report, for it may have held the one size that fails."""
        about = self._about
        try:
            *lines, rest = frame.decode(about.encoding).split(about.terminator)
        except UnicodeDecodeError:
            return [MALFORMED]
        if rest.strip("\r\n\f") or b"\0" in frame:
            return [MALFORMED]
        if self.labelled and about.end:
            lines = lines[:-1]
        if self.labelled and about.start:
            starts = [index for index, line in enumerate(lines) if line.lstrip("\r\n\f").startswith(about.start)]
            if not starts:
                return [MALFORMED]
            lines = lines[starts[-1] + 1 :]
        content = [item for line in lines for item in self._line(line.strip("\r\n\f"))]
        faults: Decoded = [item for item in content if isinstance(item, DeviceStatus)]
        return faults[:1] or content

    def encode(self, value: Readout) -> bytes:
        return self.encode_report([value])

    def encode_report(self, values: Sequence[Readout]) -> bytes:
        lines = [*map(self._imitate, values)]
        lines = [self._about.start, *lines, self._about.end] if self.labelled else lines
        return b"".join(self._bytes(line) + self._line_end for line in lines if line)

    def _check(self, about: Description) -> None:
        groups = self._pattern.groupindex
        with blame("pattern"):
            if "value" not in groups or groups.keys() - _GROUPS:
                raise SplinecheckError("instrument.pattern_groups", known=", ".join(_GROUPS))
        with blame("encoding"):
            try:
                is_narrow = codecs.lookup(about.encoding) and "0\r".encode(about.encoding) == b"0\r"
            except (LookupError, ValueError):
                is_narrow = False
            if not is_narrow:
                raise SplinecheckError("config.choice", value=about.encoding, choices="utf-8, cp1251, cp866")
        with blame("terminator"):
            if not about.terminator or "\\" in about.terminator:  # in single quotes, \r stays two letters
                raise SplinecheckError("instrument.no_terminator")
        with blame("request_hex"):
            if not re.fullmatch(r"( *[0-9A-Fa-f]{2})* *", about.request_hex) or (about.request_hex and about.request):
                raise SplinecheckError("instrument.bad_hex")
        with blame("channel_letters"):
            letters = about.channel_letters
            if letters and not (letters.isalpha() and len(set(letters)) == len(letters)):
                raise SplinecheckError("instrument.bad_letters")
        with blame("separator"):
            if about.separator and not groups.keys() & {"label", "channel"}:
                raise SplinecheckError("instrument.separator_alone")

    def _frame_reports(self) -> None:
        """A frame is the whole report: up to its last line, or else up to a silence."""
        self.longest = _LONGEST_REPORT
        if self._about.end:
            end = re.escape(self._bytes(self._about.end))
            self.terminator = re.compile(rb"(?<![^\r\n\f])%s[^\r\n]*?%s" % (end, re.escape(self._line_end)))
        else:
            self.terminator, self.pause = re.compile(rb"(?!)"), self._about.pause

    def _line(self, line: str) -> Decoded:
        about = self._about
        if about.error and self._error.fullmatch(line):
            return [DeviceStatus("instrument.system_error")]
        parts = line.split(about.separator) if about.separator else [line]
        results = [self._result(part) for part in parts if part.strip()]
        # A result comes first, so that a loose `ignore` cannot hide one.
        if MALFORMED in results and about.ignore and self._ignore.fullmatch(line):
            return []
        return [result for result in results if result is not None]

    def _result(self, text: str) -> Readout | DeviceStatus | None:
        about = self._about
        match = self._pattern.fullmatch(text)
        if not match:
            return MALFORMED
        found = {name: (match.groupdict().get(name) or "").strip() for name in _GROUPS}
        digits = (found["sign"] + found["value"]).replace(" ", "").replace(",", ".")
        unit = (about.units.get(found["unit"]) or _unit(found["unit"])) if found["unit"] else about.unit
        label = about.labels.get(found["label"], found["label"])
        if found["label"] and not label:
            return None
        # With a point that must be there, a number without one has lost it.
        is_number = _NUMBER.fullmatch(digits) and ("." in digits) == (about.implied_decimals is None)
        channel = self._channel_number(found["channel"])
        has_channel = channel is not None or "channel" not in self._pattern.groupindex
        if not (is_number and has_channel and (unit or not found["unit"]) and bool(label) == self.labelled):
            return MALFORMED
        number = Decimal(digits).scaleb(-(about.implied_decimals or 0))
        width = decimals_of(number) if about.implied_decimals is None else len(match["value"].lstrip("+-"))
        return Readout(number, channel, unit, width=width, label=label, source=self._bytes(text) if label else b"")

    def _channel_number(self, name: str) -> int | None:
        letters = list(self._about.channel_letters)
        if letters:
            return letters.index(name) + 1 if name in letters else None
        return int(name) if re.fullmatch("0?[0-9]{1,2}", name) else None

    def _channel_name(self, channel: int | None) -> str:
        letters = self._about.channel_letters
        return letters[channel - 1] if channel and channel <= len(letters) else str(channel)

    def _imitate(self, value: Readout) -> str:
        """The example, with this value in place of its own."""
        text = self._about.example
        match = self._pattern.fullmatch(text)
        assert match
        labels = {name: label for label, name in self._about.labels.items()}
        fresh = {"value": self._digits(value.number, match), "label": labels.get(value.label, value.label)}
        for name in sorted((name for name in match.groupdict() if match[name] is not None), key=match.start)[::-1]:
            fresh["channel"] = self._channel_name(value.channel).zfill(len(match[name]))
            fresh["sign"] = "-" if value.number < 0 else match[name].replace("-", "+")
            text = text[: match.start(name)] + (fresh.get(name) or match[name]) + text[match.end(name) :]
        return text

    def _digits(self, number: Decimal, match: re.Match[str]) -> str:
        old = match["value"]
        bare = old.lstrip("+- ")
        decimals = len(re.split("[.,]", bare + ".")[1].strip())
        digits = f"{abs(number).scaleb(self._about.implied_decimals or 0):.{decimals}f}"
        digits = digits.zfill(len(bare) if re.match("0[0-9]", bare) else 0).replace(".", "," if "," in old else ".")
        sign = "-" if number < 0 else "+" if re.search("[+-]", old) else ""
        return (digits if "sign" in match.groupdict() else sign + digits).rjust(len(old) if " " in old else 0)

    def _bytes(self, text: str) -> bytes:
        return text.encode(self._about.encoding, "replace")


def _unit(spelling: str) -> Unit | None:
    return next((unit for unit in INSTRUMENT_UNITS if unit == unit_named(spelling)), None)


def _compiled(description: Description, key: str) -> re.Pattern[str]:
    with blame(key):
        try:
            return re.compile(getattr(description, key))
        except (re.error, OverflowError) as error:
            raise SplinecheckError("instrument.bad_pattern", cause=error) from None
