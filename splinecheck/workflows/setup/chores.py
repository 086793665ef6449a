"""What a running station does by itself: it takes files from watched folders, and backs the ledger up."""

import threading
from collections import deque
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Self

from splinecheck.config.settings import WatchedFolder
from splinecheck.errors import SplinecheckError
from splinecheck.workflows.files.import_job import ImportRequest, importer
from splinecheck.workflows.files.importing import Importer
from splinecheck.workflows.files.watching import Taken, Watcher
from splinecheck.workflows.lab.register import local_now
from splinecheck.workflows.setup.backing_up import back_up_if_due
from splinecheck.workflows.workspace import Workspace

_LOOK_SECONDS, _BACKUP_SECONDS = 1, 60
_NEWS_KEPT = 30


@dataclass(frozen=True)
class FolderNews:
    time: datetime
    taken: Taken


class Chores:
    """They follow the workspace's settings as those change."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._stop = workspace, threading.Event()
        self.news: deque[FolderNews] = deque(maxlen=_NEWS_KEPT)  # newest first
        self.troubles: dict[str, SplinecheckError] = {}  # by a watched folder's name
        self.backup_trouble: SplinecheckError | None = None
        self._watchers: dict[WatchedFolder, Watcher] = {}
        self._watching = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> Self:
        self._watching.start()
        threading.Thread(target=self._back_up, daemon=True).start()  # a backup that is cut short gets no name
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        self._watching.join()

    def _watch(self) -> None:
        while not self._stop.wait(_LOOK_SECONDS):
            troubles = {}
            for name, folder in self._workspace.settings.folders.items():
                try:
                    self._look(folder)
                except Exception as error:  # one folder must not stop the others
                    troubles[name] = self._workspace.log.report(error)
            self.troubles = troubles

    def _look(self, folder: WatchedFolder) -> None:
        workspace = self._workspace
        if folder not in self._watchers:
            lang = workspace.settings.lang or workspace.lang
            self._watchers[folder] = Watcher(Path(folder.path), lambda: folder_importer(workspace, folder), lang)
        for taken in self._watchers[folder].look():
            self.news.appendleft(FolderNews(local_now(), taken))

    def _back_up(self) -> None:
        while not self._stop.wait(_BACKUP_SECONDS):
            try:
                back_up_if_due(self._workspace)
                self.backup_trouble = None
            except Exception as error:
                self.backup_trouble = self._workspace.log.report(error)


def folder_importer(workspace: Workspace, folder: WatchedFolder) -> Importer:
    """It is made for each file, so that a plan's new revision is used."""
    given = workspace.plan_or_designation(folder.what) if folder.what else {}
    return importer(workspace, ImportRequest.read({"files": folder.path, "lot": folder.lot or None, **given}))
