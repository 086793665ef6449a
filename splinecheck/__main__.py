"""The program's entry, for `splinecheck` and `python -m splinecheck` alike."""

import gc
import sys
import threading


def run() -> None:
    # Importing makes many objects and no garbage. Looking for some, then and at exit, took a tenth of `limits`.
    gc.set_threshold(50_000)
    from splinecheck.cli import main

    threading.excepthook = _report_thread
    status = main()
    gc.freeze()
    sys.exit(status)


def _report_thread(failure: threading.ExceptHookArgs) -> None:
    """Log what ended a thread. Only the program sets this hook: the library leaves its host's alone."""
    from splinecheck.cli.context import early_language
    from splinecheck.log import Log

    if isinstance(failure.exc_value, Exception):
        Log().write(failure.exc_value)
        print(Log().report(failure.exc_value).text(early_language(sys.argv[1:])), file=sys.stderr)


if __name__ == "__main__":
    run()
