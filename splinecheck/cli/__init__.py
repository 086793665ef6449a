"""The command line: parse, call a workflow, show the result."""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path

from splinecheck.cli import commands
from splinecheck.cli.context import Context, early_language
from splinecheck.cli.parser import Parser, summary_code
from splinecheck.cli.powershell import refuse_decimal_commas
from splinecheck.cli.terminal import EXIT_ERROR, prepare_streams, printable
from splinecheck.errors import SplinecheckError
from splinecheck.texts import LANGUAGES, Language, say
from splinecheck.version import __version__
from splinecheck.workflows.workspace import Workspace


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    prepare_streams()
    lang = early_language(arguments)
    try:
        if argv is None:
            refuse_decimal_commas(arguments)
        status = _run(arguments, lang)
        sys.stdout.flush()
    except SplinecheckError as error:
        return _fail(error.text(lang))
    except KeyboardInterrupt:
        return _fail(say(lang, "cli.interrupted"))
    except BrokenPipeError:
        # The reader has gone. Python would complain again as it flushes on the way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return EXIT_ERROR
    except Exception as error:
        from splinecheck.log import Log  # `limits` must start fast

        fault = Log().report(error)
        # Python's own exit status would be 1, which scripts read as "rejected".
        if os.environ.get("SPLINECHECK_DEBUG"):
            raise
        return _fail(fault.text(lang))
    return status


def _run(arguments: list[str], lang: Language) -> int:
    if arguments[:1] == ["--version"]:
        print(f"splinecheck {__version__}")
        return 0
    path: list[str] = []
    while names := commands.words_after(path):
        name = arguments[len(path)] if len(arguments) > len(path) else "--help"
        if name in ("-h", "--help", "help"):
            print(_overview(path, names, lang))
            return 0
        if name not in names:
            raise SplinecheckError("cli.unknown_command", name=name, commands=", ".join(names))
        path.append(name)
    command = commands.load(" ".join(path))
    parser = Parser(path, lang, command.request)
    args = parser.parse_intermixed_args(arguments[len(path) :])
    languages = LANGUAGES if args.lang == "both" else (lang,)
    with Workspace(getattr(args, "db", None), args.config, languages=languages) as workspace:
        if args.config:  # a file that is named must be good, whether or not the command needs it
            _ = workspace.settings
        context = Context(workspace, lang, json=args.json, lang_is_given=bool(args.lang))
        request = parser.request(args)
        with _telling_of_a_new_ledger(context, args.db) if request.uses_ledger else nullcontext():
            return command.run(context, request) or 0


@contextmanager
def _telling_of_a_new_ledger(context: Context, given: str | None) -> Iterator[None]:
    """A slip in a path would otherwise begin a second ledger in silence."""
    file = Path(context.workspace.settings.ledger(given).removeprefix("sqlite:///"))
    is_new = not os.path.exists(file) and file.parent != context.workspace.folder  # noqa: PTH110 (Path may raise)
    for warning in context.workspace.warnings():
        print(printable(warning.text(context.lang)), file=sys.stderr)
    try:
        yield
    finally:
        if is_new and os.path.exists(file):  # noqa: PTH110
            print(printable(say(context.lang, "cli.new_ledger", ledger=file.resolve())), file=sys.stderr)


def _overview(path: list[str], names: Sequence[str], lang: Language) -> str:
    listed = "\n".join(f"  {name:<15}{say(lang, summary_code([*path, name]))}" for name in names)
    if not path:
        return say(lang, "help/common.overview", commands=listed)
    about = {"summary": say(lang, summary_code(path)), "command": " ".join(["splinecheck", *path])}
    return say(lang, "help/common.group", commands=listed, **about)


def _fail(sentence: str) -> int:
    """A complaint about the arguments can repeat a database's URL, so its password is hidden."""
    sentence = re.sub(r"(://[^\s:/@]*:)\S*(?=@)|(password=)[^\s&]*", r"\1\2***", sentence, flags=re.IGNORECASE)
    print(printable(sentence), file=sys.stderr)
    return EXIT_ERROR
