"""The triggers that keep a ledger append-only, by name, as the first schema defines them."""

from splinecheck.db.migrations import first


def _named(statements: list[str]) -> dict[str, str]:
    return {statement.split()[2]: statement for statement in statements if statement.startswith("CREATE TRIGGER")}


SQLITE_TRIGGERS = _named(first.sqlite_statements())
POSTGRESQL_TRIGGERS = _named(first.postgresql_statements())
(REFUSING_FUNCTION,) = (one for one in first.postgresql_statements() if one.startswith("CREATE FUNCTION"))
