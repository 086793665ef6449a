"""What `station` and `demo --serve` share."""

import gc
import signal
import sys
import time
import webbrowser
from contextlib import suppress
from typing import TYPE_CHECKING

from splinecheck.cli.context import Context
from splinecheck.cli.terminal import print_json
from splinecheck.texts import say
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import JobRequest

if TYPE_CHECKING:
    from splinecheck.web.site import Site


class Serving(JobRequest):
    http_port: int = inputs.whole(default=6033)
    no_browser: bool = inputs.switch()


def serve(context: Context, request: Serving, site: "Site") -> None:
    from splinecheck.web.server import serving

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), serving(site) as link:
        gc.freeze()  # a sweep of all that has been imported would hold up a reading for a tenth of a second
        site.overview.warm_up()
        ledger = site.workspace.ledger_name
        if context.json:
            print_json([{"url": link, "ledger": ledger}])
        else:
            print(say(site.lang, "web.serving", url=link, ledger=ledger))
        sys.stdout.flush()
        if sys.stdout.isatty() and not request.no_browser:
            webbrowser.open(link)
        while True:
            time.sleep(0.5)  # on Windows an endless wait can't be broken with Ctrl+C
