from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest

import splinecheck
from splinecheck.inspection.specification import Characteristic
from splinecheck.reports import wording
from tests.support import pdf_text

SIZE = Characteristic("journal", "external", "plan", None, Decimal("0.35"), Decimal("0.40"))


@pytest.mark.parametrize(
    ("title", "named"), [("Journal", "Journal"), ("Rear journal", "Rear journal"), ("Шейка", "Шейка (journal)")]
)
def test_a_plans_title_does_not_run_into_the_name(title, named):
    assert wording.name_with_label("en", replace(SIZE, title=title)) == named


def test_a_tapers_unit_follows_the_language():
    assert wording.limits("ru", replace(SIZE, unit="mm/m")) == "0,35 … 0,40 мм/м"


def test_an_acceptance_by_limit_gauges_says_what_they_did():
    result = splinecheck.check("25g6", {"go": "enters", "nogo": "stops"}, lang="ru")
    assert [reason["text"].partition(" (")[0] for reason in result["reasons"]] == [
        "Калибр ПР проходит",
        "Калибр НЕ не проходит",
    ]


def test_a_centring_diameter_with_no_limits_at_hand_is_listed_as_not_checked():
    readings = {"go": "enters", "nogo": ["stops"] * 3, "DA": "50.5"}
    result = splinecheck.check("Эв 50x2,5x18 А S3a", readings)
    assert result["verdict"] == "incomplete"
    assert {"DA", "dA"} <= set(result["not_checked"])
    assert "DA" not in result["checked"]


@pytest.mark.parametrize(("unit", "heading"), [("", "Result Deviation"), ("K2142/1 mm\n", "Result, mm")])
def test_a_certificate_claims_no_unit_that_its_file_did_not_give(cli, unit, heading):
    head = "K0100 1\nK1001 P-1\nK2001/1 1\nK2002/1 Bore\nK2110/1 9.9\nK2111/1 10.1\n"
    Path("part.dfq").write_text(f"{head}{unit}K0001/1 10.0\nK0014/1 S-1\n", encoding="ascii")
    cli("import", "part.dfq")
    (written,) = splinecheck.certificate("1", "out.pdf", lang="en")
    assert heading in pdf_text(written["path"])
