"""argparse, with help and complaints in the user's language."""

import argparse
import re
from typing import Any, NoReturn

from splinecheck.errors import SplinecheckError
from splinecheck.texts import LANGUAGES, Language, say

_COMPLAINTS = (
    (r"the following arguments are required: (?P<what>.*)", "cli.required"),
    (r"unrecognized arguments: (?P<what>.*)", "cli.unrecognised"),
    (r"argument (?P<what>\S+): invalid choice: (?P<value>.*) \(choose from (?P<choices>.*)\)", "cli.choice"),
    (r"argument (?P<what>\S+): expected .*", "cli.needs_value"),
    (r"argument (?P<what>\S+): invalid int value: (?P<value>.*)", "cli.whole_number"),
    (r"(?P<what>.*)", "cli.usage"),
)


class Parser(argparse.ArgumentParser):
    def __init__(self, command: str, lang: Language) -> None:
        self._lang = lang
        super().__init__(
            f"splinecheck {command}",
            description=say(lang, f"help.{command}"),
            epilog=say(lang, f"help.{command}_example"),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # or a new flag would break the scripts that abbreviate an old one
            add_help=False,
        )
        self._group = self.add_argument_group(say(lang, "help.arguments"))
        self.add("-h", "--help", action="help")
        self.add("--json", action="store_true")

    def add(self, *names: str, text: str = "", **options: Any) -> None:
        """The help is the text `help.arg_<name>` of the catalogue, unless `text` names another."""
        code = f"help.arg_{text or names[-1].lstrip('-').replace('-', '_')}"
        self._group.add_argument(*names, help=say(self._lang, code), **options)

    def add_language(self, *, both: bool = False) -> None:
        self.add("--lang", choices=(*LANGUAGES, "both") if both else LANGUAGES)

    def add_settings(self, *, ledger: bool = False) -> None:
        if ledger:
            self.add("--db", metavar="PATH|URL")
        self.add("--config", metavar="FILE")

    def error(self, message: str) -> NoReturn:
        found = ((re.fullmatch(pattern, message, re.DOTALL), code) for pattern, code in _COMPLAINTS)
        match, code = next((match, code) for match, code in found if match)
        raise SplinecheckError(code, command=self.prog, **match.groupdict())
