"""Every result in a CMM's file counts, and belongs to its own part and feature. Verdicts follow from the limits."""

from pathlib import Path

import pytest

from tests.formats.test_dialects import DESCRIPTION, parts, read_file, refusal, values

QIF = """<QIFDocument xmlns="http://qifstandards.org/xsd/qif3">
<FileUnits><PrimaryUnits><LinearUnit><UnitName>mm</UnitName></LinearUnit></PrimaryUnits></FileUnits>
<Product><PartSet><Part id="7"><ModelNumber>AB-1</ModelNumber></Part></PartSet></Product>
<{type}CharacteristicDefinition id="1">{tolerance}</{type}CharacteristicDefinition>
<{type}CharacteristicNominal id="2"><CharacteristicDefinitionId>1</CharacteristicDefinitionId>
<TargetValue>20</TargetValue></{type}CharacteristicNominal>
<{type}CharacteristicItem id="3"><Name>A</Name><CharacteristicNominalId>2</CharacteristicNominalId>
</{type}CharacteristicItem><MeasurementResults id="4"><MeasuredCharacteristics><CharacteristicMeasurements>
<{type}CharacteristicMeasurement id="5"><CharacteristicItemId>3</CharacteristicItemId>{measured}
</{type}CharacteristicMeasurement></CharacteristicMeasurements></MeasuredCharacteristics>{run}
<ActualComponentIds><Id>6</Id></ActualComponentIds></MeasurementResults>
<ActualComponent id="6"><SerialNumber>S</SerialNumber>{component}</ActualComponent></QIFDocument>"""
MODUS = """05-Mar-2026 09:30                      Example hub                       Page  1
(mm)          ACTUAL   NOMINAL    LO-TOL    HI-TOL DEVIATION GRAPHIC       ERROR
#Part No: AB-1
#Serial No: 17
Probe of 2.0 mm, second setup
Plane:FACE
FLAT_1         0.012     0.030                                  +*--
FLAT_2         0.013                         0.020              +*--
Circle:BORE
Diameter      40.012    40.000    +0.000    +0.025     0.012 ---*---
X-axis         5.100     5.000                         0.100
Circle:GROOVE
Diameter      44.950    45.000    -0.060    -0.040    -0.050 ---*---
Duration 1 mins 2 secs          PASS in:4 out:0                    End of Report
"""


def xml(**elements):
    return "".join(f"<{name}>{text}</{name}>" for name, text in elements.items())


def qif(type, tolerance, measured, run="", component=""):
    text = QIF.format(type=type, tolerance=tolerance, measured=measured, run=run, component=component)
    return text if type == "Diameter" else text.replace(xml(TargetValue=20), "")


def worst(least, greatest):
    return xml(WorstNegativeDeviation=least, WorstPositiveDeviation=greatest)


def decisions(text):
    return " ".join(f"{part.labels.serial}:{part.verdict.decision}" for part in parts(text))


SIZE = xml(Tolerance=xml(MaxValue=0.05, MinValue=-0.05))
ZONE = xml(ToleranceValue=0.2)
AT_MMC = ZONE + xml(MaterialCondition="MAXIMUM")
COMPOSITE = ZONE + xml(SecondCompositeSegmentPositionDefinition=xml(ToleranceValue=0.1))
PASSED = xml(Status=xml(CharacteristicStatusEnum="PASS"))


@pytest.mark.parametrize(
    ("type", "tolerance", "measured", "decision"),
    [
        ("Diameter", SIZE, xml(Value=20, MinValue=19.95, MaxValue=20.05), "accept"),
        ("Diameter", SIZE, xml(Value=20, MinValue=19.94), "reject"),
        ("Diameter", SIZE, xml(MinValue=19.99, MaxValue=20.06), "reject"),
        ("SurfaceProfile", ZONE, xml(Value=0.18) + worst(-0.05, 0.09), "accept"),  # the value is a zone's width
        ("SurfaceProfile", ZONE, xml(Value=0.13) + worst(-0.02, 0.11), "reject"),
        ("SurfaceProfile", ZONE, xml(Value=0.15), "incomplete"),  # good as a width, and bad as a deviation
        ("SurfaceProfile", ZONE, xml(Value=0.15) + PASSED, "accept"),
        ("SurfaceProfile", ZONE, xml(Value=0, PointDeviations=xml(PointDeviation=xml(Deviation=0.11))), "reject"),
        ("LineProfile", ZONE + xml(OuterDisposition=0), worst(-0.2, 0), "accept"),
        ("LineProfile", ZONE + xml(OuterDisposition=0), worst(-0.1, 0.01), "reject"),
        ("LineProfile", ZONE + xml(UnequallyDisposedZone=0.05), worst(-0.05, 0.15), "accept"),
        ("LineProfile", ZONE + xml(UnequallyDisposedZone=0.05), worst(-0.06, 0.1), "reject"),
        ("LineProfile", ZONE + xml(OffsetZone="true"), worst(0.3, 0.5), "accept"),
        ("LineProfile", ZONE + xml(OffsetZone="true"), worst(0.3, 0.51), "reject"),
        ("Position", COMPOSITE, xml(Value=0.2, SecondCompositeSegmentPositionMeasurement=xml(Value=0.1)), "accept"),
        ("Position", COMPOSITE, xml(Value=0.2, SecondCompositeSegmentPositionMeasurement=xml(Value=0.11)), "reject"),
        ("Position", COMPOSITE, xml(Value=0.2), "incomplete"),
        ("Position", AT_MMC + xml(MaximumToleranceValue=0.25), xml(Value=0.25, Bonus=0.1), "accept"),
        ("Position", AT_MMC + xml(MaximumToleranceValue=0.25), xml(Value=0.26, Bonus=0.1), "reject"),
        ("Position", AT_MMC + xml(MaximumToleranceValue=0.25), xml(Value=0.26), "reject"),
        ("Position", AT_MMC + xml(MaximumToleranceValue=0.25), xml(Value=0.24), "incomplete"),
        ("Position", ZONE, xml(Value=0.1, DatumsOk="false"), "incomplete"),
        ("Flatness", ZONE + xml(ToleranceZonePerUnitArea=""), xml(Value=0.1), "incomplete"),
    ],
)
def test_qif_judges_all_that_a_measurement_holds(type, tolerance, measured, decision):
    assert decisions(qif(type, tolerance, measured)) == f"S:{decision}"


@pytest.mark.parametrize("status", ["SYSERROR", "NOT_MEASURED", "FAIL"])
@pytest.mark.parametrize(("where", "name"), [("run", "InspectionStatus"), ("component", "Status")])
def test_qif_part_with_good_values_and_a_bad_status_is_incomplete(status, where, name):
    stated = {where: xml(**{name: xml(InspectionStatusEnum=status)})}
    assert decisions(qif("Diameter", SIZE, xml(Value=20), **stated)) == "S:incomplete"


def test_qif_from_another_program_gives_its_part_number_and_lot():
    (part,) = parts(qif("Diameter", SIZE, xml(Value=20), component=xml(Traceability=xml(LotNumber="L5"))))
    assert (part.labels.part_number, part.labels.lot) == ("AB-1", "L5")


@pytest.mark.parametrize(
    ("lines", "verdicts"),
    [
        ("10\x0f4|K0014/0 A|10\x0f0\x14256|K0014/0 B", "A:accept B:incomplete"),
        ("K0014/0 A|10.2\x0f4|K0014/0 B|10\x0f4", "A:reject B:accept"),
        ("K0014/0 A|K0001/1 10|K0001/2 6|K0014/0 B|K0001/1 10|K0001/2 4", "A:reject B:accept"),
        ("K0014/1 A|K0001/1 10.2|K0001/2 4|K0014/1 B|K0001/1 10|K0001/2 4", "A:reject B:accept"),
        ("K0001/1 10|K0014/0 A|K0001/1 10|K0001/2 6|K0014/0 B", "A:incomplete B:reject"),
        ("K0001/1 10|K0014/1 A|K0001/1 10|K0014/1 B|K0001/2 4|K0001/2 6", "A:accept B:reject"),
    ],
)
def test_aqdef_ties_each_value_to_its_part(lines, verdicts):
    assert decisions(DESCRIPTION + lines.replace("|", "\n")) == verdicts


@pytest.mark.parametrize(
    "lines",
    [
        "K0001/1 10|K0014/1 A|K0001/1 10|K0014/1 B|K0001/2 4",  # which of them has no second value?
        "K0001/1 10.2|K0001/1 10|K0001/2 4|K0014/0 A",
        "K0014/0 A|10\x0f4|10.2\x0f4|K0014/0 B",
        "K0001/1 10|K0014/1 A|K0014/1 B",
        "10\x0f4|K1001/2 Q|K2002/3 C|K2111/3 1|10",
    ],
)
def test_aqdef_that_leaves_a_values_part_open_is_refused(lines):
    assert "which part" in refusal(DESCRIPTION + lines.replace("|", "\n"))


@pytest.mark.parametrize("gap", ["", "0\x14256"])
def test_aqdef_values_with_no_key_start_at_the_first_characteristic(gap):
    lines = f"10.2\x0f4\x0f{gap}\nK0014/0 A\n{gap}\x0f{gap}\x0f0.5\nK0014/0 B\n"
    text = DESCRIPTION + "K1001/2 Q\nK2002/3 C\nK2111/3 1\n" + lines
    assert [(part.labels.part_number, part.verdict.decision) for part in parts(text)] == [
        ("P", "reject"),
        ("Q", "accept"),
    ]


@pytest.mark.parametrize("named", ["a.dfb", "a.dfd"])
def test_a_dfb_is_read_with_its_dfd(named):
    Path("a.dfd").write_text(DESCRIPTION)
    Path("a.dfb").write_text("10\x0f4\n")
    assert [each.value for each in read_file(named).measured()] == ["10", "4"]


def dmis(*statements):
    return "\n".join(["UNITS/MM,ANGDEC", "PS(s)=PARTSN/'S'", *statements, "ENDFIL"])


def circle(label, diameter):
    return f"{label}=FEAT/CIRCLE,INNER,CART,0,0,0,0,0,1,{diameter}"


def test_dmis_results_after_several_features_go_to_the_feature_that_they_fit():
    features = [circle("F(A)", 20), circle("F(B)", 30), circle("FA(A)", 20.09), circle("FA(B)", 30.01)]
    tolerances = [f"T({label})=TOL/DIAM,-0.05,0.05" for label in "abc"]
    results = [f"TA({label})=TOL/DIAM,{off}" for label, off in zip("abc", (0.09, 0.01, 0.07), strict=True)]
    found = values(dmis(*features, *tolerances, *results), "value", "max")
    assert found == [("20.09", "20.05"), ("30.01", "30.05"), ("0.07", "0.05")]


@pytest.mark.parametrize(
    ("planned", "result", "decision"),
    [
        ("FLAT,0.1,0.02,25,25", "FLAT,0.06,INTOL,0.02,25,25,INTOL", "accept"),
        ("FLAT,0.1,0.02,25,25", "FLAT,0.06,INTOL,0.05,25,25,OUTOL", "reject"),
        ("FLAT,0.1,0.02,25,25", "FLAT,0.06,INTOL", "incomplete"),
        ("COMPOS,PATERN,0.5,FEATUR,0.1", "COMPOS,PATERN,0.3,INTOL,FEATUR,0.2,INTOL", "reject"),
        ("PERP,0.1,MMC,MAX,0.15", "PERP,0.16,INTOL,MMC", "reject"),
        ("PROFS,-0.2,0", "PROFS,-0.1,0.01", "reject"),
        ("DIAM,-0.05,0.05", "DIAM,0.09", "reject"),  # although FA is good
    ],
)
def test_dmis_judges_every_zone_of_a_tolerance(planned, result, decision):
    text = dmis(circle("F(A)", 20), f"T(t)=TOL/{planned}", circle("FA(A)", 20), f"TA(t)=TOL/{result}")
    assert decisions(text) == f"S:{decision}"


@pytest.mark.parametrize(("remark", "decision"), [("Second setup", "accept"), ("Thread gauge FAIL", "incomplete")])
def test_a_remark_that_states_a_failure_is_not_passed_over(remark, decision):
    assert decisions(dmis(f"TEXT/OUTFIL,'{remark}'", "T(t)=TOL/FLAT,0.1", "TA(t)=TOL/FLAT,0.05")) == f"S:{decision}"
    assert decisions(MODUS.replace("Plane:", f"{remark}\nPlane:")) == f"17:{decision}"


def test_calypso_keeps_a_zero_zone_at_maximum_material():
    heading = "planid|partnb|id|idsymbol|actual|nominal|uppertol|lowertol|exceed|mmc\n"
    text = heading + "P|1|Bore|diameter|20|20|0.1|0||\nP|1|Hole|gdtPosPol2d|0.3|0|0|0||1\nEND\n"
    (part,) = parts(text.replace("|", "\t"))
    assert (part.verdict.decision, part.file_verdict) == ("incomplete", "")


def test_modus_reads_sizes_and_both_layouts_of_a_zone():
    assert values(MODUS, "characteristic", "value", "min", "max") == [
        ("FLAT_1", "0.012", "", "0.030"),
        ("FLAT_2", "0.013", "", "0.020"),
        ("BORE Diameter", "40.012", "40.000", "40.025"),
        ("BORE X-axis", "5.100", "", ""),
        ("GROOVE Diameter", "44.950", "44.940", "44.960"),
    ]
    (part,) = parts(MODUS)
    assert (part.labels.part_number, part.labels.time) == ("AB-1", "2026-03-05 09:30:00")


def test_modus_reports_in_one_file_are_parts_and_their_own_failures_count():
    second = MODUS.replace("17", "18").replace("44.950", "44.961")
    third = MODUS.replace("17", "19").replace("PASS", "FAIL")
    assert decisions(MODUS + second + third) == "17:accept 18:reject 19:incomplete"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("in:4 out:0", "in:4 out:1", "1 outside"),
        ("in:4", "in:9", "9 results"),
        ("End of Report", "", "cut short"),
        ("40.012    40.000", "40.012 40.000", "under their headings"),
    ],
)
def test_modus_report_that_is_damaged_or_leaves_results_out_is_refused(old, new, cause):
    assert cause in refusal(MODUS.replace(old, new))


@pytest.mark.parametrize(
    ("suffix", "missing", "suspect"), [("dfq", "K0002/2 255", "K0002/1 290"), ("qif", "NOT_ANALYZED", "INDETERMINATE")]
)
def test_an_export_marks_missing_and_suspect_values(cli, suffix, missing, suspect):
    Path("in.dfq").write_text(DESCRIPTION + "0.394\nK0014/0 A\n")  # inches, and then nothing
    cli("import in.dfq")
    cli(f"export -o out.{suffix}")
    written = Path(f"out.{suffix}").read_text(encoding="utf-8")
    assert (missing in written, suspect in written) == (True, True)
    assert cli(f"check --file out.{suffix} --json").json["verdict"] == "incomplete"


@pytest.mark.parametrize("suffix", ["dfq", "qif"])
def test_an_export_has_a_completed_parts_readings_once(cli, suffix):
    Path("in.csv").write_text("serial;Ma;Ma;Ma\n1;125.991;125.992;125.993\n")
    cli("import in.csv 120x3x8f")
    assert cli("inspect 120x3x8f --serial 1 go=enters").status == 0
    cli(f"export -o out.{suffix}")
    assert Path(f"out.{suffix}").read_text(encoding="utf-8").count("125.992") == 1
