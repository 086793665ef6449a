"""The cure for a table's cell that is not understood, for the jobs that have no `--ignore`."""

from collections.abc import Iterator
from contextlib import contextmanager

from splinecheck.formats.problems import BadRows
from splinecheck.texts import Message, is_known


@contextmanager
def cures_in_file() -> Iterator[None]:
    """`table.x` gives way to `in_file.x`, which advises only what can be done in the file itself."""
    try:
        yield
    except BadRows as error:
        for at, (row, cause) in enumerate(error.problems):
            if is_known(code := cause.code.replace("table.", "in_file.", 1)):
                error.problems[at] = row, Message(code, cause.params)
        raise
