"""Layouts that users have saved under a name. Each is a file in the data folder."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from splinecheck.disk import in_file_name, write_whole
from splinecheck.errors import SplinecheckError, blame
from splinecheck.formats.tables.account import CellAccount
from splinecheck.formats.tables.layout import Layout
from splinecheck.parsing.text import plain_text

REGISTER = "register"  # the subject of a layout for the register of gauges


@dataclass(frozen=True)
class SavedLayout:
    name: str
    subject: str  # the part that it was made for, or `REGISTER`
    layout: Layout


@dataclass(frozen=True)
class Layouts:
    folder: Path

    def all(self) -> list[SavedLayout]:
        """Return them, the newest first."""
        paths = sorted(self.folder.glob("*.json"), key=lambda path: -path.stat().st_mtime_ns)
        return list(map(_read, paths))

    def named(self, name: str) -> SavedLayout:
        if not self._path(name).exists():
            names = ", ".join(saved.name for saved in self.all()) or "—"
            raise SplinecheckError("table.no_such_layout", name=name, names=names)
        return _read(self._path(name))

    def fitting(self, subject: str, lay_out: Callable[[Layout], CellAccount | None]) -> SavedLayout | None:
        """Find one that was made for the same subject, and for a file with the very same headings."""
        for saved in self.all():
            account = lay_out(saved.layout) if saved.subject == subject else None
            if account and account.layout.is_like(saved.layout):
                return saved
        return None

    def save(self, name: str, subject: str, layout: Layout) -> None:
        with blame("save_as"):
            name = plain_text(name, "table.save_as", required=True)
        data = {"name": name, "subject": subject, "layout": layout.as_data()}
        write_whole(self._path(name), json.dumps(data, ensure_ascii=False, indent=1).encode())

    def remove(self, name: str) -> None:
        self._path(name).unlink(missing_ok=True)

    def _path(self, name: str) -> Path:
        key = name.strip().casefold()
        return self.folder / f"{in_file_name(key)[:60]}-{hashlib.sha256(key.encode()).hexdigest()[:8]}.json"


def _read(path: Path) -> SavedLayout:
    with blame(file=str(path)):
        try:
            data = json.loads(path.read_bytes())
            return SavedLayout(str(data["name"]), str(data["subject"]), Layout.from_data(data["layout"]))
        except (OSError, ValueError, KeyError, TypeError):
            raise SplinecheckError("table.bad_layout") from None
