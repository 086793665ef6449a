"""Judge every part of a file. Nothing is stored."""

from typing import TYPE_CHECKING, TypeAlias

from splinecheck.errors import blame
from splinecheck.formats.reader import LoadedFile
from splinecheck.workflows.files.bulk import judge_in_bulk
from splinecheck.workflows.files.plain import PlainFile, judge_each_part
from splinecheck.workflows.files.request import FileTerms

if TYPE_CHECKING:
    from splinecheck.workflows.files.bulk.forms import BulkFile

JudgedFile: TypeAlias = "PlainFile | BulkFile"  # they have the same methods


def judge_file(loaded: LoadedFile, request: FileTerms) -> JudgedFile:
    """Judge a file's parts, or raise BadRows with every row that cannot be understood."""
    with blame(file=str(loaded.source.path)):
        request = request.for_file(loaded)
        return judge_in_bulk(loaded, request) or judge_each_part(loaded, request)
