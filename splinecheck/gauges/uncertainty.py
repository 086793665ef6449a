"""The uncertainty of a gauge's readings by the GUM, and the probability of conformance by JCGM 106."""

import math
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal

from GTC import reporting, ureal
from scipy.special import ndtr, stdtr

from splinecheck.gauges.capability import band_of
from splinecheck.gauges.item import Item
from splinecheck.gauges.records import Budget, BudgetSource, Contribution, Reference
from splinecheck.inspection.evidence import Temperatures
from splinecheck.inspection.specification import Characteristic
from splinecheck.parsing.numbers import round_to, trim
from splinecheck.standards.sizes import ROLLER_TOLERANCE

_COVERAGE_PERCENT = 95.45  # that of k = 2 in a normal distribution
_EXPANSION_BOUND = Decimal(1)  # 10⁻⁶/K, on each of the two coefficients
_ROOT_3 = Decimal(3).sqrt()
_MILLIONTH = Decimal("0.000001")


@dataclass(frozen=True)
class BudgetInputs:
    """How one characteristic is measured."""

    instruments: Sequence[Reference]
    temperatures: Temperatures
    temperature_difference: Decimal  # ± K
    roller_sensitivity: Decimal | None = None  # none for a size that is not taken over rollers
    rollers: Reference | None = None
    scale: Decimal = Decimal(1)  # of a result that is derived from lengths, for each mm that the instrument errs
    indicating: Item | None = None  # the instrument that is itself being calibrated at this point
    force_effect: Decimal | None = None  # ± mm


def budget(size: Characteristic, values: Sequence[Decimal], setup: BudgetInputs) -> Budget:
    """Every reading is judged, so this is the uncertainty of one reading and not of their mean."""
    repeats = () if size.label == "calibration.error" else values  # an instrument's errors are at different sizes
    contributions = (*_instruments(size, setup), *_repeatability(repeats, setup), *_rollers(setup))
    if size.kind != "form" and size.unit == "mm":
        contributions += (_line("force", (setup.force_effect or 0) / _ROOT_3, Decimal(1)),)
        contributions += tuple(_temperature(max(map(abs, values)), setup))
    return combine(size, values, [line for line in contributions if line.length])


def combine(size: Characteristic, values: Sequence[Decimal], contributions: Sequence[Contribution]) -> Budget:
    """The inputs are independent. The degrees of freedom are Welch and Satterthwaite's, rounded down (GUM, G.6.4)."""
    inputs = (
        float(line.sensitivity) * ureal(0, float(line.standard), line.freedom or math.inf) for line in contributions
    )
    error = sum(inputs, ureal(0, 0))
    freedom = int(error.df + 1e-9) if error.df < 1000 else None
    factor = round_to(float(reporting.k_factor(freedom or math.inf, _COVERAGE_PERCENT)), Decimal("0.01"))
    combined = _figures(error.u, 4)
    expanded = _figures(factor * combined, 2, ROUND_CEILING)
    low, high = (None if limit is None else float(limit) for limit in (size.min, size.max))
    chance = min(conformance(float(value), error.u, low, high, freedom) for value in values)
    tolerance = band_of(size)
    return Budget(
        size.name,
        tuple(contributions),
        combined=combined,
        coverage_factor=factor,
        expanded=expanded,
        freedom=freedom,
        ratio=round_to(tolerance / (2 * expanded), Decimal("0.01")) if tolerance else None,
        conformance=round_to(chance, Decimal("0.0001")) if size.decides else None,
    )


def conformance(value: float, standard: float, low: float | None, high: float | None, freedom: int | None) -> float:
    """Return the probability that the true value lies within the limits (JCGM 106, 7.3 and 7.4)."""

    def below(limit: float) -> float:
        distance = (limit - value) / standard
        return float(stdtr(freedom, distance) if freedom else ndtr(distance))

    return (1 if high is None else below(high)) - (0 if low is None else below(low))


def _instruments(size: Characteristic, setup: BudgetInputs) -> Iterator[Contribution]:
    """Readings are not corrected, so an instrument's whole permissible error counts."""
    if own := setup.indicating:
        yield _line("resolution", (own.resolution or Decimal(0)) / 2 / _ROOT_3, Decimal(1), own.id)
        yield _line("repeatability", own.repeatability or Decimal(0), Decimal(1), own.id)
    for instrument in setup.instruments:
        item = instrument.item
        if setup.indicating and item.kind == "standard":
            yield _block_length(instrument, is_certified=size.name in instrument.deviations)
            continue
        yield _line("error", (item.error or 0) / _ROOT_3, setup.scale, item.id)
        yield _line("calibration", (instrument.uncertainty or Decimal(0)) / 2, setup.scale, item.id)
        yield _line("resolution", (item.resolution or Decimal(0)) / 2 / _ROOT_3, setup.scale, item.id)
        yield _line("repeatability", item.repeatability or Decimal(0), setup.scale, item.id)


def _block_length(blocks: Reference, *, is_certified: bool) -> Contribution:
    """A block that is taken at its nominal length may be off by its whole permissible deviation."""
    certified = (blocks.uncertainty or Decimal(0)) / 2
    unknown = Decimal(0) if is_certified and certified else (blocks.item.error or 0) / _ROOT_3
    return _line("block_length", (certified**2 + unknown**2).sqrt(), Decimal(1), blocks.item.id)


def _repeatability(values: Sequence[Decimal], setup: BudgetInputs) -> Iterator[Contribution]:
    """Failing a study of the instrument, the scatter of the readings, which also holds the gauge's own form."""
    studied = [setup.indicating] if setup.indicating else [instrument.item for instrument in setup.instruments]
    if len(values) > 1 and not any(item.repeatability for item in studied):
        yield Contribution("repeatability", _figures(statistics.stdev(values), 4), Decimal(1), len(values) - 1)


def _rollers(setup: BudgetInputs) -> Iterator[Contribution]:
    """Both rollers are taken to err alike. One whose diameter is unknown may lie anywhere within its tolerance."""
    if setup.roller_sensitivity:
        rollers = setup.rollers
        known = rollers.uncertainty if rollers and rollers.size else None
        standard = known / 2 if known else ROLLER_TOLERANCE / _ROOT_3
        yield _line("rollers", standard, setup.roller_sensitivity, rollers.item.id if rollers else "")


def _temperature(length: Decimal, setup: BudgetInputs) -> Iterator[Contribution]:
    heat, per_kelvin = setup.temperatures, length * _MILLIONTH
    yield _line("temperature_difference", setup.temperature_difference / _ROOT_3, per_kelvin * heat.part_expansion)
    from_20 = ((heat.part - 20) ** 2 + (heat.instrument - 20) ** 2).sqrt()
    yield _line("expansion", _EXPANSION_BOUND / _ROOT_3, per_kelvin * from_20)


def _line(source: BudgetSource, standard: Decimal, sensitivity: Decimal, equipment: str = "") -> Contribution:
    return Contribution(source, _figures(standard, 4), _figures(sensitivity, 4), equipment=equipment)


def _figures(value: Decimal | float, count: int, rounding: str | None = None) -> Decimal:
    exact = Decimal(value)
    rounded = exact.quantize(Decimal(1).scaleb(exact.adjusted() - count + 1), rounding) if exact else Decimal(0)
    return rounded if rounding else trim(rounded)
