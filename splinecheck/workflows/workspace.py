"""What every job works in: the settings, the ledger with its outbox, the plans and the log."""

import copy
import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self

from splinecheck.config.home import home, is_on_network, may_be_deleted, settings_file
from splinecheck.texts import Language, Message

# These take longer to import than all of `limits` takes to run, so each is imported at its first use.
if TYPE_CHECKING:
    from splinecheck.config.accounts import Accounts
    from splinecheck.config.plan import PlanText
    from splinecheck.config.settings import Settings
    from splinecheck.db.ledger import Ledger
    from splinecheck.db.outbox import Outbox
    from splinecheck.inspection.record import Findings
    from splinecheck.log import Log
    from splinecheck.workflows.files.layouts import Layouts
    from splinecheck.workflows.plans.catalogue import PlanEntry

PathLike = str | os.PathLike[str]
OUTBOXES = "outbox"  # in the data folder


class Workspace:
    """The only way to open a ledger. Nothing is read or created until a job asks for it.

    `db` is the ledger's path or URL, `config` the settings' file, and `folder` the data folder. Each has its usual
    place unless it is given. `languages` are those of documents, and the first is that of other texts.
    """

    def __init__(
        self,
        db: PathLike | None = None,
        config: PathLike | None = None,
        *,
        settings: "Settings | None" = None,
        folder: Path | None = None,
        plans: PathLike | None = None,
        languages: Sequence[Language] = ("en",),
    ) -> None:
        self._db, self._config, self._folder, self._plans = db, config, folder, plans
        self.languages = tuple(languages)
        self._is_remote = False
        self._has_settings_file = not settings
        if settings:
            self.settings = settings

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if "ledger_as_stored" in vars(self):
            self.ledger_as_stored.database.close()

    def for_visitor(self, languages: Sequence[Language]) -> Self:
        """Return this workspace as a visitor of the page sees it. The two share one open ledger."""
        _ = self.ledger_as_stored
        visited = copy.copy(self)
        vars(visited).pop("ledger", None)
        visited.languages, visited._is_remote = tuple(languages), True
        return visited

    @cached_property
    def settings(self) -> "Settings":
        from splinecheck.config.settings import load_settings

        return load_settings(self._config)

    @property
    def settings_path(self) -> Path | None:
        """Where changes to the settings are saved. Those that a program supplied, as the demo does, have no file."""
        return (settings_file(self._config) or home() / "station.toml") if self._has_settings_file else None

    @property
    def is_ledger_named(self) -> bool:
        """A ledger that was named at the start wins over that of the settings."""
        return self._db is not None or bool(os.environ.get("SPLINECHECK_DB"))

    @property
    def ledger_location(self) -> str:
        """The ledger's path, or its URL with the password: never for a screen."""
        return self.settings.ledger(self._db)

    def with_settings(self, settings: "Settings") -> "Workspace":
        """Return a workspace like this one that has opened nothing yet, for settings that name another ledger."""
        other = Workspace(
            self._db, self._config, folder=self._folder, plans=self.plans_folder, languages=self.languages
        )
        other.settings = settings
        return other

    def warnings(self) -> list[Message]:
        """Say what is unsafe about the place of a ledger that is a file."""
        location = self.ledger_location.removeprefix("sqlite:///")
        dangers = {"ledger.on_network": is_on_network, "ledger.in_store": may_be_deleted}
        found = [] if "://" in location else [code for code, applies in dangers.items() if applies(Path(location))]
        return [Message.of(code, ledger=location) for code in found]

    @property
    def lang(self) -> Language:
        return self.languages[0]

    @property
    def folder(self) -> Path:
        return self._folder or home()

    @property
    def log(self) -> "Log":
        from splinecheck.log import Log

        return Log(self._folder)

    @cached_property
    def accounts(self) -> "Accounts":
        from splinecheck.config.accounts import Accounts

        return Accounts(self.folder)

    @cached_property
    def ledger(self) -> "Ledger":
        """The ledger, with what waited on this computer delivered if that can be done: it may overrule the rest."""
        if self.outbox.waiting():
            self.outbox.deliver()
        return self.ledger_as_stored

    @cached_property
    def ledger_as_stored(self) -> "Ledger":
        """The ledger with nothing delivered to it, for the jobs that prepare, restore or fill it."""
        from splinecheck.db.ledger import Ledger

        return Ledger(self.settings.ledger(self._db))

    @property
    def ledger_name(self) -> str:
        """The ledger's path, or its URL without the password."""
        return self.ledger_as_stored.database.name

    @cached_property
    def outbox(self) -> "Outbox":
        """Each server and database has a folder of its own, so that a trial ledger never gets the plant's records."""
        from splinecheck.db.format import digest

        outbox = self.outbox_in(self.folder / OUTBOXES / digest(self.ledger_name)[:12])
        self.ledger_as_stored.refresh_copies = outbox.refresh_copies
        return outbox

    def outbox_in(self, folder: Path) -> "Outbox":
        """Return an outbox for this ledger. The folder may have been brought from another computer."""
        from splinecheck.db.outbox import Outbox

        return Outbox(self.ledger_as_stored, folder, _complete_on_delivery)

    @cached_property
    def plans_folder(self) -> Path:
        return Path(self._plans) if self._plans else self.folder / "plans"

    @property
    def layouts(self) -> "Layouts":
        from splinecheck.workflows.files.layouts import Layouts  # only the jobs that read files need it

        return Layouts(self.folder / "layouts")

    def plans(self) -> dict[str, "PlanEntry"]:
        """Return by name the plans that may judge a part: those released, and the files of the plans' folder."""
        from splinecheck.workflows.plans.catalogue import usable

        return {entry.name: entry for entry in usable(self)}

    def plan_or_designation(self, typed: str) -> dict[str, str]:
        """Return as an input what was typed into a form's one field for both."""
        from splinecheck.workflows.plans.catalogue import is_plan

        return {"plan" if is_plan(self, typed) else "designation": typed}

    def plan_text(self, plan: str) -> "PlanText":
        """Return a plan by its path or its name. A visitor gives only names, and so can never open another file."""
        from splinecheck.config.plan import PlanText

        for path in () if self._is_remote else (plan, f"{plan}.txt"):  # Notepad adds an ending, and Windows hides it
            if os.path.isfile(path) and (path == plan or plan.lower().endswith(".toml")):  # noqa: PTH113
                return PlanText.of_file(path)
        from splinecheck.workflows.plans import catalogue

        is_path = not self._is_remote and (plan.lower().endswith(".toml") or not catalogue.is_plan(self, plan))
        return PlanText.of_file(plan) if is_path else catalogue.in_force(self, plan)


def _complete_on_delivery(ledger: "Ledger", findings: "Findings") -> "Findings | None":
    from splinecheck.workflows.files.completion import complete_on_delivery

    return complete_on_delivery(ledger, findings)
