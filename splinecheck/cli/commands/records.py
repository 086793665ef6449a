"""`splinecheck records`: list what is stored."""

import argparse
import re
from dataclasses import asdict
from datetime import date
from itertools import islice

from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Summary
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.verdict import DECISIONS
from splinecheck.texts import citation
from splinecheck.workflows.records import record_filter

_FILTERS = ("serial", "designation", "part_number", "lot", "operator", "station", "gauge")
_SHOWN = 50


def configure(parser: Parser) -> None:
    for name in _FILTERS:
        parser.add(f"--{name.replace('_', '-')}", metavar="TEXT")
    parser.add("--verdict", choices=DECISIONS)
    parser.add("--since", metavar="DATE")
    parser.add("--until", metavar="DATE")
    parser.add("--last", metavar="N", type=int)
    parser.add_settings(ledger=True)
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    filters = {name: getattr(args, name) for name in _FILTERS}
    wanted = record_filter(since=_day(args.since), until=_day(args.until), verdict=args.verdict, **filters)
    if args.last is not None and not 0 < args.last < 10**9:
        raise SplinecheckError("config.positive", value=args.last)
    with Ledger(context.settings.ledger(args.db)) as ledger:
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
        ["term.record", "term.date", "term.serial", "term.designation", "term.verdict"],
        (
            [
                each.id,
                f"{each.time.astimezone():%Y-%m-%d %H:%M}",
                each.serial,
                citation(screen.lang, each.designation),
                screen.decision(each.verdict),
            ]
            for each in found
        ),
    )
    if more:
        screen.say("cli.more_records", count=len(found))


def _day(text: str | None) -> date | None:
    """2026-12-31 or 31.12.2026."""
    if text is None:
        return None
    try:
        day = date.fromisoformat(re.sub(r"^(\d\d)\.(\d\d)\.(\d{4})$", r"\3-\2-\1", text))
    except ValueError:
        day = date.min
    if not 1971 <= day.year <= 2999:  # what Windows can put into local time
        raise SplinecheckError("cli.date", value=text)
    return day
