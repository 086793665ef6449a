"""What a calibration relies on: instruments, standards, rollers and a ring's master, each fit at the time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.gauges.history import Fitness
from splinecheck.gauges.item import FREE_KINDS, Item
from splinecheck.gauges.records import Reference
from splinecheck.gauges.specification import Rollers, parts_checked, roller_sensitivity
from splinecheck.gauges.suitability import mismatch, wrong_kind
from splinecheck.inspection.entry import resolve_name
from splinecheck.inspection.specification import Specification
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.texts import Message
from splinecheck.workflows.lab.gauge_control import GaugeRefused
from splinecheck.workflows.lab.register import Registrar


@dataclass(frozen=True)
class Chosen:
    references: tuple[Reference, ...]
    rollers: Rollers | None
    causes: tuple[Message, ...]  # for which they are refused, unless somebody allows them
    named: frozenset[str]  # the keys of those that the calibrator named. The others are merely connected
    ports: dict[str, tuple[str, ...]]  # by characteristic, the connected instruments that may measure it


def choose(
    registrar: Registrar,
    item: Item,
    specification: Specification,
    named: Sequence[str],
    connected: Mapping[str, Sequence[str]],
    roller: Decimal | None,
) -> Chosen:
    """`named` are numbers, or NAME=NUMBER. `connected` gives the instruments on ports for each characteristic."""
    tied: dict[str, list[str]] = {}
    for entry in named:
        name, _, number = entry.rpartition("=")
        tied.setdefault(identity_key(number), []).extend([resolve_name(specification, name)] if name else [])
        registrar.register.history(number)
    if identity_key(item.id) in tied:
        raise SplinecheckError("calibration.own_reference", id=item.id)
    by_name = frozenset(tied)
    ports = {name: _ports_for(name, numbers, item, tied, registrar) for name, numbers in connected.items()}
    for name, numbers in ports.items():
        for number in numbers:
            if identity_key(number) not in by_name and registrar.register.find(number):
                tied.setdefault(identity_key(number), []).append(name)
    statuses = [registrar.status(number) for number in tied]
    _check_master(item, specification, [status for status in statuses if status.item.kind == "master"])
    causes = [status.cause for status in statuses if status.cause]
    for status in statuses:
        if status.item.kind == "roller":
            causes += _roller_faults(item, specification, status.item, roller)
        elif status.item.kind not in FREE_KINDS and (item.kind, status.item.kind) != ("ring", "master"):
            causes.append(wrong_kind(status.item, item.id))
    references = tuple(_reference(status, tied[identity_key(status.item.id)], specification) for status in statuses)
    return Chosen(references, _rollers(references, roller), tuple(causes), named=by_name, ports=ports)


def _ports_for(
    name: str, connected: Sequence[str], item: Item, named: Mapping[str, list[str]], registrar: Registrar
) -> tuple[str, ...]:
    """Where an instrument is named for a size, no other of the register measures it. A port may have any name."""
    keys = [key for key, names in named.items() if name in names or not names]
    is_served = any(registrar.register.history(key).item.kind in ("instrument", "other") for key in keys)
    others = (number for number in connected if identity_key(number) != identity_key(item.id))
    return tuple(
        one for one in others if not is_served or identity_key(one) in keys or not registrar.register.find(one)
    )


def _check_master(item: Item, specification: Specification, masters: Sequence[Fitness]) -> None:
    """Nobody can allow this by exception: without a good master, a ring's distance means nothing."""
    if item.kind != "ring":
        return
    if not masters and "l" in specification.items:
        raise SplinecheckError("calibration.no_master", id=item.id)
    for master in masters:
        if cause := master.cause or mismatch(master.item, parts_checked(item)[0], "go"):
            raise GaugeRefused([cause], "calibration.bad_master")


def _roller_faults(item: Item, specification: Specification, rollers: Item, chosen: Decimal | None) -> list[Message]:
    diameter = Decimal(rollers.designation)
    sizes = [size for size in specification.characteristics if roller_sensitivity(item, size.name, diameter)]
    if not sizes:
        return [wrong_kind(rollers, item.id)]
    needed = chosen or (sizes[0].flank.roller if sizes[0].flank else diameter)
    return (
        [] if needed == diameter else [Message.of("register.wrong_roller", id=rollers.id, has=diameter, needs=needed)]
    )


def _rollers(references: Sequence[Reference], chosen: Decimal | None) -> Rollers | None:
    sets = [reference for reference in references if reference.kind == "roller"]
    if len(sets) > 1:
        raise SplinecheckError("calibration.two_rollers", ids=", ".join(rollers.item.id for rollers in sets))
    if not sets:
        return Rollers(chosen, chosen) if chosen else None
    nominal = Decimal(sets[0].item.designation)
    return Rollers(nominal, sets[0].size or nominal)


def _reference(status: Fitness, measures: Sequence[str], specification: Specification) -> Reference:
    reference, check = Reference(status.item, measures=tuple(measures)), status.check
    if not check:
        return reference
    traced = replace(reference, certificate=check.certificate, laboratory=check.laboratory, calibrated=check.day)
    used = {size: deviation for size, deviation in check.deviations.items() if size in specification.items}
    return replace(traced, due=status.due, size=check.size, uncertainty=check.uncertainty, deviations=used)
