"""What a laboratory's files say beside their figures: struck-out text, the temperature, and the cure for a refusal."""

import struct
import zipfile
from decimal import Decimal as D
from pathlib import Path

import pytest
from openpyxl import Workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font

from splinecheck.db.ledger import Ledger
from splinecheck.db.register import Register
from splinecheck.errors import SplinecheckError
from splinecheck.formats.struck import struck_cells
from tests.gauges.test_schedule import HEAD, LATELY, states

REGISTER = [HEAD.split(";"), ["А", "Щуп", 12, LATELY], ["Б", "Щуп", 12, LATELY]]
CALIBRATE = "gauge calibrate P --condition in_service --reference L --db own.db --json --file"
ODS = """<o:document-content xmlns:o="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
 xmlns:s="urn:oasis:names:tc:opendocument:xmlns:style:1.0" xmlns:t="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
 xmlns:x="urn:oasis:names:tc:opendocument:xmlns:text:1.0"><o:automatic-styles>
 <s:style s:name="out"><s:text-properties s:text-line-through-style="solid"/></s:style>
 <s:style s:name="heir" s:parent-style-name="out"/>
 <s:style s:name="in" s:parent-style-name="out"><s:text-properties s:text-line-through-style="none"/></s:style>
 </o:automatic-styles><t:table t:name="S">
 <t:table-column t:number-columns-repeated="3"/><t:table-column t:default-cell-style-name="out"/>
 <t:table-row t:number-rows-repeated="2"><t:table-cell t:style-name="out"/></t:table-row>
 <t:table-row><t:table-cell t:style-name="heir"><x:p>a</x:p></t:table-cell>
 <t:table-cell t:style-name="in"><x:p>b</x:p></t:table-cell>
 <t:table-cell><x:p><x:span x:style-name="out">c</x:span> d</x:p></t:table-cell>
 <t:table-cell><x:p>e</x:p></t:table-cell></t:table-row></t:table></o:document-content>"""


def workbook(rows, struck=(), rule=""):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    for cell in struck:
        book.active[cell].font = Font(strike=True)
    if rule:
        book.active.conditional_formatting.add(rule, FormulaRule(formula=["$C2>6"], font=Font(strike=True)))
    book.save("a.xlsx")
    return "a.xlsx"


@pytest.fixture
def plug(cli):
    cli("gauge add L instrument --error 0.5um --resolution 0.1um --calibrated 2020-01-01 --db own.db")
    cli("gauge add P plug Эв 20x1x18 S3 --db own.db")

    def calibrate(table, flags=""):
        Path("a.csv").write_text(table, encoding="utf-8")
        return cli(f"{CALIBRATE} a.csv {flags}")

    return calibrate


@pytest.mark.parametrize("struck", [["A3", "B3", "C3", "D3"], ["A3"], ["B3"]])
def test_a_struck_out_item_is_withdrawn_and_that_is_told(cli, struck):
    loaded = cli(f"gauge import {workbook(REGISTER, struck)} --json").json
    assert [one["code"] for one in loaded["warnings"]] == ["register.struck_out"]
    assert states(cli) == {"А": "good", "Б": "withdrawn"}
    assert cli("gauge import a.xlsx --json").json["unchanged"] == ["А", "Б"]


def test_other_struck_out_text_stops_a_register(cli):
    assert "D3" in cli(f"gauge import {workbook(REGISTER, ['D3'])}").err
    partly = CellRichText([TextBlock(InlineFont(strike=True), "Б"), " В"])
    assert "A2" in cli(f"gauge import {workbook([REGISTER[0], [partly, *REGISTER[1][1:]]])}").err
    assert "conditional" in cli(f"gauge import {workbook(REGISTER, rule='A2:D3')}").err
    assert states(cli) == {}


def test_struck_out_cells_of_an_ods_file():
    with zipfile.ZipFile("a.ods", "w") as archive:
        archive.writestr("content.xml", ODS)
    assert struck_cells(Path("a.ods").read_bytes()) == {("S", 3): {0: True, 2: False, 3: True}}


def test_an_old_workbook_with_a_struck_out_font_is_refused():
    content = (Path(__file__).parents[1] / "formats/tables/files/old-excel.xls").read_bytes()
    assert struck_cells(content) == {}
    # [MS-XLS] Font: the record's type and length, the height, and then the flags, of which bit 3 is fStrikeOut.
    flags = next(at for at in range(len(content)) if struct.unpack_from("<H2xH", content, at) == (0x31, 200)) + 6
    with pytest.raises(SplinecheckError, match="XLSX"):
        struck_cells(content[:flags] + bytes([content[flags] | 8]) + content[flags + 1 :])


def test_a_struck_out_reading_is_not_taken(cli, plug):
    rows = [["serial", "MB"], ["Q", 22.8], *[["P", 22.8]] * 3]
    assert "B3" in cli(f"{CALIBRATE} {workbook(rows, ['B3'])} --temperature 20").err
    assert cli(f"{CALIBRATE} {workbook(rows, ['B2'])} --temperature 20").json["verdict"] == "accept"
    study = workbook([["value"], *[[10 + n / 1000] for n in range(10)]], ["A4"])
    assert "A4" in cli(f"study bias {study} --reference 10 --tolerance 0.1").err


@pytest.mark.parametrize(
    ("table", "flags", "room", "gauge"),
    [
        ("serial;MB;Температура, °C\nP;22,8;21,0\nP;22,8;21,4\nP;22,8;\nQ;22,8;30", "", "21.2", "21.2"),
        ("MB;t, °C\n22,8;21\n22,8;21\n22,8;21", "--temperature 21.3", "21.3", "21.3"),
        ("MB;Температура калибра\n22,8;21\n22,8;21\n22,8;21", "--temperature 20", "20", "21"),
        ("Температура воздуха: 20,6 °C, влажность: 55 %\nMB 1;MB 2;MB 3\n22,8;22,8;22,8", "", "20.6", "20.6"),
        ("Temperature;19.5\nMB 1;MB 2;MB 3\n22.8;22.8;22.8", "", "19.5", "19.5"),
        ("Температура;Влажность\n19;55\n\nMB 1;MB 2;MB 3\n22,8;22,8;22,8", "", "19", "19"),
        ("characteristic,value\nMB,22.8\nMB,22.8\nMB,22.8\nPart temperature,22.5", "--temperature 20", "20", "22.5"),
    ],
)
def test_a_files_temperature_is_used(plug, table, flags, room, gauge):
    run = plug(table, flags)
    assert run.status != 2, run.err
    with Ledger("own.db") as ledger:
        heat = Register(ledger).calibration(run.json["id"]).content.evidence.temperatures
    assert (heat.instrument, heat.part) == (D(room), D(gauge))


def test_a_warm_gauge_is_judged_at_20_degrees(plug):
    # 22.796 / (1 + 11.5e-6 × 10) = 22.7934, which is under the wear limit, 22.795.
    assert plug("MB;Температура детали" + "\n22,796;30" * 3, "--temperature 20").json["state"] == "worn"


def test_a_temperature_that_cannot_be_used_is_refused_or_told(plug):
    assert "27" in plug("MB;Температура" + "\n22,8;27" * 3, "--temperature 20").err
    drifting = "MB;Температура\n22,8;19\n22,8;20\n22,8;21"
    assert "--temperature-difference" in plug(drifting).err
    assert plug(drifting, "--temperature-difference 1").json["verdict"] == "accept"
    vague = plug("Температура: 20±2 °C\nMB 1;MB 2;MB 3\n22,8;22,8;22,8", "--temperature 20")
    assert "20±2" in vague.out + vague.err


@pytest.mark.parametrize(
    ("command", "table"),
    [
        ("study bias a.csv --reference 10 --tolerance 0.1", "value;depth\n10,001;5,25\n10,002;5,35"),
        ("study bias a.csv --reference 10 --tolerance 0.1", "10,004\nvalue\n10,001\n10,002"),
        (f"{CALIBRATE} a.csv --temperature 20", "characteristic;value;remark\nMB;22,8;22,75\nMB;22,8;"),
        (f"{CALIBRATE} a.csv --temperature 20", "22,75\nMB 1;MB 2;MB 3\n22,8;22,8;22,8"),
        ("gauge import a.csv", f"брак\n{HEAD}\nА;Щуп;12;{LATELY}"),
    ],
)
def test_a_refusal_advises_no_flag_that_its_command_lacks(cli, plug, command, table):
    Path("a.csv").write_text(table, encoding="utf-8")
    run = cli(command)
    assert (run.status, "delete" in run.err, "--ignore" in run.err) == (2, True, False), run.err
