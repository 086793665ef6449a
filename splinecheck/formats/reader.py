"""Find a file's format from its content and its companions from its name, and read it."""

import hashlib
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from splinecheck.errors import SplinecheckError, blame
from splinecheck.formats.hints import Hints
from splinecheck.formats.readers import aqdef, calypso, dmis, results_table
from splinecheck.formats.results import Results
from splinecheck.formats.source import as_utf8, load
from splinecheck.formats.table import WORKBOOK_MARKS

FilePath = str | os.PathLike[str]

_HEAD = 8192
# The ending of the file with the values, and those of the files that belong to it.
_FAMILIES = {".dfx": (".dfd",), "chr.txt": ("hdr.txt", "fet.txt")}


@dataclass(frozen=True)
class ResultsFile:
    """A file of results, with the files that it cannot be read without."""

    path: Path
    companions: tuple[Path, ...] = ()

    def open(self) -> "LoadedFile":
        return LoadedFile(self, load(self.path), {path: load(path) for path in self.companions})


@dataclass(frozen=True)
class LoadedFile:
    source: ResultsFile
    content: bytes
    companions: dict[Path, bytes]

    def sha256(self) -> str:
        """A .dfd and its .dfx hash as the .dfq that they make together."""
        digest = hashlib.sha256(self._companion(".dfd"))
        digest.update(self.content)
        return digest.hexdigest()

    def may_be_unfinished(self) -> bool:
        """A text that stops in the middle of a line, or a Calypso table whose header has not come."""
        if self.source.path.name.lower().endswith("chr.txt"):
            return not self._companion("hdr.txt")
        marked = self.content.startswith(WORKBOOK_MARKS) or _is_xml(self.content)
        return not marked and not self.content.rstrip(b"\0\x1a").endswith((b"\n", b"\r", b"ENDFIL"))

    def read(self, hints: Hints) -> Results:
        """The caller reports the `problems` of the results, with its own."""
        with blame(file=str(self.source.path)):
            if not self.content.strip() and not self.companions:
                raise SplinecheckError("file.empty")
            if self.content.startswith(WORKBOOK_MARKS):
                return results_table.read(self.content, hints)
            if _is_xml(self.content):
                return self._read_xml()
            return self._read_text(as_utf8(self.content, hints.encoding), hints)

    def _read_xml(self) -> Results:
        from splinecheck.formats import markup  # lxml is slow to import
        from splinecheck.formats.readers import dcc, qif

        root = markup.parse(self.content)
        if markup.name_of(root) == qif.ROOT:
            return qif.read(root, [markup.parse(each) for each in self.companions.values()])
        if markup.name_of(root) == dcc.ROOT:
            return dcc.read(root)
        raise SplinecheckError("file.other_xml", root=markup.name_of(root)[:80])

    def _read_text(self, text: bytes, hints: Hints) -> Results:
        head = text[:_HEAD].decode(errors="ignore")
        if description := as_utf8(self._companion(".dfd"), hints.encoding).decode():
            return _counted_from(aqdef.read(f"{description}\n{text.decode()}", hints), description.count("\n") + 1)
        if self.source.path.suffix.lower() == ".dfx" and not re.search(r"(?m)^K2", head):
            raise SplinecheckError("file.aqdef_no_description")
        if aqdef.recognises(head):
            return aqdef.read(text.decode(), hints)
        if calypso.recognises(head):
            return calypso.read(text.decode(), as_utf8(self._companion("hdr.txt"), hints.encoding).decode(), hints)
        if dmis.recognises(head):
            return dmis.read(text.decode(), hints)
        return results_table.read(text, replace(hints, encoding=None))

    def _companion(self, ending: str) -> bytes:
        return next((content for path, content in self.companions.items() if path.name.lower().endswith(ending)), b"")


def gather(paths: Sequence[FilePath]) -> list[ResultsFile]:
    """Any file of a family stands for the family. A QIF file with no results is a companion of those that have them."""
    sources = list(dict.fromkeys(_family(Path(path)) for path in paths))
    xml = [each.path for each in sources if _is_xml(_head(each.path))] if len(sources) > 1 else []
    plans = tuple(path for path in xml if not _holds_results(path))
    if len(plans) == len(xml):
        return sources
    return [replace(each, companions=plans) if each.path in xml else each for each in sources if each.path not in plans]


def _family(path: Path) -> ResultsFile:
    for main, others in _FAMILIES.items():
        for ending in (main, *others):
            if path.name.lower().endswith(ending) and path.is_file():
                found = {each: _sibling(path, path.name[: -len(ending)], each) for each in (main, *others)}
                if values := found.pop(main):
                    return ResultsFile(values, tuple(filter(None, found.values())))
    return ResultsFile(path)


def _sibling(path: Path, stem: str, ending: str) -> Path | None:
    own = [path] if path.name.lower().endswith(ending) else []
    spellings = (path.with_name(stem + each) for each in (ending, ending.upper()))
    return next((each for each in (*own, *spellings) if each.is_file()), None)


def _counted_from(results: Results, lines: int) -> Results:
    """Rows of a .dfx are counted from its own start, and those of its .dfd from that file's."""
    problems = [(row - lines if row > lines else row, cause) for row, cause in results.problems]
    return replace(results, rows=results.rows - lines * (results.rows > lines), problems=problems)


def _is_xml(content: bytes) -> bool:
    return bool(re.match(rb"[\xef\xbb\xbf\xff\xfe\s]*<[?!A-Za-z]", content[:_HEAD].replace(b"\0", b"")))


def _head(path: Path) -> bytes:
    """Whatever is wrong with the file is reported when it is read."""
    try:
        with path.open("rb") as file:
            return file.read(_HEAD) if path.is_file() else b""
    except OSError:
        return b""


def _holds_results(path: Path) -> bool:
    from splinecheck.formats import markup
    from splinecheck.formats.readers import qif

    try:
        root = markup.parse(load(path))
    except SplinecheckError:
        return True
    return markup.name_of(root) != qif.ROOT or qif.holds_results(root)
