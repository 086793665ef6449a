"""Check this installation against printed and published figures, for a laboratory's quality file."""

import platform
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from importlib import metadata

from splinecheck import standards
from splinecheck.log import Log
from splinecheck.reports.validation import Comparison, ComparisonGroup, Validation
from splinecheck.standards.standard import PrintedTable
from splinecheck.texts import Message
from splinecheck.workflows.selftest import answers, examples, installation

_LIBRARIES = ("numpy", "scipy", "GTC", "pyserial", "SQLAlchemy", "reportlab")
_GROUPS: dict[str, Callable[[], Iterable[Comparison]]] = {
    "aiag": answers.aiag,
    "nist": answers.nist,
    "jcgm": answers.jcgm,
    "tables_intact": installation.tables_intact,
    "whole_job": installation.whole_job,
}


def selftest(organisation: str, station: str) -> Validation:
    libraries = (f"{name} {metadata.version(name)}" for name in _LIBRARIES)
    system = ", ".join([platform.platform(), f"Python {platform.python_version()}", *libraries])
    tables = (table for standard in standards.registered() for table in standard.printed_tables)
    groups = tuple(replace(_group(table.check, partial(_compared, table)), source=table.source) for table in tables)
    groups += tuple(_group(topic, partial(examples.compared, topic)) for topic in examples.published("examples.toml"))
    groups += tuple(_group(name, compare) for name, compare in _GROUPS.items())
    return Validation(datetime.now(UTC).astimezone(), organisation, station, system, groups)


def _compared(table: PrintedTable) -> Iterator[Comparison]:
    for figure in table.figures():
        yield Comparison.of(**figure._asdict(), tolerance=table.tolerance)


def _group(name: str, compare: Callable[[], Iterable[Comparison]]) -> ComparisonGroup:
    """A damaged table may stop the work itself, and that is a failed validation, not an error of the command."""
    try:
        return ComparisonGroup(name, tuple(compare()))
    except Exception as error:
        return ComparisonGroup(name, (), Message.of("selftest.stopped", cause=Log().report(error)))
