"""The published statistical answers of answers.toml."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from splinecheck.gauges.uncertainty import conformance
from splinecheck.reports.validation import Comparison
from splinecheck.statistics import bias, control, gauge_rr
from splinecheck.statistics.capability import capability
from splinecheck.statistics.ranges import d2
from splinecheck.statistics.spread import Spread
from splinecheck.workflows.selftest.examples import published


def aiag() -> Iterator[Comparison]:
    known = published("answers.toml")
    case = known["gauge_rr"]
    crossed = [list(zip(*_floats(trials), strict=True)) for trials in case["readings"]]
    for name, method in (("average_and_range", gauge_rr.by_average_and_range), ("anova", gauge_rr.by_anova)):
        study = method(crossed)
        found = {key: getattr(study, key.lower()) for key in case[name]}
        yield from _against(f"R&R, {name}", case | {"figures": case[name]}, found)
    case = known["bias"]
    offset = bias.bias(_floats(case["readings"]), float(case["reference"]))
    yield from _against("bias", case, {key: getattr(offset, key) for key in case["figures"]})
    case = known["linearity"]
    line = bias.linearity({float(reference): _floats(values) for reference, values in case["readings"].items()})
    found = {"slope": line.line.slope, "intercept": line.line.intercept}
    yield from _against("linearity", case, found | {"t_slope": line.t_slope, "t_intercept": line.t_intercept})


def nist() -> Iterator[Comparison]:
    known = published("answers.toml")
    case = known["capability"]
    process = Spread(100, case["mean"], case["deviation"], case["deviation"] * d2(2))
    indices = capability(process, process, case["lower"], case["upper"]).overall
    assert indices
    named = {"Cp": indices.potential, "Cpl": indices.lower, "Cpu": indices.upper, "Cpk": indices.least}
    yield from _against("6.1.6", case, {name: index.value for name, index in named.items() if index})
    case = known["individuals"]
    yield from _against("6.3.2.2", case, vars(control.individuals(_floats(case["readings"]))[0]))
    case = known["cusum"]
    signal = control.first_shift(*(_floats(case[key]) for key in ("readings", "target", "k", "h")))
    yield from _against("6.3.2.3", case, {"first_signal": signal})
    case = known["ewma"]
    chart = control.ewma(*(_floats(case[key]) for key in ("readings", "centre", "deviation", "weight")))
    yield from _against("6.3.2.4", case, vars(chart))


def jcgm() -> Iterator[Comparison]:
    for case in published("answers.toml")["conformance"]:
        y, u, lower, upper = (_floats(case.get(key)) for key in ("y", "u", "lower", "upper"))
        yield from _against(case["clause"], case, {"p": conformance(y, u, lower, upper, None)})


def _against(subject: str, case: Mapping[str, Any], found: Mapping[str, Any]) -> Iterator[Comparison]:
    for name, figure in case["figures"].items():
        half_a_unit = Decimal(5).scaleb(int(Decimal(figure).as_tuple().exponent) - 1)
        yield Comparison.of(f"{subject}: {name}", figure, found[name], case.get("tolerance", half_a_unit))


def _floats(figures: Any) -> Any:
    return list(map(_floats, figures)) if isinstance(figures, list) else figures and float(figures)
