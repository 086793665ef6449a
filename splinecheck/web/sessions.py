"""Who is signed in, and who has guessed too often. Both are forgotten when the station stops."""

import secrets
import threading
import time
from collections.abc import Callable

from splinecheck.config.accounts import Account, Accounts
from splinecheck.errors import LockedOut, WrongPassword

SESSION_SECONDS = 12 * 3600  # a long shift
_LOCK_SECONDS = 300
_ATTEMPTS = {"name": 5, "client": 20}


class Sessions:
    def __init__(self, accounts: Accounts, clock: Callable[[], float] = time.monotonic) -> None:
        self._accounts, self._clock = accounts, clock
        self._open: dict[str, tuple[Account, float]] = {}
        self._failures: list[tuple[float, dict[str, str]]] = []
        self._lock = threading.Lock()  # one guess at a time, or a burst would outrun the count

    def sign_in(self, name: str, password: str, client: str) -> str:
        """Return the new session's key."""
        attempt = {"name": name.strip().casefold(), "client": client}
        with self._lock:
            now = self._clock()
            self._failures = [(when, who) for when, who in self._failures if now - when < _LOCK_SECONDS]
            for by, most in _ATTEMPTS.items():
                if sum(who[by] == attempt[by] for _, who in self._failures) >= most:
                    raise LockedOut("account.locked", minutes=_LOCK_SECONDS // 60)
            account = self._accounts.with_password(name, password)
            if not account:
                self._failures.append((now, attempt))
                raise WrongPassword("account.wrong")
            key = secrets.token_urlsafe(32)
            self._open = {old: session for old, session in self._open.items() if session[1] > now}
            self._open[key] = account, now + SESSION_SECONDS
            return key

    def sign_out(self, key: str) -> None:
        with self._lock:
            self._open.pop(key, None)

    def account(self, key: str) -> Account | None:
        """A new password ends the sessions of the old one."""
        signed_in, expiry = self._open.get(key, (None, 0))
        if not signed_in or expiry <= self._clock():
            return None
        account = self._accounts.named(signed_in.name)
        return account if account and account.password == signed_in.password else None
