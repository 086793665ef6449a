"""The calculators against the worked examples of the manual on fits and gauges, and against sums done apart."""

import math
from decimal import Decimal as D
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from splinecheck import calc
from splinecheck.errors import SplinecheckError
from splinecheck.texts import is_known
from splinecheck.workflows.calculators import CALCULATORS, calculate
from tests.support import pdf_text

BEARING = {"number": 311, "chamfer": 3, "radial_load": 9000}
PRESS = {"diameter": 100, "length": 80, "shaft_bore": 80, "hub_diameter": 125, "torque": 907, "axial_force": 10000}
PRESS |= {"hub_yield": 314, "shaft_yield": 314, "chi": "0,9", "hub_rz": 20, "shaft_rz": 20}
PRESS |= {"hub_modulus": 206000, "shaft_modulus": 206000}
FACE = {"designation": "100x48x60 r0.4", "face_width": 10, "torque": 1500, "preload": 20000}
EXAMPLES = {
    "fit": {"designation": "40H7/m6"},
    "bearing": BEARING,
    "press-fit": PRESS,
    "chain": {"links": "A1=+100H A2=-40h A3=-59dep", "closing": "1:+0.4:0"},
    "face-strength": FACE,
    "spline": {"part": "hub", "teeth": 18, "pitch": 16, "angle": 30, "roller": 3, "over_pins": 23.8, "pins": "2 3"},
    "identify": {"part": "shaft", "teeth": 38, "tip_diameter": 119.2},
    "spline-table": {"designation": "120x3x8f"},
}


def span(fit):
    return fit["clearance_min_um"], fit["clearance_max_um"], fit["tolerance_um"]


def probable(fit):
    return tuple(round(fit[f"probable_{name}_um"]) for name in ("min", "max", "tolerance"))


def refusal(name, **changes):
    with pytest.raises(SplinecheckError) as caught:
        calculate(name, EXAMPLES[name] | changes, "en")
    return str(caught.value)


def test_work_1_example_1_a_clearance_fit():
    fit = calc.fit("Ø16 Н7 / h6")
    assert (span(fit), fit["clearance_mean_um"], fit["kind"]) == ((0, 29, 29), D("14.5"), "clearance")


def test_work_2_example_3_a_free_key():
    assert [span(fit) for fit in calc.fit("keyway 36 l70 free")["fits"]] == [(0, 72, 72), (40, 134, 94)]


def test_work_2_example_4_a_straight_sided_spline():
    fits = calc.fit("d-6x28H7/e8x34H12/a11x7F8/f7")["fits"]
    assert [span(fit) for fit in fits] == [(40, 94, 54), (310, 720, 410), (26, 63, 37)]


def test_work_2_example_5_an_involute_spline():
    # The flanks are from table Г.2: m 6, d 60, 9H 0/+90 and 9h -90/0.
    assert [span(fit) for fit in calc.fit("70xH7/f7x6x9H/9h")["fits"]] == [(30, 90, 60), (0, 180, 180)]


@pytest.mark.parametrize(
    ("designation", "name"),
    [
        ("D-8x42x48H8/h7x8F10/h9", "D"),
        ("b-8x36x42H12/a11x7D9/h8", "b"),
        ("50x2x9H/9g", "e/s"),
        ("i50x2xH7/g6x9H/9h", "Da/df"),
    ],
)
def test_the_centring_fit_comes_first(designation, name):
    result = calc.fit(designation)
    assert result["name"] == result["fits"][0]["name"] == name


def test_the_shares_of_a_transition_fit():
    # 0/+25 on +9/+25: Nm = 4.5, σ = √(25² + 16²)/6 = 4.947, z = 0.91; table А.7 has Φ(0.90) = 0.3159, Φ(0.92) = 0.3212.
    fit = calc.fit("40H7/m6")
    assert (span(fit), fit["kind"], probable(fit)) == ((-25, 16, 41), "transition", (-19, 10, 30))
    assert D("81.59") < fit["interference_percent"] < D("82.12")
    assert fit["clearance_percent"] + fit["interference_percent"] == 100


def test_a_fit_that_only_touches_is_an_interference_fit():
    fit = calc.fit("5H7/p6")
    assert (span(fit), fit["kind"], fit["interference_percent"]) == ((-20, 0, 20), "interference", 100)


def test_work_1_example_2_bearing_seats():
    seats = calc.bearing(**BEARING, torque=600)
    assert (seats["least_shaft_diameter"], round(seats["intensity"])) == (D("53.13"), 391)
    assert (seats["shaft_field"], seats["housing_field"]) == ("k6", "G7")
    assert (span(seats["inner_ring"]), span(seats["outer_ring"])) == ((-36, -2, 34), (12, 62, 50))
    assert probable(seats["inner_ring"]) == (-31, -7, 24)  # the text repeats the outer ring's 56 for 31
    assert probable(seats["outer_ring"]) == (18, 56, 38)
    assert seats["width_deviation_um"] == -150  # the text has -120, from the band before


@pytest.mark.parametrize(
    ("changes", "fields"),  # tables Б.4 and Б.5; the seat is 23 mm wide
    [
        ({"radial_load": 6900}, "js6 G7"),
        ({"radial_load": 6901}, "k6 G7"),
        ({"radial_load": 18000, "overload": 300}, "m6 H7"),
        ({"radial_load": 23000, "k2": "1.5", "k3": 2}, "n6 G7"),
        ({"housing": "split"}, "k6 H7"),
        ({"housing": "split", "overload": 300}, "k6 JS7"),
        ({"number": 208, "precision": 6}, "k6 H7"),
        ({"rotating": "outer", "radial_load": 20000}, "h6 M7"),
    ],
)
def test_bearing_fields(changes, fields):
    seats = calc.bearing(**BEARING | changes)
    assert f"{seats['shaft_field']} {seats['housing_field']}" == fields


def test_a_ring_that_the_table_cannot_vouch_for_is_asked_of_the_user():
    assert "give bore-deviation" in refusal("bearing", number=208)
    assert calc.bearing(**BEARING | {"number": 208, "bore_deviation": -12})["inner_ring"]["hole_lower_um"] == -12


def test_work_2_example_1_a_press_fit():
    result = calc.press_fit(**PRESS)
    assert float(result["pressure_min"]) == pytest.approx(14.51, abs=0.04)  # the text rounds as it goes
    assert round(result["pressure_max"], 1) == D("50.9")  # step 6 prints 59.0
    assert (result["hub_coefficient"], result["shaft_coefficient"]) == (D("4.86"), D("4.26"))
    names = "elastic_min_um elastic_max_um roughness_um interference_min_um interference_max_um"
    assert [round(result[name]) for name in names.split()] == [64, 225, 40, 104, 265]  # printed: 226 and 266
    # Step 10 reads x8 from the next band, and so prints 156 and 264.
    assert [(fit["name"], span(fit)) for fit in result["fits"]] == [("H8/x8", (-232, -124, 108))]


def test_heating_crushes_no_roughness_and_warmth_is_allowed_for_both_ways():
    heated = PRESS | {"assembly": "heat", "friction": "0.085", "hub_rz": None, "shaft_rz": None}
    # Formula 11: 100 mm × (19 × 40 − 12 × 30) × 10⁻⁶ = 40 µm.
    loose = calc.press_fit(**heated, hub_temperature=60, shaft_temperature=50, hub_expansion=19)
    tight = calc.press_fit(**heated, shaft_temperature=60, hub_temperature=50, shaft_expansion=19)
    limits = [(round(each["interference_min_um"]), round(each["interference_max_um"])) for each in (loose, tight)]
    assert (loose["roughness_um"], loose["temperature_um"], limits) == (0, 40, [(104, 225), (64, 185)])


@pytest.mark.parametrize(
    ("changes", "holds", "note"),
    [
        ({"torque": 9000}, False, "No press fit will do"),
        ({"torque": 2500}, True, "No recommended fit"),
        ({"diameter": 3200, "hub_diameter": 3600}, True, "end at 3150 mm"),
    ],
)
def test_a_press_fit_that_cannot_be_offered_says_why(changes, holds, note):
    result = calc.press_fit(**PRESS | changes)
    assert (result["fits"], result["holds"]) == ((), holds)
    assert note in result["notes"][0]


def test_checking_a_chain():
    # Tolerances 87, 62 and 150 µm; middles +43.5, -31 and -75; √(87² + 62² + 150²) = 184.2.
    result = calc.chain(links=["A1=+100H9", "A2=-40h9", "-59:0:-0,15"], closing="1:+0.25:+0.05", method="probable")
    assert (result["nominal"], result["worst"]["min"], result["worst"]["max"]) == (1, 1, D("1.299"))
    assert (result["probable"]["lower_um"], result["probable"]["upper_um"]) == (D("57.4"), D("241.6"))
    assert result["holds"] is True


@pytest.mark.parametrize(
    ("closing", "status", "note"),
    [("1:+0.299:0", 0, "within"), ("1:+0.298:0", 1, "tighten"), ("1:+0.3:+0.001", 1, "off centre")],
)
def test_a_chain_holds_up_to_its_very_limits(cli, closing, status, note):
    run = cli(f"calc chain A1=+100H9 A2=-40h9 A3=-59:0:-0.15 --closing {closing} --json")
    assert run.status == status
    assert note in run.json["notes"][-1]


def test_table_6_of_risks():
    # Three cells are rounded otherwise than the normal law gives them: 2.576, 2.326 and 1.645; the last is 0.994.
    printed = {
        0.01: 3.89,
        0.05: 3.48,
        0.1: 3.29,
        0.27: 3,
        0.5: 2.81,
        1: 2.57,
        2: 2.32,
        3: 2.17,
        5: 1.96,
        10: 1.65,
        32: 1,
    }
    for risk, t in printed.items():
        assert float(calc.chain(links="+2±0.1 -1±0.1", risk=risk)["t"]) == pytest.approx(t, abs=0.0101)


def test_allotting_by_both_methods():
    links = "L=+200js B1=-29:0:-0.15 B2=-29:0:-0.15 l2=-100h l3=-41dep"
    # (600 − 300) / (2.89 + 2.17 + 1.56) = 45.3 units, so grade 9: 115 and 87, which leave 98.
    worst = calc.chain(links=links, closing="1:+0.4:-0.2")
    assert (worst["units"], worst["grade"]) == (D("45.3"), 9)
    assert (worst["links"][-1]["lower_um"], worst["links"][-1]["upper_um"]) == (D("44.5"), D("142.5"))
    # √((600² − 2·150²) / (2.89² + 2.17² + 1.56²)) = 142.6, nearest to grade 12, but 460 and 350 leave nothing.
    # Grade 11 has 290 and 220, which leave √(600² − 2·150² − 290² − 220²) = 427, about a middle of +160.
    likely = calc.chain(links=links, closing="1:+0.4:-0.2", method="probable")
    assert (likely["units"], likely["grade"]) == (D("142.6"), 11)
    assert (likely["links"][-1]["lower_um"], likely["links"][-1]["upper_um"]) == (D("-53.5"), D("373.5"))


@given(
    st.lists(
        st.tuples(st.sampled_from([1, -1]), st.integers(2, 500), st.sampled_from(["H", "h", "js"])),
        min_size=2,
        max_size=7,
    ),
    st.integers(-500, 500),
    st.integers(200, 3000),
    st.sampled_from(["worst", "probable"]),
    st.sampled_from([("normal", 9), ("triangle", 6), ("uniform", 3)]),
)
def test_what_is_allotted_closes_the_chain(links, lower, width, method, law):
    words = [f"{sign * size:+}{'dep' if index == 0 else letter}" for index, (sign, size, letter) in enumerate(links)]
    closing = f"{sum(sign * size for sign, size, _ in links)}:{lower / 1000}:{(lower + width) / 1000}"
    result = calc.chain(links=words, closing=closing, method=method, law=law[0])
    widths = [link["upper_um"] - link["lower_um"] for link in result["links"]]
    total = sum(widths) if method == "worst" else 3 * math.sqrt(sum(each**2 for each in widths) / law[1])
    assert width - 2 < total <= width + 1e-9
    assert sum(link["sign"] * (link["upper_um"] + link["lower_um"]) for link in result["links"]) == 2 * lower + width
    assert result["holds"]


def test_face_strength_in_both_units():
    # l = 4.47 − 0.4 by table 5; S1 = 90·sin 1.875° = 2.9447; tan(γT/2) = 0.57642 by table 3; F = 2·1500000/90.
    # Crushing: 33333/(48·10·4.07) + 20000/(2·48·10·4.07·0.57642) = 17.06 + 8.88. Shear: 33333/(48·2.9447·10).
    si = calc.face_strength(**FACE, allowed_crushing=26, allowed_shear=23)
    assert (si["crushing"], si["shear"], si["holds"]) == (D("25.94"), D("23.58"), False)
    kgf = calc.face_strength(**FACE | {"torque": "15295.7", "preload": "2039.43"}, units="kgf")
    assert [float(kgf[name]) * 0.0980665 for name in ("crushing", "shear")] == pytest.approx([25.94, 23.58], abs=0.01)


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("fit", {"designation": "25H7"}, "no mating part"),
        ("fit", {"designation": " "}, "designation is missing"),
        ("bearing", {"radial_load": 70000}, "over the 3000"),
        ("bearing", {"number": 6205}, "206 to 222"),
        ("bearing", {"bore": 55}, "either number"),
        ("bearing", {"chamfer": 15}, "leave nothing"),
        ("bearing", {"rotating": "both"}, "inner, outer"),
        ("bearing", {"number": None, "bore": 17, "outer_diameter": 40, "width": 12}, "over 18"),
        ("bearing", {"number": None, "bore": 55, "outer_diameter": 50, "width": 12}, "must be above 55"),
        ("bearing", {"radial_load": "9 kN"}, "radial load R, N"),
        ("bearing", {"radial_load": float("nan")}, "not a number"),
        ("press-fit", {"hub_diameter": 100}, "must be above 100"),
        ("press-fit", {"shaft_bore": 100}, "must be below 100"),
        ("press-fit", {"torque": 0, "axial_force": None}, "no load"),
        ("press-fit", {"hub_rz": None}, "hub-rz is missing"),
        ("press-fit", {"hub_modulus": 206}, "MPa"),
        ("chain", {"closing": "2:+0.4:0"}, "add up to 1 mm"),
        ("chain", {"closing": None}, "no closing link"),
        ("chain", {"closing": "1"}, "not a closing link"),
        ("chain", {"closing": "1:+0.005:0"}, "finer than grade 2"),
        ("chain", {"links": "+100H12 -40h12 -59dep"}, "alone take 600 µm of the closing link's 400"),
        ("chain", {"links": "+100H -40h -59h"}, "one dependent link"),
        ("chain", {"links": "100H9 -99h9"}, "“100H9” is not a link"),
        ("chain", {"links": "+600H -599dep"}, "not at 600 mm"),
        ("face-strength", {"face_width": 50}, "must be below 50"),
        ("face-strength", {"designation": "25H7"}, "not a whole face spline"),
    ],
)
def test_bad_input_is_told_its_cause(name, changes, cause):
    assert cause in refusal(name, **changes)


@pytest.mark.parametrize("name", CALCULATORS)
@given(data=st.data())
def test_odd_figures_give_a_result_or_a_clear_error(name, data):
    names = st.sampled_from([each.name for each in CALCULATORS[name].inputs])
    odd = st.sampled_from(["0", "-1", "0.001", "0.5", "1", "99.99999999999999999", "999999999", "1e9", "inf", "x", ""])
    try:
        answer = calculate(name, EXAMPLES[name] | data.draw(st.dictionaries(names, odd, max_size=3)), "ru").title
    except SplinecheckError as error:
        answer = error.text("ru")
    assert any("а" <= letter <= "я" for letter in answer)


@pytest.mark.parametrize("lang", ["en", "ru"])
@pytest.mark.parametrize("name", CALCULATORS)
def test_the_command_prints_what_the_function_returns_and_writes_its_files(cli, name, lang):
    inputs, words = EXAMPLES[name], ["calc", name, "--lang", lang]
    for key, value in inputs.items():
        words += value.split() if key in ("designation", "links") else [f"--{key.replace('_', '-')}", value]
    returned = getattr(calc, name.replace("-", "_"))(**inputs, lang=lang, output="all.pdf")
    assert cli(*words, "--json").json == listed(returned)
    shown = cli(*words, "-o", "zones.svg")
    assert shown.out.split(":")[0] in pdf_text("all.pdf")
    if name in ("face-strength", "spline", "identify", "spline-table"):
        assert (shown.status, Path("zones.svg").exists()) == (2, False)
    else:
        assert len(etree.parse("zones.svg").findall(".//{*}g/{*}rect")) >= 2
    assert all(is_known(each.label) for each in CALCULATORS[name].inputs)
    assert cli("calc", name, "--help", "--lang", lang).status == 0


def listed(value):
    if isinstance(value, dict):
        return {key: listed(each) for key, each in value.items()}
    return list(map(listed, value)) if isinstance(value, list | tuple) else value


def test_slips_in_a_call():
    with pytest.raises(TypeError, match="radial_lode"):
        calc.bearing(**BEARING, radial_lode=1)
    with pytest.raises(SplinecheckError, match=r"\.svg or \.pdf"):
        calc.fit("25H7/g6", output="fit.png")
