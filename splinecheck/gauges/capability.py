"""Whether a measurement is fine enough to decide anything: its U against the band between the limits."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Literal

from splinecheck.inspection.specification import Characteristic, Specification
from splinecheck.inspection.verdict import Reason, Result, Verdict
from splinecheck.parsing.numbers import trim
from splinecheck.texts import Message

Fineness = Literal["fine", "coarse", "too_coarse"]


def band_of(size: Characteristic) -> Decimal | None:
    """A form error's band starts at 0. A size with one limit has none."""
    lowest = Decimal(0) if size.kind == "form" and size.min is None else size.min
    return None if lowest is None or size.max is None else size.max - lowest


def fineness(size: Characteristic, expanded: Decimal | None) -> Fineness:
    """With U above half the band, no reading can lie U inside both limits."""
    band = band_of(size)
    if not band or not expanded or 3 * expanded <= band:
        return "fine"
    return "too_coarse" if 2 * expanded > band else "coarse"


def about_fineness(code: str, size: Characteristic, expanded: Decimal) -> Message:
    band = band_of(size) or Decimal(0)
    return Message.of(code, name=size.name, expanded=trim(expanded.scaleb(3)), band=trim(band.scaleb(3)))


def held_to_uncertainty(verdict: Verdict, specification: Specification, expected: Mapping[str, Decimal]) -> Verdict:
    """Take back what a too coarse measurement cannot show. `expected` is each size's U without the readings' scatter.

    Only that U can excuse a reading beyond a limit, for a gauge that is worn at one spot scatters too.
    """
    sizes = {size.name: size for size in specification.characteristics}

    def is_unproven(result: Result) -> bool:
        size = sizes[result.characteristic]
        if result.status not in ("good", "failed") or not size.uncertainty or size.max is None:
            return False
        value = Decimal(result.value)
        excess = max(value - size.max, size.min - value) if size.min is not None else value - size.max
        if result.status == "failed":
            return fineness(size, expected[size.name]) == "too_coarse" and excess <= expected[size.name]
        return fineness(size, size.uncertainty) == "too_coarse" and excess > -size.uncertainty

    results = tuple(replace(one, status="guarded") if is_unproven(one) else one for one in verdict.results)
    unproven = {old.characteristic for old, new in zip(verdict.results, results, strict=True) if old != new}
    reasons, notes = [], []
    for size in sizes.values():
        if size.uncertainty and size.name in unproven:
            message = about_fineness("calibration.too_coarse", size, size.uncertainty)
            reasons.append(Reason(message.code, message.params, characteristic=size.name))
        elif size.uncertainty and fineness(size, size.uncertainty) != "fine":
            notes.append(about_fineness("calibration.coarse", size, size.uncertainty))
    verdict = replace(verdict, results=results, notes=(*notes, *verdict.notes))
    if not reasons:
        return verdict
    if verdict.decision == "incomplete" or any(result.status == "failed" for result in results):
        return replace(verdict, notes=(*reasons, *verdict.notes))
    earlier = verdict.reasons if verdict.decision == "inconclusive" else ()
    return replace(verdict, decision="inconclusive", reasons=(*reasons, *earlier), disposition=None)
