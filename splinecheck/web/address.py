"""Where the page listens, and under which names it answers."""

import ipaddress
import socket
from dataclasses import dataclass
from urllib.parse import urlsplit

from splinecheck.errors import SplinecheckError

_LOOPBACK_NAMES = ("localhost", "127.0.0.1", "::1")


@dataclass(frozen=True)
class Address:
    host: str = "127.0.0.1"
    port: int = 0  # any free one
    url: str = ""  # as people type it, where that is another name or a proxy
    tls_cert: str | None = None
    tls_key: str | None = None

    @property
    def is_public(self) -> bool:
        return bool(self.url) or not _is_loopback(self.host)

    @property
    def names(self) -> set[str]:
        """Any other Host is refused: a foreign site could point a name of its own at this computer."""
        names = {*_LOOPBACK_NAMES, self.host.lower(), urlsplit(self.url).hostname or self.host}
        return names | {socket.gethostname().lower()} if self.is_public else names

    def check(self, has_accounts: bool) -> None:
        if not 0 <= self.port <= 65535:
            raise SplinecheckError("config.range", value=self.port, low=0, high=65535)
        if self.is_public and not has_accounts:
            raise SplinecheckError("account.needed")
        in_the_clear = not _is_loopback(self.host) and not self.tls_cert
        if in_the_clear or (self.url and not self.url.startswith("https://")):
            raise SplinecheckError("account.needs_tls")

    def link(self, port: int) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        host = socket.gethostname() if self.host in ("0.0.0.0", "::") else host
        return self.url or f"{'https' if self.tls_cert else 'http'}://{host}:{port}"


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
