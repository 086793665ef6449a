"""The plans that may judge a part: those released in the ledger, and the files of the plans' folder."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from splinecheck.config import toml_file
from splinecheck.config.plan import PlanText, plan_name
from splinecheck.errors import LedgerUnreachable, SplinecheckError
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.workflows.plans.history import PlanHistory, histories, history_of
from splinecheck.workflows.workspace import Workspace


@dataclass(frozen=True, kw_only=True)
class PlanEntry:
    """A plan's line in a list."""

    name: str
    part_number: str = ""
    part_name: str = ""
    revision: str = ""  # the drawing's
    number: int = 0  # of the released revision; a file has none

    def matches(self, typed: str) -> bool:
        """Tell whether any of its names holds the text, in either case and either alphabet."""
        wanted = identity_key(typed)
        return any(wanted in identity_key(text) for text in (self.name, self.part_number, self.part_name))


def usable(workspace: Workspace) -> list[PlanEntry]:
    """List them by name. Once a plan is released or retired, a file of the same name no longer counts."""
    released = _released(workspace)
    taken = {identity_key(history.name) for history in released}
    entries = [entry_of(history) for history in released if not history.retirement]
    entries += [file_entry(path) for name, path in plan_files(workspace).items() if identity_key(name) not in taken]
    return sorted(entries, key=lambda entry: entry.name.casefold())


def search(workspace: Workspace, typed: str) -> list[PlanEntry]:
    """Find the usable plans by any part of their name, their drawing's number or the part's name."""
    return [entry for entry in usable(workspace) if entry.matches(typed)]


def is_plan(workspace: Workspace, name: str) -> bool:
    """A draft and a retired plan count, so that their names are refused for what they are."""
    return name in plan_files(workspace) or _history(workspace, name, drafts=True).exists


def in_force(workspace: Workspace, name: str) -> PlanText:
    """Return the plan's present revision. A draft is never returned."""
    history, files = _history(workspace, name, drafts=False), plan_files(workspace)
    if history.retirement:
        raise SplinecheckError("plans.is_retired", name=history.name, reason=history.retirement.content.reason)
    if history.latest:
        return history.latest.written
    if name in files:
        return PlanText.of_file(files[name])
    if _history(workspace, name, drafts=True).draft:
        raise SplinecheckError("plans.is_draft", name=name)
    raise SplinecheckError("config.choice", value=name, choices=", ".join(workspace.plans()) or "—")


def plan_files(workspace: Workspace) -> dict[str, Path]:
    """Return the folder's plans by name. Notepad saves `shaft.toml` as `shaft.toml.txt`, which counts too."""
    files: dict[str, Path] = {}
    for path in _folder(workspace):
        if path.name.lower().endswith((".toml", ".toml.txt")):
            files.setdefault(plan_name(path.name), path)
    return files


def unread_files(workspace: Workspace) -> list[str]:
    """Name the files of the folder that look like plans and are not used, so that none is passed over in silence."""
    used = set(plan_files(workspace).values())
    suspects = (path for path in _folder(workspace) if ".tom" in path.name.lower() or path.suffix.lower() == ".txt")
    return [path.name for path in suspects if path not in used]


def entry_of(history: PlanHistory) -> PlanEntry:
    about = history.latest or (history.draft.content.sheet if history.draft else None)
    assert about
    return PlanEntry(
        name=history.name,
        part_number=about.part_number,
        part_name=about.part_name,
        revision=about.revision,
        number=len(history.releases),
    )


def file_entry(path: Path) -> PlanEntry:
    """A file with a mistake is listed all the same, and says what is wrong when it is chosen."""
    keys = {}
    with suppress(SplinecheckError):
        keys = toml_file.table(toml_file.read_bytes(path))
    return PlanEntry(
        name=plan_name(path.name),
        part_number=str(keys.get("part_number", "")),
        part_name=str(keys.get("part_name", "")),
        revision=str(keys.get("revision", "")),
    )


def _folder(workspace: Workspace) -> list[Path]:
    return sorted(path for path in workspace.plans_folder.glob("*") if path.is_file())


# A station that has never reached its server has no copy of the plans, and still works by its own files.
def _history(workspace: Workspace, name: str, *, drafts: bool) -> PlanHistory:
    try:
        return history_of(workspace, name, drafts=drafts)
    except LedgerUnreachable:
        return PlanHistory(name=name)


def _released(workspace: Workspace) -> list[PlanHistory]:
    try:
        return histories(workspace, drafts=False)
    except LedgerUnreachable:
        return []
