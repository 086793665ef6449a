"""The command line: parse, call a workflow, show the result."""

import importlib
import os
import sys
from collections.abc import Sequence

from splinecheck.cli.context import Context, early_language
from splinecheck.cli.parser import Parser
from splinecheck.cli.terminal import EXIT_ERROR, prepare_streams
from splinecheck.errors import SplinecheckError
from splinecheck.texts import Language, say
from splinecheck.version import __version__

# Each is a module of `commands` with `configure(parser)` and `run(args, context)`, imported only when it is called.
COMMANDS = ("demo", "limits", "check", "inspect", "records", "certificate")


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    prepare_streams()
    context = Context(early_language(arguments))
    try:
        status = _run(arguments, context)
        sys.stdout.flush()
    except SplinecheckError as error:
        return _fail(error.text(context.lang))
    except KeyboardInterrupt:
        return _fail(say(context.lang, "cli.interrupted"))
    except BrokenPipeError:
        # The reader has gone. Python would complain again as it flushes on the way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return EXIT_ERROR
    except Exception as error:
        # Python's own exit status would be 1, which scripts read as "rejected".
        if os.environ.get("SPLINECHECK_DEBUG"):
            raise
        return _fail(say(context.lang, "cli.internal_error", cause=repr(error)))
    return status


def _run(arguments: list[str], context: Context) -> int:
    name = arguments[0] if arguments else "--help"
    if name == "--version":
        print(f"splinecheck {__version__}")
        return 0
    if name in ("-h", "--help", "help"):
        print(_overview(context.lang))
        return 0
    if name not in COMMANDS:
        raise SplinecheckError("cli.unknown_command", name=name, commands=", ".join(COMMANDS))
    command = importlib.import_module(f"splinecheck.cli.commands.{name}")
    parser = Parser(name, context.lang)
    command.configure(parser)
    args = parser.parse_intermixed_args(arguments[1:])
    context.settle(args)
    return int(command.run(args, context))


def _overview(lang: Language) -> str:
    commands = "\n".join(f"  {name:<13}{say(lang, f'help.{name}')}" for name in COMMANDS)
    return say(lang, "help.overview", commands=commands)


def _fail(sentence: str) -> int:
    print("".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in sentence), file=sys.stderr)
    return EXIT_ERROR
