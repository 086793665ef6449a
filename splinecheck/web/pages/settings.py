"""The first start, and the station's settings."""

from collections.abc import Callable
from pathlib import Path
from typing import Literal

from fastapi import APIRouter, UploadFile
from fastapi.responses import Response

from splinecheck.config.accounts import ROLES
from splinecheck.errors import PageNotFound, SplinecheckError
from splinecheck.web.site import Administrator, Anyone, FormFields, Visit, download, picture_response, scratch, see
from splinecheck.workflows import accounts, backups, line_tools, selftest
from splinecheck.workflows.letterhead import letterhead
from splinecheck.workflows.probing import one_reading
from splinecheck.workflows.setup import backing_up, forms
from splinecheck.workflows.setup.finding import find_instruments
from splinecheck.workflows.setup.service import Service

router = APIRouter()
Tab = Literal["organisation", "instruments", "accounts", "folders", "server", "backups", "checks"]
TABS: tuple[Tab, ...] = ("organisation", "instruments", "accounts", "folders", "server", "backups", "checks")


@router.get("/start")
def first_start(visit: Administrator) -> Response:
    return visit.page("start", form=forms.FirstStart)


@router.post("/start")
def begin(visit: Administrator, fields: FormFields) -> Response:
    """Skipping saves the settings too, so that the questions are not asked again."""
    _service(visit).change(visit.form(forms.FirstStart, {} if "skip" in fields else fields).changes(visit.lang))
    visit.site.lang = visit.lang
    return see("/" if "skip" in fields else "/start/instrument")


@router.get("/start/instrument")
def first_instrument(visit: Administrator) -> Response:
    return visit.page("start_instrument")


@router.get("/logo")
def logo(visit: Anyone) -> Response:
    content = letterhead(visit.settings).logo
    if not content:
        raise PageNotFound("web.not_found")
    return picture_response(content)


@router.get("/settings")
def settings(visit: Administrator, tab: Tab = "organisation") -> Response:
    workspace = visit.site.workspace
    contents: dict[Tab, Callable[[], dict[str, object]]] = {
        "organisation": lambda: {"has_logo": bool(letterhead(workspace.settings).logo)},
        "instruments": lambda: {"protocols": line_tools.protocol_names(workspace)},
        "accounts": lambda: {"accounts": visit.site.accounts.all(), "roles": ROLES},
        "backups": lambda: {
            "last": backing_up.last_backup(workspace),
            "is_overdue": backing_up.is_overdue(workspace),
            "folder": backing_up.backup_folder(workspace),
        },
    }
    content = contents.get(tab, dict)()
    return visit.page(f"settings/{tab}", tab=tab, tabs=TABS, forms=forms, service=visit.site.service, **content)


@router.post("/settings/organisation")
def organisation(visit: Administrator, fields: FormFields) -> Response:
    _service(visit).change(visit.form(forms.OrganisationForm, fields).changes())
    visit.site.lang = visit.site.workspace.settings.lang or visit.site.lang
    return _saved("organisation")


@router.post("/settings/logo/picture")
def take_logo(visit: Administrator, file: UploadFile) -> Response:
    _service(visit).change(forms.logo_changes(visit.site.workspace, file.file.read()))
    return _saved("organisation")


@router.post("/settings/logo/remove")
def remove_logo(visit: Administrator) -> Response:
    _service(visit).change(forms.logo_changes(visit.site.workspace, None))
    return _saved("organisation")


@router.post("/settings/instruments/find")
def find_instrument(visit: Administrator, fields: FormFields) -> Response:
    def listen() -> Response:
        found = find_instruments(visit.site.workspace, fields.get("port", ""))
        return visit.page("settings/found", found=found, forms=forms, first=fields.get("first", ""))

    return visit.in_background(listen, "settings.listening")


@router.post("/settings/instruments/save")
def save_instrument(visit: Administrator, fields: FormFields) -> Response:
    _service(visit).change(visit.form(forms.InstrumentForm, fields).changes(visit.settings))
    return see("/") if fields.get("first") else _saved("instruments")


@router.post("/settings/instruments/test")
def test_instrument(visit: Administrator, fields: FormFields) -> Response:
    def read() -> Response:
        reading = visit.bench.lend_instruments(lambda instruments: one_reading(instruments, fields.get("name", "")))
        return visit.page("settings/reading", reading=reading)

    return visit.in_background(read, "settings.listening")


@router.post("/settings/{table}/remove")
def remove(visit: Administrator, table: Literal["instruments", "folders", "accounts"], fields: FormFields) -> Response:
    if table == "accounts":
        visit.site.accounts.remove(fields.get("was", ""))
    else:
        _service(visit).change({(table, fields.get("was", "")): None})
    return _saved(table)


@router.post("/settings/accounts/save")
def save_account(visit: Administrator, fields: FormFields) -> Response:
    roles = [role for role in ROLES if role in fields]
    name, password = fields.get("name", ""), fields.get("password", "")
    accounts.save_account(visit.site.workspace, name, roles, password, is_new="was" not in fields)
    return _saved("accounts")


@router.post("/settings/accounts/token")
def new_token(visit: Administrator, fields: FormFields) -> Response:
    return visit.page("settings/token", token=visit.site.accounts.new_token(fields.get("was", "")))


@router.post("/settings/folders/save")
def save_folder(visit: Administrator, fields: FormFields) -> Response:
    _service(visit).change(visit.form(forms.FolderForm, fields).changes(visit.workspace))
    return _saved("folders")


@router.post("/settings/server")
def server(visit: Administrator, fields: FormFields) -> Response:
    service, workspace = _service(visit), visit.site.workspace
    if workspace.is_ledger_named:
        raise SplinecheckError("settings.ledger_is_named")
    form = None if "local" in fields else visit.form(forms.ServerForm, fields, password=fields.get("password", ""))

    def change() -> Response:
        location = workspace.ledger_location
        service.change({("db",): form.url(workspace.settings) if form else None})
        if form and form.move and location != service.workspace.ledger_location:
            backups.merge(service.workspace, backups.MoveRequest(source=location))
        return _saved("server")

    return visit.in_background(change)


@router.post("/settings/backups")
def backup(visit: Administrator, fields: FormFields) -> Response:
    service = _service(visit)
    service.change(visit.form(forms.BackupForm, fields).changes())

    def now() -> Response:
        backing_up.back_up(service.workspace)
        return _saved("backups")

    return visit.in_background(now, "settings.backing_up") if "now" in fields else _saved("backups")


@router.get("/settings/selftest.pdf")
def validation_report(visit: Administrator) -> Response:
    def report() -> Response:
        with scratch() as folder:
            _, path = selftest.selftest(visit.workspace, selftest.SelftestRequest(output=str(folder)))
            return download(path.name, path.read_bytes())

    return visit.in_background(report)


@router.get("/settings/log.txt")
def log(visit: Administrator) -> Response:
    path: Path = visit.workspace.log.path
    return download("splinecheck-log.txt", path.read_bytes() if path.exists() else b"")


def _service(visit: Visit) -> Service:
    if not visit.site.service:
        raise SplinecheckError("settings.not_here")
    return visit.site.service


def _saved(tab: Tab) -> Response:
    return see(f"/settings?tab={tab}&saved=1")
