"""The person at the terminal, during an inspection or a calibration."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from splinecheck.cli.dialogue import Dialogue
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import at_terminal
from splinecheck.texts import Message
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import JobRequest
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.instruments import Instruments

T = TypeVar("T")


class Asking(JobRequest):
    """The flag that says whether to lead step by step, which only the command can do."""

    ask: bool | None = inputs.switch(default=None)


@dataclass(frozen=True)
class TerminalAttendant:
    screen: Screen
    ask: bool | None

    def leads(self, inspection: Inspection) -> bool:
        return bool(at_terminal() and (inspection.steps() or inspection.lacks_reason)) if self.ask is None else self.ask

    def lead(self, inspection: Inspection, instruments: Instruments, store: Callable[[], T]) -> T:
        return Dialogue(inspection, instruments, self.screen).lead(store)

    def tell(self, message: Message) -> None:
        self.screen.line(message.text(self.screen.lang), "yellow")
