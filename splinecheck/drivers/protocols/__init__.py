"""The protocols, by the names that users give them."""

from splinecheck.drivers.protocol import Protocol
from splinecheck.drivers.protocols.mitutoyo import Mitutoyo
from splinecheck.errors import SplinecheckError

PROTOCOLS: dict[str, Protocol] = {"mitutoyo": Mitutoyo()}


def protocol_named(name: str) -> Protocol:
    if name.lower() not in PROTOCOLS:
        raise SplinecheckError("instrument.unknown_protocol", name=name, known=", ".join(PROTOCOLS))
    return PROTOCOLS[name.lower()]
