"""A simulated gauge behind a loopback socket. pyserial opens it as a port on Windows and Linux alike."""

import socket
import threading
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import Any, Self

from splinecheck.drivers.connection import Connection
from splinecheck.drivers.protocol import Protocol
from splinecheck.drivers.protocols import protocol_named
from splinecheck.drivers.readout import Readout, Unit
from splinecheck.log import Log

# A number goes out as a proper frame. In a list, bytes go out as they are, a float is a pause in seconds,
# and None pulls the plug out and puts it back.
Script = list[bytes | float | None]
Reply = Decimal | bytes | Script

_STOP_CHECK_SECONDS = 0.05


class SimulatedGauge:
    """Answers each poll with the next of its replies, and is silent when it has none."""

    def __init__(self, protocol: str | Protocol, channel: int = 1, unit: Unit = "mm", tcp_port: int = 0) -> None:
        self._name = protocol if isinstance(protocol, str) else ""
        self.protocol = protocol_named(protocol) if isinstance(protocol, str) else protocol
        self.channel, self.unit = channel, unit
        self.source: Callable[[], Reply] | None = None  # of replies, when none is loaded
        self.connected = threading.Event()
        self._replies: deque[Reply] = deque()
        self._client: socket.socket | None = None
        self._server: socket.socket | None = _listening(tcp_port)
        self._tcp_port = self._server.getsockname()[1]
        self._accepting = threading.Lock()
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self.url = f"socket://127.0.0.1:{self._tcp_port}"

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        self._thread.join()
        self.unplug()

    def connection(self, **keys: Any) -> Connection:
        """Say how to reach it. Code presses a button faster than a hand, so no press is taken for a bounce."""
        channel = self.channel if self.protocol.channels and self.channel != self.protocol.default_channel else None
        link = Connection(self.url, self._name, self.unit, channel=channel, debounce=0, simulated=True, settle=0.05)
        return replace(link, **keys)

    def frame(self, number: Decimal) -> bytes:
        return self.protocol.encode(Readout(number, self.channel, self.unit))

    def load(self, *replies: Reply) -> None:
        self._replies.extend(replies)

    def press(self, reply: Reply | None = None) -> None:
        """The data button: send this reply, or the next, unasked."""
        if reply is None:
            reply = self._replies.popleft() if self._replies else self.source() if self.source else []
        if isinstance(reply, Decimal):
            reply = self.frame(reply)
        self._play([reply] if isinstance(reply, bytes) else reply)

    def unplug(self) -> None:
        server, self._server = self._server, None
        if server:
            with self._accepting:
                server.close()
        self._hang_up()

    def plug(self) -> None:
        self._server = self._server or _listening(self._tcp_port)

    def _play(self, script: Sequence[bytes | float | None]) -> None:
        for action in script:
            if action is None:
                self._hang_up()
            elif not isinstance(action, bytes):
                self._stop.wait(action)
            elif client := self._client:
                with suppress(OSError):
                    client.sendall(action)

    def _hang_up(self) -> None:
        self.connected.clear()
        if client := self._client:
            with suppress(OSError):
                client.shutdown(socket.SHUT_RDWR)

    @Log().watching()
    def _serve(self) -> None:
        while not self._stop.is_set():
            server = self._server
            if not server:
                self._stop.wait(_STOP_CHECK_SECONDS)
                continue
            with suppress(OSError), self._accept(server) as client:
                client.settimeout(_STOP_CHECK_SECONDS)
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
                self._client = client
                self.connected.set()
                self._answer(client)
            self._client = None
            self.connected.clear()

    def _accept(self, server: socket.socket) -> socket.socket:
        """Under a lock, because a socket that is closed while a thread waits on it keeps its port for a time."""
        with self._accepting:
            return server.accept()[0]

    def _answer(self, client: socket.socket) -> None:
        request, received = self.protocol.request(self.channel), b""
        while self._server and not self._stop.is_set():
            with suppress(TimeoutError):
                data = client.recv(256)
                if not data:
                    return
                received += data
            while request and request in received:
                received = received.partition(request)[2]
                self.press()


def _listening(tcp_port: int) -> socket.socket:
    server = socket.create_server(("127.0.0.1", tcp_port))
    server.settimeout(_STOP_CHECK_SECONDS)
    return server
