import csv
import io
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from splinecheck.formats.table import read_table
from splinecheck.formats.writers import cells

FORMULA = '=HYPERLINK("a";"<b>")'
INSPECTIONS = [
    ("120x3x8f", "007", "go=enters", "Ma=125.990", "Ma=125.9855", "Ma=125.957", "Fr=0.02"),
    ("120x3x8f", "007", "go=stops"),  # the same part again
    ("120x3x9H", FORMULA, "go=enters", "nogo=stops", "nogo=enters", "W=59.75"),
    ("Эв 20x1x18 S4Ш", "№ 5/Б", "go=enters", "MB=22.650"),
    ("100x48x60 r0.4 ОСТ 1 03743-74", "-3", "gap=0.01", "gap=0.05", "alpha1=3°20'"),
    ("25H7", "#9", "D=25.0210"),
]


def essence(lines):
    """The parts in any order, since Q-DAS groups them by specification."""
    keys = ("serial", "designation", "verdict", "readings", "gauges")
    return sorted(([each[key] for key in keys] for each in lines), key=lambda each: each[0])


@pytest.fixture
def inspected(cli):
    return [
        cli("inspect", name, f"--serial={serial}", *rest, "--lot", "Л-1", "--json").json
        for name, serial, *rest in INSPECTIONS
    ]


@pytest.mark.parametrize(
    ("suffix", "lang"), [("csv", "en"), ("csv", "ru"), ("xlsx", "ru"), ("dfq", "en"), ("qif", "en")]
)
def test_an_export_reads_back_to_the_same_values_and_verdicts(cli, inspected, suffix, lang):
    inspected = inspected[1:] if suffix in ("dfq", "qif") else inspected  # the first is superseded
    assert cli(f"export -o out.{suffix} --lang {lang} --json").json["records"] == len(inspected)
    run = cli(f"import out.{suffix} --db other.db --json")
    assert essence(run.lines) == essence(inspected), run.err
    assert {each["lot"] for each in run.lines} == {"Л-1"}


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "dfq", "qif"])
def test_parts_judged_by_their_files_limits_read_back_too(cli, shared, suffix):
    names = ("aqdef/qdas-parser/2604020002.dfx", "aqdef/diribet/three_parts.dfq", "dmis/Example1.dmo")
    Path("lacking.dfq").write_text("K0100 2\nK2002/1 A\nK2111/1 5\nK2002/2 B\nK2111/2 5\nK2142/0 mm\n4\n")
    imported = cli("import", *(shared / "formats" / name for name in names), "lacking.dfq", "--json").lines
    assert imported[-1]["verdict"] == "incomplete"
    cli(f"export -o out.{suffix}")
    run = cli(f"check --file out.{suffix} --json")
    assert (len(imported), essence(run.lines)) == (16, essence(imported)), run.err


def test_qif_is_valid_against_the_schema(cli, shared, inspected):
    cli("import", shared / "formats/aqdef/qdas-parser/2604020002.dfx", shared / "formats/qif/qif3/QIF_PTS_SAMPLE.QIF")
    Path("empty.csv").write_text("serial;Ma\nnothing-measured;\nmeasured;125.99\n")
    cli("import empty.csv 120x3x8f")
    schema = etree.XMLSchema(etree.parse(shared / "formats/qif/xsd/QIFApplications/QIFDocument.xsd"))
    for chosen in ("", "--serial nothing-measured"):
        assert cli(f"export -o out.qif {chosen}").status == 0
        schema.assertValid(etree.parse("out.qif"))


def test_aqdef_is_written_as_the_format_asks(cli, inspected):
    cli("export -o out.dfq --designation 25H7")
    lines = Path("out.dfq").read_bytes().decode("utf-8-sig").split("\r\n")
    assert lines[0] == "K0100 1"
    assert {"K2002/1 D", "K2110/1 25.000", "K2111/1 25.021", "K0001/1 25.0210", "K0006/1 #Л-1"} <= set(lines)


def test_users_text_never_becomes_a_formula(cli, inspected):
    cli("export -o out.xlsx")
    cli("export -o out.csv")
    found = [cell for row in openpyxl.load_workbook("out.xlsx").active.rows for cell in row if cell.value == FORMULA]
    assert {cell.data_type for cell in found} == {"s"}
    serials = {row[0] for row in csv.reader(io.StringIO(Path("out.csv").read_text(encoding="utf-8-sig")))}
    assert {f"'{FORMULA}", "'-3"} <= serials


def test_void_records_are_left_out_and_an_empty_export_is_refused(cli, inspected):
    cli("void", inspected[-1]["id"], "--by", "Petrov", "--reason", "wrong part")
    assert cli("export -o out.csv --json").json["records"] == len(INSPECTIONS) - 1
    assert [cli(each).status for each in ("export -o none.csv --lot X", "export -o out.doc")] == [2, 2]
    assert not Path("none.csv").exists()


@given(st.text("=+-@'\"1a;,", min_size=1, max_size=6), st.sampled_from(["ru", "en"]))
def test_a_guarded_text_reads_back_as_it_was(text, lang):
    content = cells.csv_bytes([["a", "b"], ["x", text]], lang)
    assert [row for _, row in read_table(content, {"a", "b"}.__contains__).rows] == [["x", text]]


def test_rows_beyond_a_sheet_go_on_in_the_next(monkeypatch):
    monkeypatch.setattr(cells, "_SHEET_ROWS", 3)
    book = openpyxl.load_workbook(io.BytesIO(cells.xlsx_bytes({"A": [["n"], [1], [2], [3]]})))
    assert [list(sheet.values) for sheet in book] == [[("n",), (1,), (2,)], [("n",), (3,)]]
