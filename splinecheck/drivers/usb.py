"""The computer's ports, and finding one by its USB identity, which outlasts a change of its name."""

import os
import sys
from dataclasses import dataclass

from serial.tools import list_ports

from splinecheck.errors import SplinecheckError

_SCHEME = "usb:"


@dataclass(frozen=True)
class PortInfo:
    port: str
    description: str
    usb: str  # usb:VID:PID[:SERIAL], or empty


def ports() -> list[PortInfo]:
    found = []
    for port in sorted(list_ports.comports()):
        ids = f"{_SCHEME}{port.vid:04x}:{port.pid:04x}" if port.vid is not None and port.pid is not None else ""
        usb = f"{ids}:{port.serial_number}" if ids and port.serial_number else ids
        found.append(PortInfo(port.device, description="" if port.description == "n/a" else port.description, usb=usb))
    return found


def locate(name: str) -> str:
    """Return the device that has this identity now. Any other name stands for itself."""
    if not name.lower().startswith(_SCHEME):
        return name
    found = _bearing(name, ports())
    if len(found) != 1:
        code = "instrument.usb_ambiguous" if found else "instrument.usb_absent"
        raise SplinecheckError(code, port=name, found=", ".join(found))
    return found[0]


def lasting_name(name: str) -> str:
    """Return a port's identity if no other port has it. After replugging, its old name may be another gauge's."""
    if "://" in name:
        return name
    present = ports()
    usb = next((info.usb for info in present if info.port.lower() in (name.lower(), device_of(name).lower())), "")
    return usb if usb.count(":") > 1 and len(_bearing(usb, present)) == 1 else name


def device_of(name: str) -> str:
    """Return what a link in /dev stands for. Windows would open the port to find out, and that can move its DTR."""
    return name if sys.platform == "win32" else os.path.realpath(name)


def _bearing(identity: str, present: list[PortInfo]) -> list[str]:
    return [info.port for info in present if f"{info.usb}:".lower().startswith(f"{identity}:".lower())]
