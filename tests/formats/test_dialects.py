"""What the formats allow, or other writers do, that the public samples lack."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from splinecheck.errors import SplinecheckError
from splinecheck.formats.reader import LoadedFile, ResultsFile, gather
from splinecheck.workflows.files.judging import judge_file
from splinecheck.workflows.files.reading import read_results
from splinecheck.workflows.files.request import FileTerms

DESCRIPTION = "K0100 2\nK1001 P\nK2002/1 A\nK2101/1 10\nK2112/1 -0,1\nK2113/1 0,1\nK2002/2 B\nK2111/2 5\nK2142/0 mm\n"
DMIS = """UNITS/INCH,ANGDEC
PS(1) = PARTSN/'007'
F(C1) = FEAT/CIRCLE,OUTER,CART,-2,0,0,0,0,1,1.0
T(X1) = TOL/CORTOL,XAXIS,-0.001,0.004
T(D1) = TOL/DIAM,-0.002,0
T(P1) = TOL/POS,2D,0.01,MMC
T(L1) = TOL/DISTB,NOMINL,3,-0.01,0.02,PT2PT
OUTPUT/FA(C1),TA(X1),TA(D1),TA(P1)
FA(C1) = FEAT/CIRCLE,OUTER,CART,-1.997,0,0,0,0,1,0.9$
97
$$ a comment
TA(X1) = TOL/CORTOL,XAXIS,-0.003,INTOL
TA(D1) = TOL/DIAM,-0.003,OUTOL
TA(P1) = TOL/POS,2D,0.006,INTOL,MMC
TA(L1) = TOL/DISTB,INTOL,NOMINL,3.015,-0.01,0.02,PT2PT
ENDFIL
"""
CALYPSO = (
    "planid\tpartnb\tid\tactual\tnominal\tuppertol\tlowertol\n"
    'P\t1\t1" bore\t25,41\t25,4\t0,02\t0\nP\t2\t1" bore\t25,5\t25,4\t0,02\t0\nEND\n'
)
QIF = """<QIFDocument xmlns="http://qifstandards.org/xsd/qif3"><FileUnits>
<PrimaryUnits><LinearUnit><UnitName>mm</UnitName></LinearUnit></PrimaryUnits>
<OtherUnits><LinearUnit><UnitName>Z</UnitName><UnitConversion><Factor>0.0254</Factor></UnitConversion></LinearUnit>
</OtherUnits></FileUnits>
<PositionCharacteristicDefinition id="1"><ToleranceValue>0.254</ToleranceValue>
<MaterialCondition>MAXIMUM</MaterialCondition></PositionCharacteristicDefinition>
<PositionCharacteristicNominal id="2"><CharacteristicDefinitionId>1</CharacteristicDefinitionId>
</PositionCharacteristicNominal><PositionCharacteristicItem id="3"><Name>P</Name>
<CharacteristicNominalId>2</CharacteristicNominalId></PositionCharacteristicItem>
<MeasurementResults id="4"><MeasuredCharacteristics><CharacteristicMeasurements>
<PositionCharacteristicMeasurement id="5"><Status><CharacteristicStatusEnum>PASS</CharacteristicStatusEnum></Status>
<CharacteristicItemId>3</CharacteristicItemId>{}</PositionCharacteristicMeasurement>
</CharacteristicMeasurements></MeasuredCharacteristics></MeasurementResults></QIFDocument>"""


def read_file(path):
    (source,) = gather([path])
    return read_results(source.open(), FileTerms())


def values(text, *fields):
    Path("results.txt").write_text(text, encoding="utf-8")
    return [tuple(getattr(each, field) for field in fields) for each in read_file("results.txt").measured()]


def parts(text):
    return list(judge_file(LoadedFile(ResultsFile(Path("results")), text.encode(), {}), FileTerms()))


def refusal(text):
    with pytest.raises(SplinecheckError) as raised:
        parts(text)
    return str(raised.value)


def test_aqdef_offsets_commas_and_numbered_values():
    text = DESCRIPTION + "K0001/1/1 10,05\nK0001/1/2 9,8\nK0002/1/1 255\nK0014/1/2 S2\n"
    assert values(text, "serial", "value", "min", "max", "unit") == [("S2", "9.8", "9.9", "10.1", "mm")]


def test_aqdef_lines_with_one_serial_number_are_positions_until_another_part_comes():
    lines = [("10.0", "A"), ("10.2", "A"), ("10.0", "B"), ("10.1", "A")]
    found = parts(DESCRIPTION + "".join(f"{value}\x0f4\nK0014/0 {serial}\n" for value, serial in lines))
    assert [(each.labels.serial, len(each.evidence.observations), each.verdict.decision) for each in found] == [
        ("A", 4, "reject"),
        ("B", 2, "accept"),
        ("A", 2, "accept"),
    ]


def test_aqdef_line_that_lacks_a_value_is_incomplete():
    assert [each.verdict.decision for each in parts(DESCRIPTION + "10\x0f4\n10\n")] == ["accept", "incomplete"]


def test_aqdef_names_every_bad_line():
    said = refusal(DESCRIPTION + "10\x0f4\x0f7\nten\x0f4\nK0001/9 1\n")
    assert all(each in said for each in ("Row 10: There is a value of characteristic 3", "Row 11: “ten”", "Row 12"))


def test_a_dfx_needs_its_dfd(tmp_path):
    (tmp_path / "a.dfx").write_text("10\x0f4\n")
    with pytest.raises(SplinecheckError, match=r"put the \.dfd file"):
        read_file(tmp_path / "a.dfx")
    (tmp_path / "a.DFD").write_text(DESCRIPTION)
    assert [(each.row, each.value) for each in read_file(tmp_path / "a.dfx").measured()] == [(1, "10"), (1, "4")]


def test_dmis_turned_sign_sizes_zones_and_distances():
    assert values(DMIS, "serial", "characteristic", "value", "min", "max", "unit", "verdict") == [
        ("007", "X1", "-1.997", "-2.001", "-1.996", "in", "accept"),
        ("007", "D1", "0.997", "0.998", "1.0", "in", "reject"),
        ("007", "P1", "0.006", "", "0.01", "in", "accept"),
        ("007", "L1", "3.015", "2.99", "3.02", "in", "accept"),
    ]


def test_calypso_with_several_parts_bare_quotes_and_commas():
    assert [(each.labels.serial, each.verdict.decision) for each in parts(CALYPSO)] == [
        ("1", "accept"),
        ("2", "reject"),
    ]


@pytest.mark.parametrize("text", [DMIS, CALYPSO, QIF])
def test_a_file_that_is_cut_short_is_refused(text):
    assert "cut short" in refusal(text[:-9])


@pytest.mark.parametrize(
    ("measured", "decision"),
    [
        ("<Value>0.25400000000000001</Value>", "accept"),  # the float nearest to the limit
        ('<Value linearUnit="Z">0.01</Value>', "accept"),
        ("<Value>0.3</Value><Bonus>0.046</Bonus>", "accept"),
        ("<Value>0.3</Value><Bonus>0.045</Bonus>", "reject"),
        ("<Value>0.3</Value>", "incomplete"),  # a bonus may cover it, and the file doesn't say how large it is
    ],
)
def test_qif_units_and_bonus(measured, decision):
    assert parts(QIF.format(measured))[0].verdict.decision == decision


def test_qif_item_that_was_not_measured_leaves_the_part_incomplete():
    item = '<PositionCharacteristicItem id="9"><CharacteristicNominalId>2</CharacteristicNominalId>'
    listed = f"<Characteristics><CharacteristicItems>{item}</PositionCharacteristicItem></CharacteristicItems>"
    text = QIF.format("<Value>0.1</Value>").replace("</FileUnits>", f"</FileUnits>{listed}</Characteristics>")
    assert parts(text)[0].verdict.decision == "incomplete"


def test_a_small_file_that_describes_millions_of_missing_values_is_refused():
    described = "".join(f"K2002/{index} A\n" for index in range(1, 2002))
    assert "4 million values" in refusal(described + "".join("K0001/1 1\n" for _ in range(2000)))


def test_xml_with_entities_or_endless_depth_is_refused(tmp_path):
    (tmp_path / "other.txt").write_text("0.1")
    entity = f'<!DOCTYPE QIFDocument [<!ENTITY x SYSTEM "{(tmp_path / "other.txt").as_uri()}">]>'
    assert "DOCTYPE" in refusal(entity + QIF.format("<Value>&x;</Value>"))
    assert "256 levels" in refusal(QIF.format("<a>" * 300 + "</a>" * 300))


SAMPLES = (
    *(DESCRIPTION + "10\x14\x141.2.2026/1:2\x0f4\nK0014/0 S\n", DMIS, CALYPSO, QIF.format("<Value>0.1</Value>")),
    "serial;designation;date;go;Ma;Ma\n1;120x3x8f;01.02.2026;enters;125,99;125,98\n",
    "serial,characteristic,position,value,min,max\n1,A,1,5,4,6\n1,A,2,5.5,4,6\n",
)


@settings(max_examples=400)
@given(
    st.sampled_from(SAMPLES), st.integers(0, 1200), st.integers(0, 12), st.text('01e-,;.:/"\n\x0f\x14 $<', max_size=3)
)
def test_a_corrupted_file_gives_verdicts_or_a_clear_error(text, place, length, insert):
    place %= len(text)
    try:
        outcome = parts(text[:place] + insert + text[place + length :])
    except SplinecheckError as error:
        outcome = error.text("ru")
    assert outcome
