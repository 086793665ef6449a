"""Records of any kind but an inspection. They share the stations' chains, and a new kind needs no registration."""

from dataclasses import dataclass
from datetime import datetime
from typing import Generic, TypeVar

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)


@dataclass(frozen=True)
class Event(Generic[T_co]):
    """`content` is a frozen dataclass, stored by field name and without its defaults. The rest is for finding it."""

    kind: str
    content: T_co
    time: datetime
    operator: str
    subject: str  # what it is about: a gauge's number, a part's serial number, a file's hash
    designation: str = ""
    part_number: str = ""
    lot: str = ""
    verdict: str = ""
    supersedes: str = ""  # the id of the record that it amends
    equipment: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class StoredEvent(Event[T_co]):
    id: str
    hash: str
    previous_hash: str
    station: str
