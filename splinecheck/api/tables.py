"""The functions that take files and data frames, or give a data frame."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from splinecheck.api.publishing import job
from splinecheck.formats.headings import claimed_role
from splinecheck.formats.reader import LoadedFile, ResultsFile, gather
from splinecheck.reports.json_lines import Json, questions
from splinecheck.workflows import checking
from splinecheck.workflows.files import import_job
from splinecheck.workflows.files.judging import judge_file
from splinecheck.workflows.files.part_json import part_json
from splinecheck.workflows.files.request import FileJudging
from splinecheck.workflows.readings import COLUMNS, NOT_READ_BACK, ReadingsRequest, stored_readings
from splinecheck.workflows.workspace import Workspace

if TYPE_CHECKING:
    import pandas as pd


@job(import_job.ImportRequest, "files", "designation")
def import_files(workspace: Workspace, request: import_job.ImportRequest) -> list[Json]:
    """Judge and store the parts in files. A bad file raises and stores nothing; those before it stay stored."""
    importer, stored = import_job.importer(workspace, request), []
    for source in gather(request.files):
        imported = importer.take(source.open())
        for part, place in zip(imported.judged or (), imported.places, strict=True):
            where = {"id": place.id, "hash": place.hash, "supersedes": place.supersedes}
            stored.append(where | part_json(part, workspace.lang) | questions(part.questions, workspace.lang))
    return stored


@job(ReadingsRequest)
def readings(workspace: Workspace, request: ReadingsRequest) -> "pd.DataFrame":
    """Return a row for each reading of the records that match every filter, oldest first."""
    import pandas as pd

    frame = pd.DataFrame(stored_readings(workspace, request), columns=COLUMNS)
    numbers = ["nominal", "min", "max"] if request.with_gauges else ["value", "nominal", "min", "max"]
    return frame.astype(dict.fromkeys(numbers, float)).assign(time=pd.to_datetime(frame["time"]))


def check_frame(workspace: Workspace, request: checking.CheckRequest, frame: Any) -> Any:
    """Judge a frame as the same table in a file would be, so that every cell is accounted for."""
    import pandas as pd

    has_serials = any(claimed_role(str(heading)) == "serial" for heading in frame.columns)
    choices = {name: value for name, value in request.values_of(checking.CheckRequest).items() if name != "readings"}
    terms = FileJudging(**choices, encoding="utf-8", serial=None if has_serials else "1").terms(workspace)
    table = frame.drop(columns=list(NOT_READ_BACK), errors="ignore").to_csv(index=False, sep=";").encode()
    judged = judge_file(LoadedFile(ResultsFile(Path("DataFrame")), table, {}), terms)
    verdicts = [part_json(part, workspace.lang) for part in judged]
    return verdicts[0] if len(verdicts) == 1 and not has_serials else pd.DataFrame(verdicts)
