"""A standard that is added as docs/architecture.md says works everywhere, with no other change."""

import math
import shutil
import sys
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest
from scipy.optimize import brentq

from splinecheck import standards
from splinecheck.errors import SplinecheckError
from splinecheck.gauges.item import Item
from splinecheck.gauges.specification import roller_sensitivity
from splinecheck.gauges.suitability import unsuitable
from splinecheck.reports.drawings.set_up import Touch, set_up
from splinecheck.standards.options import Options
from tests.standards import sample_standard, test_contract
from tests.support import pdf_text

SHAFT = "m2 z20 SAMPLE 20"


def over_rollers(deviation, roller=3.5):
    """By the textbook formula for an even number of teeth, and a root finder of SciPy's."""
    alpha = math.radians(20)
    base = 40 * math.cos(alpha)
    involute = (math.pi + deviation) / 40 + math.tan(alpha) - alpha + roller / base - math.pi / 20
    return base / math.cos(brentq(lambda angle: math.tan(angle) - angle - involute, 0.1, 1)) + roller


def forget():
    for cached in (standards.registered, standards.recognise, standards.specify):
        cached.cache_clear()


@pytest.fixture
def written(tmp_path, monkeypatch):
    """The module is in `standards/`, and not yet registered."""
    folder = tmp_path / "standards"
    folder.mkdir()
    shutil.copy(sample_standard.__file__, folder / "sample.py")
    monkeypatch.setattr(standards, "__path__", [*standards.__path__, str(folder)])
    yield folder
    sys.modules.pop("splinecheck.standards.sample", None)
    vars(standards).pop("sample", None)
    forget()


@pytest.fixture
def added(written, monkeypatch):
    monkeypatch.setattr(standards, "_MODULES", (*standards._MODULES, "sample"))
    forget()


def test_the_contract_finds_a_module_that_is_not_registered_or_declares_nothing(written):
    with pytest.raises(AssertionError, match="sample"):
        test_contract.test_every_module_is_a_registered_standard_or_serves_one()
    (written / "sample.py").write_text("def parse(typed): ...", encoding="utf-8")
    sys.modules.pop("splinecheck.standards.sample")
    with pytest.raises(AssertionError, match="sample"):
        test_contract.test_every_module_is_a_registered_standard_or_serves_one()


def test_it_keeps_the_contract(added):
    test_contract.test_every_module_is_a_registered_standard_or_serves_one()
    contract = test_contract.TestEveryStandard()
    for name in dir(contract):
        if name.startswith("test_"):
            getattr(contract, name)(standards.registered()[-1])


def test_limits_check_inspect_and_certificate(added, cli):
    size = cli(f"limits {SHAFT} --roller 3.5 --json").json["characteristics"]["Ma"]
    expected = [round(over_rollers(deviation), 3) for deviation in (0, -0.06, -0.02)]
    assert [float(size[key]) for key in ("nominal", "min", "max")] == expected
    assert size["roller"] == Decimal("3.5")
    good = f"{SHAFT} go=enters Ma={size['min']} Ma={size['max']}"
    assert cli(f"check {good} --roller 3.5").status == 3
    assert cli(f"check {good} Ma={size['min'] - Decimal('0.001')} --roller 3.5").status == 1
    stored = cli(f"inspect {good} Ma={size['min']} --roller 3.5 --serial S-1 --operator Inspector --json").json
    assert stored["verdict"] == "accept"
    assert cli(f"certificate {stored['id']} -o paper.pdf --lang en").status == 0
    text = pdf_text(Path("paper.pdf"))
    assert [
        words for words in ("Certificate of acceptance", SHAFT, "Ø3.5", str(size["min"])) if words not in text
    ] == []


def test_its_gauges_and_its_drawing_take_its_angle(added):
    (specification,), (outline,) = standards.specify(SHAFT, Options()), standards.outlines(SHAFT, Options())
    assert set_up(outline, Touch.of(specification.characteristic("Ma"), "Ma"), 1, "en").contents
    assert unsuitable(Item("K-1", "ring", SHAFT), None, specification, "go") is None
    assert (
        unsuitable(Item("K-2", "ring", "m2.5 z20 SAMPLE 20"), None, specification, "go").code == "register.wrong_size"
    )
    slope = (over_rollers(0, 3.5001) - over_rollers(0, 3.4999)) / 0.0002
    assert float(roller_sensitivity(Item("K-3", "master", SHAFT), "Ma", Decimal("3.5"))) == round(slope, 3)


def test_a_designation_that_two_standards_read_is_never_guessed(written, monkeypatch):
    rival = replace(sample_standard.STANDARD, number="SAMPLE 21")
    monkeypatch.setattr(standards, "registered", lambda: (sample_standard.STANDARD, rival))
    with pytest.raises(SplinecheckError, match="SAMPLE 20; SAMPLE 21"):
        standards.canonical(SHAFT)
    monkeypatch.undo()
