"""`splinecheck import`: judge the parts in files, and store them."""

import argparse
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from splinecheck.cli.choices import add_choices
from splinecheck.cli.context import Context
from splinecheck.cli.file_flags import add_file_flags, request_of
from splinecheck.cli.files import each_source, show_error, show_parts, tell
from splinecheck.cli.parser import Parser
from splinecheck.cli.terminal import printable
from splinecheck.errors import SplinecheckError
from splinecheck.formats.reader import ResultsFile, gather
from splinecheck.inspection.entry import split_entry
from splinecheck.parsing.numbers import parse_number
from splinecheck.standards import canonical
from splinecheck.texts import Language, say
from splinecheck.workflows.files.importing import Imported, Importer, Progress
from splinecheck.workflows.files.watching import QUIET_SECONDS, Watcher
from splinecheck.workflows.outbox import open_ledger
from splinecheck.workflows.station import permission

_MANY_PARTS = 10_000  # fewer are stored before anybody wonders


def configure(parser: Parser) -> None:
    parser.add("files", nargs="+", metavar="FILE")
    parser.add("--designation", metavar="TEXT")
    parser.add("--watch", action="store_true")
    parser.add("--settle", metavar="SECONDS")
    add_file_flags(parser)
    parser.add("--lot", metavar="LOT")
    parser.add("--operator", metavar="NAME")
    parser.add("--gauge", action="append", default=[], metavar="NAME=ID")
    parser.add("--override-by", metavar="NAME")
    parser.add("--override-reason", metavar="TEXT")
    parser.add("--temperature", metavar="C")
    parser.add("--part-temperature", metavar="C")
    parser.add("--confirm", action="store_true")
    add_choices(parser)
    parser.add_settings(ledger=True)
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    paths, designation = _paths_and_designation(args)
    request = request_of(args, designation, gauges=dict(map(split_entry, args.gauge)))
    if request.serial and (args.watch or len(gather(paths)) > 1):
        raise SplinecheckError("file.one_serial", serial=request.serial)
    with open_ledger(context.settings.ledger(args.db)) as ledger:
        allowed = permission(args.override_by, args.override_reason)
        importer = Importer(ledger, context.settings, request, args.operator, allowed)
        if args.watch:
            return _watch(paths, importer, args, context.lang)

        def take(source: ResultsFile) -> int:
            with _progress(source, context.lang) as progress:
                imported = importer.take(source.open(), progress)
            return _show(source, imported, importer, args, context.lang)

        return each_source(paths, context.lang, take)


def _paths_and_designation(args: argparse.Namespace) -> tuple[list[str], str | None]:
    """As in `check --file`, a designation may follow the files."""
    *others, last = args.files
    if others and not args.designation and not Path(last).exists():
        with suppress(SplinecheckError):
            canonical(last)
            return others, last
    return args.files, args.designation


def _show(source: ResultsFile, imported: Imported, importer: Importer, args: argparse.Namespace, lang: Language) -> int:
    status = show_parts(source, imported.judged, args, lang, imported.places) if imported.judged else 0
    said = [say(lang, "file.repeated_parts", file=source.path, count=imported.repeated)] if imported.repeated else []
    if imported.event:
        note, day = imported.event.content, f"{imported.event.time.astimezone():%Y-%m-%d %H:%M}"
        ids = note.first_id if note.parts == 1 else f"{note.first_id} … {note.last_id}"
        if not imported.judged:
            said.append(say(lang, "file.imported_before", file=source.path, name=note.name, time=day, ids=ids))
        elif not args.json:
            said.append(say(lang, "file.stored", ids=ids, ledger=importer.ledger.database.name))
    for sentence in said:
        print(printable(sentence), file=sys.stderr if args.json else sys.stdout, flush=True)
    return status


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


def _watch(folders: list[str], importer: Importer, args: argparse.Namespace, lang: Language) -> int:
    quiet = QUIET_SECONDS if args.settle is None else float(parse_number(args.settle))
    if quiet <= 0:
        raise SplinecheckError("config.positive", value=args.settle)
    watchers = [Watcher(Path(folder), importer, lang, quiet) for folder in folders]
    importer.ledger.database.prepare()
    tell([say(lang, "file.watching", folders=", ".join(folders))])
    with suppress(KeyboardInterrupt):
        while True:
            for taken in (each for watcher in watchers for each in watcher.look()):
                if taken.imported:
                    _show(taken.source, taken.imported, importer, args, lang)
                if taken.error:
                    show_error(taken.error, lang)
                    tell(
                        [
                            say(lang, "file.set_aside", folder=taken.moved_to)
                            if taken.moved_to
                            else say(lang, "file.will_retry")
                        ]
                    )
            time.sleep(min(quiet / 4, 1))
    return 0
