"""`splinecheck gauge check`: judge a gauge's readings, with no register and no record."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.gauge_flags import LIMIT_FIELDS, add_condition, add_fields, fields_of
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import EXIT_STATUS, print_json
from splinecheck.gauges.specification import fails_only_as_new
from splinecheck.inspection.entry import split_words
from splinecheck.reports import json_lines
from splinecheck.workflows.lab.gauge_limits import check_gauge, gauge_cards


def configure(parser: Parser) -> None:
    parser.add("kind", metavar="KIND")
    parser.add("words", nargs="*", metavar="DESIGNATION NAME=VALUE")
    add_condition(parser)
    parser.add("--roller", metavar="MM")
    parser.add("--confirm", action="store_true")
    add_fields(parser, LIMIT_FIELDS)
    parser.add_settings()
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    designation, entries = split_words(args.words)
    fields = {"kind": args.kind, "designation": designation, **fields_of(args, LIMIT_FIELDS)}
    cards = gauge_cards(fields, args.condition or "new", args.roller)
    verdict = check_gauge(cards, entries, args.confirm)
    if args.json:
        print_json([json_lines.verdict(cards[0].specification, verdict, context.lang)])
    else:
        screen = Screen(context.lang)
        screen.verdict(cards[0].specification, verdict)
        if fails_only_as_new(cards[0].specification, verdict):
            screen.say("calibration.only_as_new", "yellow")
    return EXIT_STATUS[verdict.decision]
