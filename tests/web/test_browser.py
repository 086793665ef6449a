"""The page as people use it: a real browser, the program in its own process, and a gauge on a pyserial port."""

import re
import time
from decimal import Decimal
from pathlib import Path

import pytest
from playwright.sync_api import expect

from splinecheck.drivers.simulator import SimulatedGauge
from tests.stations import Program, at, line, opened, write_settings
from tests.support import pdf_text


@pytest.fixture
def gauge(home):
    with SimulatedGauge("mitutoyo") as simulated:
        write_settings(home, simulated)
        yield simulated


@pytest.fixture
def station(gauge):
    with Program() as program:
        assert gauge.connected.wait(10)
        yield program


def set_up(page, station, what="120x3x8f"):
    page.goto(f"{station.url}/bench")
    line(page, what)
    opened(page)


def begin(page, serial):
    line(page, serial)
    at(page, "Complex GO gauge")
    page.keyboard.press("F2")


def measure(page, gauge, *values, first=1):
    for position, value in enumerate(values, first):
        at(page, f"{position} / 3")
        gauge.press(Decimal(value))


def pdf_by_key(page):
    expect(page.locator("[data-key=F9]")).to_be_visible()
    url = page.locator("[data-key=F9]").evaluate("link => link.href")
    with page.context.expect_event("response", lambda response: response.url == url):
        page.keyboard.press("F9")
    Path("opened.pdf").write_bytes(page.request.get(url).body())
    page.bring_to_front()
    return pdf_text("opened.pdf")


def test_a_good_and_a_bad_part_from_the_gauge_to_the_pdf_by_keyboard_alone(page, station, gauge, cli):
    set_up(page, station)
    begin(page, "A-1")
    expect(page.locator(".task svg")).to_contain_text("Ø6")
    measure(page, gauge, "125.990")
    expect(page.locator(".latest")).to_contain_text(re.compile(r"125\.990\s+s -69\.1 µm"))
    measure(page, gauge, "125.985", first=2)
    at(page, "3 / 3")
    gauge.load(Decimal("125.992"))
    page.wait_for_timeout(100)  # sooner after a key, Enter is a scanner's second line end
    page.keyboard.press("Enter")  # a foot switch
    at(page, "ACCEPTED")
    assert re.search("Certificate of acceptance.*A-1.*125.992", pdf_by_key(page))

    begin(page, "A-2")
    measure(page, gauge, "125.968", "125.949", "125.961")
    at(page, re.compile(r"REJECTED\s+scrap"))
    expect(page.locator(".words")).to_contain_text("125.949 mm (position 2) is below the limit of 125.957")
    assert re.search("Inspection report.*A-2.*125.949", pdf_by_key(page))

    page.keyboard.press("F8")
    at(page, "Why")
    line(page, "a chip under the roller")
    measure(page, gauge, "125.963", first=2)
    at(page, "ACCEPTED")
    assert re.search("Certificate of acceptance.*125.949.*125.963.*a chip under the roller", pdf_by_key(page))
    stored = [(each["serial"], each["verdict"], each["operator"]) for each in cli("records --json").lines]
    assert stored == [
        ("A-1", "accept", "Inspector A"),
        ("A-2", "reject", "Inspector A"),
        ("A-2", "accept", "Inspector A"),
    ]


def strike(page, keys, seconds_apart, start=None):
    """Keys as (code, character), with times of their own, so that a busy machine doesn't slow them."""
    session, start = page.context.new_cdp_session(page), start or time.time()
    for count, (code, key) in enumerate(keys):
        event = {"type": "keyDown", "code": code, "key": key, "text": key, "timestamp": start + count * seconds_apart}
        session.send("Input.dispatchKeyEvent", event)
    page.keyboard.press("Enter")


def test_a_scanner_is_understood_under_the_russian_layout_and_a_person_is_left_alone(page, station):
    keys = [("KeyD", "В"), ("KeyT", "е"), ("Slash", "."), ("Digit1", "1"), ("Period", "ю"), ("Digit2", "2")]
    set_up(page, station)
    strike(page, keys, 0.01, start=page.evaluate("performance.timeOrigin") / 1000)
    expect(page.locator(".notices")).to_contain_text("still opening")
    strike(page, keys, 0.01)
    expect(page.locator(".serial")).to_have_text("Dt/1.2")
    page.keyboard.press("Escape")
    at(page, "Scan or type")
    strike(page, keys, 0.1)
    expect(page.locator(".serial")).to_have_text("Ве.1ю2")


def test_the_next_product_inherits_nothing_of_the_last_one(page, station):
    page.goto(f"{station.url}/bench")
    page.select_option("[name=method]", "b")
    page.fill("[name=lot]", "L-1")
    for what, method, has_lot in (("120x3x8f", "element", True), ("120x3x9H", "standard", False)):
        page.fill("[name=what]", what)
        page.keyboard.press("Enter")
        expect(page.locator(".task")).to_contain_text(method)
        assert ("L-1" in page.inner_text(".job")) == has_lot
        page.goto(f"{station.url}/bench/set-up")


def test_no_reading_is_lost_to_a_pulled_cable_a_reload_or_a_killed_program(page, station, gauge, cli):
    set_up(page, station)
    begin(page, "B-1")
    measure(page, gauge, "125.990")
    at(page, "2 / 3")
    gauge.unplug()
    expect(page.locator(".notices")).to_contain_text("No connection to MIC-1")
    page.reload()
    expect(page.locator(".results")).to_contain_text("125.990")
    gauge.plug()
    expect(page.locator(".chip.fine")).to_have_text("MIC-1")
    page.wait_for_timeout(500)  # a port that has just opened distrusts what arrives at once
    measure(page, gauge, "125.985", first=2)
    at(page, "3 / 3")

    station.kill()
    expect(page.locator("#offline")).to_be_visible()
    station.start()
    expect(page.locator("#offline")).to_be_hidden()
    measure(page, gauge, "125.992", first=3)
    at(page, "ACCEPTED")
    expect(page.locator(".results")).to_contain_text(re.compile(r"125\.990.*125\.985.*125\.992", re.DOTALL))
    assert [each["verdict"] for each in cli("records --json").lines] == ["accept"]


def test_a_gauge_is_registered_calibrated_found_worn_and_refused_at_the_bench(page, station, gauge, cli):
    """The plug of GOST 6528-53, 7, which is worn at 22.795."""
    good = "--calibrated 2020-01-01 --interval-days 36500"
    assert cli(f"gauge add MIC-1 instrument --error 0.001 --resolution 0.001 {good}").status == 0
    page.goto(f"{station.url}/lab/edit?kind=plug")
    page.fill("[name=number]", "P-1")
    page.fill("[name=designation]", "Эв 20x1x18 S9")
    page.keyboard.press("Enter")
    expect(page.locator(".mistake")).to_contain_text("S9")
    page.fill("[name=designation]", "Эв 20x1x18 S3")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="Calibrate").click()
    page.select_option("[name=condition]", "in_service")
    page.fill("[name=temperature]", "20")
    page.keyboard.press("Enter")
    measure(page, gauge, "22.795", "22.793", "22.794")
    expect(page.locator(".stored")).to_have_text("Not stored yet")
    page.wait_for_timeout(100)
    page.keyboard.press("Enter")
    expect(page.locator(".stored")).to_contain_text("Stored as")
    at(page, "REJECTED")
    assert re.search("Calibration certificate.*P-1.*22.793", pdf_by_key(page))

    page.goto(f"{station.url}/lab")
    expect(page.get_by_role("row", name="P-1")).to_contain_text("worn")
    page.goto(f"{station.url}/bench/set-up")
    page.fill("[name=what]", "Эв 20x1x18 S3")
    page.fill("[name=go_gauge]", "P-1")
    page.keyboard.press("Enter")
    opened(page)
    line(page, "C-1")
    expect(page.locator(".notices .bad")).to_contain_text("P-1")
    at(page, "Scan or type")


def test_each_role_is_refused_what_is_not_its_own(page, accounts, station):
    own = {"operator": "/bench/set-up", "metrologist": "/lab", "auditor": "/reports", "administrator": "/settings"}
    for role in own:
        page.goto(station.url)
        page.fill("[name=name]", role)
        page.fill("[name=password]", "a wrong password")
        page.keyboard.press("Enter")
        expect(page.locator(".answer")).to_contain_text("wrong")
        page.fill("[name=password]", f"{role} password")
        page.keyboard.press("Enter")
        at(page, "Today")
        assert page.get_by_role("link", name="Reports").count() == (role == "auditor")
        for other, path in own.items():
            assert page.goto(station.url + path).status == (200 if other == role else 403)
            assert (f"for the role “{other}”" in page.content()) == (other != role)
        page.get_by_role("button", name="Sign out").click()
        page.wait_for_url("**/sign-in")


def test_the_demo_serves_every_page_in_both_languages_with_no_hardware(page):
    with Program("demo", "--serve") as demo:
        page.goto(f"{demo.url}/bench")
        page.get_by_role("button", name="DEMO-SHAFT").click()
        opened(page)
        expect(page.locator(".notices .warn")).to_contain_text("limit")  # the month ends with a worn hob
        begin(page, "<b>1</b>")
        for position, button in enumerate(("Good reading", "Bad reading", "Good reading"), 1):
            at(page, f"{position} / 3")
            page.wait_for_timeout(350)
            page.get_by_role("button", name=button).click()
        at(page, "REJECTED")
        expect(page.locator(".serial")).to_have_text("<b>1</b>")
        paths = ["bench", "lab", "lab/gauge?number=DEMO-PLUG", "lab/recall?number=DEMO-PLUG", "records"]
        paths += ["lab/edit?number=DEMO-PLUG", "lab/calibrate?number=DEMO-PLUG", "reports?lot=", "files"]
        paths += ["", "lots", "lots/new", "plans", "plans/new", "plans/view?name=DEMO-SHAFT", "search?q=demo", "paper"]
        paths += ["card?what=120x3x9H/8f", "calc/fit?designation=40H7/m6"]
        page.set_viewport_size({"width": 768, "height": 1024})
        for lang, menu in (("ru", "Журнал"), ("en", "Records")):
            page.goto(f"{demo.url}/language/{lang}")
            for path in paths:
                assert page.goto(f"{demo.url}/{path}").status in (200, 202), path  # a long one shows its progress
                expect(page.locator("[data-waits]")).to_have_count(0)  # it then goes on by itself
                page.wait_for_load_state()
                expect(page.locator("header")).to_contain_text(menu)
                assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), path


def test_a_held_enter_takes_one_reading_even_where_its_repeats_come_as_presses(page, station, gauge):
    polls = []
    gauge.source = lambda: polls.append(1) or Decimal("125.990")
    set_up(page, station)
    begin(page, "A-1")
    at(page, "1 / 3")
    # The page's own timers keep the pace, which a busy machine would spoil from outside.
    page.evaluate("""async () => {
      for (const pause of [200, 660, 30, 30, 30, 350, 350, 350]) {
        await new Promise((resolve) => setTimeout(resolve, pause));
        document.getElementById("entry").dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", bubbles: true }));
      }
    }""")
    page.wait_for_timeout(800)
    at(page, "2 / 3")
    assert len(polls) == 1
    page.keyboard.press("Enter")
    at(page, "3 / 3")
    page.wait_for_timeout(400)
    page.keyboard.press("Enter")
    at(page, "ACCEPTED")
