"""What `station` and `demo --serve` share."""

import argparse
import gc
import signal
import sys
import time
import webbrowser
from contextlib import suppress
from typing import TYPE_CHECKING

from splinecheck.cli.parser import Parser
from splinecheck.cli.terminal import print_json
from splinecheck.texts import say

if TYPE_CHECKING:
    from splinecheck.web.site import Site

_PORT = 6033


def add_serving(parser: Parser) -> None:
    parser.add("--http-port", type=int, default=_PORT, metavar="N")
    parser.add("--no-browser", action="store_true")


def serve(site: "Site", args: argparse.Namespace) -> int:
    from splinecheck.web.server import serving

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), serving(site) as link:
        gc.freeze()  # a sweep of all that has been imported would hold up a reading for a tenth of a second
        ledger = site.bench.station.ledger.database.name
        if args.json:
            print_json([{"url": link, "ledger": ledger}])
        else:
            print(say(site.lang, "web.serving", url=link, ledger=ledger))
        sys.stdout.flush()
        if sys.stdout.isatty() and not args.no_browser:
            webbrowser.open(link)
        while True:
            time.sleep(0.5)  # on Windows an endless wait can't be broken with Ctrl+C
    return 0
