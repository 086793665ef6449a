"""What a command is, and what it runs in."""

import locale
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, TypeVar

from splinecheck.config import toml_file
from splinecheck.config.home import settings_file
from splinecheck.errors import SplinecheckError
from splinecheck.texts import LANGUAGES, Language
from splinecheck.workflows.inputs import JobRequest
from splinecheck.workflows.workspace import Workspace

if TYPE_CHECKING:
    from splinecheck.cli.screen import Screen

R = TypeVar("R", bound=JobRequest)


@dataclass
class Context:
    """The workspace of one run, and where its results go."""

    workspace: Workspace
    lang: Language
    json: bool
    lang_is_given: bool = False

    @cached_property
    def screen(self) -> "Screen":
        """Standard output. It is imported at first use, which a run with --json is spared."""
        from splinecheck.cli.screen import Screen

        return Screen(self.lang)

    @cached_property
    def aside(self) -> "Screen":
        """Standard error, for questions and warnings."""
        from splinecheck.cli.screen import Screen

        return Screen(self.lang, stderr=True)


@dataclass(frozen=True)
class Command:
    """Its flags come from the request. `run` calls the job, shows the result, and may return an exit status."""

    request: type[JobRequest]
    run: Callable[[Context, Any], int | None]


def command(request: type[R]) -> Callable[[Callable[[Context, R], int | None]], Command]:
    """Make a command of a function."""
    return lambda run: Command(request, run)


def early_language(arguments: list[str]) -> Language:
    """Found before the arguments are parsed, because help and mistakes in them are told in it too."""
    asked = _flag(arguments, "--lang")
    if asked not in LANGUAGES:  # `both` is for documents only
        asked = os.environ.get("SPLINECHECK_LANG")
    if asked not in LANGUAGES:
        with suppress(SplinecheckError):
            file = settings_file(_flag(arguments, "--config"))
            asked = toml_file.table(toml_file.read_bytes(file)).get("lang") if file else None
    if asked not in LANGUAGES:
        asked = _system_language()
    return "ru" if asked.lower().startswith("ru") else "en"


def _flag(arguments: list[str], flag: str) -> str | None:
    words = [word for argument in arguments for word in argument.split("=", 1)]
    return next((value for word, value in pairwise(words) if word == flag), None)


def _system_language() -> str:
    """`ru_RU` on Linux, `Russian_Russia` on Windows."""
    named = (os.environ.get(name) for name in ("LC_ALL", "LC_MESSAGES", "LANG"))
    return next(filter(None, named), None) or locale.setlocale(locale.LC_CTYPE)
