"""What every standard must do. The standards are found by looking through their package."""

import ast
import importlib
import math
import pkgutil
from contextlib import suppress
from dataclasses import fields, replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from splinecheck import standards
from splinecheck.db.format import read_specification, stored_specification
from splinecheck.errors import SplinecheckError
from splinecheck.gauges.item import KINDS
from splinecheck.inspection.evidence import Evidence, Observation
from splinecheck.inspection.judge import judge
from splinecheck.inspection.specification import LimitGauge
from splinecheck.reports import card, json_lines
from splinecheck.standards.options import Options
from splinecheck.standards.standard import Standard, WantedGauge
from splinecheck.texts import LANGUAGES, is_known, say
from tests.support import ROOT

PACKAGE = ROOT / "splinecheck"


def modules():
    names = (f"{standards.__name__}.{module.name}" for module in pkgutil.iter_modules(standards.__path__))
    return {name: importlib.import_module(name) for name in names}


def declared():
    return {name: module.STANDARD for name, module in modules().items() if hasattr(module, "STANDARD")}


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def is_within(name, module):
    return f"{name}.".startswith(f"{module}.")


def specifications(standard):
    return [part for example in standard.examples for part in standards.specify(example, Options())]


def with_known_limits(part):
    """Leave out what only a plan can settle: a centring diameter in a field whose limits are not at hand."""
    return replace(part, requirements=tuple(need for need in part.requirements if part.items[need.names[0]].decides))


def good_observations(specification):
    """Just what the requirements ask for, with every size well within its limits."""
    needed = {}
    for need in specification.requirements:
        needed[need.names[0]] = max(need.positions, needed.get(need.names[0], 0))
    for name, positions in needed.items():
        item = specification.items[name]
        if isinstance(item, LimitGauge):
            value = item.must
        else:
            value = item.max / 100 if item.min is None else (item.min + (item.max or item.min)) / 2
        yield from [Observation(name, value)] * positions


def test_every_module_is_a_registered_standard_or_serves_one():
    found, registered = declared(), standards.registered()
    assert [name for name, standard in found.items() if standard not in registered] == []
    assert len({standard.number for standard in registered}) == len(registered) == len(found)
    used = {(path, name) for path in PACKAGE.rglob("*.py") for name in imported_by(path)}
    for module in modules().keys() - found.keys():
        own = module.rpartition(".")[2]
        assert any(is_within(name, module) and own not in path.parts for path, name in used), f"{module}: no STANDARD"


def test_no_other_package_imports_a_standard():
    """But for the calculator that is one standard's own appendix."""
    found = declared()
    importers = {
        path.relative_to(PACKAGE).as_posix()
        for path in PACKAGE.rglob("*.py")
        if PACKAGE / "standards" not in path.parents
        and any(is_within(name, module) for name in imported_by(path) for module in found)
    }
    assert importers == {"design/face_strength.py"}


@pytest.mark.parametrize("standard", declared().values(), ids=declared())
class TestEveryStandard:
    def test_its_examples_are_its_own_and_a_proper_designation_reads_back(self, standard):
        assert isinstance(standard, Standard)
        assert standard.examples
        for example in standard.examples:
            assert standards.recognise(example)[0] is standard
            assert standards.canonical(example) == tuple(
                part.designation for part in standards.specify(example, Options())
            )
        for part in specifications(standard):
            assert part.designation.endswith(standard.number)
            assert standards.specify(part.designation, Options()) == (part,)

    def test_it_takes_the_options_that_it_declares_and_no_other(self, standard):
        names = {field.name for field in fields(Options)}
        assert set(standard.options) <= names
        example = standard.examples[0]
        for name in names - {*standard.options, "method", "exact"}:
            with pytest.raises(SplinecheckError, match=f"{name} does not apply"):
                standards.specify(example, Options(**{name: 0}))
        for part in specifications(standard) if "roller" in standard.options else ():
            for size in part.characteristics:
                if size.flank and size.flank.roller:
                    roller = size.flank.roller + Decimal("0.01")
                    (other,) = standards.specify(part.designation, Options(roller=roller))
                    assert other.characteristic(size.name).flank.roller == roller
                    assert other.characteristic(size.name).min != size.min

    def test_a_part_is_accepted_only_on_whole_and_good_evidence(self, standard):
        for part in map(with_known_limits, specifications(standard)):
            good = list(good_observations(part))
            assert judge(part, Evidence(())).decision == "incomplete"
            assert judge(part, Evidence(tuple(good))).decision == "accept"
            assert judge(part, Evidence(tuple(good[:-1]))).decision == "incomplete"
            for size in part.characteristics:
                for limit, step in zip(size.deciding_limits, ("-0.001", "0.001"), strict=True):
                    if limit is not None:
                        bad = Observation(size.name, limit + Decimal(step))
                        verdict = judge(part, Evidence((bad, *good[:-1])))
                        is_asked = size.alternative and verdict.results[0].status == "undecided"
                        assert verdict.decision == ("incomplete" if is_asked else "reject"), size.name
                if size.decides:
                    absurd = Observation(size.name, 1000 * (size.max or size.min))
                    assert size.unit == "deg" or judge(part, Evidence((absurd,))).results[0].status == "suspect"

    def test_its_specifications_are_stored_whole_and_have_their_texts(self, standard):
        for part in specifications(standard):
            assert read_specification(stored_specification(part)[0]) == part
            assert len(part.items) == len(part.characteristics) + len(part.gauges)
            assert all(item.clause and is_known(item.label) for item in part.items.values())
            verdicts = [
                judge(part, Evidence(tuple(taken))) for taken in ((), good_observations(with_known_limits(part)))
            ]
            messages = [*card.required(part), *part.all_notes, *verdicts[0].reasons, *verdicts[1].reasons]
            for lang in LANGUAGES:
                assert all([say(lang, part.method_code), card.title(lang, part), *card.remarks(lang, part)])
                assert all(message.text(lang) for message in messages)
                assert json_lines.card(part, lang)["designation"] == part.designation
        assert all(is_known(f"selftest.{table.check}") for table in standard.printed_tables)

    def test_a_spline_has_an_outline_that_gives_its_sizes_over_rollers(self, standard):
        for part in specifications(standard):
            for size in part.characteristics:
                if size.flank and size.flank.roller:
                    (outline,) = standards.outlines(part.designation, Options())
                    assert outline.has_whole_teeth()
                    assert (outline.involute.teeth, outline.involute.internal) == (part.teeth, part.part == "hub")
                    computed = outline.involute.seat(float(size.flank.roller)).size
                    assert math.isclose(computed, size.nominal, abs_tol=0.005)

    def test_asked_for_any_gauge_it_gives_sizes_or_none(self, standard):
        wanted = WantedGauge(kind="", options=Options(), tolerances_um={})
        for part in standard.parse(standard.examples[0]) if standard.gauge_sizes else ():
            sizes = [size for kind in KINDS for size in standard.gauge_sizes(part, replace(wanted, kind=kind))]
            assert sizes
            assert all(size.min < size.max for size in sizes if None not in (size.min, size.max))

    @given(data=st.data())
    def test_a_mistyped_designation_is_read_or_refused_in_words(self, standard, data):
        example = data.draw(st.sampled_from(standard.examples))
        start, cut = data.draw(st.integers(0, len(example))), data.draw(st.integers(0, 3))
        typed = example[:start] + data.draw(st.text("0159.,x/- Hh", max_size=3)) + example[start + cut :]
        with suppress(SplinecheckError):
            assert all(part.requirements for part in standards.specify(typed, Options()))


@pytest.mark.parametrize(
    ("designation", "options"),
    [("25H7", Options(method="b", exact=True)), ("Эв 20x1x18 S4", Options(heat_treated=False))],
)
def test_the_rules_of_a_mixed_run_and_a_switch_that_is_off_are_passed_by(designation, options):
    assert standards.specify(designation, options) == standards.specify(designation, Options())
