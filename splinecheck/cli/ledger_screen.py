"""What the ledger's commands share: flags, and ways to show their results."""

import argparse
from collections.abc import Sequence
from dataclasses import asdict

from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.db.ledger import Ledger
from splinecheck.texts import Language, Message, say
from splinecheck.workflows.backups import merge
from splinecheck.workflows.rulings import Authority, authority
from splinecheck.workflows.verification import Verification, verification_json


def add_authority(parser: Parser) -> None:
    parser.add("--by", required=True, metavar="NAME")
    parser.add("--reason", required=True, metavar="TEXT")
    parser.add("--document", metavar="NUMBER")
    parser.add_settings(ledger=True)
    parser.add_language()


def read_authority(args: argparse.Namespace, context: Context) -> Authority:
    return authority(context.settings, args.by, args.reason, args.document)


def run_merge(args: argparse.Namespace, context: Context, done: str) -> int:
    with Ledger(context.settings.ledger(args.db)) as ledger:
        merged = merge(args.source, ledger)
    if args.json:
        print_json([asdict(merged)])
    else:
        Screen(context.lang).say(done if merged.added else "ledger.nothing_new", **asdict(merged))
    return 0


def report_verification(found: Verification, ledger: str, as_json: bool, lang: Language) -> int:
    """Returns the exit status."""
    if as_json:
        print_json([verification_json(found, ledger, lang)])
    else:
        _show(Screen(lang), found, ledger)
    return 0 if found.ok and not found.changed else 1


def _show(screen: Screen, found: Verification, ledger: str) -> None:
    code, style = ("verify.intact", "bold green") if found.ok else ("verify.failed", "bold red")
    screen.say(code, style, ledger=ledger, records=found.records, count=found.problem_count)
    _list(screen, "verify.problems", found.problems, found.problem_count)
    _list(screen, "verify.verdicts", found.changed, found.changed_count)
    _list(screen, "verify.confirmed", found.confirmed, len(found.confirmed))
    if found.ok and found.heads:
        screen.line()
        screen.say("verify.heads")
        for head in found.heads:
            screen.line(f"  {head}  {head.station}")


def _list(screen: Screen, heading: str, messages: Sequence[Message], count: int) -> None:
    screen.messages(heading, messages)
    if count > len(messages):
        screen.line("  " + say(screen.lang, "verify.more", count=count - len(messages)))
