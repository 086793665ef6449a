"""The wear of a gauge, from its calibrations and its uses in the ledger."""

from datetime import datetime

from splinecheck.db.ledger import Ledger
from splinecheck.db.register import Register
from splinecheck.errors import SplinecheckError
from splinecheck.gauges.wear import Wear, WearPoint, forecast, present_life, reserve_um
from splinecheck.parsing.numbers import MICROMETRE
from splinecheck.workflows.lab.register import local_now


def wear(ledger: Ledger, number: str, now: datetime | None = None) -> list[Wear]:
    """One for each size that has a wear limit."""
    register = Register(ledger)
    history = register.history(number)
    item, life = history.item, present_life(history)
    names = [size.name for _, last in life[-1:] for size in last.specification.characteristics if size.worn is not None]
    found = []
    for name in names:
        measured = [(id, each, left) for id, each in life if (left := reserve_um(each, name)) is not None]
        if not measured:
            continue
        start = measured[0][1]
        points = tuple(
            WearPoint(
                *(id, each.local_time.date(), register.uses(item, start.time, each.time), left),
                (each.specification.characteristic(name).uncertainty or 0) / MICROMETRE,
            )
            for id, each, left in measured
        )
        by_uses = forecast([point.uses for point in points], points)
        by_days = forecast([(point.day - points[0].day).days for point in points], points)
        found.append(Wear(item.id, name, points, register.uses(item, start.time, now or local_now()), by_uses, by_days))
    if not found:
        raise SplinecheckError("wear.nothing", id=item.id)
    return found
