"""The settings of one station. Everything works without them."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

import platformdirs

from splinecheck.config import toml_file
from splinecheck.drivers.connection import Connection
from splinecheck.errors import SplinecheckError, blame
from splinecheck.texts import Language


@dataclass(frozen=True)
class Settings:
    __pydantic_config__ = toml_file.STRICT

    organisation: str = ""
    station: str = ""
    operator: str = ""
    lang: Language | None = None
    db: str = ""
    instrument: Connection | None = None

    def ledger(self, given: str | os.PathLike[str] | None) -> str:
        """The ledger's path or URL: as given, else from the environment, the settings, or the user's data folder."""
        if given is not None:
            return os.fspath(given)
        return os.environ.get("SPLINECHECK_DB") or self.db or str(_home() / "ledger.db")


def load_settings(given: str | os.PathLike[str] | None = None) -> Settings:
    named = given or os.environ.get("SPLINECHECK_CONFIG")
    path = Path(named) if named else _home() / "station.toml"
    if not named and not path.exists():
        return Settings()
    settings = toml_file.load(Settings, toml_file.read_bytes(path), path)
    if settings.instrument:
        with blame(file=str(path)):
            _check(settings.instrument)
    if settings.db and "://" not in settings.db:
        # Relative to the file, so that the ledger doesn't change with the working folder.
        return replace(settings, db=str(path.parent / Path(settings.db).expanduser()))
    return settings


def _check(connection: Connection) -> None:
    ranges = {"timeout": (0.05, 60), "channel": (0, 9), "baudrate": (50, 1_000_000)}
    for key, (low, high) in ranges.items():
        value = getattr(connection, key)
        with blame(f"instrument.{key}"):
            if value is not None and not low <= value <= high:
                raise SplinecheckError("config.range", value=value, low=low, high=high)


def _home() -> Path:
    return Path(os.environ.get("SPLINECHECK_HOME") or platformdirs.user_data_dir("splinecheck", appauthor=False))
