import re
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest

import splinecheck
from splinecheck.inspection.evidence import Evidence, Observation
from splinecheck.inspection.judge import judge
from splinecheck.inspection.record import Record
from splinecheck.reports.certificate import PartCertificate, render
from tests.ledgers import findings
from tests.support import pdf_pages, pdf_text

GOOD = {"go": "enters", "Ma": ["125.990", "125.985", "125.992"]}


def certify(readings, lang="en", serial="S-1", designation="120x3x8f", **about):
    record = splinecheck.inspect(designation, readings, serial=serial, operator="Inspector A", **about)
    (written,) = splinecheck.certificate(record["id"], "out", lang=lang)
    return record, written["path"]


def test_a_certificate_tells_the_whole_inspection_on_one_page():
    Path("station.toml").write_text('organisation = "Example Works"', encoding="utf-8")
    record, path = certify(GOOD, gauges={"go": "K-017"}, lot="L-5", config="station.toml")
    (page,) = pdf_pages(path)
    wanted = ["Certificate of acceptance", record["id"], record["hash"], "Page 1 of 1", "Example Works", "S-1", "L-5"]
    wanted += ["120×3×8f GOST 6033-80", "standard (7.1, 7.4)", "125.985", "-72.4", "125.957", "K-017", "Inspector A"]
    wanted += ["ACCEPTED", "Not checked", "Radial runout", "signature", "T = 63", "Te = 40"]
    assert [text for text in wanted if text not in page] == []
    assert "NOT A CERTIFICATE" not in page


@pytest.mark.parametrize(
    ("lang", "titles"),
    [("ru", {"Свидетельство"}), ("en", {"Certificate"}), ("both", {"Свидетельство", "Certificate"})],
)
def test_languages(lang, titles):
    (page,) = pdf_pages(certify(GOOD, lang)[1])
    assert set(re.findall("Свидетельство|Certificate", page)) == titles


@pytest.mark.parametrize(
    ("readings", "choices"),
    [
        (GOOD | {"go": "stops"}, {}),
        ({"Ma": "125.99"}, {}),
        (GOOD | {"Ma": ["125.958"] * 3}, {"uncertainty": "0.004"}),
    ],
)
def test_a_part_that_is_not_accepted_gets_a_report_marked_on_every_page(readings, choices):
    for page in pdf_pages(certify(readings, **choices)[1]):
        assert "Inspection report" in page
        assert "NOT A CERTIFICATE" in page
        assert "Certificate of acceptance" not in page


def test_an_acceptance_that_a_later_inspection_overturned_is_no_certificate():
    first, _ = certify(GOOD)
    second, _ = certify(GOOD | {"go": "stops"})
    (written,) = splinecheck.certificate(first["id"], "again.pdf")
    text = pdf_text(written["path"])
    assert second["id"] in text
    assert "Certificate of acceptance" not in text


def test_a_long_certificate_numbers_its_pages_and_loses_no_reading():
    values = [f"125.{9600 + 3 * index}" for index in range(90)]
    pages = pdf_pages(certify({"go": "enters", "Ma": values})[1])
    assert len(pages) > 1
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, 1))
    assert all(value.removesuffix("0") in " ".join(pages) for value in values)


def test_several_records_in_one_file_each_count_their_own_pages():
    ids = [certify(GOOD, serial=serial)[0]["id"] for serial in "AB"]
    splinecheck.certificate(ids, "both.pdf")
    assert [(id in page, "Page 1 of 1" in page) for id, page in zip(ids, pdf_pages("both.pdf"), strict=True)] == [
        (True, True)
    ] * 2


def test_users_text_stays_text_in_the_page_and_the_file_name():
    serial = '../<b>x</b>&<img src="a"/>'
    _, path = certify(GOOD, serial=serial)
    assert path.parent == Path("out")
    assert serial in pdf_text(path)


def test_method_b_and_a_correction_for_temperature_are_stated():
    text = pdf_text(certify({"Ma": GOOD["Ma"]}, method="b", temperature=20, part_temperature=25)[1])
    assert "form and position of the teeth went unchecked" in text
    assert "corrected to 20 °C" in text


def test_a_retake_shows_with_the_reading_that_it_replaced_and_its_reason():
    found = findings("S-1")
    thin = Observation("Ma", Decimal("125.901"))
    again = Observation("Ma", Decimal("125.991"), replaces=4, reason="a chip <under> the roller")
    evidence = Evidence((*found.evidence.observations, thin, again))
    found = replace(found, evidence=evidence, verdict=judge(found.specification, evidence))
    record = Record(**vars(found), id="A-1", hash="0" * 64, previous_hash="", supersedes="")
    Path("out.pdf").write_bytes(render([PartCertificate(record)], ["en"]))
    text = pdf_text("out.pdf")
    wanted = ["Certificate of acceptance", "125.901", "125.991", "Reason: a chip <under> the roller"]
    assert [each for each in wanted if each not in text] == []
