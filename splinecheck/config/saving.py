"""Changing the settings' file from the page. Its comments, and the keys that were not touched, stay."""

from collections.abc import Mapping
from pathlib import Path

import tomlkit

from splinecheck.config import toml_file
from splinecheck.config.settings import Settings, settings_in
from splinecheck.config.toml_editing import put
from splinecheck.disk import write_whole
from splinecheck.errors import SplinecheckError

Changes = Mapping[tuple[str, ...], object]  # by the steps of each key. None or an empty text removes it.


def changed(path: Path, changes: Changes) -> tuple[bytes, Settings]:
    """Return the file's content with these changes, and the settings that it gives. Nothing is written."""
    document = tomlkit.parse(toml_file.decode(toml_file.read_bytes(path)) if path.exists() else "")
    for key, value in changes.items():
        put(document, key, value)
    content = tomlkit.dumps(document).encode()
    try:
        return content, settings_in(content, path)
    except SplinecheckError as error:  # it is shown at a form's field, where no file is in view
        error.file, error.key = "", error.key.rpartition(".")[2]
        raise


def save(path: Path, content: bytes) -> None:
    write_whole(path, content, private=b"://" in content)  # a server's address may hold a password
