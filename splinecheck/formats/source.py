"""A file's bytes and its text, within the stated limits."""

import codecs
import os
import re
import signal
import stat
import sys
from pathlib import Path

from splinecheck.errors import FileInUse, SplinecheckError
from splinecheck.texts import Message

MEGABYTE = 1 << 20
LARGEST_FILE = 512 * MEGABYTE

_SHARING_VIOLATION = 32
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1251", "cp866", "cp1252")  # a tie goes to the first
# What speaks for a code page and against it, for each character matched.
_SIGNS = (
    (r"(?<![^\W\d_])(?:[А-ЯЁ]?[а-яё]{2,}|[А-ЯЁ][а-яё]|[А-ЯЁ]{2,})(?![^\W\d_])", 2),
    (r"[оеаинтсрвлОЕАИНТСРВЛ]", 0.5),
    (r"(?<=[A-Za-z]{2})[À-ÖØ-öø-ÿ]|[À-ÖØ-öø-ÿ](?=[A-Za-z]{2})|(?<=[A-Za-z])[À-ÖØ-öø-ÿ](?=[A-Za-z])", 3),
    (r"(?<=[0-9 ])[хХ×](?= ?[0-9A-Za-z])|(?<![\w])Ø(?= ?[0-9])|[°№]|µ(?=m)", 3),
    (r"[^\x00-\x7fА-яЁёÀ-ÿ°№µ±«»–—\xa0]", -3),
)


def load(path: str | os.PathLike[str]) -> bytes:
    try:
        status = Path(path).stat()
        if stat.S_ISDIR(status.st_mode):
            raise SplinecheckError("file.folder", file=os.fspath(path))
        with Path(path).open("rb") as file:
            # A pipe has no size to go by.
            content = b"" if status.st_size > LARGEST_FILE else file.read((status.st_size or LARGEST_FILE) + 1)
    except OSError as error:
        unreadable = FileInUse("file.unreadable", file=os.fspath(path), cause=error.strerror)
        # Windows calls a pattern that matches nothing an invalid name.
        if isinstance(error, FileNotFoundError) or {"*", "?"} & set(Path(path).name):
            unreadable.message = Message.of("cli.no_such_file", file=os.fspath(path))
        raise unreadable from error
    if max(status.st_size, len(content)) > LARGEST_FILE:
        raise SplinecheckError("file.too_large", file=os.fspath(path), limit=LARGEST_FILE // MEGABYTE)
    if status.st_size and len(content) != status.st_size:
        raise FileInUse("file.changing", file=os.fspath(path))
    return content


def is_open_for_writing(path: Path) -> bool:
    """Tell whether another program is writing the file, as far as the system can tell."""
    try:
        if sys.platform == "win32":
            path.rename(path)
        elif sys.platform == "linux":
            import fcntl

            with path.open("rb") as file:
                fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)  # a harmless signal, should a writer come just now
                fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
    except OSError as error:
        return getattr(error, "winerror", None) == _SHARING_VIOLATION or isinstance(error, BlockingIOError)
    return False


def as_utf8(content: bytes, encoding: str | None = None) -> bytes:
    """Return the text in UTF-8, with LF line endings. A byte-order mark outranks the encoding that was asked for."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), encoding) or _guess(content)
    if encoding != "ascii" or not content.isascii():
        try:
            content = content.decode(encoding).encode()
        except LookupError:
            raise SplinecheckError("file.unknown_encoding", encoding=encoding) from None
        except UnicodeError:
            raise SplinecheckError("file.wrong_encoding", encoding=encoding.removesuffix("-sig")) from None
        content = content.replace(codecs.BOM_UTF8, b"")  # files that were joined have a mark each
    content = content.rstrip(b"\x1a\0")
    if b"\0" in content:
        raise SplinecheckError("file.not_text")
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n")
    return content.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in content else content


def _guess(content: bytes) -> str:
    head = content[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 16 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    if content.isascii():
        return "ascii"
    try:
        content.decode()
    except UnicodeDecodeError as error:
        sample = content[max(0, error.start - 4096) : error.start + 65536]
    else:
        return "utf-8"
    if re.search(rb"(?:[\xd0\xd1][\x80-\xbf]){4}", sample):
        return "utf-8"  # damaged, which decoding will say; as a code page it would pass for garbled words
    return max(_CODE_PAGES, key=lambda name: _likelihood(sample.decode(name, "replace")))


def _likelihood(text: str) -> float:
    return sum(weight * sum(map(len, re.findall(sign, text))) for sign, weight in _SIGNS)
