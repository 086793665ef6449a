"""Find a file's companions from its name, load them together, and read them."""

import hashlib
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from splinecheck.errors import FileUnfinished, SplinecheckError, blame
from splinecheck.formats.content import HEAD, FileContent, is_xml
from splinecheck.formats.hints import Hints
from splinecheck.formats.readers import qif, reader_of, table
from splinecheck.formats.results import Results
from splinecheck.formats.source import load
from splinecheck.formats.tables.account import CellAccount

FilePath = str | os.PathLike[str]
_START = 200_000  # bytes

# The ending of the file with the values, and those of the files that belong to it.
_FAMILIES = {".dfx": (".dfd",), ".dfb": (".dfd",), "chr.txt": ("hdr.txt", "fet.txt")}


@dataclass(frozen=True)
class ResultsFile:
    """A file of results, with the files that it cannot be read without."""

    path: Path
    companions: tuple[Path, ...] = ()

    def open(self) -> "LoadedFile":
        return LoadedFile(self, load(self.path), {path: load(path) for path in self.companions})


@dataclass(frozen=True)
class LoadedFile:
    """The bytes of a file of results and of its companions, as they were at one moment."""

    source: ResultsFile
    content: bytes
    companions: dict[Path, bytes]

    def sha256(self) -> str:
        """A .dfd and its .dfx hash as the .dfq that they make together."""
        digest = hashlib.sha256(self.decoded().companion(".dfd"))
        digest.update(self.content)
        return digest.hexdigest()

    def may_be_unfinished(self) -> bool:
        """Tell whether a text stops in the middle of a line, or a Calypso table still lacks its header."""
        if self.source.path.name.lower().endswith("chr.txt"):
            return not self.decoded().companion("hdr.txt")
        return self.decoded().is_text and not self.content.rstrip(b"\0\x1a").endswith((b"\n", b"\r", b"ENDFIL"))

    def read(self, hints: Hints) -> Results:
        """Read the file in whatever format it has. The caller reports the `problems` of the results, with its own."""
        with blame(file=str(self.source.path)):
            if not self.content.strip() and not self.companions:
                raise FileUnfinished("file.empty")
            content = self.decoded(hints.encoding)
            return reader_of(content).read(content, hints)

    def start(self) -> "LoadedFile":
        """Return enough of a long text to tell its headings."""
        is_cut = len(self.content) > _START and self.decoded().is_text and b"\0" not in self.content[:HEAD]
        return replace(self, content=self.content[:_START].rpartition(b"\n")[0]) if is_cut else self

    def account(self, hints: Hints) -> CellAccount | None:
        """Give each cell its role, if the file is a table. This works for one that would be refused, too."""
        with blame(file=str(self.source.path)):
            content = self.decoded(hints.encoding)
            return table.account_of(content, hints) if self.content.strip() and reader_of(content) is table else None

    def decoded(self, encoding: str | None = None) -> FileContent:
        companions = {str(path): data for path, data in self.companions.items()}
        return FileContent(self.source.path.name, self.content, companions, encoding)


def gather(paths: Sequence[FilePath]) -> list[ResultsFile]:
    """Any file of a family stands for the family. A QIF file with no results is a companion of those that have them."""
    sources = list(dict.fromkeys(_family(Path(path)) for path in paths))
    xml = [source.path for source in sources if is_xml(_head(source.path))] if len(sources) > 1 else []
    plans = tuple(path for path in xml if _is_plan(path))
    if len(plans) == len(xml):
        return sources
    return [
        replace(source, companions=plans) if source.path in xml else source
        for source in sources
        if source.path not in plans
    ]


def _family(path: Path) -> ResultsFile:
    for main, others in _FAMILIES.items():
        for ending in (main, *others):
            if path.name.lower().endswith(ending) and path.is_file():
                found = {part: _sibling(path, path.name[: -len(ending)], part) for part in (main, *others)}
                if values := found.pop(main):
                    return ResultsFile(values, tuple(filter(None, found.values())))
    return ResultsFile(path)


def _sibling(path: Path, stem: str, ending: str) -> Path | None:
    own = [path] if path.name.lower().endswith(ending) else []
    spellings = (path.with_name(stem + candidate) for candidate in (ending, ending.upper()))
    return next((candidate for candidate in (*own, *spellings) if candidate.is_file()), None)


def _head(path: Path) -> bytes:
    """Whatever is wrong with the file is reported when it is read."""
    try:
        with path.open("rb") as file:
            return file.read(HEAD) if path.is_file() else b""
    except OSError:
        return b""


def _is_plan(path: Path) -> bool:
    try:
        return qif.is_plan(FileContent(path.name, load(path)))
    except SplinecheckError:
        return False
