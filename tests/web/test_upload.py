import io
import re
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.stations import Person, Program

SHEET = "Шильдик;Замер у торца;Замер середина;Замер у буртика;Втулкой\n{}"
PLAN = """part_number = "P-1"
designation = "120x3x8f"
[characteristics.length]
size = "85±0.2"
[characteristics.finish]
size = "Ra 1.6"
"""


def test_a_dash_under_a_gauge_is_asked_about_and_all_that_stops_a_sheet_is_marked(page):
    Path("1.csv").write_text(
        "Зав. №;ПР;Ма 1;Ма 2;Ма 3;Твёрдость\n1;+;126,0;126,0;126,0;45\n2;-;126,0;126,0;126,0;46\n", "utf-8"
    )
    with Program() as station:
        page.goto(f"{station.url}/files?what=120x3x8f")
        Person(page).choose_file("File", "1.csv")
        expect(page.locator("td.as-unknown")).to_have_text(["+", "45", "-", "46"])
        for label, value in (("Твёрдость", "ignored"), ("“+” means", "enters"), ("“-” means", "stops")):
            with page.expect_response("**/files/preview"):
                page.get_by_label(label).first.select_option(value)
            expect(page.locator("form[aria-busy]")).to_have_count(0)
        expect(page.locator(".parts")).to_contain_text(re.compile("accepted.*rejected", re.S))
        expect(page.locator("td.as-unknown")).to_have_count(0)


def test_an_unknown_sheet_is_mapped_once_and_the_next_needs_no_questions(page, cli):
    Path("1.csv").write_text(SHEET.format("A1;126,00;126,00;126,00;+\nA2;126,00;126,00;126,00;минус\n"), "utf-8")
    Path("2.csv").write_text(SHEET.format("B1;126,00;126,00;126,00;+\nB2;126,00;125,94;126,00;+\n"), "utf-8")
    Path("3.csv").write_text(SHEET.format("C1;126,00;126,00;126,00;+;125,9\n").replace("кой", "кой;Повтор"), "utf-8")
    user = Person(page)

    def choose(label, value):
        with page.expect_response("**/files/preview"):
            page.get_by_label(label).first.select_option(value)
        expect(page.locator("form[aria-busy]")).to_have_count(0)

    with Program() as station:
        page.goto(f"{station.url}/files?what=120x3x8f")
        user.choose_file("File", "1.csv")
        expect(page.locator("td.as-unknown").first).to_be_visible()
        expect(page.get_by_role("button", name="Store these parts")).to_have_count(0)
        choose("Шильдик", "serial")
        for heading in ("Замер у торца", "Замер середина", "Замер у буртика"):
            choose(heading, "value=Ma")
        choose("Втулкой", "value=go")
        choose("“+” means", "enters")
        choose("“минус” means", "stops")
        expect(page.locator(".parts")).to_contain_text(re.compile("A1.*accepted.*A2.*rejected", re.S))
        assert not cli("records --json").lines
        user.fill("Remember this layout", "Shop-4")
        user.click("Store these parts")
        expect(page.locator(".answer")).to_contain_text("1.csv")
        expect(page.locator(".answer a").first).to_be_visible()

        user.choose_file("File", "2.csv")
        expect(page.locator(".answer")).to_contain_text("saved layout “Shop-4”")
        user.click("Store these parts")
        expect(page.locator(".answer a").first).to_be_visible()
    stored = {record["serial"]: record["verdict"] for record in cli("records --json").lines}
    assert stored == {"A1": "accept", "A2": "reject", "B1": "accept", "B2": "reject"}
    assert cli("check --file 2.csv 120x3x8f").status == 1
    assert cli("check --file 3.csv 120x3x8f").status == cli("check --file 3.csv 120x3x8f --layout shop-4").status == 2
    assert re.search("Шильдик +serial number", cli("read 2.csv --layout Shop-4").out)


@pytest.mark.parametrize("lang", ["ru", "en"])
def test_an_empty_sheet_reads_back(client, home, cli, lang):
    (home / "plans").mkdir(parents=True, exist_ok=True)
    (home / "plans" / "p.toml").write_text(PLAN, encoding="utf-8")
    book = openpyxl.load_workbook(io.BytesIO(client.get(f"/files/blank.xlsx?what=p&lang={lang}").content))
    good = {"go": "проходит", "Ma": 126.0, "length": 85.1, "finish": 1.2}
    names = [re.split("[ ,]", cell.value)[0] for cell in book.active[1]][1:]
    book.active.append(["G", *(good[name] for name in names)])
    book.active.append(["B", *((good | {"finish": 2})[name] for name in names)])
    book.save("filled.xlsx")
    found = cli(f"check --file filled.xlsx --plan {home}/plans/p.toml --json")
    assert [part["verdict"] for part in found.lines] == ["accept", "reject"], found.err
