"""A request that is sent again, and whose name an upload bears."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from splinecheck.errors import KeyInUse
from splinecheck.web.receipts import Receipts
from splinecheck.workflows.workspace import Workspace

PART = {"designation": "120x3x8f", "serial": "1", "readings": {"go": "enters", "Ma": [125.99, 125.985, 125.992]}}


def post(client, key, **changes):
    return client.post("/api/v1/records", json=PART | changes, headers={"Idempotency-Key": key})


def test_a_repeated_post_makes_one_record_even_at_once(serve):
    client = serve()
    with ThreadPoolExecutor() as threads:
        answers = list(threads.map(lambda _: post(client, "a"), range(4)))
    assert len({(answer.status_code, answer.text) for answer in answers}) == 1
    assert answers[0].status_code == 201
    assert post(client, "a", serial="2").status_code == 409
    assert post(client, "b", designation="nonsense").status_code == 400
    assert post(client, "b", serial="2").status_code == 201
    assert [found["serial"] for found in client.get("/api/v1/records").json()] == ["1", "2"]


def test_work_that_was_cut_short_is_not_done_again(tmp_path):
    def killed():
        raise SystemExit

    assert Receipts(tmp_path).once("a", b"1", lambda: "first") == "first"
    assert Receipts(tmp_path).once("a", b"1", lambda: "second") == "first"
    with pytest.raises(SystemExit):
        Receipts(tmp_path).once("b", b"1", killed)
    with pytest.raises(KeyInUse, match="may or may not"):
        Receipts(tmp_path).once("b", b"1", lambda: "again")


@pytest.mark.parametrize("parts", [2, 3000])
def test_an_upload_is_recorded_under_its_account_and_keeps_the_files_name_for_the_operator(accounts, client, parts):
    rows = [f"{number},25H7,{'Inspector B' if number % 2 else ''},D,25.010\n" for number in range(1, parts + 1)]
    headers = {"Authorization": f"Bearer {accounts.new_token('auditor')}", "Content-Type": "application/octet-stream"}
    table = "serial,designation,operator,characteristic,value\n" + "".join(rows)
    added = client.post("/api/v1/imports?name=a.csv", content=table, headers=headers)
    assert added.json().get("added") == parts, added.text
    listed = client.get("/api/v1/records", headers=headers).json()
    assert {found["operator"] for found in listed} == {"auditor"}
    with Workspace() as workspace:
        remarks = [workspace.ledger.get(id).circumstances.remarks for id in "12"]
    assert [[remark.params for remark in own] for own in remarks] == [[{"name": "Inspector B"}], []]
