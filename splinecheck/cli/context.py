"""The settings and the language of one run."""

import argparse
import locale
import os
from contextlib import suppress
from itertools import pairwise

from splinecheck.config.settings import Settings, load_settings
from splinecheck.errors import SplinecheckError
from splinecheck.texts import LANGUAGES, Language


class Context:
    def __init__(self, lang: Language) -> None:
        self.lang = lang
        self.settings = Settings()

    def settle(self, args: argparse.Namespace) -> None:
        """Load the settings of a command that takes them."""
        if "config" in args:
            self.settings = load_settings(args.config)

    def languages(self, args: argparse.Namespace) -> tuple[Language, ...]:
        """Of a document."""
        return LANGUAGES if args.lang == "both" else (self.lang,)


def early_language(arguments: list[str]) -> Language:
    """Found before the arguments are parsed, because help and mistakes in them are told in it too."""
    asked = _flag(arguments, "--lang") or os.environ.get("SPLINECHECK_LANG")
    if asked not in LANGUAGES:
        with suppress(SplinecheckError):
            asked = load_settings(_flag(arguments, "--config")).lang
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
