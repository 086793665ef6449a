"""`splinecheck gauge wear`: the trend of a gauge's wear, and when it will reach its limit."""

import argparse
from pathlib import Path

from splinecheck.cli.context import Context
from splinecheck.cli.gauge_ledger import add_ledger, open_ledger
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.disk import write_whole
from splinecheck.reports.lab import gauge_json, gauge_wording
from splinecheck.workflows.lab.gauge_documents import wear_pdf
from splinecheck.workflows.lab.gauge_wear import wear


def configure(parser: Parser) -> None:
    parser.add("number", metavar="NUMBER")
    parser.add("-o", "--output", metavar="FILE.pdf", text="report")
    add_ledger(parser, documents=True)


def run(args: argparse.Namespace, context: Context) -> int:
    lang, screen = context.lang, Screen(context.lang)
    with open_ledger(args, context) as ledger:
        wears = wear(ledger, args.number)
        if args.output:
            write_whole(Path(args.output), wear_pdf(ledger, wears, context.languages(args)))
    for each in wears:
        if args.json:
            print_json([gauge_json.wear(each, lang)])
            continue
        screen.line(f"{each.id}, {each.characteristic}", "bold")
        screen.table(gauge_wording.WEAR_COLUMNS, gauge_wording.wear_rows(lang, each))
        for finding in gauge_wording.wear_findings(lang, each):
            screen.line(finding)
    return 0
