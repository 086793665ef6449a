from datetime import UTC, datetime, timedelta
from decimal import Decimal as D

import pytest
from openpyxl import Workbook

from splinecheck.gauges.item import Item
from splinecheck.gauges.kinds import parse_kind
from splinecheck.workflows.lab.gauge_fields import as_fields, described

TABLE = """Реестр калибров цеха 4
Инв. №;Наименование;Обозначение;Периодичность, мес;Дата поверки;Сертификат;Погрешность, мкм;Состояние;Цена
К-1;Калибр-пробка;Эв 20х1х18 S3;6;10.01.2020;17/20;;годен;100
М-2;Микрометр МК-25;;12;15.02.2020;;4;;200
С-3;Скоба ПР-НЕ;100js8;;;;;списан;300
"""


def register(cli):
    return {line["id"]: line for line in cli("gauge list --json").lines}


def day(offset):
    return datetime.now(UTC).astimezone().date() + timedelta(days=offset)


def test_an_entry_is_edited_withdrawn_and_put_back(cli):
    assert "The register is empty" in cli("gauge list").out
    cli("gauge add K-1 пробка 25H7 --place Shelf --owner Shop --calibrated 2020-01-01 --against L-1")
    edited = cli("gauge", "edit", "k-1", "--place", "", "--interval-days", "1 год", "--json").json
    assert (edited["id"], edited["place"], edited["owner"], edited["due"]) == ("K-1", "", "Shop", "2021-01-01")
    assert cli("gauge withdraw K-1 --reason dropped --json").json["state"] == "withdrawn"
    assert cli("gauge due --json").lines == []
    assert cli("gauge restore K-1 --reason found --json").json["state"] == "overdue"
    shown = cli("gauge show K-1 --lang ru").out
    for phrase in ("25H7 ГОСТ 25346", "K-1 просрочен", "L-1", "изъят: dropped", "возвращён: found"):
        assert phrase in shown


def test_an_item_reads_back_from_its_own_texts():
    typed = {"kind": "plug", "designation": "25H11", "tolerances": "Z=19,Y=0,H=9,5", "limits": "round=..2um; L=9..11"}
    item = described(Item("K", "other"), typed | {"interval_days": "2 weeks", "resolution": "0.01um"})
    assert (item.tolerances["H"], item.interval_days, len(item.limits)) == (D("9.5"), 14, 2)
    assert described(Item("K", "other"), as_fields(item)) == item


def test_what_falls_due(cli):
    for number, ago in (("soon", 70), ("later", 69), ("today", 100), ("late", 101)):
        cli(f"gauge add {number} plug 25H7 --interval-days 100 --calibrated {day(-ago)}")
    cli(f"gauge add stated plug 25H7 --interval-days 100 --calibrated {day(-1)} --valid-until {day(3)}")
    found = [(line["id"], line["state"]) for line in cli("gauge due --json").lines]
    assert found == [("late", "overdue"), ("today", "good"), ("stated", "good"), ("soon", "good")]
    assert len(cli("gauge due --days 31 --json").lines) == 5


@pytest.mark.parametrize(
    ("command", "says"),
    [
        ("add K go_element Эв 20x1x18 S3/S3Х", "This is a joint"),
        ("add K plug 25H7 --interval-days 0", "whole number from 1"),
        ("add K plug 25H7 --interval-uses 5,000", "whole number from 1"),
        ("add K plug 25H7 --interval-days 1,825days", "whole number from 1"),
        ("add K plug 120x3x9H --grade 5", "grades 3 and 4"),
        ("add K instrument --error 4", "write micrometres like 2um"),
        ("add K plug 25H7 --certificate 7", "day of the calibration is missing"),
        ("add K plug 25H7 --calibrated 2999-01-01", "in the future"),
        ("add K roller 6 --calibrated 2020-01-01 --size 6.002", "more than 1 µm"),
        ("edit K --place X", "K is not in the register"),
        ("recall K", "K is not in the register"),
        ("certificate K", "K is not in the register"),
    ],
)
def test_mistakes_leave_no_ledger(cli, home, command, says):
    run = cli(f"gauge {command}")
    assert (run.status, says in run.err) == (2, True), run.err
    assert not (home / "ledger.db").exists()


def test_a_register_loads_from_a_russian_table(cli, tmp_path):
    (tmp_path / "gauges.csv").write_text(TABLE, encoding="cp1251")
    loaded = cli("gauge import gauges.csv --json").json
    assert (loaded["added"], loaded["ignored_columns"]) == (["К-1", "М-2", "С-3"], ["Цена"])
    plug, micrometer, snap = register(cli).values()
    assert (plug["kind"], plug["interval_days"], plug["due"], plug["certificate"]) == (
        "plug",
        182,
        "2020-07-10",
        "17/20",
    )
    assert (micrometer["kind"], micrometer["error"], micrometer["interval_days"]) == ("instrument", D("0.004"), 365)
    assert (snap["kind"], snap["state"]) == ("snap", "withdrawn")
    assert len(cli("gauge import gauges.csv --json").json["unchanged"]) == 3
    (tmp_path / "gauges.csv").write_text(TABLE.replace("10.01.2020", f"{day(0)}").replace("списан", "годен"), "utf-8")
    assert cli("gauge import gauges.csv --json").json["updated"] == ["К-1"]
    assert [line["state"] for line in register(cli).values()] == ["good", "overdue", "withdrawn"]


def test_a_row_with_the_day_of_a_failure_does_not_undo_it(cli, tmp_path):
    cli("gauge add K plug 25H7")
    cli(f"gauge record K --calibrated {day(0)} --failed")
    (tmp_path / "gauges.csv").write_text(f"id,kind,calibrated\nK,plug,{day(0)}\n")
    assert cli("gauge import gauges.csv --json").json["unchanged"] == ["K"]


def test_a_register_loads_from_a_workbook(cli, tmp_path):
    book = Workbook()
    book.active.append(["Number", "Kind", "Designation", "Calibrated", "Interval, uses", "Size"])
    book.active.append([17, "rollers", 2.311, day(-3), 500, 2.3114])
    book.save(tmp_path / "gauges.xlsx")
    assert cli("gauge import gauges.xlsx").status == 0
    rollers = register(cli)["17"]
    assert (rollers["designation"], rollers["calibrated"], rollers["uses_left"]) == ("2.311", f"{day(-3)}", 500)


def test_numbers_as_spreadsheets_write_them(cli, tmp_path):
    (tmp_path / "gauges.csv").write_text("id;kind;interval, days;error, mm;resolution\nM;instrument;1 825;4E-03;n/a\n")
    cli("gauge import gauges.csv")
    assert [register(cli)["M"][name] for name in ("interval_days", "error", "resolution")] == [1825, D("0.004"), None]


def test_every_bad_row_is_named_and_none_is_loaded(cli, tmp_path):
    rows = [
        "A,plug,25H7,,1 year",
        "a,plug,25H7,,",
        "B,plug,25g6,,",
        "C,plug,25H7,odd,",
        "D,plug,25H7,,12",
        ",plug,25H7,,",
    ]
    (tmp_path / "gauges.csv").write_text("\n".join(["id,kind,designation,state,interval", *rows]))
    run = cli("gauge import gauges.csv")
    assert run.status == 2
    for phrase in ("in the table twice", "is a shaft", "“odd” is not a state", "has no unit", "is empty"):
        assert phrase in run.err
    assert register(cli) == {}


@pytest.mark.parametrize(
    ("words", "kind"),
    [
        ("Калибр-пробка НЕ", "nogo"),
        ("Калибр-пробка ПР-НЕ", "plug"),
        ("GO / NO-GO plug", "plug"),
        ("Пробка комплексная непроходная", "nogo_complex"),
        ("Кольцо шлицевое комплексное ПР", "ring"),
        ("Контрольная пробка У-ПР", "master"),
        ("Калибр ПР", "go_element"),
        ("Скоба рычажная СР-50", "instrument"),
        ("Набор КМД № 1", "standard"),
        ("Measuring rollers", "roller"),
        ("Пробка, диаметр 25", "plug"),
        ("Plug, diameter 25", "plug"),
    ],
)
def test_kinds_in_the_trades_words(words, kind):
    assert parse_kind(words) == kind
