"""The accounts of one station, kept in a file that holds only hashes of passwords and tokens."""

import hashlib
import hmac
import secrets
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from pydantic import TypeAdapter, ValidationError

from splinecheck.disk import write_whole
from splinecheck.errors import SplinecheckError

Role = Literal["operator", "metrologist", "auditor", "administrator"]
ROLES: tuple[Role, ...] = ("operator", "metrologist", "auditor", "administrator")
_SUCCESSION: tuple[Role, ...] = ("administrator", "auditor", "metrologist", "operator")
_SHORTEST_PASSWORD = 8
_COST = (2**14, 8, 5)  # scrypt's N, r and p; each hash keeps its own, so they can be raised


@dataclass(frozen=True)
class Account:
    name: str
    roles: tuple[Role, ...]
    password: str = ""  # scrypt$N$r$p$salt$hash
    token: str = ""  # SHA-256; a token is random, so it needs no salt


@dataclass(frozen=True)
class _File:
    format: Literal[1]
    accounts: tuple[Account, ...]


_FILE = TypeAdapter(_File)


class Accounts:
    """The file is read at each use, so that a removed account is shut out at once."""

    def __init__(self, home: Path) -> None:
        self.path = home / "accounts.json"

    def all(self) -> tuple[Account, ...]:
        try:
            return _FILE.validate_json(self.path.read_bytes()).accounts
        except FileNotFoundError:
            return ()
        except (OSError, ValidationError) as error:
            raise SplinecheckError("account.damaged", file=self.path) from error

    def administrators(self) -> tuple[Account, ...]:
        """Where nobody has that role, the auditors stand in; with none, the metrologists; and then the operators."""
        accounts = self.all()
        holders = (tuple(account for account in accounts if role in account.roles) for role in _SUCCESSION)
        return next(filter(None, holders), accounts)

    def named(self, name: str) -> Account | None:
        return next((account for account in self.all() if account.name.casefold() == name.strip().casefold()), None)

    def with_password(self, name: str, password: str) -> Account | None:
        account = self.named(name)
        # An unknown name costs as much time as a known one.
        stored = account.password if account and account.password else _hashed("", secrets.token_hex(16))
        _, n, r, p, salt, _ = stored.split("$")
        matches = hmac.compare_digest(stored, _hashed(password, salt, (int(n), int(r), int(p))))
        return account if matches and account and account.password else None

    def with_token(self, token: str) -> Account | None:
        return next((account for account in self.all() if hmac.compare_digest(account.token, _digest(token))), None)

    def set(self, name: str, roles: tuple[Role, ...], password: str) -> Account:
        """Add an account, or give one new roles and a new password. That ends its sessions and its token."""
        if len(password) < _SHORTEST_PASSWORD:
            raise SplinecheckError("account.short_password", shortest=_SHORTEST_PASSWORD)
        account = Account(name, roles, _hashed(password, secrets.token_hex(16)))
        self._save(name, account)
        return account

    def set_roles(self, name: str, roles: tuple[Role, ...]) -> None:
        """Its password, its sessions and its token stay."""
        self._save(name, replace(self._existing(name), roles=roles))

    def new_token(self, name: str) -> str:
        """Return a token that replaces the account's earlier one, and is never shown again."""
        token = secrets.token_urlsafe(32)
        self._save(name, replace(self._existing(name), token=_digest(token)))
        return token

    def remove(self, name: str) -> None:
        self._save(self._existing(name).name, None)

    def _existing(self, name: str) -> Account:
        account = self.named(name)
        if not account:
            raise SplinecheckError("account.unknown", name=name)
        return account

    def _save(self, name: str, account: Account | None) -> None:
        old = self.named(name)
        kept = (*(other for other in self.all() if other != old), *([account] if account else []))
        if old and "administrator" in old.roles and kept and not any("administrator" in one.roles for one in kept):
            raise SplinecheckError("account.last_administrator", name=old.name)
        write_whole(self.path, _FILE.dump_json(_File(1, kept), indent=2), private=True)


def _hashed(password: str, salt: str, cost: tuple[int, int, int] | None = None) -> str:
    n, r, p = cost or _COST
    key = hashlib.scrypt(password.encode(errors="replace"), salt=salt.encode(), n=n, r=r, p=p, maxmem=2**28)
    return f"scrypt${n}${r}${p}${salt}${key.hex()}"


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
