"""`splinecheck demo`: the whole job on a simulated micrometer."""

import argparse
from decimal import Decimal

from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import STYLES, Screen
from splinecheck.cli.terminal import print_json
from splinecheck.inspection.record import Record
from splinecheck.reports import json_lines, wording
from splinecheck.texts import LANGUAGES, citation, say
from splinecheck.workflows.demo import LEDGER, run_demo


def configure(parser: Parser) -> None:
    parser.add("--out", metavar="DIR")
    parser.add_language(both=True)


def run(args: argparse.Namespace, context: Context) -> int:
    written = run_demo(args.out, context.languages(args) if args.lang else LANGUAGES)
    if args.json:
        print_json(json_lines.document(record, path) for record, path in written)
        return 0
    screen = Screen(context.lang)
    screen.say("demo.intro")
    for record, _ in written:
        screen.line()
        _show(screen, record)
    folder = written[0][1].parent
    screen.line()
    screen.say("demo.done", count=len(written), folder=folder, ledger=folder / LEDGER)
    return 0


def _show(screen: Screen, record: Record) -> None:
    lang, verdict, specification = screen.lang, record.verdict, record.specification
    part = say(lang, f"term.{specification.part}")
    screen.line(f"{record.part.serial}  {citation(lang, specification.designation)}, {part}", "bold")
    readings = [result for result in verdict.results if isinstance(result.value, Decimal)]
    screen.line(f"  {readings[0].characteristic}: {'  '.join(wording.value(lang, each.value) for each in readings)}")
    screen.line(f"  {wording.decision(lang, verdict)}", STYLES[verdict.decision])
    if verdict.decision != "accept":
        screen.line(f"  {verdict.reasons[0].text(lang)}")
