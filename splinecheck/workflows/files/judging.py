"""Judge every part of a file. Nothing is stored."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Protocol

from splinecheck.errors import blame
from splinecheck.formats.reader import LoadedFile
from splinecheck.inspection.verdict import Decision
from splinecheck.texts import Message
from splinecheck.workflows.files.bulk import judge_in_bulk
from splinecheck.workflows.files.plain import JudgedPart, WritePart, judge_each_part
from splinecheck.workflows.files.request import FileTerms


class JudgedFile(Protocol):
    """The judged parts of a file, in its order."""

    @property
    def notices(self) -> tuple[Message, ...]:
        """What the user should know about the file as a whole."""

    def __len__(self) -> int: ...

    def __iter__(self) -> Iterator[JudgedPart]: ...

    def serials(self) -> list[str]: ...

    def examples(self) -> list[JudgedPart]:
        """Return enough parts to show every specification and remark of the file."""

    def counts(self) -> Counter[Decision]: ...

    def texts(self, write: WritePart, columns: Mapping[str, Sequence[str]]) -> Iterator[bytes]:
        """Give what `write` makes of each part, in UTF-8. It may copy readings and labels, and no more."""


def judge_file(loaded: LoadedFile, request: FileTerms) -> JudgedFile:
    """Raises BadRows with every row that cannot be understood."""
    with blame(file=str(loaded.source.path)):
        return judge_in_bulk(loaded, request) or judge_each_part(loaded, request)
