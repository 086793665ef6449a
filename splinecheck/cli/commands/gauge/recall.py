"""`splinecheck gauge recall`: the parts that were accepted with a gauge since its last good calibration."""

import argparse
from pathlib import Path

from splinecheck.cli.context import Context
from splinecheck.cli.gauge_ledger import add_ledger, open_ledger
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.disk import write_whole
from splinecheck.parsing.dates import parse_day
from splinecheck.reports.lab import gauge_json, gauge_wording
from splinecheck.workflows.lab.gauge_documents import recall_pdf
from splinecheck.workflows.lab.recall import recall


def configure(parser: Parser) -> None:
    parser.add("number", metavar="NUMBER")
    parser.add("--since", metavar="DATE")
    parser.add("-o", "--output", metavar="FILE.pdf", text="report")
    add_ledger(parser, documents=True)


def run(args: argparse.Namespace, context: Context) -> int:
    lang, screen = context.lang, Screen(context.lang)
    with open_ledger(args, context) as ledger:
        found = recall(ledger, args.number, parse_day(args.since) if args.since else None)
        if args.output:
            write_whole(Path(args.output), recall_pdf(ledger, found, context.languages(args)))
    if args.json:
        print_json(map(gauge_json.recalled, found.parts))
        return 0
    for finding in gauge_wording.recall_findings(lang, found):
        screen.line(finding)
    if found.parts:
        screen.line()
        rows = (gauge_wording.recall_row(lang, part, found.time.tzinfo) for part in found.parts)
        screen.table(gauge_wording.RECALL_COLUMNS, rows)
    screen.line()
    screen.say("recall.scope")
    return 0
