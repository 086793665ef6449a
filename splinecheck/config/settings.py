"""The settings of one station. Everything works without them."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from splinecheck.config import toml_file
from splinecheck.config.home import expanded, home, settings_file
from splinecheck.config.wiring import Wiring, check_connection, check_description, check_together
from splinecheck.drivers.connection import KEYBOARD, SIMULATED_PORT, Connection
from splinecheck.drivers.protocols import own_spelling
from splinecheck.drivers.protocols.described import Description
from splinecheck.errors import SplinecheckError, blame
from splinecheck.texts import Language

NO_INSTRUMENT = "none"


@dataclass(frozen=True)
class Laboratory:
    """The laboratory that calibration certificates name. Its own name is the organisation's."""

    address: str = ""
    country: str = "RU"  # ISO 3166
    authorised_by: str = ""


@dataclass(frozen=True)
class WatchedFolder:
    """A running station imports each file that appears here."""

    path: str
    what: str = ""  # a plan's name or a designation; with neither, the files say
    lot: str = ""


@dataclass(frozen=True)
class Backups:
    folder: str = ""  # `backups` in the data folder, unless given
    every_hours: int = 0  # 0 makes none by itself
    keep: int = 30


@dataclass(frozen=True)
class Settings:
    __pydantic_config__ = toml_file.STRICT

    organisation: str = ""
    address: str = ""  # the organisation's, for the head of its papers
    logo: str = ""  # a picture's path
    station: str = ""
    operator: str = ""
    lang: Language | None = None
    db: str = ""
    require_gauges: bool = False  # every limit gauge that is used must be named, and be in the register if there is one
    laboratory: Laboratory = Laboratory()
    instruments: dict[str, Connection] = field(default_factory=dict)
    protocols: dict[str, Description] = field(default_factory=dict)
    folders: dict[str, WatchedFolder] = field(default_factory=dict)
    backup: Backups = Backups()

    def ledger(self, given: str | os.PathLike[str] | None) -> str:
        """Return the ledger's path or URL: as given, else from the environment, the settings, or the data folder."""
        if given is not None:
            return expanded(os.fspath(given))
        return expanded(os.environ.get("SPLINECHECK_DB") or self.db) or str(home() / "ledger.db")

    def wiring(self, names: Sequence[str] = (), **flags: Any) -> Wiring:
        """Return the instruments of the settings, or those named. `flags` amend the fields of a Connection."""
        unknown = [name for name in names if name not in (*self.instruments, NO_INSTRUMENT)]
        if unknown:
            known = ", ".join([*self.instruments, NO_INSTRUMENT])
            raise SplinecheckError("instrument.unknown", name=unknown[0], known=known)
        chosen = {name: link for name, link in self.instruments.items() if name in names or not names}
        links = [self._spelt(replace(link, id=link.id.strip() or name)) for name, link in chosen.items()]
        given = {key: value for key, value in flags.items() if value is not None}
        if given:
            links = [self._spelt(replace(_meant(links, given, is_named=bool(names)), **given))]
            check_connection(links[0], self.protocols)
        return Wiring(tuple(links), self.protocols, home() / "masters.json")

    def _spelt(self, link: Connection) -> Connection:
        port, protocol = port_named(link.port), own_spelling(link.protocol, self.protocols)
        return replace(link, port=port, protocol=protocol, simulated=link.simulated or port.endswith(SIMULATED_PORT))


def load_settings(given: str | os.PathLike[str] | None = None) -> Settings:
    path = settings_file(given)
    return settings_in(toml_file.read_bytes(path), path) if path else Settings()


def settings_in(content: bytes, path: Path) -> Settings:
    settings = toml_file.load(Settings, content, path)
    with blame(file=str(path)):
        for key, low, high in (("every_hours", 0, 8760), ("keep", 1, 10_000)):
            with blame(f"backup.{key}"):
                if not low <= getattr(settings.backup, key) <= high:
                    raise SplinecheckError("config.range", value=getattr(settings.backup, key), low=low, high=high)
        for name, description in settings.protocols.items():
            with toml_file.under(f"protocols.{name}"):
                check_description(description)
        links = settings.wiring().connections
        for name, link in zip(settings.instruments, links, strict=True):
            check_connection(link, settings.protocols, f"instruments.{name}.")
        check_together(links)
    if settings.logo:
        settings = replace(settings, logo=str(path.parent / Path(settings.logo).expanduser()))
    if settings.db and "://" not in settings.db:
        # Relative to the file, so that the ledger doesn't change with the working folder.
        return replace(settings, db=str(path.parent / Path(expanded(settings.db)).expanduser()))
    return settings


def port_named(typed: str) -> str:
    """COM3 looks the same in Russian letters."""
    return re.sub(r"(?i)^[cс][oо][mм] ?([0-9]+):?$", r"COM\1", typed.strip())


def _meant(links: list[Connection], given: dict[str, Any], *, is_named: bool) -> Connection:
    """Return the instrument that flags amend. On another port or channel it is a new one, and inherits nothing."""
    if not is_named:
        if given.get("protocol") == KEYBOARD:
            links = [link for link in links if link.protocol == KEYBOARD]
        links = [link for link in links if port_named(given.get("port", link.port)).lower() == link.port.lower()]
        if given.keys() >= {"port", "channel"}:
            links = [link for link in links if given["channel"] == (1 if link.channel is None else link.channel)]
    if len(links) > 1:
        raise SplinecheckError("instrument.which", known=", ".join(link.identity for link in links))
    return links[0] if links else Connection()
