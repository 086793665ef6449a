"""Where a user's files are. Every command asks, so this imports as little as it can."""

import os
import re
import sys
from pathlib import Path

from splinecheck.errors import SplinecheckError

_STORE_PACKAGE = "PythonSoftwareFoundation.Python."
_NETWORK_DRIVE = 4  # as GetDriveType has it


def home() -> Path:
    """Return the user's data folder."""
    if os.environ.get("SPLINECHECK_HOME"):
        return Path(expanded(os.environ["SPLINECHECK_HOME"]))
    import platformdirs

    usual = Path(platformdirs.user_data_dir("splinecheck", appauthor=False))
    return windows_home(usual, Path.home(), is_store=is_store_python()) if sys.platform == "win32" else usual


def windows_home(usual: Path, profile: Path, *, is_store: bool) -> Path:
    """Python from the Store keeps what it writes under LOCALAPPDATA in its own package, which uninstalling deletes.

    So a new folder is then made in the profile instead. One that any Python has used before is always kept.
    """
    in_packages = sorted(usual.parent.glob(f"Packages/{_STORE_PACKAGE}*/LocalCache/Local/{usual.name}"))
    candidates = (usual, profile / "splinecheck-data", *in_packages)
    for sign in ("ledger.db", "station.toml", "station.toml.txt", "outbox", "accounts.json", "plans"):
        for folder in candidates:
            if (folder / sign).exists():
                return folder
    return candidates[is_store]


def is_store_python() -> bool:
    return _STORE_PACKAGE in sys.base_prefix


def may_be_deleted(path: Path) -> bool:
    """Tell whether uninstalling the Store's Python would take the file with it."""
    return _STORE_PACKAGE in os.path.realpath(path)


def is_on_network(path: Path) -> bool:
    """SQLite's locks can't be trusted there."""
    if str(path).startswith(("\\\\", "//")):
        return not str(path).startswith(("\\\\?\\", "\\\\.\\")) or "\\UNC\\" in str(path)
    if sys.platform == "win32":
        import ctypes

        return bool(ctypes.windll.kernel32.GetDriveTypeW(path.absolute().anchor) == _NETWORK_DRIVE)
    return False


def expanded(path: str) -> str:
    """Fill in %NAME%, which PowerShell and a settings' file leave as it is. Left so, it would name a new folder."""

    def value(match: re.Match[str]) -> str:
        found = os.environ.get(match[1]) or os.environ.get(match[1].upper())
        if not found:
            raise SplinecheckError("config.unknown_variable", name=match[0], path=path)
        return found

    return path if "://" in path else re.sub(r"%([A-Za-z_]\w*)%", value, path)


def settings_file(given: str | os.PathLike[str] | None) -> Path | None:
    """Return the file that is named, else the data folder's if it has one."""
    named = given or os.environ.get("SPLINECHECK_CONFIG")
    if named:
        return Path(expanded(os.fspath(named)))
    # Notepad adds an ending, and Windows hides it.
    return next(filter(Path.exists, (home() / "station.toml", home() / "station.toml.txt")), None)
