"""A running station: its bench and its chores. New settings take effect without a restart."""

import threading
from collections.abc import Callable
from contextlib import ExitStack
from typing import Self

from splinecheck.config import saving
from splinecheck.config.settings import Settings
from splinecheck.errors import SplinecheckError
from splinecheck.workflows.bench.running import open_bench
from splinecheck.workflows.setup.chores import Chores
from splinecheck.workflows.station import station_name
from splinecheck.workflows.workspace import Workspace


class Service:
    """`workspace` and `bench` are replaced when the settings name other instruments or another ledger."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace, self._lock, self._opened = workspace, threading.Lock(), ExitStack()
        self.on_change: Callable[[], None] = lambda: None

    def __enter__(self) -> Self:
        self._open()
        return self

    def __exit__(self, *_: object) -> None:
        self._opened.close()

    def change(self, changes: saving.Changes) -> None:
        """Check the changes, put them in force, and save them. If any step fails, all stays as it was."""
        with self._lock:
            path, old = self.workspace.settings_path, self.workspace
            assert path
            content, settings = saving.changed(path, changes)
            if _hardware(settings) == _hardware(old.settings):
                saving.save(path, content)
                old.settings = self.bench.settings = settings
                return
            new = old.with_settings(settings)
            self.bench.check_hands_free()
            if new.ledger_location != old.ledger_location:
                _check_move(old, new)
            self._opened.close()
            try:
                self.workspace = new
                self._open()
                saving.save(path, content)
            except BaseException:
                self._opened.close()
                self.workspace = old
                self._open()
                raise
            finally:
                self.on_change()

    def _open(self) -> None:
        self._opened.enter_context(self.workspace)
        self.bench = self._opened.enter_context(open_bench(self.workspace, self.workspace.settings.wiring()))
        self.chores = self._opened.enter_context(Chores(self.workspace))


def _hardware(settings: Settings) -> object:
    return settings.instruments, settings.protocols, settings.db, station_name(settings)


def _check_move(old: Workspace, new: Workspace) -> None:
    """A station that can't reach its server goes on working, but must not be sent to one that it never reached."""
    if waiting := old.outbox.waiting():
        raise SplinecheckError("settings.records_wait", count=waiting)
    with new:
        new.ledger_as_stored.database.prepare()
