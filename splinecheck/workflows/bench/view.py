"""What a bench shows. A view never changes, so a screen can draw it while the bench goes on."""

from dataclasses import dataclass
from typing import Literal

from splinecheck.db.outbox import Delivery
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.specification import Specification
from splinecheck.inspection.verdict import Result, Verdict
from splinecheck.texts import Message
from splinecheck.workflows.bench.set_up import SetUp
from splinecheck.workflows.bench.work import Ticket
from splinecheck.workflows.inspection import Step
from splinecheck.workflows.instruments import InstrumentState
from splinecheck.workflows.lab.gauge_control import GaugeRefused
from splinecheck.workflows.quality.trend import Run
from splinecheck.workflows.routine import Routine

# idle: nothing is set up; scan: waits for a serial number; reason: for the reason of a retake; master: for a check
# on a master; measure: for a step's result; review: all is measured and not yet stored; verdict: it is stored.
Stage = Literal["idle", "scan", "reason", "master", "measure", "review", "verdict"]
Notice = Message | SplinecheckError


@dataclass(frozen=True)
class View:
    version: int  # grows with every view, and from one run to the next
    turn: int = 0  # the version at which the bench began to ask its present question
    stage: Stage = "idle"
    set_up: SetUp | None = None
    routine: Routine | None = None
    specification: Specification | None = None
    ticket: Ticket | None = None
    verdict: Verdict | None = None
    step: Step | None = None
    retaken: int | None = None  # the index of the result that a person has asked to take again
    is_unstored: bool = False  # the work can leave the bench only as a record
    record_id: str = ""
    notices: tuple[Notice, ...] = ()
    routed: tuple[InstrumentState, ...] = ()  # the instruments that may measure the step
    instruments: tuple[InstrumentState, ...] = ()
    delivery: Delivery | None = None
    stranded: tuple[Message, ...] = ()  # waiting records that need a person
    run: Run | None = None

    @property
    def is_calibration(self) -> bool:
        return bool(self.ticket and self.ticket.order)

    @property
    def refusal(self) -> GaugeRefused | None:
        return next((each for each in self.notices if isinstance(each, GaugeRefused)), None)

    @property
    def results(self) -> tuple[Result, ...]:
        return self.verdict.results if self.verdict else ()

    @property
    def suspect(self) -> Result | None:
        """The reading that is to be taken again or confirmed."""
        earlier = self.results[self.step.replaces] if self.step and self.step.replaces is not None else None
        return earlier if earlier and earlier.status == "suspect" else None

    @property
    def to_retake(self) -> int | None:
        """What the retake key means: once all is measured the first failing result, else the last one."""
        standing = [index for index, result in enumerate(self.results) if result.status != "replaced"]
        failing = [index for index in standing if self.results[index].status in ("failed", "guarded")]
        return next(iter(failing if failing and not self.step else standing[-1:]), None)
