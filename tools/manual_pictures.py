"""Make the pictures of the Russian manual afresh: `python -m tools.manual_pictures`, from the project's folder.

It needs the `test` extra and Chromium. The drawings are the program's own, and the screens are those of the demo.
"""

import io
import os
import re
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, expect

from splinecheck.inspection.specification import Characteristic
from splinecheck.reports.drawings.set_up import Touch, set_up
from splinecheck.reports.drawings.svg import as_svg
from splinecheck.reports.drawings.zones import zones
from splinecheck.reports.style import Translator
from splinecheck.standards import outlines, specify
from splinecheck.standards.options import Options
from splinecheck.web.manual_pages import FOLDER
from tests.stations import Person, Program, at, line, open_browser, opened
from tests.support import ROOT

PICTURES = FOLDER / "pictures"
_WIDTH, _COLOURS = 1366, 64
_ROWS = [("Шлицы", "120x3x8f"), ("Шейка А", "Ø55k6"), ("Длина", "25±0,1")]
_SHEET = """Заводской номер;Комплексный калибр ПР;Ma 1;Ma 2;Ma 3
21;проходит;125,990;125,985;125,992
22;проходит;125,981;125,950;125,979
"""
_GOOD = ["125,990", "125,985", "125,992", "55,010", "25,020"]


def draw() -> None:
    """The set-ups are of a spline with few teeth, which shows them better. The zones are the standard's example."""
    for designation, name in (("50x3x9g", "Ma"), ("50x3x9H", "M1"), ("50x3x9g", "W")):
        (outline,) = outlines(designation, Options())
        _keep_drawing(name.lower(), as_svg(set_up(outline, Touch.of(_size(designation, name), name), 1, "ru")))
    for part, designation, name in (("shaft", "120x3x8f", "Ma"), ("hub", "120x3x9H", "M1")):
        _keep_drawing(f"zones-{part}", as_svg(zones(_size(designation, name), [], 330, Translator(["ru"]))))


def _size(designation: str, name: str) -> Characteristic:
    (specification,) = specify(designation, Options())
    return next(size for size in specification.characteristics if size.name == name)


def _keep_drawing(name: str, svg: str) -> None:
    """A picture can't load the page's font, so it gets a margin for a wider one."""
    svg = re.sub(r'viewBox="0 0 (\S+) ', lambda box: f'viewBox="0 0 {float(box[1]) + 6:g} ', svg)
    (PICTURES / f"{name}.svg").write_text(" ".join(svg.split()), encoding="utf-8")


def shoot(page: Page, name: str, height: int = 620, folder: Path = PICTURES) -> None:
    """A small palette keeps the wheel small."""
    page.wait_for_load_state()
    page.mouse.move(0, 0)
    page.wait_for_timeout(400)
    content = page.screenshot(full_page=True, clip={"x": 0, "y": 0, "width": _WIDTH, "height": height})
    picture = Image.open(io.BytesIO(content)).convert("RGB").quantize(_COLOURS, Image.Quantize.FASTOCTREE)
    picture.save(folder / f"{name}.png", optimize=True)


def _answer(page: Page, text: str) -> None:
    """Type one answer at the bench, and wait until it is taken."""
    before = page.locator("main").inner_text()
    line(page, text)
    expect(page.locator("main")).not_to_have_text(before, use_inner_text=True)
    page.wait_for_timeout(400)


def run_lot(page: Page, url: str) -> None:
    user = Person(page)
    page.goto(f"{url}/plans/new")
    user.fill("Обозначение чертежа", "ОБР.001")
    user.fill("Наименование детали", "Вал")
    for place, (title, drawn) in enumerate(_ROWS):
        user.fill("Что проверяют", title, place)
        user.fill("Как на чертеже", drawn, place)
    expect(page.locator(".limits").nth(2)).to_contain_text("24,9")
    shoot(page, "plan")
    user.click("Утвердить")

    user.click("Открыть партию")
    for label, text in (("Номер партии", "П-17"), ("Количество", "10"), ("Заказ", "З-204")):
        user.fill(label, text)
    user.click("Открыть и начать контроль")
    at(page, "Отсканируйте")
    page.wait_for_timeout(700)
    for serial in ("1", "2", "3"):
        _answer(page, serial)
        page.keyboard.press("F2")
        expect(page.locator(".job")).to_contain_text("шаг 2")
        for place, reading in enumerate(_GOOD):
            if (serial, place) == ("1", 2):
                shoot(page, "bench", 768)
            _answer(page, "55,030" if (serial, place) == ("3", 3) else reading)
    shoot(page, "verdict", 768)
    user.click("Партия П-17")
    at(page, "Партия")
    shoot(page, "lot", 600)


def look_around(page: Page, url: str) -> None:
    for name, path, height in (
        ("home", "/", 860),
        ("reports", "/reports?since=2020-01-01", 768),
        ("register", "/lab", 660),
        ("gauge", "/lab/gauge?number=DEMO-PLUG", 672),
        ("recall", "/lab/recall?number=DEMO-PLUG", 730),
    ):
        page.goto(url + path)
        page.wait_for_timeout(3000)  # a long job shows its progress first
        page.reload()
        page.wait_for_timeout(3000)
        shoot(page, name, height)
    (record,) = page.request.get(f"{url}/api/v1/records?lot=П-17&serial=1").json()
    page.goto(f"{url}/paper?paper={record['id']}")
    shoot(page, "paper", 480)


def upload(page: Page, url: str) -> None:
    page.goto(f"{url}/files?what=120x3x8f")
    page.get_by_label("Файл").first.set_input_files(
        {"name": "замеры.csv", "mimeType": "text/csv", "buffer": _SHEET.encode()}
    )
    expect(page.get_by_role("button", name="Сохранить эти детали")).to_be_visible()
    shoot(page, "upload", 980)


def english_bench(page: Page, url: str) -> None:
    """This one is for the README."""
    page.goto(f"{url}/language/en?next=/bench/set-up")
    Person(page).fill("Designation or plan", "120x3x8f")
    page.keyboard.press("Enter")
    opened(page)
    _answer(page, "0042")
    page.keyboard.press("F2")
    expect(page.locator(".job")).to_contain_text("step 2")
    for reading in ("125.990", "125.985"):
        _answer(page, reading)
    shoot(page, "bench", 768, ROOT / "docs")


def main() -> None:
    PICTURES.mkdir(exist_ok=True)
    draw()
    expect.set_options(timeout=60_000)
    with tempfile.TemporaryDirectory() as scratch:
        os.environ |= {"SPLINECHECK_HOME": scratch, "SPLINECHECK_LANG": "ru", "LANGUAGE": "ru"}
        demo = Program("demo", "--serve", "--no-browser", "--out", str(Path(scratch, "demo")))
        with demo, open_browser() as browser:
            page = browser.new_page(viewport={"width": _WIDTH, "height": 768}, locale="ru-RU")
            run_lot(page, demo.url)
            look_around(page, demo.url)
            upload(page, demo.url)
            english_bench(page, demo.url)


if __name__ == "__main__":
    main()
