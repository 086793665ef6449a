"""A long job says how far it has come. Unless somebody is watching, that does nothing."""

from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

Counted = TypeVar("Counted")


@dataclass
class JobProgress:
    done: int = 0
    total: int = 0  # 0 where it is not known


watched: ContextVar[JobProgress | None] = ContextVar("progress", default=None)


def counted(items: Iterable[Counted], total: int = 0) -> Iterable[Counted]:
    """Pass on the items of a job's main loop. A counted loop inside another is not shown."""
    progress = watched.get()
    return _counting(items, total, progress) if progress and not progress.total else items


def _counting(items: Iterable[Counted], total: int, progress: JobProgress) -> Iterator[Counted]:
    progress.done, progress.total = 0, total
    try:
        for item in items:
            yield item
            progress.done += 1
    finally:
        progress.done = progress.total = 0
