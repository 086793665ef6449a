"""What the user says about a file."""

from dataclasses import dataclass
from fnmatch import fnmatchcase


@dataclass(frozen=True)
class Hints:
    """What the user or the plan says that helps to read a file."""

    encoding: str | None = None
    serial: str = ""  # the field, column or characteristic that holds the serial number
    names: tuple[str, ...] = ()  # patterns of further headings that stand for characteristics


def matches(pattern: str, name: str) -> bool:
    """`*` is any text and `?` one character. Case is ignored, unless the name is as short as Da or da."""
    if len(pattern) > 2:
        pattern, name = pattern.casefold(), name.casefold()
    return fnmatchcase(name, pattern.replace("[", "[[]"))
