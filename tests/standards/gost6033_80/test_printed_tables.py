"""GOST 6033-80 against the figures that it prints."""

import math
from decimal import Decimal

import pytest

import splinecheck
from splinecheck.standards.involute import Involute
from tests.support import reference


def sizes(designation, **choices):
    (card,) = splinecheck.limits(designation, **choices)
    return card["characteristics"]


@pytest.fixture(scope="module")
def rows():
    return reference("gost-6033-80-sizes.tsv")


@pytest.fixture(scope="module")
def listed():
    found = reference("printed-vs-geometry.tsv")
    return {(row["D"], row["m"], row["quantity"]): row for row in found if row["standard"] == "6033-80"}


@pytest.mark.parametrize(
    ("designation", "name", "nominal", "coefficient", "deviations", "low", "high"),
    [
        ("120x3x9H", "M1", "109.111", "1.72", (0, 34, 90), "109.169", "109.266"),
        ("120x3x9H", "W", "59.710", "0.866", (0, 34, 90), "59.739", "59.788"),
        # The text prints -91 × 1.52 as -132 for -138, and -51 × 1.52 as -77 for -77.52.
        ("120x3x8f", "Ma", "126.095", "1.52", (-28, -51, -91), "125.957", "126.017"),
        ("120x3x8f", "W", "59.710", "0.866", (-28, -51, -91), "59.631", "59.666"),
    ],
)
def test_the_example_of_appendix_4(designation, name, nominal, coefficient, deviations, low, high):
    size = sizes(designation)[name]
    assert [size[key] for key in ("nominal", "coefficient", "min", "max")] == [
        Decimal(figure) for figure in (nominal, coefficient, low, high)
    ]
    assert tuple(size["deviations_um"].values()) == deviations


def test_the_set_up_of_appendix_4():
    hub, shaft = (card["characteristics"] for card in splinecheck.limits("120x3x9H/8f"))
    assert (hub["M1"]["roller"], shaft["Ma"]["roller"], shaft["W"]["span_teeth"]) == (Decimal("5.25"), 6, 7)
    assert hub["e"]["nominal"] == shaft["s"]["nominal"] == Decimal("6.271")


def test_the_geometry_agrees_with_every_printed_figure_that_is_not_a_listed_misprint(rows, listed):
    lengths = 0
    for row in rows:
        diameter, module, teeth = float(row["D"]), float(row["m"]), int(row["z"])
        width = math.pi * module / 2 + (diameter - module * teeth - 1.1 * module) * math.tan(math.pi / 6)
        hub = Involute(module, teeth, width, internal=True, profile_angle=30).seat(float(row["hub_roller"]))
        shaft = Involute(module, teeth, width, internal=False, profile_angle=30)
        seat = shaft.seat(float(row["shaft_roller"]))
        computed = {"M1": hub.size, "Ma": seat.size, "K1": hub.coefficient, "Ka": seat.coefficient}
        computed |= {"W": shaft.span(int(row["zw"]))} if row["zw"] else {}
        for quantity, value in computed.items():
            if not row[f"{quantity}_printed"] or (row["D"], row["m"], quantity) in listed:
                continue
            is_length = not quantity.startswith("K")
            lengths += is_length
            assert value == pytest.approx(float(row[f"{quantity}_printed"]), abs=0.0016 if is_length else 0.012), row
    assert (len(rows), lengths) == (530, 1393)


def test_every_card_quotes_the_printed_figure_or_notes_the_misprint(rows, listed):
    for row in rows:
        hub, shaft = splinecheck.limits(f"{row['D']}x{row['m']}x9H/9g")
        between, over = hub["characteristics"]["M1"], shaft["characteristics"]["Ma"]
        span = shaft["characteristics"]["W"]
        assert hub["teeth"] == int(row["z"])
        assert (between["roller"], over["roller"]) == (Decimal(row["hub_roller"]), Decimal(row["shaft_roller"]))
        shown = {"M1": between["nominal"], "K1": between["coefficient"], "Ma": over["nominal"]}
        shown |= {"Ka": over["coefficient"], "W": span["nominal"]}
        for quantity, value in shown.items():
            if misprint := listed.get((row["D"], row["m"], quantity)):
                assert value == Decimal(misprint["geometry"])
                assert any(f"{quantity} = {misprint['printed']}" in note for note in hub["notes"] + shaft["notes"])
            elif row[f"{quantity}_printed"]:
                assert value == Decimal(row[f"{quantity}_printed"]), (row, quantity)
        reliable = bool(row["zw"]) and (row["D"], row["m"]) != ("52", "3.5")
        assert (span["min"] is not None) == reliable, row
        assert not reliable or span["span_teeth"] == int(row["zw"])


def bands(rows, table):
    """Each row of a table with the largest size of the series in its band, so that upper edges are tried."""
    for entry in table:
        least, greatest = map(Decimal, entry["modules"].split("-"))
        over, upto = Decimal(entry["d_over"]), Decimal(entry["d_upto"] or "Infinity")
        inside = [
            (pitch, f"{row['D']}x{row['m']}")
            for row in rows
            if least <= Decimal(row["m"]) <= greatest and over < (pitch := Decimal(row["m"]) * int(row["z"])) <= upto
        ]
        assert inside, entry
        yield entry, min(inside)[1]
        yield entry, max(inside)[1]


def test_the_standard_fields(rows):
    for entry, size in bands(rows, reference("gost-6033-80-fields.tsv")):
        deviations = sizes(f"{size}x{entry['field']}")["e" if "H" in entry["field"] else "s"]["deviations_um"]
        assert deviations == {key: Decimal(entry[key]) for key in ("go_total", "go_element", "no_go")}, entry


def test_the_tolerances_of_every_grade(rows):
    for entry, size in bands(rows, reference("gost-6033-80-tolerances.tsv")):
        card = sizes(f"{size}x{entry['grade']}h")
        zone = card["s"]["deviations_um"]
        found = (-zone["no_go"], zone["go_element"] - zone["no_go"], card["Fr"]["max"], card["Fbeta"]["max"])
        total, element, runout, lead = (Decimal(entry[key]) for key in ("T", "Te", "Fr", "Fbeta"))
        assert found == (total, element, runout / 1000, lead / 1000), entry


def test_the_fundamental_deviation_of_every_letter(rows):
    for entry, size in bands(rows, reference("gost-6033-80-fundamental-deviations.tsv")):
        assert sizes(f"{size}x8{entry['letter']}")["s"]["deviations_um"]["go_total"] == Decimal(entry["es"]), entry


def test_an_empty_cell_takes_the_nearest_band_with_a_note():
    (card,) = splinecheck.limits("15x2x7H")
    assert card["characteristics"]["e"]["deviations_um"]["no_go"] == 32  # the band over 12 up to 25
    assert any("nearest band" in note for note in card["notes"])


# Tables 1, 37 and 38 and appendix 3, on ISO 286 at 30 to 50 mm: IT6 16, IT7 25, IT9 62, IT11 160, IT12 250, IT16 1600.
@pytest.mark.parametrize(
    ("designation", "choices", "name", "low", "high"),
    [
        ("50x2x9H", {}, "Da", "46", "46.16"),
        ("50x2x9H", {}, "Df", "50", "51.6"),
        ("50x2x9H", {"root": "round"}, "Df", "50.88", None),
        ("50x2x9g", {}, "da", "49.35", "49.6"),
        ("50x2x9g", {}, "df", None, "45.6"),
        ("50x2x9g", {"root": "round"}, "df", None, "44.48"),
        ("50xH7x2x9H", {}, "Df", "50", "50.025"),
        ("50xg6x2x9h", {}, "da", "49.975", "49.991"),
        ("i50x2xH7x9H", {}, "Da", "46", "46.025"),
        ("i50x2xg6x9h", {}, "df", "45.975", "45.991"),
    ],
)
def test_diameters(designation, choices, name, low, high):
    size = sizes(designation, **choices)[name]
    assert (size["min"], size["max"]) == tuple(limit and Decimal(limit) for limit in (low, high))


@pytest.mark.parametrize(("designation", "special"), [("50x2x9g", False), ("50x2x6g", True), ("50xg6x2x8f", True)])
def test_a_field_outside_the_standard_ones_is_allowed_with_a_note(designation, special):
    (card,) = splinecheck.limits(designation)
    assert any("5.1.9" in note for note in card["notes"]) == special


def test_another_roller_moves_the_nominal_by_its_sensitivity():
    """dMa/dDм = 1 + 1/sin φ, and sin φ = cos 30° / 1.52: 10 µm of roller are 27.6 µm of size."""
    size = sizes("120x3x8f", roller="6.01")["Ma"]
    assert abs(size["nominal"] - Decimal("126.1226")) <= Decimal("0.001")


@pytest.mark.parametrize(
    ("designation", "choices", "code"),
    [
        ("120x3x8f", {"roller": 2}, "roller_misses"),
        ("120x3x8f", {"roller": 20}, "roller_misses"),
        ("120x3x9H", {"roller": 0}, "roller_misses"),
        ("120x3x8f", {"span_teeth": 3}, "span_misses"),
        ("121x3x8f", {}, "off_series"),
        ("121x3x8f", {"teeth": 80}, "teeth"),
        ("121x4.5x8f", {"teeth": 25}, "module"),
        ("50xH7x2x9H", {"root": "round"}, "round_centring_root"),
    ],
)
def test_what_cannot_be_measured_is_refused(designation, choices, code):
    with pytest.raises(splinecheck.SplinecheckError) as refusal:
        splinecheck.limits(designation, **choices)
    assert refusal.value.code == f"gost6033.{code}"


def test_a_size_off_the_series_comes_from_the_geometry_with_a_note():
    (card,) = splinecheck.limits("121x3x8f", teeth=39)
    assert card["characteristics"]["s"]["nominal"] == Decimal("5.117")  # 4.7124 + 0.7 × tan 30°
    assert any("geometry" in note for note in card["notes"])
