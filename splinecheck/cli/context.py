"""The settings and the language of one run."""

import argparse
import locale
import os
from contextlib import suppress
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

from splinecheck.config import toml_file
from splinecheck.config.home import settings_file
from splinecheck.errors import SplinecheckError
from splinecheck.texts import LANGUAGES, Language

if TYPE_CHECKING:
    from splinecheck.config.settings import Settings


class Context:
    def __init__(self, lang: Language) -> None:
        self.lang = lang
        self._config: str | None = None

    @cached_property
    def settings(self) -> "Settings":
        """Checked at first use, which takes longer than all of `limits`."""
        from splinecheck.config.settings import load_settings

        return load_settings(self._config)

    def settle(self, args: argparse.Namespace) -> None:
        """A file that is named must be good, whether or not the command needs it."""
        self._config = getattr(args, "config", None)
        if self._config:
            _ = self.settings

    def languages(self, args: argparse.Namespace) -> tuple[Language, ...]:
        """Of a document."""
        return LANGUAGES if args.lang == "both" else (self.lang,)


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
