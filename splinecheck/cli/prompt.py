"""A prompt that hears the keyboard and the instruments at once."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

from splinecheck.cli.keyboard import TypedLines, discard_typed
from splinecheck.cli.screen import Screen
from splinecheck.drivers.port import SLICE
from splinecheck.errors import SplinecheckError
from splinecheck.texts import Message
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.instruments import Instruments
from splinecheck.workflows.mastering import has_passed

T = TypeVar("T")

# Each key is also known by the letter that shares it in the Russian layout.
RETAKE, FINISH = ("r", "к"), ("q", "й")
_GOOD_NEWS = ("instrument.master_passed", "instrument.restored")


class Prompt:
    def __init__(self, instruments: Instruments, screen: Screen) -> None:
        self._instruments, self._screen = instruments, screen
        self._keyboard = TypedLines(instruments.wake)
        if any(state.types for state in instruments.states()):
            discard_typed()  # a keyboard wedge may have been pressed before this part

    def next(self, listen: Callable[[], list[T]]) -> str | list[T]:
        """A typed line, or else the first news that `listen` brings."""
        self._screen.line("> ", end="")
        while not (feedback := listen()):
            if (line := self._keyboard.line()) is not None:
                return line
            self._instruments.wait(SLICE)
        self._screen.line()
        return feedback

    def tell(self, messages: Sequence[Message]) -> None:
        for message in messages:
            self._screen.line(message.text(self._screen.lang), "green" if message.code in _GOOD_NEWS else "yellow")

    def check_master(self, id: str, inspection: Inspection | None = None) -> list[Message]:
        """Until a check is passed, or the operator gives up."""
        state = self._instruments.state(id)
        assert state.master
        self._screen.line()
        code = "dialogue.master_comparator" if state.master.comparator else "dialogue.master"
        self._screen.say(code, "bold", instrument=id, master=state.master.id, size=state.master.size)
        self._screen.say("dialogue.master_how" if state.can_poll else "dialogue.master_press")
        self._instruments.begin(inspection)
        told: list[Message] = []
        with suppress(EOFError, KeyboardInterrupt):
            while not has_passed(told):
                feedback = self._try_master(id, inspection)
                self.tell(feedback)
                told += feedback
        return told

    def _try_master(self, id: str, inspection: Inspection | None) -> list[Message]:
        heard = self.next(lambda: self._instruments.check_master(id, inspection, listen=0))
        if not isinstance(heard, str):
            return heard
        if heard.lower() in FINISH:
            raise EOFError
        try:
            return self._instruments.check_master(id, inspection, typed=heard or None)
        except SplinecheckError as error:
            return [error.message]
