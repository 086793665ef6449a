"""The wear of a gauge, from its calibrations and its uses in the ledger."""

from pathlib import Path

from splinecheck.db.register import Register
from splinecheck.disk import write_whole
from splinecheck.errors import SplinecheckError
from splinecheck.gauges.wear import Wear, WearPoint, forecast, present_life, reserve_um
from splinecheck.parsing.numbers import MICROMETRE
from splinecheck.workflows.lab.gauge_documents import GaugeReportRequest, wear_pdf
from splinecheck.workflows.lab.register import local_now
from splinecheck.workflows.workspace import Workspace


def wear(workspace: Workspace, request: GaugeReportRequest) -> list[Wear]:
    """Return the wear of each size that has a wear limit."""
    register = Register(workspace.ledger)
    history = register.history(request.number)
    item, life = history.item, present_life(history)
    names = [size.name for _, last in life[-1:] for size in last.specification.characteristics if size.worn is not None]
    found = []
    for name in names:
        reserves = [(id, calibration, reserve_um(calibration, name)) for id, calibration in life]
        measured = [(id, calibration, left) for id, calibration, left in reserves if left is not None]
        if not measured:
            continue
        start = measured[0][1]
        points = tuple(
            WearPoint(
                calibration=id,
                day=calibration.local_time.date(),
                uses=register.uses(item, start.time, calibration.time),
                reserve_um=left,
                uncertainty_um=(calibration.specification.characteristic(name).uncertainty or 0) / MICROMETRE,
            )
            for id, calibration, left in measured
        )
        by_uses = forecast([point.uses for point in points], points)
        by_days = forecast([(point.day - points[0].day).days for point in points], points)
        found.append(Wear(item.id, name, points, register.uses(item, start.time, local_now()), by_uses, by_days))
    if not found:
        raise SplinecheckError("wear.nothing", id=item.id)
    if request.output:
        write_whole(Path(request.output), wear_pdf(workspace, found))
    return found
