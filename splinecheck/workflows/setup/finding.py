"""Finding an instrument by its data button, and trying one that is set up."""

import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from decimal import Decimal

from splinecheck.config.settings import port_named
from splinecheck.drivers.usb import lasting_name, ports
from splinecheck.errors import SplinecheckError
from splinecheck.workflows.line_tools import LineRequest, Suggestion, detect
from splinecheck.workflows.workspace import Workspace

_SECONDS = 12
# pyserial has other schemes, which write files or load code. Only the settings' own file may name those.
_PORT = re.compile(r"(?i)COM[0-9]+|/dev/[\w./:-]+|usb:[\w:.-]+|(socket|rfc2217)://[\w.:\[\]-]+(/simulated)?")


@dataclass(frozen=True)
class FoundInstrument:
    port: str
    suggestions: list[Suggestion]  # the protocols that fit what it sent

    @property
    def number(self) -> Decimal:
        return self.suggestions[0].number

    @property
    def decimals(self) -> int:
        return max(-int(self.number.as_tuple().exponent), 0)


def checked_port(typed: str) -> str:
    port = port_named(typed)
    if not _PORT.fullmatch(port):
        raise SplinecheckError("settings.not_a_port", port=typed)
    return port


def find_instruments(workspace: Workspace, typed_port: str = "") -> list[FoundInstrument]:
    """Listen and poll on the port that was typed, or else on every port that no instrument has yet."""
    taken = {link.port.lower() for link in workspace.settings.wiring().connections}
    free = [info.port for info in ports() if taken.isdisjoint((info.port.lower(), info.usb.lower()))]
    wanted = [checked_port(typed_port)] if typed_port else free
    if not wanted:
        raise SplinecheckError("settings.no_free_port")

    def heard(port: str) -> list[Suggestion]:
        try:
            return detect(workspace, LineRequest(port=port, seconds=_SECONDS))
        except SplinecheckError:
            if typed_port:
                raise
            return []

    with ThreadPoolExecutor(len(wanted)) as pool:
        answers = dict(zip(wanted, pool.map(heard, wanted), strict=True))
    if not any(answers.values()):
        raise SplinecheckError("settings.nothing_heard", ports=", ".join(wanted))
    return [FoundInstrument(lasting_name(port), found) for port, found in answers.items() if found]
