"""The protocols, by the names that users give them."""

import re
from collections.abc import Mapping

from splinecheck.drivers.connection import KEYBOARD, MODBUS, Connection
from splinecheck.drivers.protocol import Protocol
from splinecheck.drivers.protocols import digimatic, heidenhain, keyboard, millimar, mitutoyo, modbus, mw, opto, uwave
from splinecheck.drivers.protocols.described import Described, Description
from splinecheck.errors import SplinecheckError

PROTOCOLS: dict[str, Protocol] = {
    "mitutoyo": mitutoyo.Mitutoyo(),
    "uwave": uwave.UWave(),
    "digimatic": digimatic.Digimatic(),
    "mw": mw.Mw(),
    "sylvac": opto.Sylvac(simplex=False),
    "sylvac-simplex": opto.Sylvac(simplex=True),
    "tesa": opto.Tesa(simplex=False),
    "tesa-simplex": opto.Tesa(simplex=True),
    "millimar": millimar.C1202(),
    "millimar-opto": millimar.Opto(),
    "millimar-m1240": millimar.M1240(),
    "heidenhain": heidenhain.Nd281(),
    "heidenhain-nd287": heidenhain.Nd287(),
    MODBUS: modbus.Modbus(modbus.SAMPLE_BOX),
    KEYBOARD: keyboard.Keyboard(),
}


def protocol_named(name: str, described: Mapping[str, Description] | None = None) -> Protocol:
    """Prefer a protocol that the settings describe, so that a new one of ours never displaces a user's."""
    described = described or {}
    name = own_spelling(name, described)
    if name not in (*described, *PROTOCOLS):
        raise SplinecheckError("instrument.unknown_protocol", name=name, known=", ".join([*PROTOCOLS, *described]))
    return Described(described[name]) if name in described else PROTOCOLS[name]


def protocol_of(link: Connection, described: Mapping[str, Description] | None = None) -> Protocol:
    """Return an instrument's protocol, with its own registers if it has any."""
    protocol = protocol_named(link.protocol, described)
    return modbus.Modbus(link.modbus) if link.modbus and isinstance(protocol, modbus.Modbus) else protocol


def own_spelling(typed: str, described: Mapping[str, Description]) -> str:
    """`U-WAVE` is `uwave`. An unknown name stays as it is."""
    alike = (name for name in (*described, *PROTOCOLS) if _bare(name) == _bare(typed))
    return typed if typed in described else next(alike, typed)


def _bare(name: str) -> str:
    return re.sub(r"[-_\s]", "", name.lower())
