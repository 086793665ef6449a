"""How soon the page of a register of 10,000 items opens and filters, against that of a register of 100.

Each is loaded from a schedule, and asked over HTTP. The first opening after a start reads the whole register, and is
timed apart. The others are medians.
"""

import os
import statistics
import tempfile
import time
from pathlib import Path

import httpx

import splinecheck
from splinecheck.config.settings import Settings
from splinecheck.config.wiring import Wiring
from splinecheck.web.address import Address
from splinecheck.web.server import serving
from splinecheck.web.site import Site
from splinecheck.workflows.bench.running import open_bench
from splinecheck.workflows.workspace import Workspace

PAGES = {"open": "/lab", "search": "/lab?q=микрометр+цех+7", "filter": "/lab?kind=plug&show=unfit"}
NAMES = ("Микрометр;МК-25", "Калибр-пробка;40H7", "Калибр-скоба;55k6", "Штангенциркуль;ШЦ-I")


def times(items):
    with tempfile.TemporaryDirectory() as home:
        os.environ["SPLINECHECK_HOME"] = home
        rows = (f"{n};{NAMES[n % 4]};Цех {n % 9};12;{n % 28 + 1}.{n % 12 + 1:02}.2025" for n in range(items))
        schedule = Path(home, "schedule.csv")
        schedule.write_text("\n".join(["Инв. №;Наименование;Тип;Место;МПИ, мес;Дата поверки", *rows]), "utf-8")
        splinecheck.gauge_import(schedule, operator="A")
        with (
            Workspace(None, settings=Settings(operator="A")) as workspace,
            open_bench(workspace, Wiring()) as bench,
            serving(Site(workspace, bench, Address(), "ru")) as url,
            httpx.Client(base_url=url, trust_env=False, timeout=60) as client,
        ):

            def timed(path):
                start = time.perf_counter()
                client.get(path).raise_for_status()
                return time.perf_counter() - start

            timed("/card")  # compiles the templates
            first = {"first opening": timed("/lab")}
            return first | {name: statistics.median(timed(path) for _ in range(9)) for name, path in PAGES.items()}


if __name__ == "__main__":
    small, large = times(100), times(10_000)
    for name, seconds in large.items():
        print(f"{name}: {seconds / small[name]:.1f} of the small register ({seconds:.3f} s; aim: under 0.5 s)")
