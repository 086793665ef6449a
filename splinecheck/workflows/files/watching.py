"""Take files from a CMM's output folder once they are complete."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import NamedTuple

from splinecheck.disk import write_whole
from splinecheck.errors import CompanionOnly, FileInUse, FileUnfinished, LedgerError, NoResults, SplinecheckError
from splinecheck.formats.problems import BadRows
from splinecheck.formats.reader import ResultsFile, gather
from splinecheck.formats.source import is_open_for_writing
from splinecheck.log import Log
from splinecheck.texts import Language, Message
from splinecheck.workflows.files.importing import Imported, Importer

IMPORTED, SET_ASIDE = "imported", "set-aside"
QUIET_SECONDS = 2.0

_PATIENCE = 5  # times the quiet time, for a file that its own content or a missing companion shows to be unfinished
_LONGEST_OPEN = 300  # seconds; some programs never close a file, and some network shares always call it open
_TEMPORARY = (".tmp", ".part", ".partial", ".crdownload", ".lock", ".swp")


class FileStamp(NamedTuple):
    path: Path
    size: int
    changed_ns: int


Signature = tuple[FileStamp, ...]  # of each file of a source


@dataclass(frozen=True)
class Taken:
    """What became of one source. With an error and no `moved_to`, it stays where it is and is tried again."""

    source: ResultsFile
    imported: Imported | None = None
    error: SplinecheckError | None = None
    moved_to: Path | None = None


class Watcher:
    """Imports the files of one folder as they become complete, and puts them away."""

    def __init__(
        self, folder: Path, importer: Importer | Callable[[], Importer], lang: Language, quiet: float = QUIET_SECONDS
    ) -> None:
        """An importer that is made for each file follows its plan's revisions."""
        if not folder.is_dir():
            raise SplinecheckError("file.no_folder", folder=folder)
        self._folder, self._importer, self._lang, self._quiet = folder, importer, lang, quiet
        self._since: dict[Signature, float] = {}
        self._told: dict[Path, Message] = {}

    def look(self, now: float | None = None) -> Iterator[Taken]:
        """Go once through the folder, oldest file first. `now` is in seconds on any steady clock."""
        now = time.monotonic() if now is None else now
        try:
            paths = sorted(path for path in self._folder.iterdir() if _is_candidate(path))
        except OSError as error:  # a network folder comes and goes
            yield from self._once(
                ResultsFile(self._folder), FileInUse("file.unreadable", file=self._folder, cause=error.strerror)
            )
            return
        self._told.pop(self._folder, None)
        signed = {_signature(source): source for source in gather(paths)}
        signed.pop((), None)
        self._since = {signature: self._since.get(signature, now) for signature in signed}
        for signature in sorted(signed, key=lambda files: files[0].changed_ns):
            still = now - self._since[signature]
            if still >= self._quiet and (still >= _LONGEST_OPEN or not is_open_for_writing(signed[signature].path)):
                yield from self._take(signed[signature], signature, patient=still < _PATIENCE * self._quiet)

    def _take(self, source: ResultsFile, signature: Signature, *, patient: bool) -> Iterator[Taken]:
        try:
            importer = self._importer if isinstance(self._importer, Importer) else self._importer()
        except SplinecheckError as error:  # the plan's fault, so the file waits
            yield from self._once(source, error)
            return
        try:
            loaded = source.open()
            if _signature(source) != signature or (patient and loaded.may_be_unfinished()):
                return
            imported = importer.take(loaded)
        except (FileInUse, LedgerError) as error:  # no fault of the file's
            yield from self._once(source, error)
        except SplinecheckError as error:
            if not (patient and isinstance(error, FileUnfinished)) and not _waits_for_results(source, error):
                yield from self._put_away(Taken(source, error=error), signature, SET_ASIDE)
        except Exception as fault:  # one file must not stop the line
            ours = Log().report(fault)
            yield from self._put_away(Taken(source, error=ours), signature, SET_ASIDE)
        else:
            yield from self._put_away(Taken(source, imported), signature, IMPORTED)

    def _put_away(self, taken: Taken, signature: Signature, subfolder: str) -> Iterator[Taken]:
        source = taken.source
        try:
            target = self._move(source, subfolder, taken.error) if _signature(source) == signature else None
        except (OSError, SplinecheckError) as error:
            if taken.imported and taken.imported.judged:
                yield taken
            cause = error.strerror if isinstance(error, OSError) else error.text(self._lang)
            yield from self._once(
                source, taken.error or SplinecheckError("file.cannot_move", file=source.path, cause=cause)
            )
        else:
            self._told.pop(source.path, None)
            yield Taken(source, taken.imported, taken.error, target)

    def _move(self, source: ResultsFile, subfolder: str, error: SplinecheckError | None) -> Path:
        """Nothing is overwritten. A .dfd or a QIF plan serves later files too, so it is copied and stays."""
        files = (source.path, *source.companions)
        folders = (self._folder / subfolder / (str(number) if number > 1 else "") for number in count(1))
        folder = next(free for free in folders if not (free / source.path.name).exists())
        folder.mkdir(parents=True, exist_ok=True)
        if error:
            lines = (
                [error.heading(self._lang), *error.lines(self._lang)]
                if isinstance(error, BadRows)
                else [error.text(self._lang)]
            )
            write_whole(
                folder / f"{source.path.name}.reason.txt", "\r\n".join([*lines, ""]).encode("utf-8-sig", "replace")
            )
        for path in files:
            if path == source.path or path.suffix.lower() == ".txt":
                path.replace(folder / path.name)
            else:
                write_whole(folder / path.name, path.read_bytes())
        return folder

    def _once(self, source: ResultsFile, error: SplinecheckError) -> Iterator[Taken]:
        if self._told.get(source.path) != error.message:
            self._told[source.path] = error.message
            yield Taken(source, error=error)


def _is_candidate(path: Path) -> bool:
    name = path.name.lower()
    return (
        path.is_file()
        and not name.startswith((".", "~"))
        and not name.endswith((*_TEMPORARY, "thumbs.db", "desktop.ini"))
    )


def _waits_for_results(source: ResultsFile, error: SplinecheckError) -> bool:
    """A description, a header or a plan that came before its results stays for them."""
    describes = isinstance(error, NoResults) and source.path.suffix.lower() in (".dfd", ".qif")
    return describes or isinstance(error, CompanionOnly)


def _signature(source: ResultsFile) -> Signature:
    """Return nothing if a file has gone."""
    try:
        statuses = {path: path.stat() for path in (source.path, *source.companions)}
    except OSError:
        return ()
    return tuple(FileStamp(path, status.st_size, status.st_mtime_ns) for path, status in statuses.items())
