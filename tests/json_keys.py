"""The keys that `--json` and the JSON API print, with the type of each value, found by using the program.

A key is a line such as `check .reasons[].code:text`. A key that held only null has no type.
"""

import contextlib
import io
import json
import os
import shlex
import shutil
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from unittest import mock

import httpx
from serial.tools.list_ports_common import ListPortInfo

from splinecheck.cli import main
from tests.support import ROOT

GOOD = "go=enters Ma=125.990 Ma=125.985 Ma=125.992"
WHO = "--by 'Engineer B' --reason 'a reason'"
PLUG = "'Эв 20x1x18 S3'"
BENCH = "--reference LM-1 --reference R-2 --temperature 20.2"
FORM = "profile=2um pitch=3um lead=2um de=17.9"
# Only add to this: a later version is held to what each of these lines printed. `:` ends a command's name.
SCRIPT = f"""
limits: 120x3x9H/8f
limits: 25H7/g6
limits: 100x48x60 r0.4
limits: --plan config/plans/gearbox-shaft.toml
limits: --plan config/plans/strict-shaft.toml
check: 120x3x8f go=enters Ma=125.990 Ma=125.985 Ma=125.900
check --file: config/files/shafts.csv
read: config/files/shafts.csv
read: config/files/shaft_0042_run1.dfq
gauge add: LM-1 instrument --error 0.5um --resolution 0.1um --calibrated 2025-11-03 --certificate 1/25
gauge add: R-2 roller 2.311 --size 2.311 --uncertainty 0.3um --calibrated 2025-11-03 --certificate 2/25
gauge add: K-17 plug {PLUG} --calibrated 2025-11-10 --interval-uses 5000
gauge calibrate: K-17 {BENCH} MB=22.8061 MB=22.8064 MB=22.8062 {FORM}
inspect: {PLUG} --serial 1 --gauge go=K-17 go=enters MA=15.730 MA=15.732 MA=15.729
gauge calibrate: K-17 {BENCH} MB=22.7942 MB=22.7946 MB=22.7953
gauge amend: {{id}} --reason 'the customer was left out' --customer 'Example Works'
gauge certificate: K-17 -o gauge.pdf
gauge recall: K-17
gauge wear: K-17
gauge edit: K-17 --place 'Shop 4'
gauge withdraw: K-17 --reason worn
gauge show: K-17
gauge restore: K-17 --reason mistaken
gauge record: LM-1 --calibrated 2025-12-01 --certificate 3/25 --laboratory Centre
gauge import: register.csv
gauge list:
gauge due:
gauge limits: plug {PLUG}
gauge limits: master 'Эв 80x2.5x30 S3aС'
gauge limits: snap 100js8
gauge check: plug {PLUG} MB=22.7942 MB=22.7946 MB=22.7953 --condition in_service
inspect: 120x3x8f --serial 2 --lot L-1 go=stops
concede: {{id}} {WHO}
inspect: 120x3x8f --serial 3 --lot L-1 go=enters
inspect: 120x3x8f --serial 3 --lot L-1 {GOOD}
inspect: 120x3x8f --serial 004 --lot L-1 go=enters Ma=125.981 Ma=125.984 Ma=125.980
correct: {{id}} --serial 040 {WHO}
certificate: {{id}} -o part.pdf
inspect: 25H7 --serial 5 D=25.010
void: {{id}} {WHO}
import: config/files/shafts.csv
import: many.csv
records:
lot: L-1 -o lot.pdf
export: -o export.csv
audit verify:
audit report: -o report.xlsx
ledger backup: -o backup.db
ledger restore: backup.db --db restored.db
ledger move: restored.db --db moved.db
ledger prepare: --db prepared.db
ledger deliver:
study rr: config/studies/rr.csv --tolerance 0.060 -o rr.pdf
study bias: config/studies/bias.csv --reference 125.0002 --tolerance 0.060
study linearity: config/studies/linearity.csv
calc fit: 40H7/m6
calc fit: 70xH7/f7x6x9H/9h
calc bearing: --number 311 --chamfer 3 --radial-load 9000 --torque 600
calc press-fit: --diameter 100 --length 80 --hub-diameter 125 --shaft-bore 80 --torque 907 --axial-force 10000 \
    --hub-yield 314 --shaft-yield 314 --chi 0.9 --hub-rz 20 --shaft-rz 20
calc chain: A1=+100H9 A2=-40h9 A3=-59:0:-0.15 --closing 1:+0.3:0
calc chain: L=+200js B1=-29:0:-0.15 B2=-29:0:-0.15 l2=-100h l3=-41dep --closing 1:+0.4:-0.2 --method probable
calc face-strength: 100x48x60 r0.4 --face-width 10 --torque 1500 --preload 20000 --allowed-crushing 120
calc spline: 120x3x8f --pins 6
calc identify: --part shaft --teeth 38 --tip-diameter 119.2
calc spline-table: 120x3x8f
simulate: mitutoyo --seconds 0.1
instruments watch: --port {{port}} --protocol mitutoyo --poll --seconds 2
instruments detect: --port {{port}}
instruments master: --config master.toml
selftest: -o selftest.pdf
demo: --out demo --lang en
gauge procedure: MK-25 5.12 10.24 25
gauge issue: LM-1 --to 'Shop 4'
gauge return: LM-1
gauge labels: LM-1
gauge schedule:
gauge notice: K-17
gauge export:
gauge recall: K-17
gauge told: K-17 {{id}} --document L-31
gauge close-recall: K-17
inspect: 25g6 --serial 8 d=24.99
audit paper: {{id}}
"""
ACCOUNTS = """
account add: A --role auditor
account add: B --role operator
account token: A
account list:
account remove: B
"""
MEASURED = {"designation": "120x3x8f", "readings": {"go": "enters", "Ma": [125.990, 125.985, 125.900]}}
TABLE = "serial;designation;characteristic;value\n"
MASTER = """
[instruments.M-1]
port = "{port}"
protocol = "mitutoyo"
unit = "mm"
master = {{ id = "SET-1", size = 125.990, tolerance = 0.002 }}
"""
_TYPES = {bool: "boolean", int: "number", float: "number", str: "text", list: "list", dict: "object"}


def json_keys():
    """Works in the current folder and SPLINECHECK_HOME, which must hold no ledger."""
    shutil.copytree(ROOT / "config", "config", dirs_exist_ok=True)
    Path("register.csv").write_text("id;kind;designation;calibrated;interval, days\nS-1;snap;25g6;2020-01-10;90\n")
    Path("many.csv").write_text(TABLE + "".join(f"P{n};25g6;d;24.9{80 + n * 7 % 16}\n" for n in range(40)))
    with _started("simulate mitutoyo 125.990") as simulator:
        Path("master.toml").write_text(MASTER.format(port=simulator["port"]))
        answers = [*_commands(SCRIPT, port=simulator["port"])]
    answers += [*_ports(), *_routes(), *_commands(ACCOUNTS)]
    return {f"{source} {key}" for source, answer in answers for key in _keys(answer)}


def as_text(keys):
    """A line for each object: where it stands, a tab, and its keys."""
    objects = defaultdict(list)
    for key in sorted(keys):
        if ":" in key or not any(f"{key}:{kind}" in keys for kind in _TYPES.values()):
            place, _, name = key.rpartition(".")
            objects[place].append(name)
    return "".join(f"{place}.\t{' '.join(names)}\n" for place, names in sorted(objects.items()))


def from_text(text):
    lines = (line.split("\t") for line in text.splitlines())
    return {place + name for place, names in lines for name in names.split()}


def _keys(value, place=""):
    if place:
        yield place
        if value is not None:
            yield f"{place}:{_TYPES[type(value)]}"
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _keys(inner, f"{place}.{name.replace(' ', '_')}")
    elif isinstance(value, list):
        for inner in value:
            yield from _keys(inner, f"{place}[]" if place else ".[]")


def _commands(script, **known):
    """`{id}` is that of the last record printed."""
    for line in script.strip().splitlines():
        name, _, arguments = line.partition(":")
        with (
            contextlib.redirect_stdout(io.StringIO()) as out,
            contextlib.redirect_stderr(io.StringIO()) as err,
            mock.patch("sys.stdin", io.StringIO("example password\n" if name == "account add" else "")),
        ):
            status = main(shlex.split(f"{name} {arguments.format(**known)} --json"))
        assert (status != 2, out.getvalue() != "") == (True, True), f"{line}\n{err.getvalue()}"
        for answer in map(json.loads, out.getvalue().splitlines()):
            known["id"] = answer.get("id", known.get("id"))
            yield name, answer


def _ports():
    """The computer may have no port of its own to list."""
    port = ListPortInfo("COM4", skip_link_detection=True)
    port.vid, port.pid, port.serial_number = 0x0403, 0x6001, "EXAMPLE1"
    with mock.patch("serial.tools.list_ports.comports", return_value=[port]):
        return [*_commands("instruments:")]


@contextlib.contextmanager
def _started(line):
    """The first line of a command that runs until it is stopped."""
    command = [sys.executable, "-m", "splinecheck", *line.split(), "--json"]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, env=environment) as process:
        try:
            yield json.loads(process.stdout.readline())
        finally:
            process.terminate()


def _routes():
    with _started("station --http-port 0 --no-browser") as station:
        yield "station", station
        with httpx.Client(base_url=station["url"].rstrip("/"), trust_env=False, timeout=60) as client:

            def call(route, fill="", **options):
                method, path = route.split()
                answer = client.request(method, "/api/v1" + path.partition("{")[0] + fill, **options)
                assert answer.is_success, f"{route}\n{answer.text}"
                return f"{method} /api/v1{path}", answer.json()

            stored = call("POST /records", json=MEASURED | {"serial": "6"})
            yield stored
            yield call("GET /records/{id}", stored[1]["id"])
            yield call("GET /audit/paper", params={"paper": stored[1]["id"]})
            yield call("GET /limits", params={"designation": "120x3x9H/8f"})
            yield call("POST /check", json=MEASURED)
            table = {"content": f"{TABLE}7;25g6;d;24.985\n", "headers": {"Content-Type": "application/octet-stream"}}
            yield call("POST /imports", params={"name": "cmm.csv"}, **table)
            yield from (call(f"GET {path}") for path in ("/records", "/gauges", "/audit/verify"))
            yield call("POST /calc/{name}", "fit", json={"designation": "40H7/m6"})
            yield call("POST /calc/{name}", "bearing", json={"number": 311, "chamfer": 3, "radial_load": 9000})
            yield call("POST /calc/{name}", "chain", json={"links": "+100H9 -40h9 -59:0:-0.15"})
            yield "a refusal of the JSON API", client.get("/api/v1/limits", params={"designation": "25Q7"}).json()
