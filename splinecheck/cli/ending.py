"""Ctrl+C, a closed window and a shutdown end a dialogue, but not the program before it has stored the part."""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Self

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]


class Ending:
    """While this is entered, the signals are ignored outside `allowed`."""

    def __init__(self) -> None:
        self._is_allowed = False
        self._undo = ExitStack()

    def __enter__(self) -> Self:
        for number in _SIGNALS:
            self._undo.callback(signal.signal, number, signal.signal(number, self._interrupt))
        self._undo.enter_context(_window_held())
        return self

    def __exit__(self, *_: object) -> None:
        self._undo.close()

    @contextmanager
    def allowed(self) -> Iterator[None]:
        """A signal, the end of the input or a terminal that has gone leaves this block, and the program goes on."""
        with suppress(KeyboardInterrupt, EOFError, OSError):
            self._is_allowed = True
            try:
                yield
            finally:
                self._is_allowed = False

    def _interrupt(self, *_: object) -> None:
        if self._is_allowed:
            self._is_allowed = False
            raise KeyboardInterrupt


@contextmanager
def _window_held() -> Iterator[None]:
    """Windows ends a process as soon as its handler of a closed console returns, or else after five seconds."""
    done = threading.Event()
    with ExitStack() as undo:
        if sys.platform == "win32":
            import ctypes

            def hold(event: int) -> bool:
                is_closing = event not in (signal.CTRL_C_EVENT, signal.CTRL_BREAK_EVENT)
                if is_closing:
                    _thread.interrupt_main()
                    done.wait()
                return is_closing

            handler = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(hold)
            ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
            undo.callback(ctypes.windll.kernel32.SetConsoleCtrlHandler, handler, False)
        undo.callback(done.set)
        yield
