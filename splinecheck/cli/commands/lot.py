"""`splinecheck lot`: one certificate for the accepted parts of a lot."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.reports.audit import phrases
from splinecheck.reports.lot.as_json import lot_json
from splinecheck.reports.lot.document import state_code
from splinecheck.reports.lot.model import Lot
from splinecheck.texts import say
from splinecheck.workflows.outbox import open_ledger
from splinecheck.workflows.quality.lot import lot_standing, write_lot

_SHOWN = 20


def configure(parser: Parser) -> None:
    parser.add("name", metavar="LOT")
    parser.add("-o", "--output", default=".", metavar="PATH")
    parser.add("--designation", metavar="TEXT")
    parser.add("--part-number", metavar="TEXT")
    parser.add_settings(ledger=True)
    parser.add_language(both=True)


def run(args: argparse.Namespace, context: Context) -> int:
    chosen = {"designation": args.designation, "part_number": args.part_number}
    with open_ledger(context.settings.ledger(args.db)) as ledger:
        lots = lot_standing(ledger, args.name, **chosen, organisation=context.settings.organisation)
    path = write_lot(lots, args.output, context.languages(args))
    if args.json:
        print_json(lot_json(lot, context.lang) | {"path": path} for lot in lots)
    else:
        screen = Screen(context.lang)
        for lot in lots:
            _show(screen, lot)
        screen.say("lot.written", file=path)
    unsettled = {part.state for lot in lots for part in lot.parts if part.in_doubt or not part.covered}
    return 1 if "reject" in unsettled else 3 if unsettled else 0


def _show(screen: Screen, lot: Lot) -> None:
    lang = screen.lang
    headline = say(lang, "lot.headline", covered=lot.covered, parts=len(lot.parts))
    screen.line(f"{phrases.product(lang, lot.product)}. {headline}.", "bold")
    exceptions = [part for part in lot.parts if part.state != "accept"]
    for part in exceptions[:_SHOWN]:
        screen.line(f"  {part.part.serial} ({part.id}): {say(lang, state_code(part))}", "yellow")
    if exceptions[_SHOWN:]:
        screen.line("  …")
    if doubted := sum(part.in_doubt for part in lot.parts):
        screen.say("lot.recall_detail", "red", count=doubted)
