"""What the user says about a file."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fnmatch import fnmatchcase

from splinecheck.formats.tables.layout import Layout
from splinecheck.parsing.drawn import DrawnSize


@dataclass(frozen=True)
class Hints:
    """What the user or the plan says that helps to read a file."""

    encoding: str | None = None
    serial: str = ""  # the field, column or characteristic that holds the serial number
    names: tuple[str, ...] = ()  # patterns of further headings that stand for characteristics
    layout: Layout | None = None  # of a table; it is fitted to the file by its headings
    layout_as_it_is: bool = False  # the layout was made for this very file, so its regions and rows hold too
    ignore: tuple[str, ...] = ()  # patterns of the headings, sheets and cells of a table that are left out
    one_part: bool = False  # the user says so, by giving a serial number
    lot: str = ""  # the user's, with which a title block must agree
    field_limits: Callable[[DrawnSize], tuple[Decimal, Decimal]] | None = None  # of a size such as 40H7
    nominal_of: Callable[[str, str], Decimal | None] | None = None  # by a designation, which may be empty, and a name
    is_other_field: Callable[[str], bool] | None = None  # whether a title names the user's size with another field


def matches(pattern: str, name: str) -> bool:
    """`*` is any text and `?` one character. Case is ignored, unless the name is as short as Da or da."""
    if len(pattern) > 2:
        pattern, name = pattern.casefold(), name.casefold()
    return fnmatchcase(name, pattern.replace("[", "[[]"))
