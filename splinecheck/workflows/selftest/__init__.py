"""Check this installation against printed and published figures, for a laboratory's quality file."""

import platform
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from importlib import metadata
from pathlib import Path

from splinecheck import standards
from splinecheck.disk import write_whole
from splinecheck.log import Log
from splinecheck.reports.validation import Comparison, ComparisonGroup, Validation, render
from splinecheck.standards.standard import PrintedTable
from splinecheck.texts import Message
from splinecheck.version import __version__
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import JobRequest
from splinecheck.workflows.selftest import answers, examples, installation
from splinecheck.workflows.station import station_name
from splinecheck.workflows.workspace import Workspace

_LIBRARIES = ("numpy", "scipy", "GTC", "pyserial", "SQLAlchemy", "reportlab", "python-calamine")
_GROUPS: dict[str, Callable[[], Iterable[Comparison]]] = {
    "aiag": answers.aiag,
    "nist": answers.nist,
    "jcgm": answers.jcgm,
    "tables_intact": installation.tables_intact,
    "whole_job": installation.whole_job,
}


class SelftestRequest(JobRequest):
    makes_document = True

    output: str = inputs.path("PATH", default=".")


def selftest(workspace: Workspace, request: SelftestRequest) -> tuple[Validation, Path]:
    """Check this installation, and write the validation report into a .pdf file or a folder."""
    organisation, station = workspace.settings.organisation, station_name(workspace.settings)
    libraries = (f"{name} {metadata.version(name)}" for name in _LIBRARIES)
    system = ", ".join([platform.platform(), f"Python {platform.python_version()}", *libraries])
    tables = (table for standard in standards.registered() for table in standard.printed_tables)
    groups = tuple(replace(_group(table.check, partial(_compared, table)), source=table.source) for table in tables)
    groups += tuple(_group(topic, partial(examples.compared, topic)) for topic in examples.published("examples.toml"))
    groups += tuple(_group(name, compare) for name, compare in _GROUPS.items())
    validation = Validation(datetime.now(UTC).astimezone(), organisation, station, system, groups)
    path = Path(request.output)
    if path.suffix.lower() != ".pdf":
        path /= f"splinecheck-{__version__}-validation-{validation.time:%Y%m%d-%H%M%S}.pdf"
    write_whole(path, render(validation, workspace.languages))
    return validation, path


def _compared(table: PrintedTable) -> Iterator[Comparison]:
    for figure in table.figures():
        yield Comparison.of(**figure._asdict(), tolerance=table.tolerance)


def _group(name: str, compare: Callable[[], Iterable[Comparison]]) -> ComparisonGroup:
    """A damaged table may stop the work itself, and that is a failed validation, not an error of the command."""
    try:
        return ComparisonGroup(name, tuple(compare()))
    except Exception as error:
        return ComparisonGroup(name, (), Message.of("selftest.stopped", cause=Log().report(error)))
