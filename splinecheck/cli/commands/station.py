"""`splinecheck station`: serve the page."""

import sys
import webbrowser
from pathlib import Path

from splinecheck.cli.context import Context, command
from splinecheck.cli.serving import Serving, serve
from splinecheck.errors import SplinecheckError
from splinecheck.web.address import Address
from splinecheck.web.server import is_served_at
from splinecheck.web.site import Site
from splinecheck.workflows import inputs
from splinecheck.workflows.setup.service import Service


class StationFlags(Serving):
    uses_ledger = True

    plans: str | None = inputs.path("DIR")
    host: str = inputs.text("ADDRESS", default=Address.host)
    url: str = inputs.text("https://NAME", default="")
    tls_cert: str | None = inputs.path()
    tls_key: str | None = inputs.path()


@command(StationFlags)
def station(context: Context, request: StationFlags) -> None:
    workspace = context.workspace
    address = Address(
        host=request.host, port=request.http_port, url=request.url, tls_cert=request.tls_cert, tls_key=request.tls_key
    )
    address.check(has_accounts=bool(workspace.accounts.all()))
    if request.plans:
        if not Path(request.plans).is_dir():
            raise SplinecheckError("ledger.no_folder", folder=request.plans)
        workspace.plans_folder = Path(request.plans)
    if not request.no_browser and not context.json and sys.stdout.isatty() and is_served_at(address):
        context.screen.say("web.running_already", url=address.link(address.port))
        webbrowser.open(address.link(address.port))  # a second double click only shows the page again
        return
    with Service(workspace) as service:
        serve(context, request, Site(workspace, service.bench, address, context.lang, service=service))
