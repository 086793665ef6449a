"""The `[file]` table of a plan: how a CMM's or a spreadsheet's words become the drawing's."""

from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class FileMapping:
    """In the file's names, `*` stands for any text and `?` for one character, and case is ignored."""

    names: dict[str, tuple[str, ...]] = field(default_factory=dict)  # ours → the file's
    ignore: tuple[str, ...] = ()  # the file's names that the plan does not judge
    serial: str = ""  # the field, column or characteristic that holds the serial number
    serial_in_name: str = ""  # or its place in the file's name: "shaft_{serial}_*.dmo"
    unit: Literal["mm", "um", "in", "m"] | None = None  # of values for which the file states none
