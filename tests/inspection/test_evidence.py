"""Acceptance needs enough evidence, and scrap needs sure evidence."""

import math
from decimal import Decimal
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from splinecheck import SplinecheckError, check, standards
from splinecheck.gauges.item import Item, Limit
from splinecheck.gauges.specification import gauge_specification
from splinecheck.inspection.evidence import Evidence, Observation
from splinecheck.inspection.judge import judge
from splinecheck.inspection.specification import LimitGauge
from splinecheck.standards.options import Options
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.routine import open_routine
from tests.support import pdf_text, reference

GOOD = "go=enters Ma=125.990 Ma=125.985 Ma=125.992"
CENTRED = "go=enters Ma=54.13 Ma=54.13 Ma=54.13"
OLD = "go=enters s=5.33 s=5.33 s=5.33"
HUB = "go=enters nogo=stops nogo=stops nogo=stops"
DISC = "60x12x60 r0.4" + " gap=0.02" * 12


def with_plan(cli, text, entries):
    Path("plan.toml").write_text(text, encoding="utf-8")
    return cli(f"check --plan plan.toml {entries} --json")


@pytest.mark.parametrize(
    ("line", "verdict", "code"),
    [
        (f"50xg6x2x9h {CENTRED}", "incomplete", "missing_centring"),
        (f"50xg6x2x9h {CENTRED} da=49.985", "accept", "met_centring"),
        (f"i50x2xH7x9H {HUB} Df=50.5", "incomplete", "missing_centring"),
        (f"i50x2xH7x9H {HUB} Da=46.01", "accept", "met_centring"),
        (f"Эв 50x2.5x18 П S3aХ {OLD} DB=49.0", "incomplete", "missing_centring_limits"),
        ("d-6x28e8x34a11x7f7 b=6.98 d=27.945", "incomplete", "missing_go_gauge"),
        ("d-6x28e8x34a11x7f7 b=6.98 d=27.945 --method b", "accept", "met_centring"),
        ("b-6x28x34a11x7f7 go=enters b=6.98", "accept", "met_go_gauge"),
        ("120x3x8f go=enters Ma=123.893", "incomplete", "suspect_roller"),
        ("120x3x8f go=enters Ma=123.893 --confirm", "reject", "material_gone"),
        (f"120x3x8f {GOOD} Fr=18", "incomplete", "suspect_form"),
        (f"120x3x8f {GOOD} Fr=18 --confirm", "reject", "out_of_limits"),
        (f"120x3x8f {GOOD} df=110.4", "accept", "met_go_gauge"),  # D − 2.2m, less one module
        (f"120x3x8f {GOOD} df=110.39 --root flat", "incomplete", "suspect_no_limit"),
        (f"120x3x8f {GOOD} df=100 --confirm", "reject", "far_from_nominal"),
        (f"{DISC} D=54", "accept", "met_every_tooth"),
        (f"{DISC} D=53.9", "incomplete", "suspect_no_limit"),
        (f"100x8x9H {HUB} Df=103.6", "incomplete", "which_root"),  # flat: to 102.2; round: from 103.52
        (f"100x8x9H {HUB} Df=103.6 --confirm", "incomplete", "which_root"),
        (f"100x8x9H {HUB} Df=103.6 --root flat", "reject", "material_gone"),
        (f"100x8x9H {HUB} Df=103.6 --root round", "accept", "met_go_gauge"),
        (f"100x8x9H {HUB} Df=103", "reject", "out_of_limits"),
        (f"100x8x9H {HUB} Df=99.9", "reject", "material_left"),
        (f"{DISC} Ra=3.2", "incomplete", "is_it_critical"),
        (f"{DISC} Ra=3.2 --critical", "reject", "out_of_limits_um"),
        (f"{DISC} Ra=3.2 --no-critical", "accept", "met_every_tooth"),
        (f"{DISC} alpha1=13.30°", "accept", "met_every_tooth"),  # 13°18′, in 13°03′ to 13°23′
        (f"{DISC} alpha1=13:30", "reject", "out_of_limits_deg"),
        ("Ø50Н7 D=50.010", "accept", "met_size"),
        ("Ø50А11 D=50.4", "accept", "met_size"),
    ],
)
def test_verdicts(cli, line, verdict, code):
    for lang in ("en", "ru"):
        result = cli(f"check {line} --json --lang {lang}").json
        assert result["verdict"] == verdict
        assert f"rule.{code}" in [reason["code"] for reason in result["reasons"]]


@pytest.mark.parametrize("designation", ["Ø50А3", "50А", "Ø 50 С3", "Ø50Х3", "50В4", "Ø50А2а", "Ø50А3/С3", "отв. 50А3"])
def test_an_old_field_is_no_iso_field(designation):
    with pytest.raises(SplinecheckError, match="OST"):
        check(designation, {})


@pytest.mark.parametrize("angle", ["13.30", "13,15", 13.3])
def test_an_angle_that_may_have_minutes_is_asked_about(angle):
    with pytest.raises(SplinecheckError, match="degrees and minutes"):
        check("60x12x60 r0.4", {"alpha1": angle})


def test_a_waiver_needs_a_reason_which_the_certificate_prints(cli):
    plan = 'designation = "50xg6x2x9h"\n[waive]\n'
    assert with_plan(cli, plan + 'da = "."', CENTRED).status == 2
    assert with_plan(cli, plan + 'Ma = "No rollers"', CENTRED).status == 2
    assert with_plan(cli, plan + 'da = "Ground later"', f"{CENTRED} da=49.9").json["verdict"] == "reject"
    stored = cli(f"inspect --plan plan.toml --serial 1 {CENTRED} --json").json
    assert (stored["verdict"], "da" in stored["not_checked"]) == ("accept", True)
    cli(f"certificate {stored['id']} -o a.pdf")
    assert "Ground later" in pdf_text("a.pdf")


def test_nobody_is_asked_to_measure_what_has_no_limits():
    given = [("go", "enters"), *[("s", "5.33")] * 3]
    inspection = Inspection(open_routine("Эв 50x2.5x18 П S3aХ"), given)
    assert (inspection.steps(), inspection.verdict.decision) == ([], "incomplete")


@pytest.mark.parametrize(
    ("table", "entry", "verdict"),
    [
        ("[characteristics.da]\nmin = 119.2", "da=119.6", "reject"),
        ("[characteristics.da]\nmin = 119.2", "da=119.19", "reject"),
        ("[characteristics.da]\nmin = 119.2", "da=119.4", "accept"),
        ("[characteristics.da]\nmax = 119.5", "da=119.04", "reject"),
        ('[characteristics.fr]\nkind = "form"\nmax = 0.010\nreadings = 0', "Fr=0.02", "reject"),
    ],
)
def test_a_plans_limit_replaces_one_side(cli, table, entry, verdict):
    assert with_plan(cli, f'designation = "120x3x8f"\n{table}', f"{GOOD} {entry}").json["verdict"] == verdict


def test_a_widened_field_cites_the_drawing_with_the_standards_limits_beside_it(cli):
    result = with_plan(cli, 'designation = "25g6"\n[characteristics.d]\nmin = 24.95', "d=24.96").json
    assert (result["verdict"], {reason["clause"] for reason in result["reasons"]}) == ("accept", {"as drawn"})
    stored = cli("inspect --plan plan.toml --serial 1 d=24.96 --json").json
    cli(f"certificate {stored['id']} -o a.pdf")
    for text in (pdf_text("a.pdf"), " ".join(cli("limits --plan plan.toml").out.split())):
        assert "24.980 … 24.993" in text
        assert "by the drawing" in text


@pytest.mark.parametrize(
    ("teeth", "angle", "verdict"),
    [
        ((1, 3), "", "inconclusive"),
        ((11, 2), "", "inconclusive"),
        ((1, 5), "", "accept"),
        ((1, 3), "sector_angle = 60", "reject"),
        ((1, 4), "sector_angle = 60", "accept"),
    ],
)
def test_separate_runs_within_a_quarter_turn(cli, teeth, angle, verdict):
    entries = " ".join("gap=0.06" if tooth in teeth else "gap=0.02" for tooth in range(1, 13))
    assert with_plan(cli, f'designation = "60x12x60 r0.4"\n{angle}', entries).json["verdict"] == verdict


@pytest.mark.parametrize(
    ("teeth", "status", "words"),
    [
        ([1, 3, 5, 7, 9, 11, 2, 4, 6, 8, 10, 12], 1, "one sector"),
        ([1, 2, *range(4, 13)], 3, "Teeth skipped: 3"),
        ([1, 2, *range(4, 14)], 2, "from 1 to 12"),
        (range(12), 2, "from 1 to 12"),
    ],
)
def test_a_tooth_keeps_the_number_that_its_file_gives(cli, teeth, status, words):
    rows = [f"1;60x12x60 r0.4;gap;зуб {n};{0.06 if n < 3 and status == 1 else 0.02}\n" for n in teeth]
    Path("a.csv").write_text("serial;designation;characteristic;position;value\n" + "".join(rows), encoding="utf-8")
    run = cli("check --file a.csv")
    assert (run.status, words in " ".join((run.out + run.err).split())) == (status, True)


def test_the_next_step_is_the_tooth_that_was_skipped():
    inspection = Inspection(open_routine("60x12x60 r0.4"))
    inspection.restore(Evidence(tuple(Observation("gap", Decimal(0), position=n) for n in range(1, 13) if n != 3)))
    (step,) = inspection.steps()
    assert (step.position, step.positions) == (3, 12)
    assert inspection.add(Observation("gap", Decimal(0)), step).position == 3
    assert inspection.verdict.decision == "accept"


@pytest.mark.parametrize(("value", "status"), [("22.795", "good"), ("22.70", "failed"), ("22.2", "suspect")])
def test_a_worn_gauge_fails_and_a_slip_on_one_is_suspect(value, status):
    plug = gauge_specification(Item(id="K", kind="plug", designation="Эв 20×1×18 S3 GOST 6033-51"), "in_service")
    assert judge(plug, Evidence((Observation("MB", Decimal(value)),))).results[0].status == status


@pytest.mark.parametrize(("value", "status"), [("126.08", "good"), ("126.0", "failed"), ("124.0", "suspect")])
def test_the_hubs_rollers_scrap_no_plug_that_has_its_drawings_limits(value, status):
    drawn = Limit("Ma", min=Decimal("126.095"), max=Decimal("126.105"), worn=Decimal("126.08"))
    item = Item(id="K", kind="plug", designation="120×3×9H GOST 6033-80", limits=(drawn,))
    taken = Evidence((Observation("Ma", Decimal(value)),))
    assert judge(gauge_specification(item, "in_service"), taken).results[0].status == status


def test_a_dot_is_no_reason_for_a_ruling(cli):
    stored = cli("inspect 120x3x8f --serial 1 Ma=125.9 --json").json
    statuses = [cli("concede", stored["id"], "--by", "Engineer", "--reason", why).status for why in (".", "NCR-17")]
    assert statuses == [2, 0]


def over_rollers(module, teeth, width, roller, is_hub):
    """The formulas of appendix 1, apart from the program's. None where the roller finds no involute."""
    base, sign = module * teeth * math.cos(math.pi / 6), -1 if is_hub else 1
    involute = width / module / teeth + math.tan(math.pi / 6) - math.pi / 6 + sign * roller / base
    involute -= 0 if is_hub else math.pi / teeth
    if involute <= 0:
        return None
    angle = 1.2
    while abs(step := (math.tan(angle) - angle - involute) / math.tan(angle) ** 2) > 1e-9:
        angle -= step
    if math.tan(angle) <= sign * roller / base:
        return None
    return (math.cos(math.pi / 2 / teeth) if teeth % 2 else 1) * base / math.cos(angle) + sign * roller


def sweep(designation, module, shift, other_roller):
    """Try good parts over the other part's roller, and bad ones over their own. Return how many were tried."""
    (part,) = standards.specify(designation, Options())
    size, is_hub = part.characteristics[0], part.part == "hub"
    nominal, field = math.pi * module / 2 + 2 * shift * math.tan(math.pi / 6), size.flank.deviations_um
    go, no_go, own = float(field.go_total), float(field.no_go), float(size.flank.roller)

    def reading(share, roller):  # 0 at the GO limit, 1 at the NO-GO limit
        return over_rollers(module, part.teeth, nominal + (go + share * (no_go - go)) / 1000, roller, is_hub)

    slips = [reading(share, other_roller) for share in (0, 0.5, 1)] if other_roller != own else []
    slips = [value for value in slips if value]
    bad = [reading(share, own) for share in (1.5, 3, 4.99)]
    taken = tuple(Observation(size.name, Decimal(f"{value:.4f}")) for value in slips + bad)
    statuses = [result.status for result in judge(part, Evidence(taken)).results]
    assert "failed" not in statuses[: len(slips)], designation
    for value, status in zip(bad, statuses[len(slips) :], strict=True):
        # Rounding, and the most that the straight line strays from the involute, widen what the slip explains.
        margin = 0.002 + abs(float(size.flank.linear.no_go - size.flank.exact.no_go))
        margin += abs(float(size.flank.linear.go_total - size.flank.exact.go_total))
        is_explained = slips and min(slips) - margin <= value <= max(slips) + margin
        is_past_a_module = abs(value - float(size.flank.zone.no_go)) > module
        assert status == "failed" or (status == "suspect" and (is_explained or is_past_a_module)), (designation, value)
    return len(taken)


def test_the_mating_roller_scraps_no_good_part_and_hides_no_bad_one_of_1980():
    fields = ("7H", "9H", "11H", "9r", "8p", "7n", "8k", "7h", "9h", "9g", "7f", "8f", "9d", "10d", "11c", "11a")
    tried = 0
    for row in reference("gost-6033-80-sizes.tsv"):
        diameter, module = float(row["D"]), float(row["m"])
        shift = (diameter - module * int(row["z"]) - 1.1 * module) / 2
        joint = standards.specify(f"{row['D']}x{row['m']}x9H/9h", Options())
        hub_roller, shaft_roller = (float(part.characteristics[0].flank.roller) for part in joint)
        for field in fields:
            tried += sweep(
                f"{row['D']}x{row['m']}x{field}", module, shift, shaft_roller if "H" in field else hub_roller
            )
    assert tried > 45_000


def test_the_mating_roller_scraps_no_good_part_and_hides_no_bad_one_of_1951():
    tried = 0
    for row in reference("gost-6033-51-sizes.tsv"):
        size, module = f"Эв {row['D']}x{row['m']}x{row['z']}", float(row["m"])
        shift = (float(row["D"]) - module * (int(row["z"]) + 1)) / 2
        joint = standards.specify(f"{size} S3/S3Х", Options())
        hub_roller, shaft_roller = (float(part.characteristics[0].flank.roller) for part in joint)
        for field in ("S3", "S3a", "S4"):
            tried += sweep(f"{size} {field}", module, shift, shaft_roller)
        for field in ("S3Н", "S3С", "S3Х", "S3aН", "S3aС", "S3aХ", "S4Ш"):
            tried += sweep(f"{size} {field}", module, shift, hub_roller)
    assert tried > 4000


PARTS = [
    part
    for standard in standards.registered()
    for example in standard.examples
    for method in ("standard", "b")
    for part in standards.specify(example, Options(method=method))
    if not any(size.series for size in part.characteristics)
] + list(standards.specify("60x12x60 r0.4", Options()))


def observation(item, random, is_wild):
    if isinstance(item, LimitGauge):
        return Observation(item.name, random.choice(["enters", "stops"]) if is_wild else item.must)
    high = item.max or item.min or item.nominal or Decimal(1)
    low = item.min or (0 if item.kind == "form" else high)
    share = random.choice(["-0.5", "0.5", "0.9", "1.2", "3", "500"]) if is_wild else "0.25"
    return Observation(item.name, abs(low + (high - low or 1) * Decimal(share)))


@settings(max_examples=400)
@given(st.sampled_from(PARTS), st.integers())
def test_taking_evidence_away_gives_acceptance_only_if_it_was_the_fault(part, seed):
    random = Random(seed)
    names = [need.names[0] for need in part.requirements for _ in range(need.positions)]
    names += random.sample([name for name in part.items if name != "gap"], k=1)
    taken = [observation(part.items[name], random, random.random() < 0.15) for name in names if random.random() < 0.95]
    whole = judge(part, Evidence(tuple(taken)))
    for _ in range(4):
        gone = {index for index in range(len(taken)) if random.random() < 0.15}
        less = judge(part, Evidence(tuple(one for index, one in enumerate(taken) if index not in gone)))
        if less.decision == "accept" and whole.decision != "accept":
            faults = {index for index, result in enumerate(whole.results) if result.status not in ("good", "reference")}
            assert faults
            assert faults <= gone
