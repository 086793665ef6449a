"""DIN 5480 and ISO 4156. Their published figures are those of `selftest`."""

from decimal import Decimal
from pathlib import Path

import pytest

from splinecheck import standards
from splinecheck.errors import SplinecheckError
from splinecheck.gauges.item import Item
from splinecheck.gauges.suitability import unsuitable
from splinecheck.standards.options import Options
from splinecheck.workflows.selftest import examples
from tests.support import pdf_text

SHAFT, ISO_SHAFT = "W120x3x38x8f", "EXT 25z x 1m x 30R x 6e ISO 4156"
GAUGED = "go=enters nogo=stops nogo=stops nogo=stops"


def part(designation, **options):
    (only,) = standards.specify(designation, Options(**options))
    return only


def limits(designation, name, **options):
    size = part(designation, **options).characteristic(name)
    return tuple(None if limit is None else float(limit) for limit in (size.min, size.max))


def deviations(designation, name):
    return part(designation).characteristic(name).flank.deviations_um


@pytest.mark.parametrize(("topic", "count"), [("din_examples", 58), ("iso_examples", 47), ("block_examples", 4)])
def test_every_published_figure(topic, count):
    compared = list(examples.compared(topic))
    assert (len(compared), [figure for figure in compared if not figure.agrees]) == (count, [])


@pytest.mark.parametrize(
    ("typed", "proper"),
    [
        ("DIN 5480 – 120×3×38×9H 8f", "N 120×3×38×9H DIN 5480; W 120×3×38×8f DIN 5480"),
        ("DIN 5480-120x3x38xH9/f8", "N 120×3×38×9H DIN 5480; W 120×3×38×8f DIN 5480"),
        ("Шлицы W 120х3х30х38хf8 (DIN 5480-1:2006)", "W 120×3×38×8f DIN 5480"),
        ("DIN 5480 W 62x2x30x8f", "W 62×2×30×8f DIN 5480"),
        ("DIN 5480 A 120x3x38xH7 h6x9H 9e", "NA 120×3×38×H7×9H DIN 5480; WA 120×3×38×h6×9e DIN 5480"),
        ("NI 120x3x19 (38)xH7x9H", "NI 120×3×19(38)×H7×9H DIN 5480"),
        ("INT/EXT 25z x 1,0m x 30Р x 5H/6js - ISO 4156", "INT 25z×1m×30P×5H ISO 4156; EXT 25z×1m×30P×6js ISO 4156"),
        ("ISO 4156-1:2005 EXT 24z×2.5m×37,5R×5f", "EXT 24z×2.5m×37.5×5f ISO 4156"),
    ],
)
def test_designations(typed, proper):
    assert "; ".join(standards.canonical(typed)) == proper


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("120x3x38x9H/8f", "DIN 5480 or of GOST"),
        ("EXT 25z x 1m x 30P x 5f", "GB/T 3478"),
        ("EXT 25z x 1m x 30P x 5f GB/T 3478.1", "GB/T 3478 or"),
        ("120x3x8f DIN 5480", "not a designation of DIN"),
        ("W 120x3x38x9H", "not of one part"),
        ("WA 120x3x38x9e", "not a designation of DIN"),
        ("W 120x3.5x33x8f", "no size"),
        ("W 120x3x38x4f", "no field"),
        ("W 120x3x28x8f", "cannot have z = 28"),
        ("INT 25z x 1m x 30P x 5f ISO 4156", "not of one part"),
        ("INT 25z x 1m x 30 x 5H ISO 4156", "30P, 30R"),
        ("EXT 25z x 1m x 30P x 5g ISO 4156", "no field"),
    ],
)
def test_mistakes_and_doubts_are_refused(typed, words):
    with pytest.raises(SplinecheckError, match=words):
        standards.specify(typed, Options())


class TestDinIsNotGost:
    def test_the_band_goes_by_the_reference_diameter(self):
        assert (deviations("N 52x2x24x9H", "e").no_go, deviations("52x2x9H", "e").no_go) == (80, 71)

    @pytest.mark.parametrize(("gost", "din"), [("8p", "8r"), ("9r", "9t")])
    def test_two_letters_are_others(self, gost, din):
        own = deviations(f"120x3x{gost}", "s").go_total
        assert own == deviations(f"W 120x3x38x{din}", "s").go_total != deviations(f"W 120x3x38x{gost}", "s").go_total

    def test_te_is_tact_and_not_teff(self):
        for designation in ("120x3x9H", "N 120x3x38x9H"):
            zone = deviations(designation, "e")
            assert (zone.no_go - zone.go_element, zone.go_element - zone.go_total) == (56, 34)

    def test_no_pin_is_assumed(self, cli):
        readings = f"{GAUGED} Ma=126.0 Ma=126.0 Ma=126.0 --json"
        assert cli(f"check 120x3x8f {readings}").status == cli(f"check {SHAFT} {readings} --roller 6").status == 0
        run = cli(f"check {SHAFT} {readings}")
        assert (run.status, run.json["reasons"][0]["code"]) == (3, "spline.roller_needed")
        assert cli(f"check {SHAFT} {readings} --confirm").status == 3

    def test_the_limits_over_pins_are_exact(self):
        assert (limits(SHAFT, "Ma", roller=Decimal(6))[0], limits("120x3x8f", "Ma")[0]) == (125.956, 125.957)


@pytest.mark.parametrize(
    ("entries", "verdict"),
    [
        ("go=enters Ma=126 Ma=126 Ma=125.956", "accept"),
        ("go=enters Ma=126 Ma=126 Ma=125.9559", "reject"),
        ("go=enters Ma=126 Ma=126 Ma=126.018", "accept"),
        ("Ma=126 Ma=126 Ma=126.018 --method b", "reject"),
        ("go=stops Ma=126 Ma=126 Ma=126 --method b", "reject"),
        ("Ma=126 Ma=126 Ma=126", "incomplete"),
        ("go=enters Ma=126 Ma=126 Ma=125.3", "incomplete"),
        (f"{GAUGED} Fp=0.5 fp=0.5", "accept"),
        (f"{GAUGED} dl=113.911", "reject"),
        (f"{GAUGED} df=112", "incomplete"),
        (f"{GAUGED} df=111.119", "reject"),
    ],
)
def test_verdicts_by_din(cli, entries, verdict):
    assert cli(f"check {SHAFT} {entries} --roller 6 --json").json["verdict"] == verdict


def test_a_plan_makes_a_guide_a_limit_and_says_how_the_root_was_made(cli):
    plan = f'designation = "{SHAFT}"\ncold_rolled = true\n[characteristics.Fp]\nmax = 0.04\n'
    Path("plan.toml").write_text(plan, encoding="utf-8")
    assert cli(f"check --plan plan.toml {GAUGED} df=112 Fp=0.04 fp=0.5").status == 0
    assert cli(f"check --plan plan.toml {GAUGED} df=112 Fp=0.041").status == 1
    assert limits(SHAFT, "df", cold_rolled=False) == (112.246, 113.4)  # 0.6 + 1.73·(0.180 + 0.140)


def test_diameter_fits(cli):
    assert limits("NA 120x3x38xH7x9H", "Df") == (120, 120.035)
    assert limits("WA 120x3x38xh6x9e", "df") == (112.53, 113.4)
    assert limits("WI 120x3x38xh6x9e", "df") == (113.978, 114)
    assert limits("NI 120x3x38xH7x9H", "Df") == (120, 120.87)
    assert "dl" not in part("WA 120x3x38xh6x9e").items
    assert [cli(f"check WA120x3x38xh6x9e {GAUGED}{more}").status for more in ("", " da=119.99")] == [3, 0]


def test_a_hubs_letter_an_odd_shift_and_double_teeth():
    assert (deviations("N 120x3x38x9F", "e").go_total, deviations("N 120x3x38x9M", "e").go_total) == (28, -42)
    assert ["spline.din_shift" in str(part(f"W 120x3x{z}x8f").notes) for z in (37, 38)] == [True, False]
    with pytest.raises(SplinecheckError, match="double teeth"):
        part("N 120x3x19(38)x9H", roller=Decimal("5.25"))


def test_iso_offers_its_pin_and_judges_only_over_the_one_used(cli):
    assert "Over the standard's pin of 1.9 mm" in cli("limits", ISO_SHAFT).out
    least, greatest = limits(ISO_SHAFT, "Ma", roller=Decimal("1.9"))
    readings = ["go=enters", *[f"Ma={(least + greatest) / 2:.3f}"] * 3]
    assert cli("check", ISO_SHAFT, *readings).status == 3
    assert cli("check", ISO_SHAFT, *readings, "--roller", "1.9").status == 0
    assert cli("check", ISO_SHAFT, *readings, "nogo_complex=enters", "--roller", "1.9").status == 1


def test_iso_fits_js_and_k_and_what_is_unconfirmed():
    """T+λ of class 5 is 55 µm here, by annex A: 1.626 − 1.571."""
    assert deviations("EXT 25z x 1m x 30P x 5k ISO 4156", "s").go_total == 55
    assert limits("EXT 25z x 1m x 30P x 5js ISO 4156", "da") == (25.87, 26)
    for ending, is_unconfirmed in (("30P x 5k", True), ("45 x 5h", True), ("37.5 x 5h", True), ("30P x 5h", False)):
        assert ("iso_unconfirmed" in str(part(f"EXT 25z x 1m x {ending} ISO 4156").notes)) == is_unconfirmed


@pytest.mark.parametrize(
    ("designation", "past_actual", "own"), [(SHAFT, "s=6.225", "smin Tact"), (ISO_SHAFT, "s=1.5", "SVmax ISO 4156-3")]
)
def test_cards_verdicts_and_certificates_speak_their_own_terms(cli, designation, past_actual, own):
    stored = cli(
        "inspect", designation, "go=enters", *[past_actual] * 3, "--serial=1", "--operator=Inspector", "--json"
    )
    assert stored.json["verdict"] == "accept"
    assert cli(f"certificate {stored.json['id']} -o paper.pdf --full --lang en").status == 0
    paper = pdf_text("paper.pdf")
    assert [word for word in own.split() if word not in paper] == []
    shown = paper + stored.out + cli("limits", designation, "--method", "b").out
    assert [word for word in ("GOST", " ese", " Te ", "appendix 4", "7.4)", "ethod B") if word in shown] == []


def test_a_gauge_has_its_drawings_limits_and_serves_its_own_standard(cli):
    assert cli("gauge limits plug N120x3x38x9H").status == 2
    assert cli("gauge check plug N120x3x38x9H --limit Ma=126.095..126.103/126.085 Ma=126.11").status == 1
    hub = part("N 120x3x38x9H")
    assert unsuitable(Item("K-1", "plug", "N 120×3×38×10H DIN 5480"), None, hub, "go") is None
    assert unsuitable(Item("K-2", "plug", "120×3×9H GOST 6033-80"), None, hub, "go").code == "register.wrong_size"


@pytest.mark.parametrize(
    ("size", "hub", "shaft"), [("8x0.5", 7.95, 6.95), ("120x3", 119.49, 113.91), ("52x2", 51.68, 47.92)]
)
def test_form_diameters_by_gost_are_the_printed_ones(size, hub, shaft):
    assert (limits(f"{size}x9H", "Dl"), limits(f"{size}x8f", "dl")) == ((hub, None), (None, shaft))


def test_gosts_card_gives_the_teeth_and_their_rows(cli):
    figures = cli("limits 130x2.5x9H --json").json["geometry"]
    wanted = {"pitch_diameter": 125, "shift": 1.125, "chamfer": 0.375, "fillet": 0.375, "diameter_row": 2}
    assert figures.items() >= (wanted | {"module_row": 2}).items()
    assert "base diameter, mm: 98.7269" in cli("limits 120x3x8f").out
