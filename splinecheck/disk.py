"""Files are written whole or not at all."""

import os
import re
import secrets
import time
from pathlib import Path

from splinecheck.errors import SplinecheckError

_RETRY_PAUSES = (0.02, 0.05, 0.1, 0.3, 0.5, 1.0)  # seconds


def write_whole(path: Path, content: bytes, *, private: bool = False) -> None:
    """The file is on disk when this returns. A power cut leaves the old file or the new one, never a part."""
    draft = path.with_name(f".{secrets.token_hex(8)}.part")
    mode = 0o600 if private else 0o666
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            _replace(draft, path)
        finally:
            draft.unlink(missing_ok=True)
        _sync_folder(path.parent)
    except OSError as error:
        raise SplinecheckError("cli.cannot_write", file=path, cause=error.strerror) from error


def name_new_file(draft: Path, path: Path) -> None:
    """Give a finished file its name, which no other file may have."""
    try:
        os.link(draft, path)
    except OSError:  # a flash drive has no links
        if os.path.lexists(path):
            raise
        draft.rename(path)
    _sync_folder(path.parent)


def in_file_name(text: str) -> str:
    """Make users' text safe as a part of a file's name."""
    return re.sub(r"[^\w-]+", "_", text)[:40]


def _replace(draft: Path, path: Path) -> None:
    """Windows refuses for as long as a virus scanner or an indexer holds either file."""
    for pause in _RETRY_PAUSES:
        try:
            draft.replace(path)
        except PermissionError:
            time.sleep(pause)
        else:
            return
    draft.replace(path)


def _sync_folder(folder: Path) -> None:
    """Windows can't open a folder, and journals the new name by itself."""
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
