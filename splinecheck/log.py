"""The log of unexpected faults in the data folder. It holds tracebacks, and never a password or a token.

No logger is configured, so a program that imports splinecheck keeps its own logging as it was.
"""

import os
import platform
import re
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import quote, unquote

from splinecheck.config.home import home
from splinecheck.errors import SplinecheckError
from splinecheck.version import __version__

LARGEST_FILE, OLD_FILES_KEPT = 1 << 20, 4
_LONGEST_ENTRY = 100_000
_NOTE = "splinecheck has written this fault to "
_SECRET_NAME = r"(?:password|passwd|token)"
_SHORTEST_SECRET = 8  # of an account; a parser's `token` may be "1", and hiding that would spoil the traceback
_SECRET_SHAPES = (  # the first group is kept, and the rest is hidden
    r"(://[^\s:/@]*:).*(?=@)",  # in a URL
    r"(\w:)(?![/\\])[^\s@]{1,200}(?=@)",  # in a mistyped one
    rf"""(?i)({_SECRET_NAME}['"]?\s*[=:]\s*)(?:'[^'\n]*'|"[^"\n]*"|[^\s&]+)""",
    r"(?i)(bearer\s+|scrypt\$)\S+",
    r"(?a)(?<![\w-])()(?=[\w-]{0,42}[A-Z])[\w-]{43}(?![\w-])",  # a token or a session's key
)
_concealed: set[str] = set()


class Log:
    """Nothing is created until there is a fault to write. Threads and processes may share one folder."""

    def __init__(self, folder: Path | None = None) -> None:
        self._folder = folder

    @property
    def path(self) -> Path:
        return (self._folder or home()) / "logs" / "splinecheck.log"

    def write(self, error: BaseException) -> bool:
        """Write the error's traceback, once however often it is caught. Return whether the log has it."""
        if any(note.startswith(_NOTE) for note in getattr(error, "__notes__", ())):
            return True
        try:
            text = _without_secrets("".join(traceback.format_exception(error)), error)
            if len(text) > _LONGEST_ENTRY:
                text = f"{text[: _LONGEST_ENTRY // 2]}\n...\n{text[-_LONGEST_ENTRY // 2 :]}"
            system = f"Python {platform.python_version()}, {platform.system()}, {threading.current_thread().name}"
            time = f"{datetime.now().astimezone():%Y-%m-%d %H:%M:%S,%f}"[:-3]
            _append(self.path, f"{time} splinecheck {__version__}, {system}\n{text.rstrip()}\n\n")
        except Exception:  # a log that can't be written must never stop the work
            return False
        error.add_note(f"{_NOTE}{self.path}")
        return True

    def report(self, error: Exception, *, cause: str = "") -> SplinecheckError:
        """Return the error to show. An unexpected one is written, and becomes a sentence that says where."""
        if isinstance(error, SplinecheckError):
            return error
        cause = cause or _without_secrets(repr(error), error)
        if self.write(error):
            return SplinecheckError("cli.internal_error", cause=cause, log=self.path)
        return SplinecheckError("cli.internal_error_unlogged", cause=cause)

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Write an unexpected error and let it go on, with a note that names the log. It serves as a decorator too."""
        try:
            yield
        except Exception as error:
            if not isinstance(error, SplinecheckError):
                self.write(error)
            raise


def conceal(*passwords: str) -> None:
    """Keep these out of the log, in whatever words an error may repeat them."""
    _concealed.update(passwords)


def _append(path: Path, entry: str) -> None:
    """Open the file for one entry at a time, since Windows can't rename a file that any process has open.

    RotatingFileHandler renumbers old files, and two processes that do so at once lose some. These are dated instead.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    with suppress(OSError):  # there is no file yet, or it is in use and the next entry will try again
        if path.stat().st_size >= LARGEST_FILE:
            path.rename(path.with_stem(f"{path.stem}-{datetime.now(UTC):%Y%m%d-%H%M%S-%f}"))
            for old in sorted(path.parent.glob(f"{path.stem}-*.log"))[:-OLD_FILES_KEPT]:
                old.unlink(missing_ok=True)
    with path.open("a", encoding="utf-8", errors="backslashreplace") as file:
        file.write(entry)


def _without_secrets(text: str, error: BaseException) -> str:
    secrets = {*_concealed, *_secrets_in_frames(error), os.environ.get("PGPASSWORD", "")} - {""}
    spellings = {spelling for secret in secrets for spelling in _spellings(secret)}
    for spelling in sorted(spellings, key=len, reverse=True):
        text = text.replace(spelling, "***")
    for shape in _SECRET_SHAPES:
        text = re.sub(shape, r"\1***", text)
    return text


def _spellings(secret: str) -> set[str]:
    """As typed, as in a URL, and as Python prints a string or bytes."""
    encoded = secret.encode(errors="replace")
    return {secret, quote(encoded, safe=""), unquote(secret), repr(secret)[1:-1], repr(encoded)[2:-1]}


def _secrets_in_frames(error: BaseException) -> Iterator[str]:
    """Yield what the failed calls held as a password or a token, so that none has to be remembered for the log."""
    seen: set[int] = set()
    waiting: list[BaseException | None] = [error]
    while waiting:
        link = waiting.pop()
        if link is None or id(link) in seen:
            continue
        seen.add(id(link))
        waiting += [
            link.__cause__,
            link.__context__,
            *(link.exceptions if isinstance(link, BaseExceptionGroup) else ()),
        ]
        for frame, _ in traceback.walk_tb(link.__traceback__):
            yield from _secrets_among(dict(frame.f_locals))


def _secrets_among(variables: dict[str, object]) -> Iterator[str]:
    for name, value in variables.items():
        for text in value[:100] if isinstance(value, list) else [value]:  # a list may be a command's arguments
            if not isinstance(text, str):
                continue
            yield from re.findall(r"://[^\s:/@]*:(.*)@", text)
            if re.search(_SECRET_NAME, name) and len(text) >= _SHORTEST_SECRET:
                yield text
