"""`splinecheck certificate`: stored records as PDF."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.reports import json_lines
from splinecheck.workflows.certificates import write_certificates
from splinecheck.workflows.outbox import open_ledger


def configure(parser: Parser) -> None:
    parser.add("ids", nargs="+", metavar="ID")
    parser.add("-o", "--output", default=".", metavar="PATH")
    parser.add_settings(ledger=True)
    parser.add_language(both=True)


def run(args: argparse.Namespace, context: Context) -> int:
    with open_ledger(context.settings.ledger(args.db)) as ledger:
        written = write_certificates(ledger, args.ids, args.output, context.languages(args))
        states = [ledger.standing(record).state for record, _ in written]
    for (record, path), state in zip(written, states, strict=True):
        if args.json:
            print_json([json_lines.document(record, path) | {"standing": state}])
        else:
            outcome = f"term.{record.verdict.decision}" if state == "current" else f"ledger.{state}"
            Screen(context.lang).say("cli.written", id=record.id, verdict=outcome, file=path)
    return 0
