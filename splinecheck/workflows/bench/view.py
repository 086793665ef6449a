"""What a bench shows. A view never changes, so a screen can draw it while the bench goes on."""

from dataclasses import dataclass, field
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
from splinecheck.workflows.procedure import Question, Stage
from splinecheck.workflows.quality.trend import Run
from splinecheck.workflows.routine import Routine

# With nothing in hand the bench is idle, or is set up and waits for a scan. At "verdict" the work is stored.
BenchStage = Literal["idle", "scan"] | Stage


@dataclass(frozen=True)
class View:
    version: int  # grows with every view, and from one run to the next
    turn: int = 0  # the version at which the bench began to ask its present question
    stage: BenchStage = "idle"
    set_up: SetUp | None = None
    routine: Routine | None = None
    specification: Specification | None = None
    ticket: Ticket | None = None
    verdict: Verdict | None = None
    question: Question | None = None
    is_unstored: bool = False  # the work can leave the bench only as a record
    record_id: str = ""
    notices: tuple[Message | SplinecheckError, ...] = ()
    warnings: tuple[Message, ...] = ()  # about the work in hand, until it is stored
    past: tuple[Message, ...] = ()  # what the ledger knew of the part when it was taken up
    unseen: tuple[Message, ...] = ()  # parts that did not pass, where the next was taken up before the verdict showed
    is_begun: bool = False
    is_paused: bool = False  # another serial number was scanned in mid-part, so no data button is heeded
    objections: tuple[Message, ...] = ()  # why the acceptance that was just stored does not stand
    instruments: tuple[InstrumentState, ...] = ()
    delivery: Delivery | None = None
    stranded: tuple[Message, ...] = ()  # waiting records that need a person
    runs: dict[str, Run] = field(default_factory=dict)  # by characteristic
    steps_left: int = 0
    is_numbered: bool = False  # the lot's parts have no serial numbers, so Enter takes the next
    progress: tuple[int, int] | None = None  # so many of the lot's parts are inspected, of so many

    @property
    def run(self) -> Run | None:
        """The chart is of a size that drifts, or else of the first that has any parts."""
        runs = [run for run in self.runs.values() if run.parts]
        return next((run for run in runs if run.drift), next(iter(runs), None))

    @property
    def is_calibration(self) -> bool:
        return bool(self.ticket and self.ticket.order)

    @property
    def errors(self) -> list[SplinecheckError]:
        return [notice for notice in self.notices if isinstance(notice, SplinecheckError)]

    @property
    def refusal(self) -> GaugeRefused | None:
        return next((error for error in self.errors if isinstance(error, GaugeRefused)), None)

    @property
    def results(self) -> tuple[Result, ...]:
        return self.verdict.results if self.verdict else ()

    @property
    def step(self) -> Step | None:
        return self.question.step if self.question else None

    @property
    def to_retake(self) -> int | None:
        """The retake key is for the first failing result once all is measured, and else for the last one."""
        standing = [index for index, result in enumerate(self.results) if result.status != "replaced"]
        failing = [index for index in standing if self.results[index].status in ("failed", "guarded", "undecided")]
        return next(iter(failing if failing and not self.step else standing[-1:]), None)
