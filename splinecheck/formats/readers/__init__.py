"""A module for each format of results. A reader reports what a file holds, and judges nothing."""

from typing import Protocol

from splinecheck.errors import SplinecheckError
from splinecheck.formats.content import FileContent
from splinecheck.formats.hints import Hints
from splinecheck.formats.readers import aqdef, calypso, dcc, dmis, modus, qif, table
from splinecheck.formats.results import Results


class FormatReader(Protocol):
    """What each module of this package provides."""

    def recognises(self, content: FileContent) -> bool:
        """Tell whether the file is in this format."""

    def read(self, content: FileContent, hints: Hints) -> Results:
        """Return every value of the file. A row that cannot be read goes among the problems, and is never dropped."""


# They are asked in turn. `table` takes any text, so it stays last.
READERS: tuple[FormatReader, ...] = (qif, dcc, aqdef, calypso, dmis, modus, table)


def reader_of(content: FileContent) -> FormatReader:
    for reader in READERS:
        if reader.recognises(content):
            return reader
    raise SplinecheckError("file.other_xml", root=content.root_name[:80])
