"""A prompt that hears the keyboard and the instruments at once."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

from splinecheck.cli.keyboard import Keystrokes, discard_typed
from splinecheck.cli.screen import Screen
from splinecheck.errors import SplinecheckError
from splinecheck.texts import Message
from splinecheck.workflows.instruments import Instruments, InstrumentState
from splinecheck.workflows.mastering import has_passed

T = TypeVar("T")

# Each key is also known by the letter that shares it in the Russian layout.
RETAKE, UNDO, FINISH = ("r", "к"), ("u", "г"), ("q", "й")
_LOOK_SECONDS = 0.2  # on Windows, Ctrl+C can't break a longer wait
_GOOD_NEWS = ("instrument.master_passed", "instrument.restored")


class Prompt:
    def __init__(self, instruments: Instruments, screen: Screen) -> None:
        self._instruments, self._screen = instruments, screen
        self._keyboard = Keystrokes(instruments.wake, lambda: screen.say("instrument.enter_held", "yellow"))
        if any(instrument.is_wedge for instrument in instruments.states()):
            discard_typed()  # a keyboard wedge may have been pressed before this part

    def next(self, listen: Callable[[], list[T]], is_open: Callable[[], bool] = lambda: True) -> str | list[T]:
        """Wait for a typed line, for the first news that `listen` brings, or until the question is not open."""
        self._screen.line("> ", end="")
        while not (feedback := listen()) and is_open():
            line = self._keyboard.line()
            if line is not None:
                return line
            self._instruments.wait(_LOOK_SECONDS)
        self._screen.line()
        return feedback

    def tell(self, messages: Sequence[Message]) -> None:
        for message in messages:
            self._screen.line(message.text(self._screen.lang), "green" if message.code in _GOOD_NEWS else "yellow")

    def announce_master(self, instrument: InstrumentState) -> None:
        master = instrument.master
        assert master
        code = "dialogue.master_comparator" if master.comparator else "dialogue.master"
        self._screen.say(code, "bold", instrument=instrument.id, master=master.id, size=master.size)
        self._screen.say("dialogue.master_how" if instrument.can_poll else "dialogue.master_press")

    def check_master(self, id: str) -> list[Message]:
        """With no part in hand, ask until a check is passed or the inspector gives up."""
        self._screen.line()
        self.announce_master(self._instruments.state(id))
        self._instruments.begin(None)
        told: list[Message] = []
        with suppress(EOFError, KeyboardInterrupt):
            while not has_passed(told):
                heard = self.next(lambda: self._instruments.check_master(id, listen=0))
                if isinstance(heard, str) and heard.lower() in FINISH:
                    break
                try:
                    news = self._instruments.check_master(id, typed=heard or None) if isinstance(heard, str) else heard
                except SplinecheckError as error:
                    news = [error.message]
                self.tell(news)
                told += news
        return told
