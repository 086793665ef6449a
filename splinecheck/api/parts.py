"""The functions that judge, store and certify parts."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from splinecheck.api.publishing import job
from splinecheck.reports import json_lines
from splinecheck.reports.json_lines import Json
from splinecheck.workflows import certificates, checking, inputs, inspect_part
from splinecheck.workflows import records as stored
from splinecheck.workflows.demo import DemoRequest
from splinecheck.workflows.routine import TypedEntry
from splinecheck.workflows.station import objections_to
from splinecheck.workflows.workspace import Workspace


def _entries_or_table(given: Any) -> Any:
    """A frame with a column for each characteristic and nothing else is one part's readings, as a mapping is."""
    if hasattr(given, "columns"):
        frame = inputs.with_index_as_columns(given)
        if any(map(inputs.names_rows, frame.columns)):
            return frame
    return checking.CheckRequest.read({"readings": given}).readings


class CheckArguments(checking.CheckRequest):
    """Python may also give the readings as a table."""

    readings: tuple[TypedEntry, ...] = inputs.declare(inputs.Input(read=_entries_or_table, default=()))


@job(checking.LimitsRequest, "designation")
def limits(workspace: Workspace, request: checking.LimitsRequest) -> list[Json]:
    """Return the inspection card of each part: one, or a hub and a shaft."""
    return [json_lines.card(part, workspace.lang) for part in checking.limits(workspace, request)]


@job(CheckArguments, "designation", "readings")
def check(workspace: Workspace, request: CheckArguments) -> Any:
    """Judge readings and gauge results, and store nothing. A DataFrame of parts gives a DataFrame of verdicts."""
    if hasattr(request.readings, "columns"):
        from splinecheck.api.tables import check_frame  # it loads the readers of files

        return check_frame(workspace, request, request.readings)
    specification, verdict = checking.check(workspace, request)
    return json_lines.verdict(specification, verdict, workspace.lang)


@job(inspect_part.InspectRequest, "designation", "readings")
def inspect(workspace: Workspace, request: inspect_part.InspectRequest) -> Json:
    """Poll the instrument for the readings not given, judge, and store. Returns once the record is on disk."""
    record = inspect_part.inspect(workspace, request)
    return json_lines.record(record, workspace.lang, objections_to(workspace.ledger_as_stored, record))


@job(stored.RecordsRequest)
def records(workspace: Workspace, request: stored.RecordsRequest) -> Iterator[Json]:
    """Return the stored records that match every filter, oldest first."""
    request.filter()  # so that a mistake is raised by the call, and not by the first step of a loop

    def listed() -> Iterator[Json]:
        with workspace, workspace.log.watching():
            yield from map(asdict, stored.records(workspace, request))

    return listed()


@job(certificates.CertificateRequest, "ids", "output")
def certificate(workspace: Workspace, request: certificates.CertificateRequest) -> list[Json]:
    """Write PDFs: into one file if `output` ends in .pdf, else into that folder."""
    written = certificates.write_certificates(workspace, request)
    return [json_lines.certificate(paper.record, paper.standing, path) for paper, path in written]


@job(DemoRequest, "out", lang="both")
def demo(workspace: Workspace, request: DemoRequest) -> list[Json]:
    """Inspect simulated parts, and leave a ledger and their PDFs in a folder."""
    from splinecheck.workflows.demo.parts import run_demo  # it loads nearly every library

    return [json_lines.document(record, path) for record, path in run_demo(request, workspace.languages).parts]
