"""An earlier release, taken from git, for a benchmark to run beside today's code."""

import io
import os
import subprocess
import sys
import tarfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
FIRST_RELEASE = "e820518"  # 0.1.0


@dataclass(frozen=True)
class Cost:
    """This is what one whole process took, start-up included."""

    seconds: float
    cpu_seconds: float
    megabytes: float


def first_release(folder: Path) -> Path:
    """Unpack 0.1.0 into the folder, and return what `run` takes as `code`."""
    archive = subprocess.check_output(["git", "archive", FIRST_RELEASE, "splinecheck"], cwd=CHECKOUT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder / "0.1.0", filter="data")
    return folder / "0.1.0"


def run(code: Path, home: Path, arguments: Sequence[str | Path], statuses: Sequence[int] = (0,)) -> Cost:
    """Run `splinecheck` from `code`, which is CHECKOUT or a release. Its output goes to the file `out` in `home`."""
    home.mkdir(exist_ok=True)
    environment = os.environ | {"SPLINECHECK_HOME": str(home), "SPLINECHECK_LANG": "en", "PYTHONPATH": str(code)}
    environment |= {"PYTHONPYCACHEPREFIX": str(home / "compiled"), "PYTHONDONTWRITEBYTECODE": ""}
    with (home / "out").open("wb") as output:
        start = time.perf_counter()
        command = [sys.executable, "-m", "splinecheck", *map(str, arguments)]
        process = subprocess.Popen(command, stdout=output, stderr=output, env=environment, cwd=home)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in statuses:
        raise SystemExit(f"{command} ended with status {process.returncode}:\n{(home / 'out').read_text()[-2000:]}")
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
