"""The program's entry, for `splinecheck` and `python -m splinecheck` alike."""

import gc
import sys


def run() -> None:
    # Importing makes many objects and no garbage. Looking for some, then and at exit, took a tenth of `limits`.
    gc.set_threshold(50_000)
    from splinecheck.cli import main

    status = main()
    gc.freeze()
    sys.exit(status)


if __name__ == "__main__":
    run()
