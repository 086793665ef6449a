"""A command's flags, made from its request, with help and complaints in the user's language."""

import argparse
import re
from collections.abc import Sequence
from typing import Any, NoReturn

from splinecheck.errors import SplinecheckError
from splinecheck.inspection.entry import split_words
from splinecheck.texts import LANGUAGES, Language, is_known, say
from splinecheck.workflows.inputs import Input, JobRequest

_COMPLAINTS = (
    (r"the following arguments are required: (?P<what>.*)", "cli.required"),
    (r"unrecognized arguments: (?P<what>.*)", "cli.unrecognised"),
    (r"argument (?P<what>\S+): invalid choice: (?P<value>.*) \(choose from (?P<choices>.*)\)", "cli.choice"),
    (r"argument (?P<what>\S+): expected .*", "cli.needs_value"),
    (r"(?P<what>.*)", "cli.usage"),
)


def summary_code(command: Sequence[str]) -> str:
    """`gauge due` is described by `[due]` in texts/help/gauge.toml."""
    return f"help/{command[0]}.{command[-1].replace('-', '_')}"


class Parser(argparse.ArgumentParser):
    def __init__(self, command: Sequence[str], lang: Language, request: type[JobRequest]) -> None:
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
        # A deviation is no flag: `85 -0,35` needs no quotes. argparse has no public way to say so.
        self._negative_number_matcher = re.compile(r"-\.?[0-9]")
        self._group = self.add_argument_group(say(lang, "help/common.arguments"))
        self.add("-h", "--help", action="help")
        self._request = request
        self._inputs = {one.name: one for one in request.inputs()}
        # A designation has spaces and needs no quotes, so only `split_words` can tell where the readings begin.
        self._has_words = {"designation", "readings"} <= self._inputs.keys()
        for one in sorted(self._inputs.values(), key=lambda one: (not one.positional, not one.required)):
            if not (self._has_words and one.name == "designation"):
                self._declare(one)
        self.add("--json", action="store_true")
        if request.uses_ledger:
            self.add("--db", metavar="PATH|URL")
        self.add("--config", metavar="FILE")
        self.add("--lang", choices=(*LANGUAGES, "both") if request.makes_document else LANGUAGES)

    def request(self, args: argparse.Namespace) -> JobRequest:
        """Read the parsed arguments. A mistake in a value is put down to its flag."""
        given = {name: getattr(args, name, None) for name in self._inputs}
        if self._has_words:
            designation, entries = split_words(args.readings)
            given |= {"designation": designation or None, "readings": ["=".join(entry) for entry in entries]}
        try:
            return self._request.read(given)
        except SplinecheckError as error:
            at_fault, error.key = self._inputs.get(error.key), ""
            error.file = _flag(at_fault) if at_fault and not at_fault.positional else ""
            raise

    def _declare(self, one: Input) -> None:
        shape: dict[str, Any] = {"metavar": one.placeholder or "{" + ",".join(one.choices) + "}"}
        if one.positional:
            if self._has_words and one.name == "readings":
                shape["metavar"] = "DESIGNATION NAME=VALUE"
            count = ("+" if one.repeats else None) if one.required else ("*" if one.repeats else "?")
            self.add(one.name, text=one.help, nargs=count, **shape)
            return
        if one.type == "switch":
            shape = {"action": argparse.BooleanOptionalAction if one.default is None else "store_true"}
        elif one.repeats:
            shape["action"] = "append"
        flags = ("-o", "--output") if one.name == "output" else (_flag(one),)
        self.add(*flags, text=one.help or one.name, dest=one.name, required=one.required, **shape)

    def add(self, *names: str, text: str = "", **options: Any) -> None:
        """The help is `arg_<name>` (or `arg_<text>`) among the command's own texts, else among the common ones."""
        name = f"arg_{text or names[-1].lstrip('-').replace('-', '_')}"
        code = f"{self._topic}.{name}" if is_known(f"{self._topic}.{name}") else f"help/common.{name}"
        self._group.add_argument(*names, help=say(self._lang, code), **options)

    def error(self, message: str) -> NoReturn:
        found = ((re.fullmatch(pattern, message, re.DOTALL), code) for pattern, code in _COMPLAINTS)
        match, code = next((match, code) for match, code in found if match)
        raise SplinecheckError(code, command=self.prog, **match.groupdict())


def _flag(one: Input) -> str:
    return f"--{one.flag or one.name.replace('_', '-')}"
