"""The ledger of the `gauge` commands that keep or read the register."""

import argparse
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.db.ledger import Ledger
from splinecheck.workflows.lab.register import Registrar
from splinecheck.workflows.station import circumstances_of


def add_ledger(parser: Parser, *, writes: bool = False, documents: bool = False) -> None:
    if writes:
        parser.add("--operator", metavar="NAME")
    parser.add_settings(ledger=True)
    parser.add_language(both=documents)


def open_ledger(args: argparse.Namespace, context: Context) -> AbstractContextManager[Ledger]:
    return nullcontext(context.workspace.ledger)


@contextmanager
def open_desk(args: argparse.Namespace, context: Context) -> Iterator[Registrar]:
    with open_ledger(args, context) as ledger:
        yield Registrar(ledger, circumstances_of(context.settings, args.operator))
