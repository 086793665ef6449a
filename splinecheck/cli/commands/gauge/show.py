"""`splinecheck gauge show`: one item, with its history."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.gauge_ledger import add_ledger, open_ledger
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.reports.lab import gauge_json, gauge_wording
from splinecheck.workflows.lab.register import life


def configure(parser: Parser) -> None:
    parser.add("number", metavar="NUMBER")
    add_ledger(parser)


def run(args: argparse.Namespace, context: Context) -> int:
    with open_ledger(args, context) as ledger:
        status, history = life(ledger, args.number)
    lang, screen = context.lang, Screen(context.lang)
    if args.json:
        past = {
            "calibrations": [*map(gauge_json.check, history.checks)],
            "changes": [*map(gauge_json.change, history.changes)],
        }
        print_json([gauge_json.status(status, lang) | past])
        return 0
    for name, value in gauge_wording.particulars(lang, status):
        screen.line(f"{name}: {value}")
    if status.cause:
        screen.line(status.cause.text(lang), "red")
    if rows := gauge_wording.history_rows(lang, history):
        screen.line()
        screen.table(gauge_wording.HISTORY_COLUMNS, rows)
    return 0
