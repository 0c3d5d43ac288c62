"""Clients of the bridge, on both of its transports."""

import json
import os
import pwd
import socket
import time
from abc import ABC, abstractmethod
from typing import Any, Callable

import websocket

from shell import PATIENCE_SECONDS

PORT = 8099
SOCKET = "/run/carhost/bridge.sock"

Json = dict[str, Any]


class Client(ABC):
    def __init__(self) -> None:
        self.events: list[Json] = []
        self._calls = 0

    @abstractmethod
    def _send(self, text: str) -> None: ...

    @abstractmethod
    def _receive(self) -> str: ...

    def request(self, handler: str, **args: Any) -> Json:
        """The reply's envelope. Events that came before it are added to `events`."""
        self._calls += 1
        plugin, action = handler.split(".", 1)
        self._send(json.dumps({"v": 1, "id": str(self._calls), "plugin": plugin, "action": action, "args": args}))
        reply = None
        while reply is None:
            message = json.loads(self._receive())
            for envelope in message if isinstance(message, list) else [message]:
                if envelope["kind"] == "event":
                    self.events.append(envelope)
                else:
                    reply = envelope
        return reply

    def call(self, handler: str, **args: Any) -> Any:
        reply = self.request(handler, **args)
        assert reply["kind"] == "ok", reply
        return reply["value"]

    def listen_until(self, is_done: Callable[[], bool]) -> None:
        """Keeps up with the events."""
        while not is_done():
            self.call("host.ping")
            time.sleep(0.2)

    def value(self, name: str) -> float | None:
        return self.call("car.read", names=[name])["values"][name]

    def bus(self, name: str) -> Json:
        return next(bus for bus in self.call("host.status")["buses"] if bus["name"] == name)

    def pushed(self, event: str) -> list[Json]:
        """The data of all such events so far."""
        self.call("host.ping")
        return [envelope["data"] for envelope in self.events if envelope["event"] == event]

    def pushed_values(self, name: str) -> list[float | None]:
        return [push["data"]["value"] for push in self.pushed("car.signal") if push["data"]["name"] == name]


class UnixClient(Client):
    def __init__(self) -> None:
        super().__init__()
        self._stream = socket.socket(socket.AF_UNIX)
        self._stream.settimeout(PATIENCE_SECONDS)
        self._stream.connect(SOCKET)
        self._lines = self._stream.makefile()

    def _send(self, text: str) -> None:
        self._stream.sendall(f"{text}\n".encode())

    def _receive(self) -> str:
        return self._lines.readline()

    def close(self) -> None:
        self._lines.close()
        self._stream.close()


class Page(Client):
    """An app's page, in a WebView that runs as `user`."""

    def __init__(self, app: str, user: str, address: str = "127.0.0.1") -> None:
        super().__init__()
        os.seteuid(pwd.getpwnam(user).pw_uid)
        try:
            stream = socket.create_connection((address, PORT), PATIENCE_SECONDS)
        finally:
            os.seteuid(0)
        host = f"{app}.localhost:{PORT}"
        self._socket = websocket.create_connection(f"ws://{host}/bridge", socket=stream, origin=f"http://{host}")

    def _send(self, text: str) -> None:
        self._socket.send(text)

    def _receive(self) -> str:
        return self._socket.recv()

    def close(self) -> None:
        self._socket.shutdown()
