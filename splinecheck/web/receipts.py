"""What the station answered to each POST that had an Idempotency-Key, so that a repeat stores nothing twice."""

import hashlib
import json
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from weakref import WeakValueDictionary

from splinecheck.disk import write_whole
from splinecheck.errors import KeyInUse, SplinecheckError

_KEPT_SECONDS = 7 * 24 * 3600
_SWEEP_SECONDS = 3600


class Receipts:
    """A receipt is begun on disk before the work, so not even a station that is killed in between does it twice."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._guard = threading.Lock()
        self._turns: WeakValueDictionary[Path, threading.Semaphore] = WeakValueDictionary()
        self._next_sweep = 0.0

    def once(self, key: str, request: bytes, work: Callable[[], str]) -> str:
        """Return the answer of `work`, or the one that it gave to this key before. A refusal is not kept."""
        file, asked = self._folder / f"{_digest(key.encode())}.json", _digest(request)
        with self._guard:
            turn = self._turns.setdefault(file, threading.Semaphore())
            self._sweep()
        with turn:  # a repeat that comes while the first is at work waits for its answer
            if file.exists():
                return _earlier_answer(file, asked)
            write_whole(file, json.dumps({"request": asked, "answer": None}).encode())
            try:
                answer = work()
            except SplinecheckError:
                file.unlink()
                raise
            with suppress(SplinecheckError):  # the record is stored, and the client must hear so
                write_whole(file, json.dumps({"request": asked, "answer": answer}).encode())
            return answer

    def _sweep(self) -> None:
        if time.monotonic() < self._next_sweep:
            return
        self._next_sweep = time.monotonic() + _SWEEP_SECONDS
        for file in self._folder.glob("*.json"):
            with suppress(OSError):
                if file.stat().st_mtime < time.time() - _KEPT_SECONDS:
                    file.unlink()


def _earlier_answer(file: Path, asked: str) -> str:
    try:
        receipt = json.loads(file.read_bytes())
        request, answer = receipt["request"], receipt["answer"]
    except (OSError, ValueError, LookupError, TypeError):
        request, answer = asked, None
    if request != asked:
        raise KeyInUse("delivery.key_reused")
    if answer is None:
        raise KeyInUse("delivery.key_unanswered")
    return str(answer)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
