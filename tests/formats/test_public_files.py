"""The public sample files, against the counts and spot values that come with them."""

import json
from collections import Counter

import pytest

from tests.support import HAS_SAMPLES, NO_SAMPLES, SHARED

if not HAS_SAMPLES:
    pytest.skip(NO_SAMPLES, allow_module_level=True)

FORMATS = SHARED / "formats"
EXPECTED = json.loads((FORMATS / "expected.json").read_text(encoding="utf-8"))["files"]
REFUSED = {
    "aqdef/dfq-converter/MESSDATE.dfq": "separators between characteristics (0x0F) are lost",
    "aqdef/dfqtojson/features.dfq": "holds no measured values",
    "qif/qif3/Exploded_Plan.QIF": "holds no measured values",
    "qif/qif3/mitutoyo_results_serialized_pass_fail_sample.QIF": "only its own verdict on part SN#1234-56789",
}
VERDICTS = {"PASS": "accept", "INTOL": "accept", "FAIL": "reject", "OUTTOL": "reject", "BASIC_OR_TED": None}


def is_spot(line, spot):
    same = line["characteristic"] == spot["characteristic"] and line["unit"] == spot["unit"]
    same = same and all(
        float(line[key]) == pytest.approx(spot[key]) for key in ("value", "actual", "nominal") if key in spot
    )
    return same and spot.get("serial") in (None, line["serial"])


@pytest.mark.parametrize("name", [name for name in EXPECTED if name not in REFUSED])
def test_a_file_gives_its_expected_values(cli, name):
    expected, plan = EXPECTED[name], [FORMATS / "qif/qif3/Exploded_Plan.QIF"] if "Exploded" in name else []
    run = cli("read", FORMATS / name, *plan, "--json")
    assert (run.status, len(run.lines)) == (0, expected["values"])
    for spot in expected["spots"]:
        assert any(is_spot(line, spot) for line in run.lines), spot
        if "nth_value" in spot and "three_parts" not in name:
            own = [line for line in run.lines if line["characteristic"] == spot["characteristic"]]
            assert is_spot(own[spot["nth_value"] - 1], spot)
    if "status_counts" in expected:
        counts = {VERDICTS[status]: count for status, count in expected["status_counts"].items()}
        assert Counter(line["file_verdict"] for line in run.lines) == counts


@pytest.mark.parametrize(("name", "cause"), REFUSED.items())
@pytest.mark.parametrize("command", [["read"], ["check", "--file"], ["import"]])
def test_a_damaged_or_empty_file_says_so(cli, home, command, name, cause):
    run = cli(*command, FORMATS / name, "--json")
    assert (run.status, run.out) == (2, "")
    assert cause in run.err
    assert not (home / "ledger.db").exists()


@pytest.mark.parametrize(
    "name", [name for name, about in EXPECTED.items() if about.get("status_counts") and "Exploded" not in name]
)
def test_by_a_files_own_limits_we_fail_the_values_that_it_fails(cli, name):
    """A profile's paired zero repeats the verdict of its deviation, and is no measurement."""
    held = cli("read", FORMATS / name, "--json").lines
    theirs = Counter(each["characteristic"] for each in held if each["file_verdict"] == "reject" and each["value"])
    del theirs["SP-29_DN"]  # printed exactly on its limit, which is inclusive; the CMM judged it before rounding
    parts = cli("check", "--file", FORMATS / name, "--json").lines
    readings = [each for part in parts for each in part["readings"]]
    assert Counter(each["characteristic"] for each in readings if each["status"] in ("failed", "suspect")) == theirs


def test_calypso_is_judged_by_the_actual_and_not_by_its_edited_deviation(cli):
    part = cli("check", "--file", FORMATS / "calypso/test_hdr.txt", "--json").json
    assert (part["serial"], part["verdict"], part["file_verdict"]) == ("815", "reject", "accept")
    assert [each["characteristic"] for each in part["reasons"]] == ["Gate_16MM_1.Seal_1_X"]
    assert "file.only_file_accepts" in part["note_codes"]


def test_a_placeholder_and_a_flagged_value_leave_a_part_incomplete(cli):
    part = cli("check", "--file", FORMATS / "aqdef/dfqtojson/mixed_structure.dfq", "--json").json
    assert (part["verdict"], part["readings"]) == ("incomplete", [])
    assert "file.flagged" in [each["code"] for each in part["reasons"]]


def test_an_external_plan_is_never_opened_unasked(cli):
    results, plan = FORMATS / "qif/qif3/Exploded_Results1.QIF", FORMATS / "qif/qif3/Exploded_Plan.QIF"
    alone = cli("check", "--file", results)
    assert (alone.status, "./Exploded_Plan.QIF" in alone.err) == (2, True)
    assert cli("check", "--file", results, "--file", plan).status == 1


def test_a_characteristic_may_hold_the_serial_number_and_a_missing_unit_is_asked_for(cli, tmp_path):
    plan = tmp_path / "plan.toml"
    plan.write_text('designation = "4.5H14"\n[file]\nserial = "Part Number"\nnames.D = ["Diameter 7"]\n')
    command = "check", "--file", FORMATS / "qif/qif2-nist/Cover_FAIR_Mitutoyo.qif", "--plan", plan, "--json"
    assert "give --unit" in cli(*command).err
    parts = cli(*command, "--unit", "mm").lines
    assert [part["serial"] for part in parts] == [str(number) for number in range(1, 21)]
    assert [(each["characteristic"], str(each["value"])) for each in parts[0]["readings"]] == [("D", "4.526")]


def test_the_samples_are_there():
    assert len(EXPECTED) > len(REFUSED)
