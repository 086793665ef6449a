"""Run every benchmark, or those that are named: `python benchmarks [NAME…]`. docs/speed.md has the figures."""

import subprocess
import sys
from pathlib import Path

scripts = [
    path for path in sorted(Path(__file__).parent.glob("[!_]*.py")) if path.stem in (sys.argv[1:] or [path.stem])
]
failed = not scripts
for script in scripts:
    print(f"\n{script.stem}", flush=True)
    failed |= bool(subprocess.run([sys.executable, script]).returncode)
sys.exit(int(failed))
