"""Checks of instruments on their masters. No frame shows that a gauge was zeroed anew; only a known size does."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from pathlib import Path

from pydantic import AwareDatetime, StrictBool, TypeAdapter, ValidationError

from splinecheck.disk import write_whole
from splinecheck.drivers.connection import Connection
from splinecheck.errors import SplinecheckError
from splinecheck.parsing.numbers import MICROMETRE, signed, trim
from splinecheck.texts import Message

_PASSED, _FAILED = "instrument.master_passed", "instrument.master_failed"


@dataclass(frozen=True)
class _Check:
    """An instrument's last passed check. It is stored by field name."""

    setup: str  # a check holds only for the settings under which it was made
    time: AwareDatetime
    deviation: Decimal  # mm
    holds: StrictBool


_SAVED = TypeAdapter(dict[str, _Check])


class Checks:
    """Keeps the checks in a file from run to run. With no file, or a damaged one, a check is due."""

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
            unsaved = self._note(link, _Check(setup=_setup(link), time=_now(), deviation=deviation, holds=True))
            return [*self.remarks(link), *unsaved]
        feedback = [_about(_FAILED, link, deviation, _now())]
        good = self._passed.get(link.identity)
        if good:
            feedback.append(_about("instrument.master_recall", link, good.deviation, good.time))
        return feedback + self.void(link)

    def void(self, link: Connection) -> list[Message]:
        check = self._passed.get(link.identity)
        return self._note(link, replace(check, holds=False)) if check else []

    def remarks(self, link: Connection) -> list[Message]:
        check = self._passed.get(link.identity)
        return [_about(_PASSED, link, check.deviation, check.time)] if check and link.master else []

    def _note(self, link: Connection, check: _Check) -> list[Message]:
        self._passed[link.identity] = check
        if self._file:
            try:  # another run may have checked another instrument meanwhile
                write_whole(self._file, _SAVED.dump_json(self._read() | {link.identity: check}, indent=1))
            except SplinecheckError as error:
                return [error.message]
        return []

    def _read(self) -> dict[str, _Check]:
        try:
            return _SAVED.validate_json(self._file.read_bytes()) if self._file else {}
        except (OSError, ValidationError):
            return {}


def has_passed(feedback: Sequence[Message]) -> bool | None:
    """Say whether the last check among these messages was passed. None if there was none."""
    return next((news.code == _PASSED for news in reversed(feedback) if news.code in (_PASSED, _FAILED)), None)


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
