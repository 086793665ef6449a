"""Where a user's files are. Every command asks, so this imports as little as it can."""

import os
from pathlib import Path


def home() -> Path:
    """Return the user's data folder."""
    if os.environ.get("SPLINECHECK_HOME"):
        return Path(os.environ["SPLINECHECK_HOME"])
    import platformdirs

    return Path(platformdirs.user_data_dir("splinecheck", appauthor=False))


def settings_file(given: str | os.PathLike[str] | None) -> Path | None:
    """Return the file that is named, else the data folder's if it has one."""
    named = given or os.environ.get("SPLINECHECK_CONFIG")
    if named:
        return Path(named)
    usual = home() / "station.toml"
    return usual if usual.exists() else None
