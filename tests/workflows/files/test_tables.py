"""Tables as people save them give the result of the clean file. The limits are those of GOST 6033-80, appendix 4."""

from pathlib import Path

import openpyxl
import pytest

CLEAN = """serial,designation,characteristic,value
007,120x3x8f,go,enters
007,120x3x8f,Ma,125.957
007,120x3x8f,Ma,125.984
007,120x3x8f,Ma,125.990
008,120x3x9H,go,enters
008,120x3x9H,M1,109.200
008,120x3x9H,M1,109.267
008,120x3x9H,M1,109.210
"""
RUSSIAN = (
    CLEAN.replace("serial,designation,characteristic,value", "ЗАВОДСКОЙ НОМЕР,Обозначение,параметр,Значение")
    .translate(str.maketrans({",": ";", ".": ",", "x": "х", "M": "М", "a": "а", "H": "Н"}))
    .replace("go", "ПР")
    .replace("enters", "Проходит")
)
WIDE = """serial;designation;go;Ma;Ma;Ma;M1;M1;M1
007;120x3x8f;enters;125.957;125.984;125.990;;;
008;120x3x9H;enters;-;-;-;109.200;109.267;109.210
"""
WIDE_ROWS = WIDE.partition("\n")[2]
LINES = CLEAN.splitlines()
VARIANTS = {
    "clean": CLEAN,
    **{encoding: RUSSIAN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp1251", "cp866")},
    "tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n"),
    "sep=": "sep=|\n" + CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", " , "),
    "quoted commas": CLEAN.replace("125.957", '"125,957"').replace("007", '="007"'),
    "titles and totals": f"Протокол № 5;;;\nЦех;4\n\n{RUSSIAN};;;\nИтого;;;8\nКонтролёр;________\n",
    "parts interleaved": "\n".join([LINES[0], *(LINES[row] for row in (1, 5, 2, 6, 3, 7, 4, 8))]),
    "looser headings": CLEAN.replace(LINES[0], 'Деталь №,Обозначение,Размер,"Результат\nизмерения"'),
    "two spellings": CLEAN.replace("120x3x8f,go", "120×3×8f ГОСТ 6033-80,go"),
    "designation once": CLEAN.replace("120x3x8f,Ma", ",Ma"),
    "units in cells": CLEAN.replace("125.984", "4.96 in").replace("109.200", "109200 мкм"),
    "unit in a heading": CLEAN.replace("value", '"value, µm"').replace(".", ""),
    "wide": WIDE,
    "wide, numbered": f"Зав. №;Обозначение;Калибр ПР;Ма 1, мм;Ма 2, мм;Ма 3, мм;М1 (1);М1_2;M1.3\n{WIDE_ROWS}",
    "wide, two header rows": f"serial;designation;go;Ma;;;M1;;\n;;;1;2;3;1;2;3\n{WIDE_ROWS}",
    "wide, out of order": "serial;designation;go;Ma 3;Ma 2;Ma 1;M1;M1;M1\n"
    + WIDE_ROWS.replace("125.957;125.984;125.990", "125.990;125.984;125.957"),
    "wide, with remarks": "№ п/п;serial;designation;go;Ma;Ma;Ma;M1;M1;M1;Среднее;Кто видел\n"
    + "".join(f"1;{row};100.5;мастер\n" for row in WIDE_ROWS.splitlines()),
    "readings side by side": "serial;designation;characteristic;Замер 1;Замер 2;Замер 3\n007;120x3x8f;go;enters\n"
    "007;120x3x8f;Ma;125.957;125.984;125.990\n008;120x3x9H;go;enters\n008;120x3x9H;M1;109.200;109.267;109.210\n",
}


def check(cli, content, *more):
    Path("parts.dat").write_bytes(content if isinstance(content, bytes) else content.encode())
    return cli("check", "--file", "parts.dat", "--json", *more)


def assert_as_typed(cli, run):
    typed = [
        {"serial": "007"} | cli("check 120x3x8f go=enters Ma=125.957 Ma=125.984 Ma=125.990 --json").json,
        {"serial": "008"} | cli("check 120x3x9H go=enters M1=109.200 M1=109.267 M1=109.210 --json").json,
    ]
    assert [each["verdict"] for each in typed] == ["accept", "reject"]
    assert (run.status, run.lines) == (1, typed), run.err


@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_gives_what_typing_its_readings_gives(cli, name):
    assert_as_typed(cli, check(cli, VARIANTS[name]))


def test_a_workbook_with_a_sheet_for_each_part(cli):
    book = openpyxl.Workbook()
    for rows in (LINES[1:5], LINES[5:]):
        sheet = book.create_sheet()
        sheet.append(LINES[0].split(","))
        for *cells, value in (row.split(",") for row in rows):
            sheet.append([*cells, value if value == "enters" else float(value)])
    book.save("parts.xlsx")
    assert_as_typed(cli, cli("check --file parts.xlsx --json"))


def test_all_bad_rows_are_reported_at_once(cli):
    bad = {
        "009,120x3x8f,Ma,12S.99": "not a length",
        "009,120x3x8f,nogo,pass": "does not say what the gauge did",
        "009,120x3x8f,M1,109.2": "belongs to the mating part",
        "009,120x3x8f,Mx,1": "no characteristic “Mx”",
        "009,120x3x8f,Fr,-0.01": "is negative",
        "009,120x3x8f,,": "The value is empty",
        "009,120x3x8f,Ma,125,990": "decimal comma",
        "009,120x3x8f,Ma,5 kg": "cannot be in “kg”",
        ",120x3x8f,Ma,125.99": "serial number is empty",
        "1.23457E+11,120x3x8f,Ma,125.99": "has rounded this serial number",
        "a\x1bb,120x3x8f,Ma,125.99": "printable characters",
        "010,120x,Ma,125.99": "not a designation",
        "011,,Ma,125.99": "There is no designation",
        "012,Эв 20x1x18 S4Ш,ПР,проходит": "ПР",
    }
    run = check(cli, CLEAN + "\n".join(bad))
    assert (run.status, run.out) == (2, "")
    told = dict(line.strip().split(": ", 1) for line in run.err.splitlines()[1:])
    assert list(told) == [f"Row {row}" for row in range(10, 10 + len(bad))]
    assert all(cause in said for cause, said in zip(bad.values(), told.values(), strict=True)), told


def test_an_unknown_column_of_numbers_is_refused_until_it_is_ignored(cli):
    content = WIDE.replace("go;", "Mass;go;").replace(";enters", ";12.5;enters")
    assert "Row 2: A shaft has no characteristic “Mass”" in check(cli, content).err
    parts = check(cli, content, "--ignore", "mass").lines
    assert [(part["verdict"], part["note_codes"][-1]) for part in parts] == [
        ("accept", "file.ignored"),
        ("reject", "file.ignored"),
    ]


def test_an_ambiguous_date_is_refused_unless_its_column_settles_it(cli):
    content = WIDE.replace("serial", "date;serial").replace("007", "01/02/2026;007")
    assert "Row 2: “01/02/2026”" in check(cli, content.replace("008", "02/02/2026;008")).err
    assert check(cli, content.replace("008", "13/02/2026;008")).lines[0]["time"] == "2026-02-01"


def test_one_position_twice_does_not_count_as_two(cli):
    run = check(cli, "serial,position,characteristic,value\n1,1,Ma,125.99\n1,2,Ma,125.99\n1,2,Ma,125.99\n", "120x3x8f")
    assert "Row 4: This position" in run.err


def test_a_part_with_no_readings_is_incomplete_and_not_lost(cli):
    assert [each["verdict"] for each in check(cli, WIDE + "009;120x3x8f;;;;;;;\n").lines] == [
        "accept",
        "reject",
        "incomplete",
    ]


def test_a_joint_is_resolved_for_each_part(cli):
    assert_as_typed(cli, check(cli, CLEAN.replace("x8f", "x9H/8f").replace("x9H,", "x9H/8f,")))


def test_a_given_designation_must_agree_with_the_files(cli):
    assert "Rows 6-9: The designation is 120x3x9H" in check(cli, CLEAN, "120x3x8f").err


def test_a_table_with_no_serial_numbers_is_one_part_only_on_the_users_word(cli):
    content = "go;Ma\nenters;125.99\n;125.99\n;125.99\n"
    assert "cannot be told apart" in check(cli, content, "120x3x8f").err
    assert check(cli, content, "120x3x8f", "--serial", "S").json["verdict"] == "accept"


def test_a_table_may_carry_its_own_limits_and_verdicts(cli):
    content = (
        "serial;feature;nominal;lower tol;upper tol;actual;status\n"
        "1;L;10;-0,1;0,1;10,1;NOK\n2;L;10;-0,1;0,1;10,1001;OK\n"
    )
    parts = check(cli, content).lines
    assert [(each["verdict"], each["file_verdict"]) for each in parts] == [
        ("incomplete", "reject"),
        ("reject", "accept"),
    ]
    assert all("file.verdict_differs" in each["note_codes"] for each in parts)


def test_people_get_a_line_for_each_part_with_its_reasons(cli):
    Path("parts.csv").write_text(CLEAN)
    lines = cli("check --file parts.csv --lang ru").out.splitlines()
    assert (lines[0][:3], lines[1][:3], len(lines)) == ("007", "008", 4)
    assert "M1 = 109,267" in lines[2]


def test_parts_under_one_heading_of_readings_stay_apart(cli, tmp_path):
    rows = ["Размер по чертежу;Фактический размер;;", ";Деталь 1;Деталь 2;Деталь 3", "Ø40H7;40,01;40,02;40,03"]
    (tmp_path / "a.csv").write_text("\n".join([*rows, "60±0,3;60,1;;60,1\n"]), encoding="utf-8")
    found = {part["serial"]: part["verdict"] for part in cli("check --file a.csv --json").lines}
    assert found == {"1": "accept", "2": "incomplete", "3": "reject"}


@pytest.mark.parametrize(("size", "status"), [("60", 2), ("60*", 0), ("60 справ.", 0)])
def test_a_drawings_bare_size_is_not_taken_for_a_reference(cli, tmp_path, size, status):
    (tmp_path / "a.csv").write_text(f"Размер по чертежу;Факт\nØ40H7;40,01\n{size};65\n", encoding="utf-8")
    assert cli("check --file a.csv").status == status
