"""The plans' editor. The limits are those of GOST 25346: at 40 mm IT7 is 25 µm and IT8 is 39, at 30 mm IT14 is 520."""

import tomllib

import pytest
from playwright.sync_api import expect

from tests.web.shop import sheet, words

BY_HAND = """\
# Agreed with the customer.
part_number = "D.20.001"
designation = "120x3x8f"

[characteristics.seat]  # ground last
title = "Seat"
field = "55k6"

[checks.burrs]
title = "Burrs"
must = "no"
"""


def limits(shop, *row):
    answer = shop.post("/plans/preview", **sheet(row, general_tolerance="H14, h14, ±IT14/2"))
    return answer.json()["0"].replace("\N{NO-BREAK SPACE}", " ")


@pytest.mark.parametrize("title", ["Длина поверхности А", "Диаметр окружности", "Thickness", "Cavity"])
def test_a_size_never_loses_its_lower_limit_by_its_title(shop, title):
    shown = limits(shop, title, "30")
    assert "29.740 … 30.260" in shown
    assert "±IT14/2" in shown


def test_a_small_bare_number_is_a_limit_or_is_asked_about(shop):
    for title in ("Радиальное биение", "Плоскостность", "Flatness"):
        assert "≤ 0.050" in limits(shop, title, "0,05")
    assert "a size, or an upper limit" in limits(shop, "Профиль", "0,05")
    assert "≤ 0.050" in limits(shop, "Профиль", "0,05", {"kind": "form"})


def test_a_question_has_one_right_answer_and_it_is_never_guessed(shop):
    assert "notice bad" in limits(shop, "Burrs", "")
    assert "notice bad" in limits(shop, "Burrs", "not allowed", {"kind": "yes"})
    shop.release(("Marked", "no"))
    shop.revise(row0_drawn="yes")
    assert tomllib.loads(shop.get("/plans/export", name="D.20.001").text)["checks"]["Marked"]["must"] == "yes"


def test_a_plan_written_by_hand_goes_through_the_editor_unchanged_but_for_the_edit(shop):
    shop.client.post("/plans/import", files={"file": ("shaft.toml", BY_HAND.encode())})
    assert "draft" in words(shop.post("/bench/set-up", what="shaft"))
    shop.revise("shaft")
    assert shop.get("/plans/export", name="shaft").text == BY_HAND
    seat = next(field for field, text in shop.editor("shaft").items() if text == "Seat")
    shop.revise("shaft", **{seat.replace("title", "drawn"): "55m6"})
    assert shop.get("/plans/export", name="shaft").text == BY_HAND.replace('field = "55k6"', 'size = "55m6"')


def test_revisions_are_compared_by_their_limits(shop):
    shop.release(("Bore", "Ø40H7"), ("Length", "30"), ("Step", "5±0,1"), general_tolerance="±IT14/2")
    assert "what was changed" in words(shop.revise(row0_drawn="Ø40H8", note=""))
    shop.revise(row0_drawn="Ø40H8", general_tolerance="±IT12/2")  # IT12 is 210 µm
    table = shop.read("/plans/compare", name="D.20.001", old=1, new=2).partition("general_tolerance")[0]
    assert all(text in table for text in ("40.000 … 40.025", "40.000 … 40.039", "29.740 … 30.260", "29.895 … 30.105"))
    assert "Step" not in table


def test_the_second_of_two_editors_does_not_wipe_out_the_first(shop):
    shop.release(("Bore", "Ø40H7"))
    stale = shop.editor() | {"row0_drawn": "Ø40H9", "release": "1", "note": "Notice 13"}
    shop.revise(row0_drawn="Ø40H8")
    assert shop.post("/plans/save", **stale).is_error
    assert "Ø40H8" in shop.get("/plans/export", name="D.20.001").text


PASTE = """(field, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", text);
    field.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
}"""


@pytest.mark.parametrize("text", ["Bore\tØ40H7\t3", "1\tBore\tØ40H7\t3\r\n2\tSlot\t12\t+0,1\t-0,2\r\n"])
def test_rows_are_pasted_from_a_spreadsheet(page, shop, text):
    page.goto(f"{shop.client.base_url}/plans/new")
    page.locator("[name=row0_title]").evaluate(PASTE, text)
    expect(page.locator("[name=row0_title]")).to_have_value("Bore")
    expect(page.locator(".limits").first).to_contain_text("40.000 … 40.025 × 3")
    if "Slot" in text:
        expect(page.locator(".limits").nth(1)).to_contain_text("11.800 … 12.100")
