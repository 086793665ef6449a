import re

from tests.support import ROOT

ROWS = {"limit_name1": "d", "limit_min1": "9,99", "limit_max1": "10.01", "limit_worn1": "", "limit_name2": ""}


def test_a_drawings_limits_are_plain_fields_and_half_a_row_is_refused(client, cli):
    gauge = {"number": "T", "kind": "other", **ROWS}
    assert client.post("/lab/change/add", data=gauge | {"limit_max2": "5"}).status_code == 400
    assert client.post("/lab/change/add", data=gauge).status_code == 303
    assert cli("gauge show T --json").json["limits"] == ["d=9.990..10.010"]
    assert 'value="9.990"' in client.get("/lab/edit?number=T").text
    assert "9.990 … 10.010" in client.get("/lab/gauge?number=T").text


def test_a_certificate_is_amended_and_judged_again(client, cli):
    cli("gauge add L instrument --error 0.5um --calibrated 2020-01-01")
    cli("gauge add T other --limit d=9.99..10.01")
    id = cli("gauge calibrate T d=10 d=10 d=10 --reference L --temperature 20 --json").json["id"]
    assert "the procedure" in client.get(f"/lab/amend/{id}").text
    sent = {"reason": "copied wrongly", "reading_d": "10.02; 10,02; 10.02"}
    assert client.post(f"/lab/amend/{id}", data=sent).status_code == 303
    assert cli("gauge show T --json").json["state"] == "failed"


def test_a_study_from_a_file_is_stored_with_its_instrument(client, cli):
    cli("gauge add M instrument --error 4um")
    table = next((ROOT / "config").rglob("*rr*.csv")).read_bytes()
    sent = client.post("/lab/study/file", data={"number": "M", "kind": "rr"}, files={"file": ("rr.csv", table)})
    address = sent.headers["location"]
    assert address in client.get("/lab/gauge?number=M").text
    assert client.get(f"{address}.pdf").content.startswith(b"%PDF")


def test_the_register_is_searched_and_filtered(client, cli):
    cli("gauge add A plug 40H7 --place Shop-4 --calibrated 2020-01-01 --interval-days 30")
    cli("gauge add B plug 50H7 --calibrated 2020-01-01")

    def found(query):
        return re.findall(r"gauge\?number=(\w)", client.get(f"/lab?{query}").text)

    assert [found(query) for query in ("", "q=50h7", "q=shop", "show=undated", "kind=ring")] == [
        ["A", "B"], ["B"], ["A"], ["B"], []
    ]  # fmt: skip
