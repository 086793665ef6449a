"""One set of scenarios through the command, Python, the JSON API and the bench: the same records, the same refusals."""

import html
import re
import subprocess
import sys
from dataclasses import dataclass, field, replace
from decimal import Decimal
from pathlib import Path

import pytest

import splinecheck
from splinecheck.db.queries import Filter
from splinecheck.workflows.workspace import Workspace
from tests.support import ROOT, pdf_text

GOOD = {"go": "enters", "Ma": ["125.990", "125,985", "125.992"]}
THREE = {"Ma": GOOD["Ma"]}


@dataclass(frozen=True)
class Scenario:
    """`outcome` is a verdict, or the code of a refusal. 120x3x8f is the shaft of GOST 6033-80, appendix 4."""

    outcome: str
    readings: dict = field(default_factory=lambda: GOOD)
    inputs: dict = field(default_factory=dict)
    designation: str = "120x3x8f"
    serial: str = "S-1"


SCENARIOS = {
    "a good shaft": Scenario("accept", inputs={"lot": "L1"}),
    "a thin tooth": Scenario("reject", {"go": "enters", "Ma": ["125.990", "125.940", "125.992"]}),
    "one position of three": Scenario("incomplete", {"go": "enters", "Ma": ["125.990"]}),
    "a guard band": Scenario("inconclusive", {"go": "enters", "Ma": ["125.958"] * 3}, {"uncertainty": "4 мкм"}),
    "a narrow guard band": Scenario(
        "accept", {"go": "enters", "Ma": ["125.958"] * 3}, {"uncertainty": 0.004, "guard_band": "0,1"}
    ),
    "Russian units and words": Scenario(
        "accept", {"go": "проходит", "Ma": ["4,9602 дюйма", "125990 мкм", "125,99 мм"]}
    ),
    "the Cyrillic В of a method": Scenario("accept", THREE, {"method": "В"}),
    "a round root": Scenario("accept", inputs={"root": "Round"}),
    "a warm part": Scenario(
        "reject", {"go": "enters", "Ma": ["125.970"] * 3}, {"temperature": "20", "part_temperature": "40"}
    ),
    "the table's roller, with a comma": Scenario("accept", inputs={"roller": "6,0"}),
    "no such method": Scenario("config.choice", inputs={"method": "z"}),
    "half a tooth": Scenario("input.not_whole", inputs={"teeth": "38.5"}),
    "a guard band with no uncertainty": Scenario("input.guard_band_alone", inputs={"guard_band": "1"}),
    "a part's temperature alone": Scenario("input.room_temperature", inputs={"part_temperature": "30"}),
    "a roller for a plain shaft": Scenario("input.option_unused", {"d": ["24.99"]}, {"roller": "6"}, "25g6"),
    "a word for a reading": Scenario("input.not_a_reading", {"Ma": ["abc"]}),
    "the hub's size": Scenario("input.mating_name", {"M1": ["109.2"]}),
    "a control character in the serial": Scenario("input.bad_text", serial="S\x071"),
}


def entries(readings):
    return [
        f"{name}={value}"
        for name, given in readings.items()
        for value in ([given] if isinstance(given, str) else given)
    ]


def by_command(scenario, cli, db):
    flags = [word for name, value in scenario.inputs.items() for word in (f"--{name.replace('_', '-')}", value)]
    run = cli(
        "inspect", scenario.designation, *entries(scenario.readings), "--serial", scenario.serial, *flags, "--db", db
    )
    return re.sub(r"^--[a-z-]+: ", "", run.err.strip()) if run.status == 2 else None


def by_python(scenario, db):
    try:
        splinecheck.inspect(scenario.designation, scenario.readings, serial=scenario.serial, db=db, **scenario.inputs)
    except splinecheck.SplinecheckError as error:
        return error


def by_json(scenario, client):
    body = {"designation": scenario.designation, "readings": scenario.readings, "serial": scenario.serial}
    answer = client.post("/api/v1/records", json=body | scenario.inputs)
    return None if answer.status_code == 201 else answer.json()


def by_bench(scenario, client):
    """Returns what the page said, if it refused."""

    def act(action, text=""):
        turn = re.search(r'data-turn="(\d+)"', client.get("/bench").text)[1]
        return client.post(f"/bench/{action}", data={"turn": turn, "text": text})

    answer = client.post("/bench/set-up", data={"what": scenario.designation, **scenario.inputs})
    for line in [scenario.serial, *entries(scenario.readings)]:
        if answer.status_code == 400 or 'class="notice bad"' in answer.text:
            break
        answer = act("enter", line)
    if answer.status_code == 400 or 'class="notice bad"' in answer.text:
        return html.unescape(answer.text)
    act("finish")
    return None


def stored(db):
    """Each record, less its times and its place in a ledger."""
    with Workspace(db) as workspace:
        records = [record for record, _ in workspace.ledger.stream(Filter())] if Path(db).exists() else []
    return [
        (
            record.part,
            record.specification,
            [replace(taken, time=None) for taken in record.evidence.observations],
            record.evidence.temperatures,
            record.verdict,
            record.circumstances,
        )
        for record in records
    ]


@pytest.fixture(autouse=True)
def operator(home):
    home.mkdir(exist_ok=True)
    (home / "station.toml").write_text('operator = "Inspector A"', encoding="utf-8")


@pytest.mark.parametrize("scenario", SCENARIOS.values(), ids=SCENARIOS)
def test_every_front_end_gives_the_same_record_or_the_same_refusal(scenario, cli, serve):
    command, python = by_command(scenario, cli, "command.db"), by_python(scenario, "python.db")
    json, bench = by_json(scenario, serve(db="json.db")), by_bench(scenario, serve(db="bench.db"))
    records = [stored(f"{name}.db") for name in ("command", "python", "json", "bench")]
    if "." in scenario.outcome:
        assert (python.code, json["cause"], json["text"]) == (scenario.outcome, scenario.outcome, command)
        assert str(python) == command
        assert command.partition("--")[0][:25] in bench  # the page names its field where the command names a flag
        assert records == [[]] * 4
    else:
        assert (command, python, json, bench) == (None,) * 4
        assert [record[4].decision for record in records[0]] == [scenario.outcome]
        assert records[1:] == [records[0]] * 3


def test_nothing_measured_is_stored_by_none(cli, serve):
    empty = Scenario("", {})
    refusals = by_command(empty, cli, "a.db"), str(by_python(empty, "a.db")), by_json(empty, serve(db="a.db"))["text"]
    by_bench(empty, serve(db="a.db"))
    assert (len(set(refusals)), by_python(empty, "a.db").code, stored("a.db")) == (1, "dialogue.nothing_measured", [])


@pytest.mark.parametrize(
    ("filters", "serials"),
    [
        ({"since": "5.3.2026"}, ["1", "1", "2"]),
        ({"until": "5 марта 2026"}, []),
        ({"standing": "superseded"}, ["1"]),
        ({"verdict": "Reject", "designation": "120х3х9Н/8f"}, ["2"]),
        ({"last": "2"}, ["1", "2"]),
    ],
)
def test_every_front_end_finds_the_same_records(cli, client, filters, serials):
    for serial, readings in (("1", {"go": "enters"}), ("1", GOOD), ("2", {"go": "stops"})):
        splinecheck.inspect("120x3x8f", readings, serial=serial)
    listed = cli("records", "--json", *(f"--{name}={value}" for name, value in filters.items())).lines
    for found in (listed, splinecheck.records(**filters), client.get("/api/v1/records", params=filters).json()):
        assert [record["serial"] for record in found] == serials
    if "last" not in filters:
        assert re.findall(r'href="/records/([\w-]+)"', client.get("/records", params=filters).text)[::-1] == [
            record["id"] for record in listed
        ]


@pytest.mark.parametrize("front_end", ["command", "python", "json"])
def test_no_certificate_overlooks_a_rejection_that_waits_in_the_outbox(
    front_end, cli, serve, server, postgres, monkeypatch
):
    monkeypatch.setattr("splinecheck.workflows.bench.bench.Bench.deliver", lambda _: None)
    accepted = splinecheck.inspect("120x3x8f", GOOD, serial="1", db=postgres)["id"]
    client = serve(db=postgres)
    server.stop("fast")
    assert splinecheck.inspect("120x3x8f", {"go": "stops"}, serial="1", db=postgres)["id"] == ""
    server.start()
    if front_end == "command":
        cli("certificate", accepted, "-o", "c.pdf", "--db", postgres)
    elif front_end == "python":
        assert splinecheck.certificate(accepted, "c.pdf", db=postgres)[0]["standing"] == "superseded"
    else:
        Path("c.pdf").write_bytes(client.get(f"/api/v1/records/{accepted}/certificate").content)
    assert "superseded" in pdf_text("c.pdf").lower()


def test_only_a_metrologist_allows_a_refused_gauge_and_in_their_own_name(cli, accounts, client):
    cli("gauge add K-1 ring 120x3x8f")
    accounts.set("both", ("operator", "metrologist"), "both password")
    body = {"designation": "120x3x8f", "serial": "1", "readings": GOOD, "gauges": {"go": "K-1"}}

    def post(name, **more):
        return client.post(
            "/api/v1/records", json=body | more, headers={"Authorization": f"Bearer {accounts.new_token(name)}"}
        )

    why = {"override_reason": "calibrated on paper"}
    answers = post("both"), post("operator", **why), post("both", **why, override_by="metrologist"), post("both", **why)
    assert [answer.status_code for answer in answers] == [400, 403, 400, 201]
    assert splinecheck.inspect("120x3x8f", GOOD, serial="2", gauges={"go": "K-1"}, override_by="both", **why)["id"]
    assert [record[5].overrides[0].by for record in stored(Workspace().ledger_name)] == ["both", "both"]


@pytest.mark.parametrize(
    "key", [{"port": "loop://"}, {"instrument": "none"}, {"plan": "../station"}, {"db": "other.db"}]
)
def test_a_visitor_can_name_no_file_or_port(client, key):
    assert by_json(Scenario("", inputs=key), client)["code"] in ("web.bad_request", "config.choice")


def test_a_repeated_parameter_is_not_dropped(client):
    assert client.get("/api/v1/limits?designation=120x3x8f&roller=5&roller=6").json()["code"] == "web.repeated_key"
    card = client.get("/api/v1/limits?designation=120x3x8f&uncertainty=0.004&root=round").json()[0]
    assert Decimal(str(card["characteristics"]["Ma"]["min"])) == Decimal("125.957")


def test_only_the_workspace_opens_a_ledger():
    opening = [
        path
        for path in (ROOT / "splinecheck").rglob("*.py")
        if re.search(r"\bLedger\(", path.read_text(encoding="utf-8"))
    ]
    assert {path.name for path in opening if path.parent.name != "db"} == {"workspace.py"}


def test_limits_loads_no_heavy_library():
    script = (
        "import sys; from splinecheck.cli import main; main(['limits', '120x3x8f']); sys.exit(' '.join(sys.modules))"
    )
    loaded = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True).stderr.split()
    assert "splinecheck.standards" in loaded
    assert not {"sqlalchemy", "pydantic", "numpy", "pandas", "serial", "reportlab"} & set(loaded)


@pytest.mark.parametrize(
    "wrong", [{"method": "x"}, {"serial": 5}, {"gauges": {"go": 17}}, {"teeth": 1.5}, {"serial": None}]
)
def test_a_value_of_the_wrong_shape_keeps_its_released_code(client, wrong):
    assert by_json(Scenario("", inputs=wrong), client)["code"] == "web.bad_request"


@pytest.mark.parametrize("second", ["go", "ПР"])
def test_a_second_gauge_does_not_hide_the_first(cli, second):
    run = cli(f"inspect 120x3x8f --serial 1 go=enters --gauge go=K-1 --gauge {second}=K-2")
    assert (run.status, "Two gauges" in run.err) == (2, True)
