"""Checks of instruments on their masters. No frame shows that a gauge was zeroed anew; only a known size does."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from pathlib import Path

from pydantic import AwareDatetime, StrictBool, TypeAdapter, ValidationError

from splinecheck.disk import write_whole
from splinecheck.drivers.connection import Connection
from splinecheck.errors import SplinecheckError
from splinecheck.gauges.trust import FailedMasterCheck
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


_SAVED = TypeAdapter(dict[str, _Check], config={"defer_build": True})


class Checks:
    """Keeps the checks in a file from run to run. With no file, or a damaged one, a check is due."""

    def __init__(self, file: Path | None, on_failure: Callable[[FailedMasterCheck], None] = lambda _: None) -> None:
        self._file, self._on_failure = file, on_failure
        self._unsaved: dict[str, _Check] = {}
        self._relied_on: dict[str, _Check] = {}  # for the record, should the file go meanwhile

    def is_due(self, link: Connection) -> bool:
        if not link.master:
            return False
        check = self._last(link)
        if not (check and check.holds and check.setup == _setup(link)):
            return True
        self._relied_on[link.identity] = check
        return not timedelta() <= _now() - check.time <= timedelta(minutes=float(link.master.minutes))

    def judge(self, link: Connection, length: Decimal) -> list[Message]:
        """Take what the instrument reads on its master."""
        assert link.master
        deviation = length - link.master.size
        if abs(deviation) <= link.master.tolerance:
            unsaved = self._note(link, _Check(setup=_setup(link), time=_now(), deviation=deviation, holds=True))
            return [*self.remarks(link), *unsaved]
        feedback = [_about(_FAILED, link, deviation, _now())]
        good = self._last(link)
        if good:
            feedback.append(_about("instrument.master_recall", link, good.deviation, good.time))
        feedback += self.void(link)
        failure = FailedMasterCheck(
            instrument=link.identity,
            master=link.master.id,
            deviation=deviation,
            passed=good.time if good else None,
            failed=_now(),
        )
        try:
            self._on_failure(failure)
        except SplinecheckError as error:  # the part's readings must still be withdrawn
            feedback.append(error.message)
        return feedback

    def void(self, link: Connection) -> list[Message]:
        check = self._last(link)
        if check:
            return self._note(link, replace(check, holds=False))
        if link.master and self._read() is None:  # it may hold a check, and be readable again later
            self._disown_file()
        return []

    def remarks(self, link: Connection) -> list[Message]:
        check = self._last(link) or self._relied_on.get(link.identity)
        return [_about(_PASSED, link, check.deviation, check.time)] if check and link.master else []

    def _last(self, link: Connection) -> _Check | None:
        """The file is read each time, because another run may have seen the instrument fail."""
        return self._unsaved.get(link.identity) or (self._read() or {}).get(link.identity)

    def _note(self, link: Connection, check: _Check) -> list[Message]:
        self._unsaved[link.identity] = check
        if not self._file:
            return []
        try:
            write_whole(self._file, _SAVED.dump_json((self._read() or {}) | self._unsaved, indent=1))
        except SplinecheckError as error:
            if not check.holds:
                self._disown_file()
            return [error.message]
        with suppress(OSError):
            _void_mark(self._file).unlink(missing_ok=True)
            self._unsaved.clear()
        return []

    def _disown_file(self) -> None:
        """The file may vouch for an instrument that has failed. Any one of these stops the next run believing it."""
        assert self._file
        file = self._file
        for attempt in (_void_mark(file).touch, lambda: file.write_bytes(b""), file.unlink):
            with suppress(OSError):
                attempt()
                return

    def _read(self) -> dict[str, _Check] | None:
        """Return None if the file is there and can't be read."""
        if not self._file:
            return {}
        try:
            saved = _SAVED.validate_json(self._file.read_bytes())
            is_void = _void_mark(self._file).exists()
        except (FileNotFoundError, ValidationError):
            return {}
        except OSError:
            return None
        # Where nothing can be written, a failure would have left no trace.
        if is_void or not (os.access(self._file, os.W_OK) or os.access(self._file.parent, os.W_OK)):
            return {id: replace(check, holds=False) for id, check in saved.items()}
        return saved


def _void_mark(file: Path) -> Path:
    """While this file exists, no check in the other holds."""
    return file.with_suffix(".void")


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
