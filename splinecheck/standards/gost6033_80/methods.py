"""The gauges and the evidence that each method of section 7 calls for."""

from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.specification import LimitGauge, Method, Requirement
from splinecheck.standards.gost6033_80.designation import NUMBER
from splinecheck.standards.options import Options

_POSITIONS = 3  # 7.4
FINEST_PART_FOR_GAUGE = {3: 6, 4: 8}  # 7.4: the gauge's grade → the part's
_STANDARD, _METHOD_A, _METHOD_B = (f"{NUMBER}, {clause}" for clause in ("7.1, 7.4", "7.2", "5.1.2, appendix 4"))


def gauges(method: Method) -> tuple[LimitGauge, ...]:
    return (
        LimitGauge("go", "enters", _STANDARD, "term.go"),
        LimitGauge("go_element", "enters", _METHOD_B, "term.go_element", decides=method == "b"),
        LimitGauge("nogo", "stops", _STANDARD, "term.nogo"),
        LimitGauge("nogo_complex", "stops", _METHOD_A, "term.nogo_complex", decides=method == "a"),
    )


def requirements(method: Method, flank_sizes: tuple[str, ...], options: Options) -> tuple[Requirement, ...]:
    short_gauge = _gauge_is_short(options)
    if method == "b":
        return (
            Requirement("go_side", (*flank_sizes, "go_element"), positions=_POSITIONS, clause=_METHOD_B),
            Requirement("nogo_side", (*flank_sizes, "nogo"), positions=_POSITIONS, clause=_METHOD_B),
        )
    needs = [
        Requirement("go_gauge", ("go",), positions=1, clause=_STANDARD),
        Requirement("nogo_side", (*flank_sizes, "nogo"), positions=_POSITIONS, clause=_STANDARD),
    ]
    if method == "a":
        needs.append(Requirement("nogo_complex", ("nogo_complex",), positions=1, clause=_METHOD_A))
    if short_gauge:
        needs.append(Requirement("short_gauge", ("Fbeta",), positions=1, clause=f"{NUMBER}, 7.4"))
    return tuple(needs)


def check_gauge_grade(gauge_grade: int | None, part_grade: int) -> None:
    with blame("gauge_grade"):
        if gauge_grade is not None and part_grade < FINEST_PART_FOR_GAUGE.get(gauge_grade, part_grade + 1):
            raise SplinecheckError("gost6033.gauge_grade", gauge=gauge_grade, part=part_grade)


def _gauge_is_short(options: Options) -> bool:
    spline, gauge = options.spline_length, options.gauge_length
    if spline is None and gauge is None:
        return False
    with blame("spline_length" if spline is None or spline <= 0 else "gauge_length"):
        if spline is None or gauge is None or min(spline, gauge) <= 0:
            raise SplinecheckError("gost6033.lengths")
    return gauge < spline / 2
