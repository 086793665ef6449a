"""What a reader is given."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from splinecheck.formats import markup
from splinecheck.formats.source import as_utf8
from splinecheck.formats.tables.sheets import WORKBOOK_MARKS

HEAD = 8192  # a format is recognised by this many bytes


@dataclass(frozen=True)
class FileContent:
    """A file's bytes, which are decoded or parsed once, when a reader first asks."""

    name: str
    data: bytes
    companions: dict[str, bytes] = field(default_factory=dict)  # by path
    encoding: str | None = None  # if the user named one

    @property
    def is_text(self) -> bool:
        """Tell whether the file is neither a workbook nor XML."""
        return not self.data.startswith(WORKBOOK_MARKS) and not is_xml(self.data)

    @cached_property
    def utf8(self) -> bytes:
        """The whole text, with every line ending as LF."""
        return as_utf8(self.data, self.encoding)

    @cached_property
    def text(self) -> str:
        return self.utf8.decode()

    @property
    def head(self) -> str:
        """The start of the text. It is empty for a workbook and for XML."""
        return self.utf8[: 4 * HEAD].decode(errors="ignore")[:HEAD] if self.is_text else ""

    @cached_property
    def root(self) -> markup.Element:
        return markup.parse(self.data)

    @property
    def root_name(self) -> str:
        """The name of the root element. It is empty for a file that is not XML."""
        return markup.name_of(self.root) if is_xml(self.data) else ""

    def companion(self, ending: str) -> bytes:
        """Return the companion whose name ends so, or nothing."""
        return next((data for path, data in self.companions.items() if path.lower().endswith(ending)), b"")

    def companion_text(self, ending: str) -> str:
        return as_utf8(self.companion(ending), self.encoding).decode()


def is_xml(data: bytes) -> bool:
    return bool(re.match(rb"[\xef\xbb\xbf\xff\xfe\s]*<[?!A-Za-z]", data[:HEAD].replace(b"\0", b"")))
