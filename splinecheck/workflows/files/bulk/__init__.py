"""A faster way to the same verdicts, for large plain tables. The product is whole without this package.

`table` loads the file with pandas. `patterns` sorts its parts into those that `judge` treats alike, and judges a few
of each. `forms` writes a part's text or record once for each pattern, and fills in each part's own figures.
No rule is repeated here. Whatever is in doubt, a bad row included, sends the whole file down the plain path.
"""

from typing import TYPE_CHECKING

from splinecheck.errors import SplinecheckError
from splinecheck.formats import readers
from splinecheck.formats.reader import LoadedFile
from splinecheck.formats.readers import reader_of
from splinecheck.workflows.files.request import FileTerms

if TYPE_CHECKING:
    from splinecheck.workflows.files.bulk.forms import BulkFile

FEWEST_LINES = 4000  # a smaller table is judged in the time that pandas takes to load


def judge_in_bulk(loaded: LoadedFile, request: FileTerms) -> "BulkFile | None":
    """Return the judged parts of a large plain table, and None for any other file."""
    if loaded.content.count(b"\n") < FEWEST_LINES or "{" in request.lot:
        return None
    content = loaded.decoded(request.encoding)
    try:
        if not content.is_text or reader_of(content) is not readers.table:
            return None
    except SplinecheckError:  # the plain path raises it again, with the file's name
        return None
    from splinecheck.workflows.files.bulk import forms, table  # pandas is slow to import

    try:
        return forms.BulkFile(table.load(content, request))
    except (table.NotPlain, SplinecheckError):
        return None
