"""Check this installation against printed and published figures, for a laboratory's quality file."""

import platform
from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from importlib import metadata

from splinecheck.log import Log
from splinecheck.reports.validation import Comparison, ComparisonGroup, Validation
from splinecheck.texts import Message
from splinecheck.workflows.selftest import answers, examples, installation, tables

_LIBRARIES = ("numpy", "scipy", "GTC", "pyserial", "SQLAlchemy", "reportlab")
_GROUPS: dict[str, Callable[[], Iterable[Comparison]]] = {
    "lengths_1980": tables.lengths_1980,
    "coefficients_1980": tables.coefficients_1980,
    "lengths_1951": tables.lengths_1951,
    "coefficients_1951": tables.coefficients_1951,
    "face_splines": tables.face_splines,
    "spline_examples": lambda: examples.compared("splines"),
    "gauge_examples": lambda: examples.compared("gauges"),
    "fit_examples": lambda: examples.compared("fits"),
    "verdicts": lambda: examples.compared("verdicts"),
    "aiag": answers.aiag,
    "nist": answers.nist,
    "jcgm": answers.jcgm,
    "tables_intact": installation.tables_intact,
    "whole_job": installation.whole_job,
}


def selftest(organisation: str, station: str) -> Validation:
    libraries = (f"{name} {metadata.version(name)}" for name in _LIBRARIES)
    system = ", ".join([platform.platform(), f"Python {platform.python_version()}", *libraries])
    groups = tuple(_group(name, compare) for name, compare in _GROUPS.items())
    return Validation(datetime.now(UTC).astimezone(), organisation, station, system, groups)


def _group(name: str, compare: Callable[[], Iterable[Comparison]]) -> ComparisonGroup:
    """A damaged table may stop the work itself, and that is a failed validation, not an error of the command."""
    try:
        return ComparisonGroup(name, tuple(compare()))
    except Exception as error:
        return ComparisonGroup(name, (), Message.of("selftest.stopped", cause=Log().report(error)))
