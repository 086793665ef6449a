"""The batch path against the single-part path."""

import json
from dataclasses import astuple, replace
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from splinecheck.db import format
from splinecheck.formats.reader import LoadedFile, ResultsFile
from splinecheck.inspection.evidence import Evidence
from splinecheck.inspection.verdict import Verdict
from splinecheck.reports import json_lines
from splinecheck.workflows.files.forms import filled_in
from splinecheck.workflows.files.judging import judge_file
from splinecheck.workflows.files.request import open_request
from splinecheck.workflows.routine import check, observations

JOBS = [
    ("120x3x8f", {}),
    ("120x3x9H", {"method": "a"}),
    ("42x5x11H", {}),  # where the linear and the exact limits differ most
    ("42x5x11H", {"method": "b", "exact": True}),
    ("50xg6x2x9h", {"method": "b", "uncertainty": "0.004"}),
    ("Эв 20x1x18 S4Ш", {}),
    ("25H7", {"uncertainty": "0.002"}),
    ("d-6x28e8x34a11x7f7", {}),
    ("100x48x60 r0.4 ОСТ 1 03743-74", {}),
]
STEPS = [
    Decimal(each) for each in ("0", "0.0001", "-0.0001", "0.0000000001", "0.002", "-0.002", "0.004", "-0.004", "0.011")
]


def edges(specification, size):
    """Every figure at which a rule could turn."""
    found = [size.nominal, size.min, size.max, size.plausible_min, size.plausible_max, Decimal(0), Decimal(1)]
    found += [*astuple(size.flank.linear), *astuple(size.flank.exact)] if size.flank else []
    found += [size.pattern.fine, size.pattern.middle] if size.pattern else []
    found += [round((size.min or 0) / Decimal("25.4"), 4), specification.characteristics[-1].max]
    return [each for each in found if each is not None]


def values_of(specification, name):
    item = specification.items[name]
    if item in specification.gauges:
        return st.sampled_from(["enters", "stops"])
    near = st.tuples(st.sampled_from(edges(specification, item)), st.sampled_from(STEPS))
    return near.map(lambda pair: f"{abs(sum(pair)):f}")


def written(part, evidence, verdict):
    """All that is printed or stored, with numbers as they are written."""
    stored = [
        format.adapter(kind).dump_python(each, mode="json") for kind, each in ((Evidence, evidence), (Verdict, verdict))
    ]
    return json.dumps([part.serial, json_lines.verdict(part.specification, verdict, "ru"), stored], default=str)


def assert_agrees(request, parts):
    rows = (f'"s""{index}";{name};{value}\n' for index, entries in enumerate(parts) for name, value in entries)
    judged = judge_file(
        LoadedFile(ResultsFile(Path("a.csv")), f"serial;characteristic;value\n{''.join(rows)}".encode(), {}), request
    )
    texts = filled_in(judged, lambda part, *_: written(part, part.evidence, part.verdict) + "\n", "ascii json")
    for index, (line, entries) in enumerate(zip(b"".join(texts).decode().splitlines(), parts, strict=True)):
        specification, verdict = check(request.routine, entries, request.temperatures, request.confirm)
        evidence = Evidence(observations(specification, entries, request.confirm), request.temperatures)
        assert line == written(replace(judged.examples[0], serial=f's"{index}'), evidence, verdict)
    return judged


@settings(max_examples=80)
@given(st.sampled_from(JOBS), st.booleans(), st.sampled_from([None, None, "31.5"]), st.data())
def test_any_parts_get_the_single_part_verdict_to_the_letter(routine, confirm, warm, data):
    request = open_request(routine[0], confirm=confirm, temperature=warm and 20, part_temperature=warm, **routine[1])
    specification = request.routine.part()
    names = data.draw(st.lists(st.sampled_from(list(specification.items)), min_size=1, max_size=4))
    part = st.tuples(*(st.tuples(st.just(name), values_of(specification, name)) for name in names))
    assert_agrees(request, data.draw(st.lists(part, min_size=2, max_size=12)))


@pytest.mark.parametrize(("designation", "choices"), JOBS[:6])
@pytest.mark.parametrize("confirm", [False, True])
def test_on_and_beside_every_limit(designation, choices, confirm):
    request = open_request(designation, confirm=confirm, **choices)
    specification = request.routine.part()
    size = specification.characteristics[0]
    middle = (size.name, f"{(size.min + size.max) / 2:f}")
    values = {f"{abs(edge + step):f}" for edge in edges(specification, size) for step in STEPS[:6]}
    parts = [[("go", go), middle, (size.name, value), middle] for value in sorted(values) for go in ("enters", "stops")]
    judged = assert_agrees(request, parts)
    assert len(judged.examples) < len(parts) / 2
    assert 0 < judged.counts()["reject"] < len(parts)


def test_deviations_that_lie_half_way_round_as_a_single_parts_do():
    values = [Decimal(25) + step * Decimal("0.0000025") for step in range(-40, 40)]
    assert_agrees(open_request("25H7"), [[("D", str(value))] for value in values])


def test_a_rule_over_all_teeth_sees_each_parts_own_readings():
    """OST 1 03743-74, clause 9: two coarse teeth may not stand side by side."""
    parts = [[("gap", "0.05" if tooth in coarse else "0.02") for tooth in range(48)] for coarse in ((0, 1), (0, 9))]
    judged = assert_agrees(open_request(JOBS[-1][0]), parts)
    assert [each.verdict.decision for each in judged] == ["reject", "accept"]
