"""Where a user's files are. Every command asks, so this imports as little as it can."""

import os
from pathlib import Path


def home() -> Path:
    """The user's data folder."""
    if named := os.environ.get("SPLINECHECK_HOME"):
        return Path(named)
    import platformdirs

    return Path(platformdirs.user_data_dir("splinecheck", appauthor=False))


def settings_file(given: str | os.PathLike[str] | None) -> Path | None:
    """The one that is named, else the data folder's if it has one."""
    if named := given or os.environ.get("SPLINECHECK_CONFIG"):
        return Path(named)
    usual = home() / "station.toml"
    return usual if usual.exists() else None
