"""One reading from an instrument, outside any inspection: for a live test or a study."""

import time
from decimal import Decimal

from splinecheck.config.plan import Plan
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.specification import Characteristic, Specification
from splinecheck.texts import Message
from splinecheck.workflows.inspection import Inspection, Step
from splinecheck.workflows.instruments import Instruments
from splinecheck.workflows.routine import Routine

_ANY_SIZE = Characteristic("size", "length", clause="")
_PRESS_SECONDS = 10


def one_reading(instruments: Instruments, id: str) -> Decimal:
    """Poll the instrument, or else wait for its button. Every guard of an inspection holds here too."""
    specification = Specification("", "part", "standard", (_ANY_SIZE,), gauges=(), requirements=())
    inspection, step = Inspection(Routine((specification,), Plan(), None)), Step(_ANY_SIZE, 1, 1, instruments=(id,))
    instruments.begin(inspection)
    states = instruments.routed(step)
    if not states or not states[0].connected or states[0].is_wedge:
        raise SplinecheckError("settings.not_connected", instrument=id)
    feedback = instruments.poll(inspection, step) if states[0].can_poll else []
    deadline = time.monotonic() + (0 if states[0].can_poll else _PRESS_SECONDS)
    while not feedback and time.monotonic() < deadline:
        feedback = instruments.listen(inspection, step, deadline - time.monotonic())
    for taken in inspection.evidence.observations:
        return Decimal(taken.value)
    said = next((news for news in feedback if isinstance(news, Message)), None)
    raise SplinecheckError(said.code, **said.params) if said else SplinecheckError("settings.no_press", instrument=id)
