"""`splinecheck import`: judge the parts in files, and store them."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from splinecheck.cli.context import Context, command
from splinecheck.cli.files import each_source, show_error, show_parts, tell
from splinecheck.cli.terminal import EXIT_STATUS, printable
from splinecheck.errors import SplinecheckError
from splinecheck.formats.reader import ResultsFile
from splinecheck.standards import canonical
from splinecheck.texts import Language, say
from splinecheck.workflows import inputs
from splinecheck.workflows.files import import_job
from splinecheck.workflows.files.importing import Imported, Importer, Progress
from splinecheck.workflows.files.watching import QUIET_SECONDS, Watcher

_MANY_PARTS = 10_000  # fewer are stored before anybody wonders


class ImportFlags(import_job.ImportRequest):
    watch: bool = inputs.switch()
    settle: float = inputs.seconds(default=QUIET_SECONDS)


@command(ImportFlags)
def import_(context: Context, request: ImportFlags) -> int:
    request = _with_designation(request)
    if request.serial and request.watch:
        raise SplinecheckError("file.one_serial", serial=request.serial)
    importer = import_job.importer(context.workspace, request)
    if request.watch:
        return _watch(context, request, importer)

    def take(source: ResultsFile) -> int:
        with _progress(source, context.lang) as progress:
            imported = importer.take(source.open(), progress)
        return _show(context, source, imported)

    return each_source(request.files, context.lang, take)


def _with_designation(request: ImportFlags) -> ImportFlags:
    """As in `check --file`, a designation may follow the files."""
    *others, last = request.files
    if others and not request.designation and not Path(last).exists():
        with suppress(SplinecheckError):
            canonical(last)
            return replace(request, files=tuple(others), designation=last)
    return request


def _show(context: Context, source: ResultsFile, imported: Imported) -> int:
    lang = context.lang
    status = show_parts(source, imported.judged, context.json, lang, imported.places) if imported.judged else 0
    said = [say(lang, "file.repeated_parts", file=source.path, count=imported.repeated)] if imported.repeated else []
    said += [message.text(lang) for message in imported.news]
    if imported.event:
        note, day = imported.event.content, f"{imported.event.time.astimezone():%Y-%m-%d %H:%M}"
        ids = note.first_id if note.parts == 1 else f"{note.first_id} … {note.last_id}"
        if not imported.judged:
            said.append(say(lang, "file.imported_before", file=source.path, name=note.name, time=day, ids=ids))
        elif not context.json:
            said.append(say(lang, "file.stored", ids=ids, ledger=context.workspace.ledger_name))
    for sentence in said:
        print(printable(sentence), file=sys.stderr if context.json else sys.stdout, flush=True)
    return status or (EXIT_STATUS["inconclusive"] if imported.in_question else 0)


@contextmanager
def _progress(source: ResultsFile, lang: Language) -> Iterator[Progress]:
    """On standard error: one line that a terminal rewrites, or a line for each tenth."""
    at_terminal, told = sys.stderr.isatty(), 0

    def show(done: int, total: int) -> None:
        nonlocal told
        share = done * 100 // total if at_terminal else done * 10 // total * 10
        if total >= _MANY_PARTS and share > told:
            told = share
            line = printable(say(lang, "file.progress", file=source.path.name, share=share, count=total))
            print(f"\r{line}" if at_terminal else line, end="" if at_terminal else "\n", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if at_terminal and told:
            print(file=sys.stderr)


def _watch(context: Context, request: ImportFlags, importer: Importer) -> int:
    lang = context.lang
    watchers = [Watcher(Path(folder), importer, lang, request.settle) for folder in request.files]
    importer.ledger.database.prepare()
    tell([say(lang, "file.watching", folders=", ".join(request.files))])
    with suppress(KeyboardInterrupt):
        while True:
            for taken in (taken for watcher in watchers for taken in watcher.look()):
                if taken.imported:
                    _show(context, taken.source, taken.imported)
                if taken.error:
                    show_error(taken.error, lang)
                    tell([say(lang, "file.set_aside" if taken.moved_to else "file.will_retry", folder=taken.moved_to)])
            time.sleep(min(request.settle / 4, 1))
    return 0
