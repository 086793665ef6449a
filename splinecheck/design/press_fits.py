"""The interference that holds a load and yields neither part, by Lamé's thick cylinders. N, mm and MPa throughout."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal, Required, TypedDict

from splinecheck.design.fits import Band, Fit, fit_of
from splinecheck.design.given import Given, mistake, rounded
from splinecheck.errors import SplinecheckError
from splinecheck.parsing.numbers import Number
from splinecheck.standards.gost25346 import LARGEST, parse_fit
from splinecheck.texts import Message

# The interference fits that GOST 25347 recommends on a basic hole.
_FITS = "H6/p5 H6/r5 H6/s5 H7/p6 H7/r6 H7/s6 H7/s7 H7/t6 H7/u7 H8/s7 H8/u8 H8/x8 H8/z8"
_FRICTION = {"press": "0.085", "heat": "0.14"}  # steel and cast iron
_STEEL = {"modulus": "210000", "poisson": "0.3", "expansion": "12"}


class PressFitInputs(TypedDict, total=False):
    diameter: Required[Number]
    length: Required[Number]
    hub_diameter: Required[Number]
    hub_yield: Required[Number]
    shaft_yield: Required[Number]
    chi: Required[Number]
    shaft_bore: Number | None
    torque: Number | None
    axial_force: Number | None
    assembly: Literal["press", "heat"] | None
    friction: Number | None
    safety: Number | None
    hub_rz: Number | None
    shaft_rz: Number | None
    hub_crush: Number | None
    shaft_crush: Number | None
    hub_modulus: Number | None
    shaft_modulus: Number | None
    hub_poisson: Number | None
    shaft_poisson: Number | None
    hub_temperature: Number | None
    shaft_temperature: Number | None
    ambient: Number | None
    hub_expansion: Number | None
    shaft_expansion: Number | None


@dataclass(frozen=True)
class PressFit:
    """The least and the greatest interference, and the standard fits that lie between them."""

    diameter: Decimal
    pressure_min: Decimal
    pressure_max: Decimal
    hub_coefficient: Decimal
    shaft_coefficient: Decimal
    elastic_min_um: Decimal
    elastic_max_um: Decimal
    roughness_um: Decimal
    temperature_um: Decimal
    interference_min_um: Decimal
    interference_max_um: Decimal
    fits: tuple[Fit, ...]
    holds: bool
    notes: tuple[Message, ...] = ()


@dataclass(frozen=True)
class _Cylinder:
    lame: float  # C
    compliance: float  # C/E
    yield_pressure: float


def calculate(given: Given) -> PressFit:
    diameter = given.positive("diameter")
    hub, shaft = _cylinders(given, diameter)
    needed = _holding_pressure(given, float(diameter))
    allowed = min(hub.yield_pressure, shaft.yield_pressure) * float(given.between("chi", "0.1", 1))
    per_pressure = 1000 * float(diameter) * (hub.compliance + shaft.compliance)
    roughness, warmth = _roughness(given), _warmth(given, float(diameter))
    # The joint must hold, and must not yield, both when it is cold and when it is at work.
    least = needed * per_pressure + roughness + max(warmth, 0)
    greatest = allowed * per_pressure + roughness + min(warmth, 0)
    fits = (fit for fit in _standard_fits(diameter) if least <= -fit.clearance_max_um)
    result = PressFit(
        diameter,
        pressure_min=rounded(needed, 2),
        pressure_max=rounded(allowed, 2),
        hub_coefficient=rounded(hub.lame, 2),
        shaft_coefficient=rounded(shaft.lame, 2),
        elastic_min_um=rounded(needed * per_pressure),
        elastic_max_um=rounded(allowed * per_pressure),
        roughness_um=rounded(roughness),
        temperature_um=rounded(warmth),
        interference_min_um=rounded(least),
        interference_max_um=rounded(greatest),
        fits=tuple(fit for fit in fits if -fit.clearance_min_um <= greatest),
        holds=least < greatest,
    )
    return replace(result, notes=tuple(_notes(result, given)))


def _cylinders(given: Given, diameter: Decimal) -> tuple[_Cylinder, _Cylinder]:
    outside, bore = given.positive("hub_diameter"), given.load("shaft_bore")
    if outside <= diameter:
        raise mistake("calc.not_above", "hub_diameter", value=outside, other=diameter)
    if bore >= diameter:
        raise mistake("calc.not_below", "shaft_bore", value=bore, other=diameter)
    return _cylinder(given, "hub", diameter / outside, 1), _cylinder(given, "shaft", bore / diameter, -1)


def _cylinder(given: Given, part: str, ratio: Decimal, sign: int) -> _Cylinder:
    lame = (1 + ratio**2) / (1 - ratio**2) + sign * given.between(f"{part}_poisson", 0, "0.5", _STEEL["poisson"])
    modulus = given.between(f"{part}_modulus", 500, 1_000_000, _STEEL["modulus"])
    strength = given.between(f"{part}_yield", 5, 5000)
    return _Cylinder(float(lame), compliance=float(lame / modulus), yield_pressure=float(strength * (1 - ratio**2) / 2))


def _holding_pressure(given: Given, diameter: float) -> float:
    force = math.hypot(given.load("axial_force"), 2000 * float(given.load("torque")) / diameter)
    if not force:
        raise SplinecheckError("calc.no_load")
    friction = given.between("friction", "0.01", 1, _FRICTION[given.text("assembly", "press")])
    area = math.pi * diameter * float(given.positive("length"))
    return float(given.between("safety", 1, 10, "1.5")) * force / (area * float(friction))


def _roughness(given: Given) -> float:
    """Pressing crushes the peaks of both surfaces; shrinking does not."""
    if given.text("assembly") == "heat":
        return 0
    crushed = (given.between(f"{p}_rz", 0, 320) * given.between(f"{p}_crush", 0, 1, "0.5") for p in ("hub", "shaft"))
    return 2 * float(sum(crushed))


def _warmth(given: Given, diameter: float) -> float:
    """The interference that is lost at the working temperatures, in µm."""
    ambient = given.between("ambient", -273, 1000, 20)
    hub, shaft = (
        given.between(f"{part}_expansion", "0.1", 300, _STEEL["expansion"])
        * (given.between(f"{part}_temperature", -273, 1000, ambient) - ambient)
        for part in ("hub", "shaft")
    )
    return diameter * float(hub - shaft) / 1000


def _standard_fits(diameter: Decimal) -> Iterator[Fit]:
    for name in _FITS.split():
        with suppress(SplinecheckError):  # t starts at 24 mm, and v to z end at 500
            hole, shaft = parse_fit(name)
            yield fit_of(name, diameter, Band.of(hole, diameter), Band.of(shaft, diameter))


def _notes(result: PressFit, given: Given) -> Iterator[Message]:
    limits = {"least": result.interference_min_um, "greatest": result.interference_max_um}
    if not result.holds:
        yield Message.of("calc.press_yields", **limits)
    elif result.diameter > LARGEST:
        yield Message("calc.press_untabled")
    elif not result.fits:
        yield Message.of("calc.press_no_fit", **limits)
    if result.temperature_um < 0:
        yield Message("calc.press_tightens")
    warm = "hub_temperature" in given or "shaft_temperature" in given
    used = [name for name in _STEEL if warm or name != "expansion"]
    for part in ("hub", "shaft"):
        if assumed := [name for name in used if f"{part}_{name}" not in given]:
            figures = ", ".join(f"{part}-{name} = {_STEEL[name]}" for name in assumed)
            yield Message.of("calc.press_steel", figures=figures)
