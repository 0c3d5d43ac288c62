"""Holds the ARM binaries against the native one. `scripts/test-arm` unpacks them and runs this."""

import json
import socket
import subprocess
import sys
import threading
import traceback
import urllib.request
from collections import defaultdict
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from random import Random
from typing import Any, Callable, Iterator

MAX_BINARY_BYTES = 5 << 20
NAMES_PER_SUBSCRIPTION = 64
# Few enough changes for no client to fall behind.
FRAMES_PER_STEP = 100
# Only ends a test that would hang.
PATIENCE_SECONDS = 120
ELF_MACHINES = {"arm64": 183, "armhf": 40}

WORK = Path(sys.argv[1])
DRIVE = WORK / "drive/drive.log"
PROFILE = WORK / "drive/vehicle.toml"
WIDE_DBC = Path(__file__).with_name("wide.dbc")


@dataclass(frozen=True)
class Binary:
    arch: str

    @property
    def path(self) -> Path:
        return WORK / self.arch / "usr/bin/carhost"

    def command(self, *args: object) -> list[str]:
        return [*(WORK / self.arch / "launcher").read_text().split(), str(self.path), *map(str, args)]

    def lines(self, *args: object) -> list[str]:
        done = subprocess.run(self.command(*args), capture_output=True, text=True, timeout=PATIENCE_SECONDS)
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()


class Daemon:
    """Reads frames from a pipe, and has one client on its Unix socket."""

    def __init__(self, process: subprocess.Popen[str], path: Path) -> None:
        assert process.stdin and process.stdout
        self.frames = process.stdin
        self.url = process.stdout.readline().split()[-1]
        self.pushed: dict[str, list[float]] = defaultdict(list)
        self._stream = socket.socket(socket.AF_UNIX)
        self._stream.connect(str(path))
        self._lines = self._stream.makefile()

    def call(self, plugin: str, action: str, **args: object) -> Any:
        request = {"v": 1, "id": "1", "plugin": plugin, "action": action, "args": args}
        self._stream.sendall(f"{json.dumps(request)}\n".encode())
        replies = []
        while not replies:
            message = json.loads(self._lines.readline())
            for envelope in message if isinstance(message, list) else [message]:
                if envelope["kind"] == "event":
                    self._note(**envelope["data"]["data"])
                else:
                    replies.append(envelope["value"])
        return replies[0]

    def _note(self, name: str, value: float | None, at: str) -> None:
        """Nulls are left out: when a value times out depends on the machine's load."""
        if value is not None and self.pushed[name][-1:] != [value]:
            self.pushed[name].append(value)


@contextmanager
def running(binary: Binary) -> Iterator[Daemon]:
    path = WORK / f"{binary.arch}.sock"
    command = binary.command("run", "--profile", PROFILE, "--replay", "-", "--listen", "127.0.0.1:0", "--socket", path)
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        limit = threading.Timer(PATIENCE_SECONDS, process.kill)
        limit.start()
        try:
            yield Daemon(process, path)
        finally:
            limit.cancel()
            process.kill()


def decodes_the_drive(binary: Binary) -> list[str]:
    return binary.lines("decode", "--profile", PROFILE, DRIVE)


def decodes_every_signal(binary: Binary) -> list[str]:
    return binary.lines("decode", "--dbc", min(PROFILE.parent.glob("*.dbc")), DRIVE)


def decodes_what_is_wider_than_32_bits(binary: Binary) -> list[str]:
    """Long signals, floats, and times past 2038."""
    random, log = Random(1), WORK / "wide.log"
    log.write_text("".join(f"({2**32 + n}.000001) can0 123##0{random.randbytes(48).hex()}\n" for n in range(2000)))
    return binary.lines("decode", "--dbc", WIDE_DBC, log) + binary.lines("convert", log)


def serves_the_drive(binary: Binary) -> list[str]:
    frames = DRIVE.read_text().splitlines(keepends=True)
    with running(binary) as daemon:
        names = [entry["name"] for entry in daemon.call("car", "list")["names"]]
        for first in range(0, len(names), NAMES_PER_SUBSCRIPTION):
            daemon.call("car", "subscribe", names=names[first : first + NAMES_PER_SUBSCRIPTION], minIntervalMs=0)
        for first in range(0, len(frames), FRAMES_PER_STEP):
            daemon.frames.writelines(frames[first : first + FRAMES_PER_STEP])
            daemon.frames.flush()
            sent = min(first + FRAMES_PER_STEP, len(frames))
            while sum(bus["frames"] for bus in daemon.call("host", "status")["buses"]) < sent:
                pass
        # Every value ends as null now that the bus is silent, and by then all its changes have come.
        while daemon.call("host", "status")["connection"] != "disconnected":
            threading.Event().wait(0.1)
        with urllib.request.urlopen(f"{daemon.url}/bridge.js") as response:
            script = response.read().decode().replace(daemon.url, "")
        return [f"{name} {value}" for name in names for value in daemon.pushed[name]] + [script]


@cache
def native(outcome: Callable[[Binary], list[str]]) -> list[str]:
    lines = outcome(Binary(sys.argv[2]))
    assert len(lines) > 1000, f"the native binary gave only {len(lines)} lines"
    return lines


def same_as_native(outcome: Callable[[Binary], list[str]]) -> Callable[[Binary], str]:
    def check(binary: Binary) -> str:
        lines = outcome(binary)
        for number, (found, expected) in enumerate(zip(lines, native(outcome), strict=True), 1):
            assert found == expected, f"line {number} is {found[:200]}, not {expected[:200]}"
        return f"{len(lines)} lines as native"

    check.__name__ = outcome.__name__
    return check


def is_small_and_of_its_architecture(binary: Binary) -> str:
    content = binary.path.read_bytes()
    assert int.from_bytes(content[18:20], "little") == ELF_MACHINES[binary.arch]
    assert len(content) <= MAX_BINARY_BYTES, f"{len(content)} bytes, over the limit of {MAX_BINARY_BYTES}"
    return f"{len(content)} bytes"


def main() -> int:
    outcomes = [decodes_the_drive, decodes_every_signal, decodes_what_is_wider_than_32_bits, serves_the_drive]
    passed = failed = 0
    for arch in ELF_MACHINES:
        for check in [is_small_and_of_its_architecture, *map(same_as_native, outcomes)]:
            try:
                print(f"ok {arch} {check.__name__}: {check(Binary(arch))}")
                passed += 1
            except Exception:
                print(f"FAILED {arch} {check.__name__}\n{traceback.format_exc()}")
                failed += 1
    print(f"{passed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
