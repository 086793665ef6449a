"""`splinecheck records`: list what is stored."""

import argparse
from dataclasses import asdict
from itertools import islice

from splinecheck.cli.context import Context
from splinecheck.cli.filters import add_filters, read_filter
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.db.queries import Summary
from splinecheck.errors import SplinecheckError
from splinecheck.texts import citation, say
from splinecheck.workflows.outbox import open_ledger
from splinecheck.workflows.records import as_registered

_SHOWN = 50


def configure(parser: Parser) -> None:
    add_filters(parser)
    parser.add("--last", metavar="N", type=int)
    parser.add_settings(ledger=True)
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    wanted = read_filter(args)
    if args.last is not None and not 0 < args.last < 10**9:
        raise SplinecheckError("config.positive", value=args.last)
    with open_ledger(context.settings.ledger(args.db)) as ledger:
        wanted = as_registered(ledger, wanted)
        if not ledger.database.exists():
            Screen(context.lang, stderr=True).say("ledger.absent", ledger=ledger.database.name)
        elif args.json and not args.last:
            print_json(map(asdict, ledger.find(wanted)))
        else:
            newest = ledger.find(wanted, newest_first=True)
            found = list(islice(newest, args.last or _SHOWN))[::-1]
            if args.json:
                print_json(map(asdict, found))
            else:
                _show(Screen(context.lang), found, more=any(newest))
    return 0


def _show(screen: Screen, found: list[Summary], more: bool) -> None:
    if not found:
        screen.say("cli.no_records")
        return
    screen.table(
        ["term.record", "term.date", "term.serial", "term.designation", "term.verdict", "ledger.standing"],
        (
            [
                each.id,
                f"{each.time.astimezone():%Y-%m-%d %H:%M}",
                each.serial,
                citation(screen.lang, each.designation),
                screen.decision(each.verdict),
                ", ".join(say(screen.lang, f"ledger.{mark}") for mark in _marks(each)),
            ]
            for each in found
        ),
    )
    if more:
        screen.say("cli.more_records", count=len(found))


def _marks(record: Summary) -> list[str]:
    standing: list[str] = [] if record.standing == "current" else [record.standing]
    return [*standing, "simulated"] if record.simulated else standing
