"""Data frames, files, the register and the audit, from Python."""

from pathlib import Path

import pandas as pd
import pytest

import splinecheck

SHAFT = "120x3x8f"
GOOD = {"go": "enters", "Ma": [125.990, 125.957, 125.992]}
THIN = {"go": "enters", "Ma": [125.990, 125.956, 125.992]}


@pytest.fixture
def two_shafts():
    return [splinecheck.inspect(SHAFT, taken, serial=serial, lot="A") for serial, taken in (("007", GOOD), ("8", THIN))]


def test_readings_has_a_row_for_each_reading(two_shafts):
    frame = splinecheck.readings()
    assert list(frame["serial"]) == ["007"] * 3 + ["8"] * 3
    assert list(frame["value"]) == GOOD["Ma"] + THIN["Ma"]
    assert frame["value"].dtype == float
    assert set(frame["characteristic"]) == {"Ma"}
    assert set(frame["min"]) == {125.957}  # GOST 6033-80, appendix 4
    assert list(frame["status"]).count("failed") == 1
    assert list(splinecheck.readings(verdict="reject")["record"]) == [two_shafts[1]["id"]] * 3


def test_a_void_record_gives_no_readings(two_shafts, cli):
    assert cli("void", two_shafts[1]["id"], "--reason", "a wrong part", "--by", "A. Example").status == 0
    assert set(splinecheck.readings()["serial"]) == {"007"}
    assert set(splinecheck.readings(standing="voided")["serial"]) == {"8"}


def test_no_readings_give_an_empty_frame_and_no_ledger(home):
    frame = splinecheck.readings(lot="none")
    assert frame.empty
    assert {"serial", "characteristic", "value"} <= set(frame.columns)
    assert not (home / "ledger.db").exists()


def test_stored_readings_are_judged_again_alike(two_shafts):
    verdicts = splinecheck.check(None, splinecheck.readings(with_gauges=True))
    assert list(zip(verdicts["serial"], verdicts["verdict"], strict=True)) == [("007", "accept"), ("8", "reject")]
    assert list(splinecheck.check(SHAFT, splinecheck.readings())["verdict"]) == ["incomplete", "reject"]


def test_a_frame_with_a_column_for_each_characteristic():
    frame = pd.DataFrame({"serial": ["a", "b", "c"], "d": [24.993, 24.9931, None]})  # 25g6 is 24.980 to 24.993
    assert list(splinecheck.check("25g6", frame)["verdict"]) == ["accept", "reject", "incomplete"]


def test_a_frame_with_no_serials_is_one_part():
    assert splinecheck.check("25g6", pd.DataFrame({"d": [24.99, 24.979]}))["verdict"] == "reject"
    assert splinecheck.check("25g6", pd.DataFrame({"characteristic": ["d"], "value": [24.99]}))["verdict"] == "accept"


@pytest.mark.parametrize("heading", ["serial", "Serial", "Заводской номер"])
def test_serial_numbers_under_any_heading_or_in_the_index_keep_parts_apart(heading):
    frame = pd.DataFrame({heading: ["1", "2", "3"], "go": "enters", "Ma": [125.99, 125.985, 125.992]})
    for parts in (frame, frame.set_index(heading)):
        assert list(splinecheck.check(SHAFT, parts)["verdict"]) == ["incomplete"] * 3
        with pytest.raises(splinecheck.SplinecheckError, match=heading):
            splinecheck.inspect(SHAFT, parts, serial="1")


def test_single_precision_on_a_limit_is_within_it():
    frame = pd.DataFrame({"d": [24.98, 24.993]}, dtype="float32")
    assert splinecheck.check("25g6", frame)["verdict"] == "accept"
    assert splinecheck.check("25g6", frame.astype("category"))["verdict"] == "accept"


def test_readings_in_the_index_are_judged():
    frame = pd.DataFrame({"go": ["enters"], "nogo": ["stops"], "d": [24.97]}).set_index("d")
    assert splinecheck.check("25g6", frame)["verdict"] == "reject"


def test_a_characteristic_is_asked_for_in_any_spelling(two_shafts):
    assert [len(splinecheck.readings(characteristic=name)) for name in ("Ma", "Ма", "ma", "M1")] == [6, 6, 6, 0]


def test_a_column_that_is_not_understood_is_never_dropped():
    frame = pd.DataFrame({"serial": ["a"], "characteristic": ["d"], "value": [24.99], "retaken": [24.9]})
    with pytest.raises(splinecheck.SplinecheckError, match="retaken"):
        splinecheck.check("25g6", frame)


def test_a_file_is_imported_once_and_as_by_the_command(cli):
    Path("a.csv").write_text("serial,d\n1,24.99\n2,24.97\n")
    stored = splinecheck.import_files("a.csv", "25g6", lot="A")
    printed = cli("import a.csv --designation 25g6 --lot A --db other.db --json").lines
    assert [part["verdict"] for part in stored] == ["accept", "reject"]
    assert [part.keys() for part in stored] == [part.keys() for part in printed]
    assert [part["id"] for part in stored] == [record["id"] for record in splinecheck.records()]
    assert splinecheck.import_files(Path("a.csv"), "25g6", lot="A") == []


def test_the_register_is_kept_and_obeyed():
    Path("register.csv").write_text("Номер;Вид;Дата поверки;Интервал, мес\nМ-1;микрометр;05.03.2020;12\n", "utf-8")
    assert splinecheck.gauge_import("register.csv")["added"] == ("М-1",)
    assert [gauge["state"] for gauge in splinecheck.gauge_due()] == ["overdue"]
    splinecheck.gauge_add("К-1", "ring", SHAFT)
    assert splinecheck.gauge_withdraw("К-1", reason="it was dropped")["state"] == "withdrawn"
    assert len(splinecheck.gauge_list()) == 2
    with pytest.raises(splinecheck.SplinecheckError, match="К-1"):
        splinecheck.inspect(SHAFT, GOOD, serial="1", gauges={"go": "К-1"})


def test_the_audit_is_the_commands(two_shafts, cli):
    assert splinecheck.audit_verify()["ok"] is True
    assert splinecheck.audit_verify().keys() == cli("audit verify --json").json.keys()
    report = splinecheck.audit_report("quality.pdf", lot="A")
    assert report.keys() == cli("audit report --json").json.keys()
    assert report["paths"][0].read_bytes().startswith(b"%PDF")
