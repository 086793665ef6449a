"""What all pages share: the station behind them, and the visitor in front."""

import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, TypeVar
from urllib.parse import quote, urlencode

from fastapi import Depends, Request
from fastapi.responses import HTMLResponse, RedirectResponse, Response

from splinecheck.config.accounts import Account, Role
from splinecheck.disk import write_whole
from splinecheck.errors import RoleNeeded, SignInNeeded, SplinecheckError
from splinecheck.formats.picture import media_type
from splinecheck.texts import LANGUAGES, Language
from splinecheck.web.address import Address
from splinecheck.web.receipts import Receipts
from splinecheck.web.sessions import Sessions
from splinecheck.web.tasks import Tasks
from splinecheck.web.templating import template
from splinecheck.workflows.bench.bench import Bench
from splinecheck.workflows.inputs import JobRequest
from splinecheck.workflows.overview import Overview
from splinecheck.workflows.setup.service import Service
from splinecheck.workflows.workspace import Workspace

SESSION_COOKIE, LANGUAGE_COOKIE = "splinecheck_session", "splinecheck_lang"
_MEDIA_TYPES = {
    ".pdf": "application/pdf",
    ".csv": "text/csv",
    ".txt": "text/plain",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


_MOST_FIELDS = 10_000  # a plan's editor has a dozen for each row
_PATIENCE_SECONDS = 0.7  # a job that ends sooner shows no progress
R = TypeVar("R", bound=JobRequest)


@dataclass
class Site:
    """A site is one station, as the page and the API serve it."""

    workspace: Workspace
    bench: Bench
    address: Address
    lang: Language
    simulator: Mapping[str, Callable[[], None]] = field(default_factory=dict)  # the demo's buttons
    closing: bool = False
    service: Service | None = None  # without one, the settings can't be changed

    def __post_init__(self) -> None:
        self.accounts = self.workspace.accounts
        self.sessions = Sessions(self.accounts)
        self.tasks = Tasks()
        self.receipts = Receipts(self.workspace.folder / "receipts")
        self.overview = Overview(self.workspace.ledger_as_stored, self.workspace.log)
        if self.service:
            self.service.on_change = self._follow_service

    def _follow_service(self) -> None:
        """An open bench's page loses its events, and connects again to the new bench."""
        assert self.service
        old, self.workspace, self.bench = self.bench, self.service.workspace, self.service.bench
        self.overview = Overview(self.workspace.ledger_as_stored, self.workspace.log)
        for watcher in tuple(old.watchers):
            watcher()


class Visit:
    """A visit is one request: who asks, and in which language."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.site: Site = request.app.state.site
        self.bench: Bench = self.site.bench
        self.settings = self.site.workspace.settings
        asked = (request.query_params.get("lang"), request.cookies.get(LANGUAGE_COOKIE), self.site.lang)
        self.lang: Language = next(known for wanted in asked for known in LANGUAGES if known == wanted)
        self.error: SplinecheckError | None = None
        self.account: Account | None = None
        self._is_open = False

    @cached_property
    def workspace(self) -> Workspace:
        return self.site.workspace.for_visitor(self.languages)

    @property
    def languages(self) -> tuple[Language, ...]:
        """A document is written in these."""
        return LANGUAGES if self.request.query_params.get("lang") == "both" else (self.lang,)

    @property
    def session_cookie(self) -> str:
        """Cookies ignore ports, so each station of a computer has a name of its own for it."""
        _, port = self.request.scope.get("server") or ("", 0)
        return f"{SESSION_COOKIE}_{port}"

    @property
    def name(self) -> str:
        return self.account.name if self.account else ""

    def admit(self, *roles: Role) -> None:
        """Any one of the roles will do; with none named, any account. A public page stays shut with no accounts."""
        site, (scheme, _, token) = self.site, self.request.headers.get("authorization", "").partition(" ")
        self._is_open = not site.address.is_public and not site.accounts.all()
        if scheme.lower() == "bearer":
            self.account = site.accounts.with_token(token.strip())
        else:
            self.account = site.sessions.account(self.request.cookies.get(self.session_cookie, ""))
        if not self.is_admitted:
            raise SignInNeeded("account.sign_in_first")
        if roles and not self.may_any(roles):
            raise RoleNeeded("account.not_yours", role=f"account.{roles[0]}")

    @property
    def is_admitted(self) -> bool:
        return self._is_open or bool(self.account)

    def may(self, role: Role) -> bool:
        if self.account and role == "administrator":
            return self.account in self.site.accounts.administrators()
        return self._is_open or bool(self.account and role in self.account.roles)

    def may_any(self, roles: tuple[Role, ...]) -> bool:
        return any(map(self.may, roles))

    def ask(self, request: type[R], sent: Mapping[str, object], **own: object) -> R:
        """Read what a visitor sent as a job's request. `own` are the inputs that the route itself supplies."""
        given, offered = dict(sent), {one.name: one for one in request.inputs() if not one.local}
        if unknown := given.keys() - offered.keys():
            raise SplinecheckError("web.bad_request", what=min(unknown))
        people = [name for name, one in offered.items() if one.person]
        if given.get("override_by") is not None or given.get("override_reason") is not None:
            self.admit("metrologist")
            people.append("override_by")
        for name in people if self.account else ():
            if given.get(name) not in (None, self.name):
                raise SplinecheckError("web.own_name", name=self.name)
            given[name] = self.name
        try:
            return request.read(given | own)
        except SplinecheckError as error:
            if error.key not in offered or offered[error.key].type != "number":
                error.code = "web.bad_request"  # the JSON API's released code for a value of the wrong shape
            raise

    def form(self, request: type[R], fields: Mapping[str, str], **own: object) -> R:
        """Read a form as a job's request. A blank field is not given, and `what` is a plan or a designation."""
        filled = {name: text.strip() for name, text in fields.items() if text.strip()}
        if "what" in filled:
            filled |= self.workspace.plan_or_designation(filled["what"])
        names = [one.name for one in request.inputs() if not one.local and not (one.person and self.account)]
        return self.ask(request, {name: filled[name] for name in names if name in filled}, **own)

    @contextmanager
    def noting(self) -> Iterator[None]:
        """A mistake in a query is shown above the form that made it."""
        try:
            yield
        except SplinecheckError as error:
            self.error = error

    def in_background(self, work: Callable[[], Response], title: str = "task.working") -> Response:
        """Answer with what `work` returns, and show its progress until then. A program just waits for it."""
        request, tasks = self.request, self.site.tasks
        is_form = "x-fragment" in request.headers
        is_page = request.method == "GET" and request.headers.get("sec-fetch-mode") == "navigate"
        if not (is_form or is_page):
            return work()
        task = tasks.start(self.name, f"{self.lang} {request.url}" if is_page else "", title, work)
        if task.ended.wait(_PATIENCE_SECONDS):
            return tasks.collect(task)
        return self.page("task" if is_page else "task_progress", 202, task=task)

    def html(self, name: str, /, **content: Any) -> str:
        return template(name, self.lang).render(visit=self, query=self.request.query_params, **content)

    def page(self, name: str, http_status: int = 200, /, **content: Any) -> HTMLResponse:
        return HTMLResponse(self.html(name, **content), 400 if self.error and http_status == 200 else http_status)


def visitor(*roles: Role) -> Any:
    def admitted(request: Request) -> Visit:
        visit = Visit(request)
        visit.admit(*roles)
        return visit

    return Depends(admitted)


async def _fields(request: Request) -> dict[str, str]:
    form = await request.form(max_fields=_MOST_FIELDS)
    texts = {name: value for name, value in form.items() if isinstance(value, str)}
    return {name: text if name == "password" else text.strip() for name, text in texts.items()}


Anyone = Annotated[Visit, visitor()]
Operator = Annotated[Visit, visitor("operator")]
Metrologist = Annotated[Visit, visitor("metrologist")]
Auditor = Annotated[Visit, visitor("auditor")]
Administrator = Annotated[Visit, visitor("administrator")]
OperatorOrAuditor = Annotated[Visit, visitor("operator", "auditor")]
LabReader = Annotated[Visit, visitor("metrologist", "auditor")]  # an auditor follows a record to its gauges
FormFields = Annotated[dict[str, str], Depends(_fields)]


def link(path: str, **query: str) -> str:
    return f"{path}?{urlencode(query)}"


def see(path: str) -> RedirectResponse:
    return RedirectResponse(path, 303)


def download(name: str, content: bytes) -> Response:
    """A PDF opens in the browser, ready to print."""
    ending = Path(name).suffix
    disposition = f"{'inline' if ending == '.pdf' else 'attachment'}; filename*=UTF-8''{quote(name, safe='')}"
    content_type = _MEDIA_TYPES.get(ending, "application/octet-stream")
    return Response(content, media_type=content_type, headers={"Content-Disposition": disposition})


def picture_response(content: bytes) -> Response:
    """Serve what `checked_picture` gave, as a picture and as nothing else."""
    headers = {"Content-Security-Policy": "default-src 'none'; sandbox", "Cross-Origin-Resource-Policy": "same-origin"}
    return Response(content, media_type=media_type(content), headers=headers)


@contextmanager
def scratch() -> Iterator[Path]:
    """Lend a workflow a folder. Its path is left out of errors, as it tells a visitor nothing."""
    with tempfile.TemporaryDirectory(prefix="splinecheck-") as folder:
        try:
            yield Path(folder)
        except SplinecheckError as error:
            error.file = Path(error.file).name if error.file else ""
            raise


def keep_upload(folder: Path, name: str | None, content: bytes) -> Path:
    """Save it under its own name, which records keep, less whatever could make a path or a device of it."""
    last = (name or "").replace("\\", "/").rpartition("/")[2]
    plain = "".join(sign if sign.isprintable() and sign not in '<>:"|?*' else "_" for sign in last).strip(". ")[-100:]
    path = folder / (plain if plain and not _is_device(plain) else f"_{plain}")
    write_whole(path, content)
    return path


def _is_device(name: str) -> bool:
    return name.partition(".")[0].strip().upper().rstrip("0123456789") in ("CON", "PRN", "AUX", "NUL", "COM", "LPT")
