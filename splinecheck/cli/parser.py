"""argparse, with help and complaints in the user's language."""

import argparse
import re
from collections.abc import Sequence
from typing import Any, NoReturn

from splinecheck.errors import SplinecheckError
from splinecheck.texts import LANGUAGES, Language, is_known, say

_COMPLAINTS = (
    (r"the following arguments are required: (?P<what>.*)", "cli.required"),
    (r"unrecognized arguments: (?P<what>.*)", "cli.unrecognised"),
    (r"argument (?P<what>\S+): invalid choice: (?P<value>.*) \(choose from (?P<choices>.*)\)", "cli.choice"),
    (r"argument (?P<what>\S+): expected .*", "cli.needs_value"),
    (r"argument (?P<what>\S+): invalid int value: (?P<value>.*)", "cli.whole_number"),
    (r"(?P<what>.*)", "cli.usage"),
)


def summary_code(command: Sequence[str]) -> str:
    """`gauge due` is described by `[due]` in texts/help/gauge.toml."""
    return f"help/{command[0]}.{command[-1].replace('-', '_')}"


class Parser(argparse.ArgumentParser):
    def __init__(self, command: Sequence[str], lang: Language) -> None:
        self._lang = lang
        self._topic = f"help/{command[0]}"
        super().__init__(
            " ".join(["splinecheck", *command]),
            description=say(lang, summary_code(command)),
            epilog=say(lang, f"{summary_code(command)}_example"),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # or a new flag would break the scripts that abbreviate an old one
            add_help=False,
        )
        self._group = self.add_argument_group(say(lang, "help/common.arguments"))
        self.add("-h", "--help", action="help")
        self.add("--json", action="store_true")

    def add(self, *names: str, text: str = "", **options: Any) -> None:
        """The help is `arg_<name>` (or `arg_<text>`) among the command's own texts, else among the common ones."""
        name = f"arg_{text or names[-1].lstrip('-').replace('-', '_')}"
        code = f"{self._topic}.{name}" if is_known(f"{self._topic}.{name}") else f"help/common.{name}"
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
