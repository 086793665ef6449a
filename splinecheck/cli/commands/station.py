"""`splinecheck station`: serve the page."""

import argparse
from pathlib import Path

from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.cli.serving import add_serving, serve
from splinecheck.config.accounts import Accounts
from splinecheck.config.home import home
from splinecheck.errors import SplinecheckError
from splinecheck.web.address import Address
from splinecheck.web.site import Site
from splinecheck.workflows.bench.running import open_bench


def configure(parser: Parser) -> None:
    add_serving(parser)
    parser.add("--plans", metavar="DIR")
    parser.add("--host", default=Address.host, metavar="ADDRESS")
    parser.add("--url", default="", metavar="https://NAME")
    parser.add("--tls-cert", metavar="FILE")
    parser.add("--tls-key", metavar="FILE")
    parser.add_settings(ledger=True)
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    settings, accounts = context.settings, Accounts(home())
    address = Address(args.host, args.http_port, args.url, args.tls_cert, args.tls_key)
    address.check(has_accounts=bool(accounts.all()))
    if args.plans and not Path(args.plans).is_dir():
        raise SplinecheckError("ledger.no_folder", folder=args.plans)
    ledger, plans = settings.ledger(args.db), Path(args.plans or home() / "plans")
    with open_bench(settings, ledger, settings.wiring(), plans, home()) as bench:
        return serve(Site(bench, ledger, accounts, address, context.lang), args)
