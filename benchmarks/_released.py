"""An earlier release, taken from git, for a benchmark to run beside today's code."""

import io
import os
import subprocess
import sys
import tarfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
FIRST_RELEASE = "e820518"  # 0.1.0
# A process's peak memory starts at that of its parent, so a small one stands between.
_METER = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=open("out", "wb"), stderr=subprocess.STDOUT)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(status, time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
"""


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
    command = [sys.executable, "-m", "splinecheck", *map(str, arguments)]
    measured = subprocess.check_output([sys.executable, "-c", _METER, *command], env=environment, cwd=home)
    status, *cost = map(float, measured.split())
    if status not in statuses:
        raise SystemExit(f"{command} ended with status {status:.0f}:\n{(home / 'out').read_text()[-2000:]}")
    return Cost(*cost)
