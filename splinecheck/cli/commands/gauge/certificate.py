"""`splinecheck gauge certificate`: calibrations as PDF, or as Digital Calibration Certificates."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.gauge_ledger import add_ledger, open_ledger
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.reports.lab import gauge_wording
from splinecheck.workflows.lab.gauge_documents import write_calibrations


def configure(parser: Parser) -> None:
    parser.add("ids", nargs="+", metavar="ID")
    parser.add("-o", "--output", default=".", metavar="PATH")
    parser.add("--dcc", action="store_true")
    add_ledger(parser, documents=True)


def run(args: argparse.Namespace, context: Context) -> int:
    with open_ledger(args, context) as ledger:
        written = write_calibrations(ledger, args.ids, args.output, context.languages(args), args.dcc)
    for subject, path in written:
        id, record = subject.stored.id, subject.stored.content
        if args.json:
            print_json([{"id": id, "gauge": record.item.id, "verdict": record.verdict.decision, "path": path}])
            continue
        screen = Screen(context.lang)
        screen.say("cli.written", id=id, verdict=f"term.{record.verdict.decision}", file=path)
        if not subject.replaced_by and (flags := gauge_wording.lacking(record)):
            screen.say("calibration.lacking", "yellow", id=id, flags=flags)
    return 0
