"""`splinecheck demo`: the whole job on a simulated micrometer."""

import argparse
from decimal import Decimal
from itertools import groupby

from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import STYLES, Screen
from splinecheck.cli.serving import add_serving, serve
from splinecheck.cli.terminal import print_json
from splinecheck.inspection.record import Record
from splinecheck.reports import json_lines, wording
from splinecheck.texts import LANGUAGES, citation, say
from splinecheck.workflows.demo.parts import LEDGER, Demo, run_demo


def configure(parser: Parser) -> None:
    parser.add("--out", metavar="DIR")
    parser.add("--serve", action="store_true")
    add_serving(parser)
    parser.add_language(both=True)


def run(args: argparse.Namespace, context: Context) -> int:
    languages = context.languages(args) if args.lang or args.serve else LANGUAGES
    demo = run_demo(args.out, languages, month=args.serve)
    if args.serve:
        return _serve(demo, args, context)
    if args.json:
        print_json(json_lines.document(record, path) for record, path in demo.parts)
        return 0
    screen = Screen(context.lang)
    screen.say("demo.intro")
    for record, _ in demo.parts:
        screen.line()
        _show(screen, record)
    if demo.gauge_life:
        screen.line()
        screen.say("demo.gauge_life", "bold")
        screen.bullets(message.text(context.lang) for chapter in demo.gauge_life for message in chapter.messages)
    screen.line()
    screen.say("demo.done", folder=demo.folder, ledger=demo.folder / LEDGER)
    return 0


def _serve(demo: Demo, args: argparse.Namespace, context: Context) -> int:
    from splinecheck.config.accounts import Accounts
    from splinecheck.web.address import Address
    from splinecheck.web.site import Site
    from splinecheck.workflows.demo.bench import open_demo_bench

    address = Address(port=args.http_port)
    address.check(has_accounts=False)
    with open_demo_bench(demo.folder, demo.settings) as (bench, buttons):
        return serve(
            Site(bench, str(demo.folder / LEDGER), Accounts(demo.folder), address, context.lang, buttons), args
        )


def _show(screen: Screen, record: Record) -> None:
    lang, verdict, specification = screen.lang, record.verdict, record.specification
    part = say(lang, f"term.{specification.part}")
    screen.line(f"{record.part.serial}  {citation(lang, specification.designation)}, {part}", "bold")
    readings = [result for result in verdict.results if isinstance(result.value, Decimal)]
    for name, own in groupby(readings, lambda result: result.characteristic):
        screen.line(f"  {name}: {'  '.join(wording.value(lang, each.value) for each in own)}")
    screen.line(f"  {wording.decision(lang, verdict)}", STYLES[verdict.decision])
    if verdict.decision != "accept":
        screen.line(f"  {verdict.reasons[0].text(lang)}")
