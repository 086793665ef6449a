"""A simulated gauge behind a loopback socket. pyserial opens it as a port on Windows and Linux alike."""

import socket
import threading
from collections import deque
from contextlib import suppress
from decimal import Decimal
from typing import Self

from splinecheck.drivers.protocol import Protocol, Value

_STOP_CHECK_SECONDS = 0.05


class SimulatedGauge:
    """Answers each poll with the next of its replies, and is silent when it has none."""

    def __init__(self, protocol: Protocol, channel: int = 1) -> None:
        self._protocol = protocol
        self._channel = channel
        self._replies: deque[bytes] = deque()
        self._stop = threading.Event()
        self._server = socket.create_server(("127.0.0.1", 0))
        self._server.settimeout(_STOP_CHECK_SECONDS)
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self.url = f"socket://127.0.0.1:{self._server.getsockname()[1]}"

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        self._thread.join()
        self._server.close()

    def load(self, *replies: Decimal | bytes) -> None:
        """A number is sent as a proper frame, and bytes as they are."""
        for reply in replies:
            frame = reply if isinstance(reply, bytes) else self._protocol.encode(Value(reply, self._channel))
            self._replies.append(frame)

    def _serve(self) -> None:
        while not self._stop.is_set():
            with suppress(OSError), self._server.accept()[0] as client:
                client.settimeout(_STOP_CHECK_SECONDS)
                self._answer(client)

    def _answer(self, client: socket.socket) -> None:
        request, received = self._protocol.request(self._channel), b""
        while not self._stop.is_set():
            with suppress(TimeoutError):
                if not (data := client.recv(256)):
                    return
                received += data
            while request in received:
                received = received.partition(request)[2]
                if self._replies:
                    client.sendall(self._replies.popleft())
