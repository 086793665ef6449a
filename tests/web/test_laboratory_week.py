"""A laboratory's week, in Russian and with no terminal."""

import re
from datetime import timedelta
from decimal import Decimal as D
from pathlib import Path

import pytest
from playwright.sync_api import expect

from splinecheck.drivers.simulator import SimulatedGauge
from splinecheck.workflows.lab.register import local_now
from tests.stations import Person, Program, at, line, write_settings
from tests.support import pdf_text

SCHEDULE = """График поверки средств измерений
№;Наименование;Тип;Заводской номер;Погрешность, мкм;Цена деления, мкм;Периодичность, мес;Дата поверки;Сертификат
Цех 1
1;Микрометр;МК-25;MIC-1;4;1;12;;
2;Меры длины концевые;Набор 21;КМД-1;0,4;;24;{day};С-1
3;Оптиметр;ИКГ-3;ОП-1;0,3;0,1;12;{day};С-2
4;Калибр-пробка;40H7;П-1;;;6;;
"""


@pytest.fixture
def gauge():
    with SimulatedGauge("mitutoyo") as simulated:
        yield simulated


def paper(content):
    Path("paper.pdf").write_bytes(content)
    return pdf_text("paper.pdf")


def calibrate(user, url, number, reference, **fields):
    user.page.goto(f"{url}/lab/gauge?number={number}")
    user.click("Калибровать")
    for label, text in {"Температура": "20", "Утвердил": "Начальник Б", **fields}.items():
        user.fill(label, text)
    user.tick(reference)
    user.click("Начать")
    expect(user.page.locator(".notices")).to_contain_text("Ожидаемая U")
    expect(user.page.locator(".notices")).to_contain_text("не хватит: названия лаборатории")
    user.page.wait_for_timeout(300)


def answer(page, *texts):
    for text in texts:
        turn = page.locator("#state").get_attribute("data-turn")
        line(page, text)
        expect(page.locator("#state")).not_to_have_attribute("data-turn", turn)
        page.wait_for_timeout(600 if not text else 350)  # the same entry sooner is a bounce


def test_a_week(page, home, gauge):
    write_settings(home, gauge)
    Path("график.csv").write_text(
        SCHEDULE.format(day=f"{local_now() - timedelta(days=30):%d.%m.%Y}"), encoding="cp1251"
    )
    user = Person(page)
    with Program() as station:
        url = station.url
        page.goto(f"{url}/language/ru?next=/lab")
        user.click("Загрузить из таблицы")
        user.choose_file("Файл", "график.csv")
        user.click("Загрузить в реестр")
        expect(page.locator(".answer")).to_contain_text("Добавлено: 4")

        calibrate(user, url, "MIC-1", "КМД-1", **{"Точки": "5,12; 10,24; 25", "Методика": "МК-07"})
        gauge.load(D("5.121"), D("10.242"), D("24.999"))
        answer(page, "", "", "", "")
        expect(page.locator(".stored")).to_contain_text("Сохранено")
        assert all(said in paper(user.fetch("Сертификат")) for said in ("МК-07", "10,242", "длина меры", "С-1"))

        calibrate(user, url, "П-1", "ОП-1")
        answer(page, *["40,003"] * 3, *["40,025"] * 3, "")
        certificate = paper(user.fetch("Сертификат"))
        assert ("ОП-1" in certificate, "MIC-1" in certificate) == (True, False)

        assert "П-1" in paper(page.request.get(f"{url}/lab/print/labels.pdf?show=good").body())
        page.goto(f"{url}/lab?q=пробка")
        user.click("П-1")
        user.fill("Кому", "Цех 4")
        user.click("Выдать")
        expect(page.locator("main")).to_contain_text("выдан: Цех 4")

        for serial in "12":
            part = {"designation": "40H7", "serial": serial, "readings": {"go": "enters", "nogo": "stops"}}
            sent = page.request.post(
                f"{url}/api/v1/records", data=part | {"gauges": {"go": "П-1"}}, headers={"Origin": url}
            )
            assert sent.ok, sent.text()
        calibrate(user, url, "П-1", "ОП-1")
        answer(page, *["39,995"] * 3, *["40,025"] * 3, "")
        at(page, "БРАК")
        page.goto(f"{url}/lab/gauge?number=П-1")
        assert "изношен" in paper(user.fetch("Извещение о непригодности"))

        user.click("Отзыв деталей")
        expect(page.locator("main")).to_contain_text("Деталей без решения: 2")
        for box in page.locator("main [type=checkbox]").all():
            box.check()
        user.fill("Письмо", "исх. 31")
        user.click("Заказчик извещён")
        user.click("Закрыть отзыв")
        expect(page.locator("main")).to_contain_text(f"закрыт {local_now():%d.%m.%Y}")
        report = paper(page.request.get(f"{url}/lab/recall?number=П-1&pdf=true").body())
        assert all(said in report for said in ("заказчик извещён: исх. 31", "Составил", "Отзыв №"))
        wear = paper(page.request.get(f"{url}/lab/wear.pdf?number=П-1").body())
        assert not re.search(r"\d{4}-\d\d-\d\d|\bgo\b", page.inner_text("main") + report + wear)


def test_a_study_is_led_blind_and_its_repeatability_is_kept(page, cli):
    cli("gauge add M instrument --error 4um")
    user = Person(page)
    with Program() as station:
        page.goto(f"{station.url}/lab/study?number=M")
        user.select("What to study", "Bias study")
        user.fill("Sizes of the references", "10")
        user.fill("Tolerance", "0.1")
        user.click("Start", page.locator("main"))
        for trial in range(10):
            expect(page.locator("#step")).to_contain_text(f"trial {trial + 1}")
            assert "9.999" not in page.content()
            user.fill("Reading", "10.001" if trial % 2 else "9.999")
            user.click("Enter it")
        user.click("Work out and store")
        expect(page.locator(".notice")).to_contain_text("ACCEPTABLE")
        assert "Bias study" in paper(user.fetch("PDF"))
    # Ten readings 1 µm from their mean: s = √(10/9) µm.
    assert cli("gauge show M --json").json["repeatability"] == D("0.0010541")
