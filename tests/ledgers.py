"""Making records for the ledger's tests and benchmarks, and reaching behind its back."""

from contextlib import closing
from datetime import UTC, datetime, timedelta
from functools import cache

import sqlalchemy as sa

from splinecheck.db.database import Database
from splinecheck.inspection.record import Circumstances, Findings, Part
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.routine import open_routine

# GOST 6033-80, appendix 4: Ma of this shaft lies from 125.957 to 126.017.
SHAFT, GOOD, THIN = "120x3x8f", "125.990", "125.900"
NOON = datetime(2026, 3, 2, 12, tzinfo=UTC)


@cache
def _judged(size):
    inspection = Inspection(open_routine(SHAFT, None), [("go", "enters"), *[("Ma", size)] * 3])
    return inspection.specification, inspection.evidence, inspection.verdict


def findings(serial, size=GOOD, *, minute=0, lot="", station="Bench 1", operator="Inspector A", **circumstances):
    where = Circumstances(operator, station, **circumstances)
    return Findings(Part(serial, lot=lot), *_judged(size), where, NOON + timedelta(minutes=minute), 180, "1.0")


def sql(location, statement, **params):
    """As another program would run it."""
    with closing(Database(location)) as database, database.backend.locked() as connection:
        result = connection.execute(sa.text(statement), params)
        return result.all() if result.returns_rows else None


def tamper(location, statement, **params):
    """Run a statement that the triggers forbid, and put them back."""
    unguard(location)
    result = sql(location, statement, **params)
    with closing(Database(location)) as database:
        database.restore_triggers()
    return result


def unguard(location):
    """What the owner of a database can always do."""
    if "://" in location:
        sql(location, "DROP FUNCTION refuse_change CASCADE")
    else:
        for (name,) in sql(location, "SELECT name FROM sqlite_master WHERE type = 'trigger'"):
            sql(location, f"DROP TRIGGER {name}")
