"""Which instruments a run uses: those of the settings, or the one that the flags name. And the checks on them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from pathlib import Path

from splinecheck.drivers.connection import INSTRUMENT_UNITS, KEYBOARD, MODBUS, Connection
from splinecheck.drivers.protocols import protocol_of
from splinecheck.drivers.protocols.described import Described, Description
from splinecheck.errors import SplinecheckError, blame

_CONNECTION = {"timeout": (0.05, 600), "baudrate": (50, 1_000_000), "decimals": (0, 9)}
_CONNECTION |= {"poll_interval": (0, 60), "debounce": (0, 60), "settle": (0, 60)}
_REGISTERS = {"address": (1, 247), "function": (3, 4), "register": (0, 65_535), "scale": (-1000, 1000)}
_MASTER = {"size": (0, 10_000), "tolerance": (0, 1), "minutes": (0.1, 10_080)}
_DESCRIPTION = {"baudrate": (50, 1_000_000), "implied_decimals": (0, 9), "pause": (0.05, 60), "pulse": (0.01, 1.5)}


@dataclass(frozen=True)
class Wiring:
    """The instruments of one run, with the protocols that the settings describe."""

    connections: tuple[Connection, ...] = ()
    protocols: Mapping[str, Description] = field(default_factory=dict)
    checks_file: Path | None = None  # where checks on masters are remembered between runs


def check_description(description: Description) -> None:
    _check_ranges(description, _DESCRIPTION)
    _check_request(description.request)
    Described(description)


def check_connection(link: Connection, protocols: Mapping[str, Description], key: str = "") -> None:
    _check_registers(link, protocols, key)
    with blame(f"{key}protocol"):
        if not link.protocol:
            raise SplinecheckError("config.missing" if key else "instrument.incomplete")
        protocol = protocol_of(link, protocols)
    with blame(f"{key}port"):
        if link.port and link.protocol == KEYBOARD:
            raise SplinecheckError("instrument.keyboard_port")
        if not link.port and link.protocol != KEYBOARD:
            raise SplinecheckError("config.missing" if key else "instrument.incomplete")
    with blame(f"{key}unit"):
        if link.unit not in (None, *INSTRUMENT_UNITS):
            raise SplinecheckError("config.choice", value=link.unit, choices=", ".join(INSTRUMENT_UNITS))
        if link.unit is None and not protocol.has_unit:
            raise SplinecheckError("instrument.no_unit", protocol=link.protocol)
    with blame(f"{key}channel"):
        if link.channel is not None and link.channel not in protocol.channels:
            code = "instrument.bad_channel" if protocol.channels else "instrument.no_channels"
            span = {"low": protocol.channels.start, "high": protocol.channels.stop - 1}
            raise SplinecheckError(code, protocol=link.protocol, channel=link.channel, **span)
    _check_ranges(link, _CONNECTION, key)
    _check_request(link.request or "", key)
    if link.master:
        _check_ranges(link.master, _MASTER, f"{key}master.")
        with blame(f"{key}measures"):
            if link.master.comparator and not link.measures:
                raise SplinecheckError("instrument.comparator_measures")


def check_together(links: Sequence[Connection]) -> None:
    for first, second in combinations(links, 2):
        if first.identity == second.identity:
            raise SplinecheckError("instrument.same_id", id=first.identity)
        is_one_line = all(getattr(first, key) == getattr(second, key) for key in ("protocol", "baudrate", "format"))
        channels = [link.channel or link.modbus.address if link.modbus else link.channel for link in (first, second)]
        are_apart = channels[0] != channels[1] and None not in channels
        if first.modbus and second.modbus:  # one port reads all its frames in one way
            is_one_line = is_one_line and replace(first.modbus, address=second.modbus.address) == second.modbus
        if first.port and first.port == second.port and not (is_one_line and are_apart):
            names = {"first": first.identity, "second": second.identity}
            raise SplinecheckError("instrument.port_shared", port=first.port, **names)


def _check_registers(link: Connection, protocols: Mapping[str, Description], key: str) -> None:
    is_modbus = link.protocol == MODBUS and MODBUS not in protocols
    with blame(f"{key}modbus"):
        if is_modbus != bool(link.modbus) and not link.simulated:
            raise SplinecheckError("instrument.no_registers")
        if link.modbus:
            _check_ranges(link.modbus, _REGISTERS, f"{key}modbus.")
            if not link.modbus.scale:
                raise SplinecheckError("instrument.no_registers")


def _check_request(request: str, prefix: str = "") -> None:
    with blame(f"{prefix}request"):
        if re.search(r"\\[rnux]", request):
            raise SplinecheckError("instrument.request_quotes")


def _check_ranges(table: object, ranges: Mapping[str, tuple[float, float]], prefix: str = "") -> None:
    for key, (low, high) in ranges.items():
        value = getattr(table, key)
        with blame(prefix + key):
            if value is not None and not low <= float(value) <= high:
                raise SplinecheckError("config.range", value=value, low=low, high=high)
