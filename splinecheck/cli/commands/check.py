"""`splinecheck check`: judge, and store nothing."""

import argparse

from splinecheck.cli.choices import add_choices, add_evidence, job_and_entries
from splinecheck.cli.context import Context
from splinecheck.cli.file_flags import add_file_flags, request_of
from splinecheck.cli.parser import Parser
from splinecheck.cli.terminal import EXIT_STATUS, print_json
from splinecheck.errors import SplinecheckError
from splinecheck.reports import json_lines
from splinecheck.texts import Language
from splinecheck.workflows.routine import check


def configure(parser: Parser) -> None:
    add_evidence(parser)
    parser.add("--file", action="append", metavar="FILE")
    add_file_flags(parser)
    add_choices(parser)
    parser.add_settings()
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    if args.file:
        return _check_files(args, context.lang)
    for flag in ("encoding", "unit", "ignore", "serial"):
        if getattr(args, flag):
            raise SplinecheckError("file.needs_file", flag=f"--{flag}")
    routine, entries = job_and_entries(args)
    specification, verdict = check(
        routine, entries, routine.temperatures(args.temperature, args.part_temperature), args.confirm
    )
    if args.json:
        print_json([json_lines.verdict(specification, verdict, context.lang)])
    else:
        from splinecheck.cli.screen import Screen  # slow to import

        Screen(context.lang).verdict(specification, verdict)
    return EXIT_STATUS[verdict.decision]


def _check_files(args: argparse.Namespace, lang: Language) -> int:
    from splinecheck.cli.files import each_source, show_parts  # numpy is slow to import
    from splinecheck.workflows.files.judging import judge_file

    if any("=" in word for word in args.words):
        raise SplinecheckError("file.entries_and_file")
    request = request_of(args, " ".join(args.words) or None)
    return each_source(
        args.file, lang, lambda source: show_parts(source, judge_file(source.open(), request), args, lang)
    )
