"""Keep what this version stores, so that every later one must open it: `python -m tests.make_release`."""

import contextlib
import io
import os
import shlex
import shutil
import socket
import tempfile
from decimal import Decimal
from pathlib import Path

from splinecheck.cli import main
from splinecheck.config.accounts import Accounts
from splinecheck.config.settings import Settings
from splinecheck.config.wiring import Wiring
from splinecheck.drivers.simulator import SimulatedGauge
from splinecheck.formats.hints import Hints
from splinecheck.formats.reader import gather
from splinecheck.version import __version__
from splinecheck.workflows.bench.set_up import SetUp
from splinecheck.workflows.files.layouts import Layouts
from splinecheck.workflows.lots import running
from splinecheck.workflows.plans import editing
from splinecheck.workflows.quality import stored_studies, studies
from splinecheck.workflows.workspace import Workspace
from tests import json_keys
from tests.support import ROOT
from tests.surface import surface
from tests.workspaces import bench_at

GOOD = "go=enters Ma=125.990 Ma=125.985 Ma=125.992"
WHO = "--by 'Engineer B' --reason 'a reason'"
# One record of every kind, and every standard.
SCRIPT = f"""
gauge add LM-1 instrument --error 0.5um --resolution 0.1um --calibrated 2025-11-03 --certificate 1/25
gauge add K-17 plug 'Эв 20x1x18 S3' --calibrated 2025-11-10
inspect 'Эв 20x1x18 S3' --serial 1 --gauge go=K-17 go=enters MA=15.730 MA=15.732 MA=15.729
gauge calibrate K-17 --reference LM-1 --temperature 20.2 MB=22.7942 MB=22.7946 MB=22.7953
gauge amend 6 --reason 'the customer was left out' --customer 'Example Works'
gauge withdraw K-17 --reason worn
inspect 'Эв 20x1x18 S3' --serial 2 --gauge go=K-17 go=stops --override-by 'Engineer B' --override-reason trial
concede 9 {WHO}
inspect 120x3x8f --serial 003 --lot L-1 go=enters --port {{port}} --protocol mitutoyo --unit mm --temperature 22
correct 11 --serial 030 {WHO}
inspect --plan config/plans/gearbox-shaft.toml --serial 4 go=enters
inspect --plan config/plans/strict-shaft.toml --serial 5 {GOOD}
inspect '100x48x60 r0.4' --serial 6 gap=0.02 gap=0.13
inspect d-6x28e8x34a11x7f7 --serial 7 b=6.980
void 17 {WHO}
import config/files/shafts.csv
gauge add GB standard --calibrated 2025-11-03 --certificate 2/25 --uncertainty 0.1um --deviations 25=+0.2um
gauge add M-1 instrument --model MK-25 --error 4um --resolution 1um --interval-days '12 months'
gauge procedure MK-25 5.12 10.24 25 --procedure P-07
gauge calibrate M-1 --reference GB --temperature 20 5.12=5.121 10.24=10.242 25=25.001 --force-effect 0.2um
gauge issue M-1 --to 'Shop 4'
gauge told K-17 5 --document L-31
inspect 'DIN 5480 W 120x3x38x8f' --serial 8 go=enters
inspect 25±0.1 --serial 9 size=25.2
inspect 25±0.1 --serial 9 size=25.05 --reason 'reworked on the lathe'
lot L-1 -o lot.pdf
"""


def run(line):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        assert main(shlex.split(line)) != 2, line
    return out.getvalue()


def on_the_page(kept):
    """What no command stores: a plan's revision, a lot's order, a study and a layout."""
    with Workspace(None) as workspace:
        name = editing.import_plan(workspace, Path("config/plans/shaft.toml").read_bytes(), "kept.toml", "Engineer B")
        sheet, history = editing.sheet_to_edit(workspace, name)
        editing.release(workspace, editing.PlanEdit(name, history.state, sheet, "Engineer B"), "the first")
        running.open_lot(workspace, running.OpenRequest.read({"name": "L-2", "what": name, "quantity": 5}))
        request = studies.GaugeRRRequest.read({"file": "config/studies/rr.csv", "gauge": "M-1", "tolerance": "0.06"})
        stored_studies.store(workspace, studies.study_gauge_rr(workspace, request))
    layout = gather(["config/files/shafts.csv"])[0].open().account(Hints()).layout
    Layouts(kept / "layouts").save("Shop 4", "", layout.with_outcome("go", "+", "enters"))


def make(kept):
    home = Path("home")
    home.mkdir()
    (home / "station.toml").write_text('station = "Bench 1"\noperator = "Inspector A"', encoding="utf-8")
    os.environ |= {"SPLINECHECK_HOME": "home", "SPLINECHECK_DB": str(kept / "ledger.db"), "SPLINECHECK_LANG": "en"}
    shutil.copytree(ROOT / "config", "config")
    with SimulatedGauge("mitutoyo") as gauge:
        gauge.load(b"911\r", *map(Decimal, ("125.990", "125.985", "125.992")))
        for line in SCRIPT.strip().splitlines():
            run(line.format(port=gauge.url))
    on_the_page(kept)
    for name, line in (("records.jsonl", "records --json"), ("verify.json", "audit verify --json")):
        (kept / name).write_text(run(line).replace(str(kept) + os.sep, ""), "utf-8")

    with socket.create_server(("127.0.0.1", 0)) as closed:
        port = closed.getsockname()[1]
    run(f"inspect 120x3x8f --serial waiting {GOOD} --db postgresql://127.0.0.1:{port}/quality")
    (kept / "outbox").mkdir()
    shutil.copy(next(home.glob("outbox/*/*.json")), kept / "outbox")
    with bench_at(Settings(station="Bench 1", operator="Inspector A"), "bench.db", Wiring()) as bench:
        bench.choose(SetUp("120x3x8f"))
        for text in ("in-hand", "enters", "125.990"):
            bench.enter(text, "")
    shutil.copy(next(home.glob("bench/*.json")), kept / "bench.json")
    Accounts(kept).set("Auditor C", ("auditor",), "example password")
    (kept / "accounts.json").chmod(0o644)
    for file in Path("config").rglob("*.toml"):
        (kept / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, kept / file)
    (kept / "surface.txt").write_text("".join(f"{line}\n" for line in sorted(surface())), encoding="utf-8")


def keep_json_keys(kept):
    os.environ |= {"SPLINECHECK_HOME": str(Path("home").resolve()), "SPLINECHECK_LANG": "en"}
    os.environ.pop("SPLINECHECK_DB", None)
    (kept / "json-keys.txt").write_text(json_keys.as_text(json_keys.json_keys()), encoding="utf-8")


if __name__ == "__main__":
    folder = ROOT / "tests" / "released" / __version__
    folder.mkdir(parents=True)
    for step in (make, keep_json_keys):
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            step(folder)
