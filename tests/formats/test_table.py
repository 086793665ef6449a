import csv
import io
import zipfile
from datetime import datetime

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from splinecheck.errors import SplinecheckError
from splinecheck.formats import source, workbook
from splinecheck.formats.delimited import split
from splinecheck.formats.problems import BadRows
from splinecheck.formats.source import as_utf8, load
from splinecheck.formats.table import fold, read_table
from splinecheck.parsing.dates import day_comes_first, parse_time


def rows_of(content):
    return list(read_table(content, lambda cell: fold(cell) in ("serial", "value")).rows)


def code_of(action, *arguments):
    with pytest.raises(SplinecheckError) as raised:
        action(*arguments)
    return raised.value.code


def saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def book_of(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def repacked(content, change):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return stream.getvalue()


CELLS = st.text('ab01я,;"\n ', max_size=12) | st.text("aя", min_size=90, max_size=120)


@given(st.lists(st.lists(CELLS, min_size=2, max_size=4), min_size=1), st.sampled_from(",;\t"), st.booleans())
def test_text_splits_into_the_cells_that_the_csv_module_wrote(rows, delimiter, quote_all):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n", quoting=int(quote_all)).writerows(rows)
    found = [row.cells for row in split(text.getvalue(), delimiter)]
    assert found == [[cell.strip() for cell in row] for row in rows]


def test_text_after_a_closing_quote_is_kept():
    assert rows_of(b'serial;value\n"A" 1;"125,9" \n2;3\n') == [(2, ["A 1", "125,9"]), (3, ["2", "3"])]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *(
            ("Заводской номер;Ма\n1;проходит", each)
            for each in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")
        ),
        *(("Заводской номер;Ма\n1;проходит", each) for each in ("cp1251", "cp866")),
        *(("serial;ПР;НЕ", each) for each in ("cp1251", "cp866")),
        *(("serial,120х3х8f,Ма", each) for each in ("cp1251", "cp866")),
        *(("№;Эв 20x1x18 S4Ш", each) for each in ("cp1251", "cp866")),
        ("serial,120×3×8f", "cp1252"),
        ("K2002/1 Länge Außen Ø25 µm 20°C", "cp1252"),
        ("F(Círculo_13)", "cp1252"),
    ],
)
def test_the_encoding_is_found(text, encoding):
    assert as_utf8(text.encode(encoding)).decode() == text


def test_a_named_encoding_is_used_and_a_damaged_text_is_refused():
    assert as_utf8("直径".encode("gbk"), "gbk").decode() == "直径"
    assert code_of(as_utf8, "Значение".encode()[:-1]) == "file.wrong_encoding"
    assert code_of(as_utf8, b"a", "nonsense") == "file.unknown_encoding"
    assert code_of(as_utf8, b"%PDF\0\0\x01\x02") == "file.not_text"


@pytest.mark.parametrize(
    "text",
    [
        *("05.03.2026", "5.3.26", "2026-03-05", "2026/3/5", "20260305", "05-03-2026", "5 марта 2026 г.", "46086"),
        *("March 5th, 2026", "Thu, 5 Mar 2026", "05-Mar-26", "05.03.2026г."),
    ],
)
def test_spellings_of_a_day(text):
    assert parse_time(text).isoformat() == "2026-03-05T00:00:00"


@pytest.mark.parametrize(
    "text", ["13.03.2026/14:7:9", "3/13/2026 2:07:09 PM", "13/03/2026 14:07:09", "2026-03-13T14:07:09.250"]
)
def test_spellings_of_a_time(text):
    assert parse_time(text).isoformat() == "2026-03-13T14:07:09"


def test_a_date_is_never_guessed():
    assert code_of(parse_time, "01/02/2026") == "file.date_order"
    assert [code_of(parse_time, each) for each in ("31.02.2026", "soon", "12")] == ["file.date"] * 3
    assert parse_time("01/02/2026", day_first=day_comes_first(["01/02/2026", "25/02/2026"])).month == 2
    assert day_comes_first(["25/02/2026", "02/25/2026"]) is None


def test_rows_keep_the_numbers_that_an_editor_shows():
    text = b'Report "A\n\nserial;value\n1;"two\nlines"\n;\n2;4.9"\nserial;value\n3;5\nTotal;9\nInspector: ____\n'
    assert rows_of(text) == [(4, ["1", "two\nlines"]), (7, ["2", '4.9"']), (9, ["3", "5"])]


def test_data_that_looks_like_a_footer_is_kept():
    text = b"serial,value\nMAX-01,1\nTotal runout,2\nInspector A,125.990\n"
    assert [cells[0] for _, cells in rows_of(text)] == ["MAX-01", "Total runout", "Inspector A"]


@pytest.mark.parametrize(
    ("text", "row", "code"),
    [
        (b"serial,value\n1,125.990\n2,125,990\n", 3, "file.split_number"),
        (b"serial,value,note\n1,125.990,\n2,125,990,\n", 3, "file.split_number"),
        (b'serial;value\n"1;2\n3;4\n', 2, "file.open_quote"),
        (b'serial;value\n1;2\n3;"125.9', 3, "file.open_quote"),
        (b'serial;value\n1;"2\n3;4" x\n', 2, "file.open_quote"),
    ],
)
def test_a_row_that_does_not_fit_the_header_is_named(text, row, code):
    with pytest.raises(BadRows) as raised:
        rows_of(text)
    assert [(number, cause.code) for number, cause in raised.value.problems] == [(row, code)]


def test_a_workbook_gives_what_its_user_sees():
    book = book_of(
        ["Title"], [], ["serial", "value"], [7, 0.1 + 0.2], ["008", datetime.fromisoformat("2026-03-05T14:07")]
    )
    book.create_sheet("Cover", 0).append(["value"])
    assert rows_of(saved(book)) == [(4, ["7", "0.3"]), (5, ["008", "2026-03-05T14:07:00"])]
    book["Sheet"]["A4"].number_format = "0000"
    assert rows_of(saved(book))[0] == (4, ["0007", "0.3"])


def test_an_error_or_an_uncomputed_formula_is_not_an_empty_cell():
    assert rows_of(saved(book_of(["serial", "value"], [1, "#DIV/0!"]))) == [(2, ["1", "#DIV/0!"])]
    assert rows_of(saved(book_of(["serial", "value"], [1, "=A2*2"]))) == [(2, ["1", "=A2*2"])]


def test_a_merged_label_covers_its_rows_and_a_merged_reading_stays_one():
    book = book_of(["serial", "value", "note"], [17, 125.99], [None, None, "again"], [18, 1])
    book.active.merge_cells("A2:A3")
    book.active.merge_cells("B2:B3")
    assert [cells[:2] for _, cells in rows_of(saved(book))] == [["17", "125.99"], ["17", ""], ["18", "1"]]


def test_workbooks_beyond_the_limits_are_refused(monkeypatch):
    content = saved(book_of(["serial", "value"], [1, 2]))
    assert code_of(rows_of, repacked(content, lambda xml: xml.replace(b'r="B2"', b'r="ZZZ2"'))) == "file.too_many_cells"
    assert code_of(rows_of, repacked(content, lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml)) == "file.doctype"
    assert code_of(rows_of, content[:-40]) == "file.workbook"
    monkeypatch.setattr(workbook, "LARGEST_UNPACKED", 1000)
    assert code_of(rows_of, content) == "file.unpacked"


def test_a_file_beyond_the_limit_is_refused(tmp_path, monkeypatch):
    (tmp_path / "a.csv").write_bytes(b"x" * 101)
    monkeypatch.setattr(source, "LARGEST_FILE", 100)
    assert code_of(load, tmp_path / "a.csv") == "file.too_large"
    assert [code_of(load, each) for each in (tmp_path, tmp_path / "b.csv")] == ["file.folder", "file.unreadable"]
