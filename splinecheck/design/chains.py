"""A linear dimension chain: check its closing link, or allot tolerances of one grade with a dependent link."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from statistics import NormalDist
from typing import Literal, Required, TypedDict

from splinecheck.design.fits import Band
from splinecheck.design.given import Given, rounded
from splinecheck.design.links import Link, parse_closing, parse_link
from splinecheck.errors import SplinecheckError
from splinecheck.parsing.numbers import MICROMETRE, Number, pad, trim
from splinecheck.standards.gost25346 import UNITS_IN_GRADE, Field, tolerance_um, tolerance_unit_um
from splinecheck.texts import Message

_INVERSE_SPREAD = {"normal": 9, "triangle": 6, "uniform": 3}  # 1/λ², where λ = 2σ/T
_MOST_LINKS = 100


class ChainInputs(TypedDict, total=False):
    links: Required[Sequence[str] | str]
    closing: str | None
    method: Literal["worst", "probable"] | None
    risk: Number | None
    law: Literal["normal", "triangle", "uniform"] | None


@dataclass(frozen=True)
class ClosingLink:
    """The closing link's deviations from the chain's nominal."""

    lower_um: Decimal
    upper_um: Decimal
    tolerance_um: Decimal
    min: Decimal
    max: Decimal


@dataclass(frozen=True)
class DimensionChain:
    """A solved chain: its links, and its closing link by both methods."""

    method: str
    nominal: Decimal
    risk_percent: Decimal  # the coefficient of that risk
    t: Decimal
    units: Decimal | None  # of tolerance, that each link can have
    grade: int | None
    links: tuple[Link, ...]
    required: ClosingLink | None
    worst: ClosingLink
    probable: ClosingLink
    holds: bool | None
    notes: tuple[Message, ...]


@dataclass(frozen=True)
class _Sum:
    """How tolerances add up: plainly, or as t·λ·√ΣT²."""

    power: int
    factor: Decimal = Decimal(1)

    def total(self, tolerances: Sequence[Decimal]) -> Decimal:
        return self._root(self.factor * sum(tolerance**self.power for tolerance in tolerances))

    def left(self, allowed: Decimal, taken: Sequence[Decimal]) -> Decimal:
        """The tolerance that one more link may have; zero if there is none."""
        room = allowed**self.power / self.factor - sum(tolerance**self.power for tolerance in taken)
        return self._root(max(room, Decimal(0)))

    def _root(self, value: Decimal) -> Decimal:
        return value.sqrt() if self.power == 2 else value


def calculate(given: Given) -> DimensionChain:
    links = _links(given.text("links").split())
    required = parse_closing(given.text("closing")) if "closing" in given else None
    method, risk = given.text("method", "worst"), given.between("risk", "0.0001", 50, "0.27")
    t = rounded(NormalDist().inv_cdf(1 - float(risk) / 200), 2)  # to two decimals, as it is tabled: 0.27 % is 3
    sums = {"worst": _Sum(1), "probable": _Sum(2, t**2 / _INVERSE_SPREAD[given.text("law", "normal")])}
    nominal = trim(sum((link.sign * link.nominal for link in links), Decimal(0)))
    if required and required.nominal != nominal:
        raise SplinecheckError("calc.chain_nominal", nominal=nominal, required=required.nominal)
    units, grade = None, None
    if any(link.role != "given" for link in links):
        units, grade, links = _allot(links, required, sums[method])
    tolerances = [link.tolerance for link in links]
    # With few links or a flat law, the formula can give more than the worst case, which cannot happen.
    widths = {name: min(way.total(tolerances), sums["worst"].total(tolerances)) for name, way in sums.items()}
    middle = _middle(links)
    holds = None if required is None else abs(middle - required.middle) <= (required.tolerance - widths[method]) / 2
    wanted = _closing(nominal, required.middle, required.tolerance) if required else None
    closings = {name: _closing(nominal, middle, width) for name, width in widths.items()}
    return DimensionChain(
        method=method,
        nominal=nominal,
        risk_percent=risk,
        t=t,
        units=units,
        grade=grade,
        links=tuple(links),
        required=wanted,
        worst=closings["worst"],
        probable=closings["probable"],
        holds=holds,
        notes=tuple(_notes(method, closings[method], wanted, holds)),
    )


def _links(words: Sequence[str]) -> list[Link]:
    if not 2 <= len(words) <= _MOST_LINKS:
        raise SplinecheckError("calc.link_count", most=_MOST_LINKS)
    return [parse_link(word, f"A{number}") for number, word in enumerate(words, 1)]


def _allot(links: list[Link], required: Link | None, way: _Sum) -> tuple[Decimal, int, list[Link]]:
    dependents = [link for link in links if link.role == "dependent"]
    if required is None or len(dependents) != 1:
        raise SplinecheckError("calc.chain_no_closing" if required is None else "calc.chain_dependent")
    (dependent,) = dependents
    fixed = [link.tolerance for link in links if link.role == "given"]
    room = way.left(required.tolerance, fixed)
    if not room:
        raise SplinecheckError("calc.chain_spent", taken=rounded(way.total(fixed)), allowed=required.tolerance)
    free = [tolerance_unit_um(link.nominal) for link in links if link.role != "given"]
    units = room / _Sum(way.power).total(free)
    nearest = min(UNITS_IN_GRADE, key=lambda grade: abs(UNITS_IN_GRADE[grade] - units))
    for grade in range(nearest, min(UNITS_IN_GRADE) - 1, -1):
        others = [_in_grade(link, grade) for link in links if link is not dependent]
        width = Decimal(math.floor(way.left(required.tolerance, [link.tolerance for link in others])))
        # The dependent link takes what is left, but should not be much harder to make than the rest.
        if width >= tolerance_um(dependent.nominal, str(grade - 1)):
            middle = (required.middle - _middle(others)) * dependent.sign
            closer = replace(dependent, lower_um=trim(middle - width / 2), upper_um=trim(middle + width / 2))
            others.insert(links.index(dependent), closer)
            return rounded(units), grade, others
    raise SplinecheckError("calc.chain_too_fine", units=rounded(units))


def _in_grade(link: Link, grade: int) -> Link:
    if link.role != "allotted":
        return link
    return link.within(Band.of(Field(link.field, str(grade)), link.nominal))


def _middle(links: Sequence[Link]) -> Decimal:
    return sum((link.sign * link.middle for link in links), Decimal(0))


def _closing(nominal: Decimal, middle: Decimal, width: Decimal) -> ClosingLink:
    lower, upper = rounded(middle - width / 2), rounded(middle + width / 2)
    least, greatest = pad(nominal + lower * MICROMETRE), pad(nominal + upper * MICROMETRE)
    return ClosingLink(lower_um=lower, upper_um=upper, tolerance_um=rounded(width), min=least, max=greatest)


def _notes(method: str, found: ClosingLink, required: ClosingLink | None, holds: bool | None) -> Iterator[Message]:
    if required:
        limits = {"min": found.min, "max": found.max, "low": required.min, "high": required.max}
        yield Message.of("calc.chain_holds" if holds else "calc.chain_fails", method=f"calc.by_{method}", **limits)
        if not holds:
            yield Message("calc.chain_wide" if found.tolerance_um > required.tolerance_um else "calc.chain_shifted")
