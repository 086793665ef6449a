"""The auditor's and the laboratory's pages, by their requests."""

import html
import re
import tomllib

import pytest

from splinecheck.reports import card, wording
from splinecheck.reports.audit import phrases
from splinecheck.reports.lab import gauge_wording
from splinecheck.workflows.calculators import CALCULATORS
from tests.support import ROOT

HEADER = "Заводской номер;Обозначение;Параметр;Значение\n"
TABLE = HEADER + "".join(
    f"{n:03d};120x3x8f;{row}\n" for n in range(30) for row in ["ПР;проходит", *[f"Ма;125,9{70 + n}"] * 3]
)


def upload(client, content, **fields):
    return client.post("/files/upload", files={"file": ("замеры.csv", content.encode("cp1251"))}, data=fields).text


def test_an_upload_reports_all_its_bad_rows_and_stores_nothing(client):
    answer = upload(client, f"{HEADER}1;120x3x8f;Ма;abc\n1;120x3x8f;Ма;125,99\n1;120x3x8f;ПР;может быть\n")
    assert re.search("замеры.csv.*abc.*может быть", answer, re.DOTALL)
    assert "splinecheck-" not in answer
    assert "No record matches" in client.get("/records").text


def test_uploaded_parts_are_found_charted_reported_and_exported(client):
    assert "parts: 30" in upload(client, TABLE, lot="L-1")
    assert "already imported" in upload(client, TABLE)
    assert len(re.findall('href="/records/', client.get("/records?serial=007&lot=").text)) == 1
    assert "100.0" in client.get("/reports?lot=L-1").text
    starts = {"reports/quality.pdf": b"%PDF", "reports/quality.xlsx": b"PK", "reports/lot.pdf": b"%PDF"}
    starts |= {"files/export/xlsx": b"PK", "files/export/qif": b"<?xml"}
    for path, start in starts.items():
        assert client.get(f"/{path}?lot=L-1&serial=").content.startswith(start), path
    assert "intact" in client.post("/reports/verify").text


def test_a_record_shows_its_trail_and_takes_a_concession(client):
    part = {"designation": "120x3x8f", "serial": "1"}
    first, second = (client.post("/api/v1/records", json=part | {"readings": {"go": "stops"}}).json() for _ in range(2))
    assert client.post(f"/records/{second['id']}/concede", data={"by": "Engineer B"}).status_code == 400
    client.post(f"/records/{second['id']}/concede", data={"by": "Engineer B", "reason": "fits its own hub"})
    page = client.get(f"/records/{second['id']}").text
    assert all(text in page for text in (first["id"], first["hash"], "Engineer B: fits its own hub"))


def test_a_record_shows_who_allowed_a_refused_gauge(client, cli):
    cli("gauge add K-1 ring 120x3x8f --calibrated 2020-01-01 --interval-days 365")
    allowed = "--gauge go=K-1 --override-by Engineer --override-reason rechecked"
    id = cli(f"inspect 120x3x8f --serial 1 go=stops {allowed} --json").json["id"]
    assert "Allowed by Engineer: rechecked" in client.get(f"/records/{id}").text


@pytest.mark.parametrize("module", [card, gauge_wording, phrases, wording])
def test_the_templates_call_only_what_exists(module):
    """No linter reads them, and a rare branch would fail only before a user."""
    text = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "splinecheck/web/templates").rglob("*.html"))
    called = re.findall(rf"""(?<![\w."']){module.__name__.rpartition(".")[2]}\.(\w+)""", text)
    assert called
    assert [name for name in called if not hasattr(module, name)] == []


def test_a_register_is_loaded_edited_and_a_gauge_withdrawn(client):
    sheet = "number;kind;designation\nK/1;ring;120x3x8f\n"
    assert client.post("/lab/load", files={"file": ("register.csv", sheet)}).status_code == 200
    client.post("/lab/change/record", data={"number": "K/1", "verdict": "accept", "calibrated": "2020-01-01"})
    client.post("/lab/change/edit", data={"number": "K/1", "place": "Shelf 3"})
    page = client.post("/lab/change/withdraw", data={"number": "K/1", "reason": "dropped"}, follow_redirects=True).text
    assert all(text in page for text in ("Shelf 3", "2020-01-01", "dropped"))


def test_an_edit_clears_a_blank_field_and_keeps_one_that_is_not_sent(client):
    client.post("/lab/change/add", data={"number": "M", "kind": "instrument", "place": "Shelf 3", "owner": "Shop 7"})
    client.post("/lab/change/edit", data={"number": "M", "place": ""})
    page = client.get("/lab/gauge?number=M").text
    assert ("Shelf 3" in page, "Shop 7" in page) == (False, True)


@pytest.mark.parametrize("name", CALCULATORS)
def test_each_calculator_works_out_its_example(client, name):
    example = html.unescape(re.search(r'href="(\?[^"]+)"', client.get(f"/calc/{name}").text)[1])
    assert 'id="result"' in client.get(f"/calc/{name}{example}").text
    assert client.get(f"/calc/{name}{example}&pdf=true").content.startswith(b"%PDF")


def test_each_example_of_a_card_opens(client):
    examples = re.findall(r'href="(\?what=[^"]+)"', client.get("/card").text)
    assert [client.get(f"/card{example}").status_code for example in examples] == [200] * 6


@pytest.mark.parametrize(("path", "status"), [("/card?what=50x2", 400), ("/records?since=x", 400), ("/records/9", 404)])
def test_a_mistake_gets_a_sentence(client, path, status):
    answer = client.get(path)
    assert (answer.status_code, 'role="alert"' in answer.text) == (status, True)


def test_a_page_names_its_own_fields_and_no_flags(client):
    answers = [
        client.post("/bench/set-up", data={"what": "120x3x8f", "part_temperature": "25"}).text,
        client.get("/card?what=51x2x9g").text,
        client.get("/reports/lot.pdf?lot=").text,
        upload(client, f"{HEADER}1;120x3x8f;Q;1,0\n"),
    ]
    for answer in answers:
        assert "notice bad" in answer
        assert "--" not in answer


def test_each_wording_for_a_form_stands_for_a_text_that_has_its_parameters():
    def texts(topic):
        return tomllib.loads((ROOT / "splinecheck" / "texts" / f"{topic}.toml").read_text(encoding="utf-8"))

    for code, own in texts("form").items():
        topic = "spline_calc" if code.startswith("spline_calc_") else code.partition("_")[0]
        name = code.removeprefix(f"{topic}_")
        ours, theirs = (set(re.findall(r"{\w+", each["en"])) for each in (own, texts(topic)[name]))
        assert ours <= theirs, code
