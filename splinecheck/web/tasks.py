"""Long jobs run in threads of their own, and the page that asked for one shows its progress."""

import secrets
import threading
import time
from collections.abc import Callable

from fastapi.responses import Response

from splinecheck.errors import PageNotFound
from splinecheck.progress import JobProgress, watched

_KEPT_SECONDS = 600  # for a page to fetch the answer


class Task:
    def __init__(self, owner: str, asked: str, title: str, work: Callable[[], Response]) -> None:
        self.id, self.owner, self.asked, self.title = secrets.token_hex(16), owner, asked, title
        self.progress, self.ended = JobProgress(), threading.Event()
        self.is_awaited = False  # its page has been told that it has ended, and is about to reload
        self._started, self._ended_at = time.monotonic(), 0.0
        self._outcome: Response | Exception = Response()
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    @property
    def seconds(self) -> int:
        return int(time.monotonic() - self._started)

    @property
    def is_stale(self) -> bool:
        return self.ended.is_set() and time.monotonic() - self._ended_at > _KEPT_SECONDS

    def answer(self) -> Response:
        if isinstance(self._outcome, Exception):
            raise self._outcome
        return self._outcome

    def _run(self, work: Callable[[], Response]) -> None:
        watched.set(self.progress)
        try:
            self._outcome = work()
        except Exception as error:  # it is raised again for whoever asked
            self._outcome = error
        self._ended_at = time.monotonic()
        self.ended.set()


class Tasks:
    def __init__(self) -> None:
        self._tasks: dict[str, Task] = {}
        self._lock = threading.Lock()

    def start(self, owner: str, asked: str, title: str, work: Callable[[], Response]) -> Task:
        """Start the work. A page that is reloaded gives the same `asked`, and gets the task that it had."""
        with self._lock:
            self._tasks = {id: task for id, task in self._tasks.items() if not task.is_stale}
            for task in self._tasks.values():
                if (
                    asked
                    and (task.owner, task.asked) == (owner, asked)
                    and (task.is_awaited or not task.ended.is_set())
                ):
                    return task
            task = Task(owner, asked, title, work)
            self._tasks[task.id] = task
            return task

    def find(self, id: str, owner: str) -> Task:
        task = self._tasks.get(id)
        if not task or task.owner != owner:
            raise PageNotFound("task.gone")
        return task

    def collect(self, task: Task) -> Response:
        """Return the answer of a task that has ended, and forget it."""
        with self._lock:
            self._tasks.pop(task.id, None)
        return task.answer()
