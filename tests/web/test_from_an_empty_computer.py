"""From an empty data folder to a lot's papers and a backup, in Russian and with no terminal."""

import re
import sqlite3
from contextlib import closing
from decimal import Decimal
from pathlib import Path

from PIL import Image, ImageDraw
from playwright.sync_api import expect

from splinecheck.drivers.simulator import SimulatedGauge
from tests.stations import Person, Program, at, line
from tests.support import pdf_pages

ROWS = [("Шлицы", "120x3x8f"), ("Шейка А", "Ø55k6"), ("Шейка Б", "Ø60k6"), ("Длина", "25±0,1")]
# GOST 6033-80, appendix 4 has Ma from 125.957, and GOST 25346 has k6 from +2 to +21 µm at these sizes.
GOOD = ["125.990", "125.985", "125.992", "55.010", "60.012", "25.020"]


def drawing():
    picture = Image.new("RGB", (900, 360), "white")
    for box in ((60, 130, 220, 230), (220, 60, 620, 300), (620, 125, 840, 235)):
        ImageDraw.Draw(picture).rectangle(box, outline="black", width=3)
    picture.save("drawing.png")
    return "drawing.png"


def measure(page, gauge, readings):
    at(page, "калибр ПР")
    page.keyboard.press("F2")
    for step, reading in enumerate(readings, 2):
        expect(page.locator(".job")).to_contain_text(f"шаг {step} из 7")
        gauge.press(Decimal(reading))


def test_a_shop_sets_itself_up_and_certifies_a_lot(page, home, monkeypatch, record_property):
    monkeypatch.setenv("SPLINECHECK_LANG", "ru")
    user = Person(page)
    with SimulatedGauge("mitutoyo") as gauge, Program() as station:
        gauge.source = lambda: Decimal("25.000")
        page.goto(station.url)
        user.fill("Организация", "Завод-образец")
        user.fill("Контролёр", "Контролёр А")
        user.click("Далее")

        user.open("Он подключён по сети")
        user.fill("Порт", gauge.url)
        user.click("Найти прибор")
        expect(page.locator("#found")).to_contain_text("25,000")
        user.fill("Номер прибора", "МК-1")
        user.click("Добавить прибор")
        at(page, "Сегодня")
        # A person takes longer between two presses than this test does.
        settings = home / "station.toml"
        settings.write_text(settings.read_text("utf-8").replace("protocol", "debounce = 0\nprotocol"), "utf-8")
        page.request.post(f"{station.url}/settings/logo/remove", headers={"Origin": station.url})

        user.click("Составить план")
        user.fill("Обозначение чертежа", "ОБР.001")
        user.fill("Наименование детали", "Вал")
        for place, (title, drawn) in enumerate(ROWS):
            user.fill("Что проверяют", title, place)
            user.fill("Как на чертеже", drawn, place)
        expect(page.locator(".limits").nth(1)).to_contain_text("55,002 … 55,021")
        user.open("Чертёж")
        user.choose_file("Картинка", drawing())
        for x, y in ((420, 60), (140, 130), (730, 125), (420, 330)):
            user.point("#drawing img", x, y)
        user.click("Утвердить")

        user.click("Открыть партию")
        user.fill("Номер партии", "П-2612")
        user.fill("Количество", "10")
        user.fill("Заказ", "З-17")
        user.fill("Заказчик", "Заказчик-образец")
        user.click("Открыть и начать контроль")
        at(page, "Отсканируйте")
        page.wait_for_timeout(700)  # a port that has just opened distrusts what arrives at once

        for serial in ("1", "2", "3", "4", "5", "6", "7", "8", "9", "100"):
            line(page, serial)
            measure(page, gauge, [*GOOD[:3], "55.030", *GOOD[4:]] if serial == "4" else GOOD)
            at(page, re.compile(r"БРАК\s+исправимый") if serial == "4" else re.compile(r"^\s*ГОД"))
        line(page, "4")
        expect(page.locator(".past")).to_contain_text(re.compile("Исправимый брак.*Шейка А.*55,030"))
        expect(page.locator(".balloon")).to_have_text("1")
        measure(page, gauge, GOOD)
        at(page, re.compile(r"^\s*ГОД"))

        user.click("Партия П-2612")
        user.click("Исправить", within=page.get_by_role("row").filter(has=page.get_by_role("link", name="100")))
        user.fill("Заводской номер", "10")
        user.fill("Кто", "Контролёр А")
        user.fill("Причина", "опечатка в номере")
        user.click("Исправить")
        expect(page.locator("main")).to_contain_text("10 из 10")
        user.click("Закрыть партию")
        expect(page.locator(".heading")).to_contain_text("закрыта")
        Path("papers.pdf").write_bytes(user.fetch("Печатать все документы"))

        user.click("Настройки")
        user.click("Резервные копии")
        user.click("Сделать копию сейчас")
        expect(page.locator("main")).to_contain_text("Последняя копия сделана")

        pages = pdf_pages("papers.pdf")
        page.fill("header [name=q]", re.search(r"L-[0-9A-F]{10}", pages[0])[0])
        page.keyboard.press("Enter")
        expect(page.locator("main")).to_contain_text("Документ действует.")

    assert all(words in pages[0] for words in ("Завод-образец", "ПРИНЯТО ДЕТАЛЕЙ: 10", "З-17", "Шейка А, Ø55k6"))
    certificates = [text for text in pages if text.count("Лист 1 из 1") and "Свидетельство о приёмке №" in text]
    assert [re.search(r"Заводской номер (\d+)", text)[1] for text in certificates] == list(map(str, range(1, 11)))
    assert not re.search(r"socket|\.toml|--|Шейка_А|опечатка", " ".join(pages))
    (backup,) = (home / "backups").iterdir()
    with closing(sqlite3.connect(backup)) as copy:
        assert copy.execute("SELECT count(*) FROM records WHERE kind = 'inspection'").fetchone() == (12,)
    record_property("effort", user.effort)
    assert user.clicks <= 25
    assert user.fields <= 25
