"""Checks of instruments on their masters. No frame shows that a gauge was zeroed anew; only a known size does."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from pathlib import Path

from splinecheck.disk import write_whole
from splinecheck.drivers.connection import Connection
from splinecheck.errors import SplinecheckError
from splinecheck.parsing.numbers import MICROMETRE, signed, trim
from splinecheck.texts import Message

_PASSED, _FAILED = "instrument.master_passed", "instrument.master_failed"


@dataclass(frozen=True)
class _Check:
    """The last one that was passed."""

    setup: str  # a check holds only for the settings under which it was made
    time: datetime
    deviation: Decimal  # mm
    holds: bool = True


class Checks:
    """Kept in a file, since each `inspect` is a run of its own. With no file, or a damaged one, a check is due."""

    def __init__(self, file: Path | None) -> None:
        self._file = file
        self._passed = self._read()

    def is_due(self, link: Connection) -> bool:
        if not link.master:
            return False
        check = self._passed.get(link.identity)
        if not (check and check.holds and check.setup == _setup(link)):
            return True
        return not timedelta() <= _now() - check.time <= timedelta(minutes=float(link.master.minutes))

    def judge(self, link: Connection, length: Decimal) -> list[Message]:
        """Take what the instrument reads on its master."""
        assert link.master
        deviation = length - link.master.size
        if abs(deviation) <= link.master.tolerance:
            unsaved = self._note(link, _Check(_setup(link), _now(), deviation))
            return [*self.remarks(link), *unsaved]
        feedback = [_about(_FAILED, link, deviation, _now())]
        if good := self._passed.get(link.identity):
            feedback.append(_about("instrument.master_recall", link, good.deviation, good.time))
        return feedback + self.void(link)

    def void(self, link: Connection) -> list[Message]:
        check = self._passed.get(link.identity)
        return self._note(link, _Check(check.setup, check.time, check.deviation, holds=False)) if check else []

    def remarks(self, link: Connection) -> list[Message]:
        check = self._passed.get(link.identity)
        return [_about(_PASSED, link, check.deviation, check.time)] if check and link.master else []

    def _note(self, link: Connection, check: _Check) -> list[Message]:
        self._passed[link.identity] = check
        if self._file:
            # Another run may have checked another instrument meanwhile.
            content = {id: vars(each) for id, each in (self._read() | {link.identity: check}).items()}
            try:
                write_whole(self._file, json.dumps(content, default=str, indent=1).encode())
            except SplinecheckError as error:
                return [error.message]
        return []

    def _read(self) -> dict[str, _Check]:
        try:
            saved = json.loads(self._file.read_bytes()) if self._file else {}
            return {
                id: _Check(
                    each["setup"],
                    datetime.fromisoformat(each["time"]).astimezone(UTC),
                    Decimal(each["deviation"]),
                    each["holds"] is True,
                )
                for id, each in saved.items()
            }
        except (OSError, ValueError, LookupError, TypeError, AttributeError, ArithmeticError):
            return {}


def has_passed(feedback: Sequence[Message]) -> bool | None:
    """Whether the last check among these messages was passed. None if there was none."""
    return next((each.code == _PASSED for each in reversed(feedback) if each.code in (_PASSED, _FAILED)), None)


def _now() -> datetime:
    return datetime.now(UTC)


def _setup(link: Connection) -> str:
    return f"{link}, {link.master}"


def _about(code: str, link: Connection, deviation: Decimal, time: datetime) -> Message:
    assert link.master
    return Message.of(
        code,
        instrument=link.identity,
        master=link.master.id,
        size=link.master.size,
        deviation=signed(trim(deviation / MICROMETRE)),
        tolerance=trim(link.master.tolerance / MICROMETRE),
        time=f"{time.astimezone():%Y-%m-%d %H:%M}",
    )
