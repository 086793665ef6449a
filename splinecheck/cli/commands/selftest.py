"""`splinecheck selftest`: check this installation, and write the validation report."""

import argparse
from pathlib import Path

from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.disk import write_whole
from splinecheck.reports.validation import COLUMNS, render
from splinecheck.version import __version__
from splinecheck.workflows.selftest import selftest
from splinecheck.workflows.station import station_name


def configure(parser: Parser) -> None:
    parser.add("-o", "--output", default=".", metavar="PATH")
    parser.add_settings()
    parser.add_language(both=True)


def run(args: argparse.Namespace, context: Context) -> int:
    validation, path = selftest(context.settings.organisation, station_name(context.settings)), Path(args.output)
    if path.suffix.lower() != ".pdf":
        path /= f"splinecheck-{__version__}-validation-{validation.time:%Y%m%d-%H%M%S}.pdf"
    write_whole(path, render(validation, context.languages(args)))
    if args.json:
        print_json(group.as_json() | {"report": path} for group in validation.groups)
    else:
        screen = Screen(context.lang)
        screen.table(COLUMNS, (group.row(context.lang) for group in validation.groups))
        screen.messages("selftest.mismatches", validation.findings())
        screen.line()
        screen.line(validation.conclusion().text(context.lang), "bold green" if validation.ok else "bold red")
        screen.say("selftest.written", file=path)
    return 0 if validation.ok else 1
