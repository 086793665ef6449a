"""Run the demo, the selftest and the page of the installed splinecheck, in an empty folder."""

import json
import os
import subprocess
import sys
import tempfile
import urllib.request
from pathlib import Path

COMMAND = Path(sys.executable).with_name("splinecheck")
PATHS = ("bench", "help", "lab", "records", "reports?lot=", "card?what=50x2x9g", "static/bench.js", "fonts/bold.ttf")

with tempfile.TemporaryDirectory() as folder:
    place = {"cwd": folder, "env": os.environ | {"SPLINECHECK_HOME": folder}}
    for name in ("demo", "selftest"):
        subprocess.run([COMMAND, name], check=True, **place)
    serve = [COMMAND, "demo", "--serve", "--http-port", "0", "--json"]
    with subprocess.Popen(serve, stdout=subprocess.PIPE, **place) as station:
        try:
            url = json.loads(station.stdout.readline())["url"]
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            for path in PATHS:
                with direct.open(f"{url}/{path}", timeout=60) as page:
                    print(page.status, path)
        finally:
            station.terminate()
