from pathlib import Path

import pytest
from pydantic import TypeAdapter

from splinecheck.web import api
from tests.support import pdf_text

READINGS = {"go": "enters", "Ma": [125.957, "125,985", 125.992]}
TABLE = "serial;designation;characteristic;value\n007;120x3x8f;go;stops\n"
BYTES = {"Content-Type": "application/octet-stream"}


@pytest.fixture
def call(client):
    """Each answer must fit the model that the OpenAPI description gives for its route."""

    def send(method, path, **options):
        answer = client.request(method, f"/api/v1{path}", **options)
        assert answer.is_success, answer.text
        route = next(r for r in api.router.routes if method in r.methods and r.path_regex.match(answer.url.path))
        TypeAdapter(route.response_model).validate_json(answer.content, strict=True)
        return answer.json()

    return send


def test_limits_check_and_calculators_agree_with_the_standards(call):
    assert call("GET", "/limits?designation=120x3x8f")[0]["characteristics"]["Ma"]["min"] == 125.957
    assert call("POST", "/check", json={"designation": "120x3x8f", "readings": READINGS})["verdict"] == "accept"
    assert call("POST", "/calc/fit", json={"designation": "16H7/h6"})["clearance_max_um"] == 29
    assert call("GET", "/records") == []


def test_a_part_is_stored_found_certified_and_verified(call, client):
    stored = call("POST", "/records", json={"designation": "120x3x8f", "serial": "007", "readings": READINGS})
    assert [each["id"] for each in call("GET", "/records?serial=007&verdict=accept&since=2020-01-01")] == [stored["id"]]
    assert call("GET", "/records?serial=7") == []
    assert call("GET", f"/records/{stored['id']}") == stored | {"standing": "current"}
    Path("c.pdf").write_bytes(client.get(f"/api/v1/records/{stored['id']}/certificate?lang=both").content)
    assert "Свидетельство о приёмке" in pdf_text("c.pdf")
    assert call("GET", "/audit/verify")["records"] == 1


def test_a_file_is_imported_once(call):
    first, second = (call("POST", "/imports?name=cmm.csv", content=TABLE, headers=BYTES) for _ in range(2))
    assert (first["added"], first["verdicts"], second["added"]) == (1, {"reject": 1}, 0)
    assert len(call("GET", "/records")) == 1


def test_the_register_guards_the_api_too(call, client, cli):
    cli("gauge add K-1 ring 120x3x8f --calibrated 2020-01-01 --interval-days 365")
    assert [each["state"] for each in call("GET", "/gauges?due=30")] == ["overdue"]
    part = {"designation": "120x3x8f", "serial": "1", "readings": READINGS, "gauges": {"go": "K-1"}}
    assert "K-1" in client.post("/api/v1/records", json=part).json()["text"]
    assert call("GET", "/records") == []


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ('{"designation": "120x3x8f", "serial": "1", "readings": {"M1": 109.2}}', "M1"),
        ('{"designation": "120x3x8f", "serial": "1", "readings": {"Ma": NaN}}', "nan"),
        ('{"designation": "120x3x8f", "serial": "1", "readings": {"Ma": true}}', "Ma"),
        ('{"designation": "120x3x8f", "serial": "1", "readings": {}, "metod": "b"}', "metod"),
        ('{"designation": "120x3x8f", "readings": {}}', "serial"),
        ('{"designation": "120x3x8f", "serial": "1", "readings": {"Ma": 125.9, "Ma": 125.99}}', "twice"),
        ('{"designation": "120x3x8f", "serial": "1", "readings": {}}', "Nothing was measured"),
        ("{", "JSON"),
    ],
)
def test_bad_input_is_named_and_stores_nothing(call, client, content, named):
    answer = client.post("/api/v1/records", content=content, headers={"Content-Type": "application/json"})
    assert (answer.status_code, named in answer.json()["text"]) == (400, True)
    assert call("GET", "/records") == []


def test_a_gauges_number_finds_its_records_in_either_alphabet(call, client, cli):
    cli("gauge add K-1 ring 120x3x8f --calibrated 2020-01-01")
    part = {"designation": "120x3x8f", "serial": "1", "readings": READINGS, "gauges": {"go": "K-1"}}
    id = call("POST", "/records", json=part)["id"]
    assert [each["id"] for each in call("GET", "/records?gauge=к-1")] == [id]
    assert id in client.get("/records?gauge=к-1").text


def test_a_misspelt_filter_is_refused(client):
    answer = client.get("/api/v1/records?serail=1")
    assert (answer.status_code, "serail" in answer.json()["text"]) == (400, True)


def test_the_description_lists_the_routes_that_programs_depend_on(client):
    paths = client.get("/api/v1/openapi.json").json()["paths"]
    assert {f"{method} {path.removeprefix('/api/v1')}" for path in paths for method in paths[path]} == {
        *("get /limits", "post /check", "post /records", "get /records", "get /records/{id}"),
        *(
            "get /records/{id}/certificate",
            "post /imports",
            "get /gauges",
            "get /audit/verify",
            "get /audit/paper",
            "post /calc/{name}",
        ),
    }
