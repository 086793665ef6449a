"""The settings' forms. Each declares its fields, and says which keys of the file they change."""

import hashlib
from decimal import Decimal
from pathlib import Path
from typing import Any, get_args
from urllib.parse import quote, unquote, urlsplit

from splinecheck.config.saving import Changes
from splinecheck.config.settings import Settings, WatchedFolder
from splinecheck.disk import write_whole
from splinecheck.drivers.connection import INSTRUMENT_UNITS, KEYBOARD, Connection
from splinecheck.drivers.protocol import LineFormat
from splinecheck.errors import SplinecheckError, blame
from splinecheck.formats.picture import checked_picture, media_type
from splinecheck.parsing.text import plain_text
from splinecheck.texts import LANGUAGES
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import JobRequest
from splinecheck.workflows.letterhead import LOGO_SIDE
from splinecheck.workflows.setup.chores import folder_importer
from splinecheck.workflows.setup.finding import checked_port
from splinecheck.workflows.workspace import Workspace

_CONNECTION_KEYS = ("protocol", "unit", "decimals", "channel", "baudrate", "format")


def _line(name: str, *, required: bool = False) -> Any:
    """Declare one line of printable text, whose label has the field's name."""
    label = f"settings.{name}"
    line = inputs.Input(read=lambda given: plain_text(str(given), label), default="")
    return inputs.declare(line, label=label, required=required)


class FirstStart(JobRequest):
    organisation: str = _line("organisation")
    address: str = _line("address")
    operator: str = _line("operator")

    def changes(self, lang: str) -> Changes:
        """A new station backs itself up from its first day."""
        typed: dict[tuple[str, ...], object] = {(name,): value for name, value in vars(self).items() if value}
        return typed | {("lang",): lang, ("backup", "every_hours"): 24}


class OrganisationForm(JobRequest):
    organisation: str = _line("organisation")
    address: str = _line("address")
    station: str = _line("station")
    operator: str = _line("operator")
    lang: str | None = inputs.choice(LANGUAGES, label="settings.lang", words="settings.lang_")
    require_gauges: bool = inputs.switch(label="settings.require_gauges")
    lab_address: str = _line("lab_address")
    authorised_by: str = _line("authorised_by")

    @staticmethod
    def values(settings: Settings) -> dict[str, object]:
        lab = settings.laboratory
        return vars(settings) | {"lab_address": lab.address, "authorised_by": lab.authorised_by}

    def changes(self) -> Changes:
        names = ("organisation", "address", "station", "operator", "lang", "require_gauges")
        own: dict[tuple[str, ...], object] = {(name,): getattr(self, name) or None for name in names}
        return own | {("laboratory", "address"): self.lab_address, ("laboratory", "authorised_by"): self.authorised_by}


class InstrumentForm(JobRequest):
    name: str = _line("instrument_number", required=True)
    was: str = inputs.text(default="")  # its name in the settings, if it is there
    port: str = _line("port")
    protocol: str = _line("protocol", required=True)
    unit: str | None = inputs.choice(INSTRUMENT_UNITS, label="settings.unit", words="instrument.unit_")
    decimals: int | None = inputs.whole(label="settings.decimals")
    channel: int | None = inputs.whole(label="settings.channel")
    baudrate: int | None = inputs.whole(label="settings.baudrate")
    format: str | None = inputs.choice(get_args(LineFormat), label="settings.format")
    measures: str = _line("measures")
    id: str = _line("master_id")
    size: Decimal | None = inputs.length(label="settings.master_size")
    tolerance: Decimal | None = inputs.length(label="settings.master_tolerance")
    minutes: Decimal | None = inputs.number("N", label="settings.master_minutes")
    comparator: bool = inputs.switch(label="settings.comparator")

    @staticmethod
    def values(name: str, link: Connection) -> dict[str, object]:
        own = vars(link) | {"name": link.id or name, "was": name, "measures": ", ".join(link.measures), "id": ""}
        own |= vars(link.master) if link.master else {}
        return {key: "" if value is None else value for key, value in own.items()}

    def changes(self, settings: Settings) -> Changes:
        """An instrument keeps its place in the file, and with it the keys that the form doesn't have."""
        key, old = self.was or self.name, settings.instruments.get(self.was)
        with blame("name"):
            if key in settings.instruments and not old:
                raise SplinecheckError("instrument.same_id", id=self.name)
        with blame("port"):
            is_known = self.protocol == KEYBOARD or (old and old.port == self.port)
            port = self.port if is_known else checked_port(self.port)
        own: dict[str, object] = {name: getattr(self, name) for name in _CONNECTION_KEYS}
        own |= {"port": port, "id": self.name if self.name != key else None}
        own["measures"] = [name.strip() for name in self.measures.split(",") if name.strip()] or None
        master = {name: getattr(self, name) or None for name in ("id", "size", "tolerance", "minutes", "comparator")}
        changes: dict[tuple[str, ...], object] = {("instruments", key, name): value for name, value in own.items()}
        if not (self.id or self.size or self.tolerance or self.comparator):
            return changes | {("instruments", key, "master"): None}
        return changes | {("instruments", key, "master", name): value for name, value in master.items()}


class FolderForm(JobRequest):
    path: str = _line("folder_path", required=True)
    what: str = _line("folder_what")
    lot: str = _line("folder_lot")

    def changes(self, workspace: Workspace) -> Changes:
        """A watched folder's files are moved once read, so it must be one that is kept for that alone."""
        path, known = Path(self.path).expanduser(), workspace.settings.folders
        with blame("path"):
            if not path.is_absolute() or not path.is_dir():
                raise SplinecheckError("file.no_folder", folder=self.path)
            own = (workspace.folder, workspace.plans_folder, Path(workspace.ledger_name).parent, Path.home())
            if any(path.resolve() in (folder.resolve(), *folder.resolve().parents) for folder in own):
                raise SplinecheckError("settings.folder_is_ours")
        with blame("what"):
            folder_importer(workspace, WatchedFolder(str(path), self.what, self.lot))
        free = next(name for number in range(1, len(known) + 2) if (name := f"folder{number}") not in known)
        name = next((name for name, folder in known.items() if Path(folder.path) == path), free)
        return {("folders", name, key): value for key, value in (vars(self) | {"path": str(path)}).items()}


class ServerForm(JobRequest):
    host: str = _line("server_host", required=True)
    port: int = inputs.whole(default=5432, label="settings.server_port")
    database: str = _line("server_database", required=True)
    user: str = _line("server_user", required=True)
    password: str = inputs.text(default="", label="account.password")
    move: bool = inputs.switch(label="settings.server_move")

    @staticmethod
    def values(settings: Settings) -> dict[str, object]:
        """The password is never shown."""
        if "://" not in settings.db:
            return {"port": 5432, "database": "splinecheck", "move": True}
        url = urlsplit(settings.db)
        named = {"host": url.hostname or "", "database": unquote(url.path[1:]), "user": unquote(url.username or "")}
        return named | {"port": url.port or 5432}

    def url(self, settings: Settings) -> str:
        """With no password typed, that of the same server and user stays."""
        old = ServerForm.values(settings)
        is_same = (old.get("host"), old["port"], old.get("user")) == (self.host.lower(), self.port, self.user)
        password = self.password or (unquote(urlsplit(settings.db).password or "") if is_same else "")
        with blame("host"):
            if not all(sign.isalnum() or sign in ".-_" for sign in self.host):
                raise SplinecheckError("settings.not_a_host", host=self.host)
        login = ":".join(quote(text, safe="") for text in (self.user, password) if text)
        options = f"?{urlsplit(settings.db).query}".rstrip("?") if is_same else ""
        return f"postgresql://{login}@{self.host}:{self.port}/{quote(self.database, safe='')}{options}"


class BackupForm(JobRequest):
    folder: str = _line("backup_folder")
    every_hours: int = inputs.whole(default=0, label="settings.backup_hours")
    keep: int = inputs.whole(default=30, label="settings.backup_keep")

    def changes(self) -> Changes:
        return {("backup", name): value for name, value in vars(self).items()}


def logo_changes(workspace: Workspace, upload: bytes | None) -> Changes:
    """Keep a checked copy of the picture in the data folder. None removes the logo."""
    if upload is None:
        return {("logo",): None}
    content = checked_picture(upload, longest_side=LOGO_SIDE).content
    ending = media_type(content).partition("/")[2]
    path = workspace.folder.absolute() / f"logo-{hashlib.sha256(content).hexdigest()[:8]}.{ending}"
    write_whole(path, content)
    return {("logo",): str(path)}
