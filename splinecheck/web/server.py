"""Serve a site until told to stop."""

import logging
import socket
import ssl
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from http.client import HTTPConnection, HTTPException

import uvicorn

from splinecheck.errors import SplinecheckError
from splinecheck.log import Log
from splinecheck.web.address import Address
from splinecheck.web.app import create_app
from splinecheck.web.site import Site


@contextmanager
def serving(site: Site) -> Iterator[str]:
    """Yield the page's address once it answers."""
    address = site.address
    config = uvicorn.Config(
        create_app(site),
        log_level="warning",
        server_header=False,
        lifespan="off",
        ws="none",
        proxy_headers=bool(address.url),
        timeout_graceful_shutdown=5,
        ssl_certfile=address.tls_cert,
        ssl_keyfile=address.tls_key,
    )
    try:
        config.load()
    except (OSError, ssl.SSLError) as error:
        raise SplinecheckError("web.tls", cause=error.strerror or error) from error
    for name in ("uvicorn.error", "asyncio"):
        logging.getLogger(name).addFilter(_divert_traceback)
    server = uvicorn.Server(config)
    with _listen(address) as listener:
        link = address.link(listener.getsockname()[1])
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            while not server.started and thread.is_alive():
                time.sleep(0.01)
            yield link
        finally:
            site.closing = server.should_exit = True
            for watcher in tuple(site.bench.watchers):
                watcher()
            thread.join()


def is_served_at(address: Address) -> bool:
    """Tell whether a station on this computer already answers at the address."""
    if address.is_public or address.tls_cert or not address.port:
        return False
    try:
        with closing(HTTPConnection(address.host, address.port, timeout=2)) as connection:
            connection.request("GET", "/sign-in")
            return b"splinecheck" in connection.getresponse().read(4096)
    except (OSError, HTTPException):
        return False


def _divert_traceback(record: logging.LogRecord) -> bool:
    """Send the server's tracebacks to the log, which hides passwords, and leave a sentence for the console."""
    error = record.exc_info[1] if record.exc_info else None
    if isinstance(error, Exception):
        record.msg, record.args, record.exc_info = Log().report(error).text(), (), None
    return True


def _listen(address: Address) -> socket.socket:
    family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
    try:
        listener = socket.create_server((address.host, address.port), family=family)
    except OSError as error:
        raise SplinecheckError("web.cannot_listen", host=address.host, port=address.port) from error
    # Connections inherit this. Without it a short event may wait 40 ms for the last one to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
    return listener
