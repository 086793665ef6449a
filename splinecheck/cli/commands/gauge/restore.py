"""`splinecheck gauge restore`: lift a withdrawal."""

import argparse

from splinecheck.cli.commands.gauge.withdraw import configure as configure
from splinecheck.cli.context import Context
from splinecheck.cli.gauge_ledger import open_desk
from splinecheck.cli.gauge_screen import show_statuses


def run(args: argparse.Namespace, context: Context) -> int:
    with open_desk(args, context) as registrar:
        return show_statuses(args, context, [registrar.set_withdrawn(args.number, False, args.reason)])
