"""How soon `splinecheck limits` has printed its card, against `python -c "import pandas"`.

Whole processes take turns, and the medians of their wall times are compared. There is a settings file, as at a real
station, and the package is compiled first, as an installed one is.
"""

import compileall
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import splinecheck

TURNS = 21
COMMANDS = {
    "import pandas": ["-c", "import pandas"],
    "limits": ["-m", "splinecheck", "limits", "120x3x9H/8f"],
    "limits --json": ["-m", "splinecheck", "limits", "120x3x9H/8f", "--json"],
}


def main():
    compileall.compile_dir(Path(splinecheck.__file__).parent, quiet=1)
    times = {name: [] for name in COMMANDS}
    with tempfile.TemporaryDirectory() as home:
        shutil.copy(Path(__file__).parent.parent / "config" / "station.toml", home)
        for _ in range(TURNS):
            for name, arguments in COMMANDS.items():
                start, environment = time.perf_counter(), os.environ | {"SPLINECHECK_HOME": home}
                subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL, env=environment)
                times[name].append(time.perf_counter() - start)
    base = statistics.median(times.pop("import pandas"))
    for name, own in times.items():
        median = statistics.median(own)
        print(f"{name}: {median / base:.2f} of import pandas ({median:.3f} s and {base:.3f} s; aim: under 0.5)")


if __name__ == "__main__":
    main()
