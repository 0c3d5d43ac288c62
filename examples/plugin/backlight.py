#!/usr/bin/env python3
"""A carhost plugin that lets apps read and fade the screen's backlight.

Usage: backlight.py SOCKET DEVICE, with a DEVICE such as /sys/class/backlight/panel
"""

import json
import socket
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

Json = dict[str, Any]
STEP_MS = 50


def number(args: Json, name: str, low: int, high: int, default: int | None = None) -> float:
    value = args.get(name, default)
    if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
        raise ValueError(f"{name} must be a number from {low} to {high}")
    return value


def run(device: Path, action: str, args: Json, progress: Callable[[Json], None]) -> Json:
    brightness, top = device / "brightness", int((device / "max_brightness").read_text())
    if action == "set":
        # Never quite dark: the driver must be able to find the control again.
        start, end = int(brightness.read_text()), max(1, top * number(args, "percent", 1, 100) / 100)
        steps = max(1, round(number(args, "fadeMs", 0, 10_000, default=0) / STEP_MS))
        for step in range(1, steps + 1):
            brightness.write_text(str(round(start + (end - start) * step / steps)))
            if step < steps:
                progress({"loaded": step, "total": steps})
                time.sleep(STEP_MS / 1000)
    return {"percent": round(100 * int(brightness.read_text()) / top)}


def main(socket_path: str, device: Path) -> None:
    bridge = socket.socket(socket.AF_UNIX)
    bridge.connect(socket_path)

    def send(call: str, **fields: object) -> None:
        bridge.sendall(json.dumps({"v": 1, "id": call, **fields}).encode() + b"\n")

    def fail(call: str, code: str, error: Exception, retryable: bool) -> None:
        send(call, kind="err", error={"code": code, "message": str(error), "retryable": retryable})

    plugin = {"name": "backlight", "globalAs": "Screen", "actions": ["get", "set"], "serial": True}
    send("register", plugin="host", action="register", args=plugin)
    for line in bridge.makefile("rb"):
        received = json.loads(line)
        for message in received if isinstance(received, list) else [received]:
            if message.get("kind") == "err":
                sys.exit(f"cannot register: {message['error']['message']}")
            if "action" not in message:  # The reply to our registration, or a lifecycle event.
                continue
            call = message["id"]
            try:
                value = run(device, message["action"], message["args"],
                            lambda note: send(call, kind="progress", progress=note))
                send(call, kind="ok", value=value)
            except ValueError as error:
                fail(call, "eximia/invalid-args", error, retryable=False)
            except OSError as error:
                fail(call, "backlight/device-error", error, retryable=True)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(sys.argv[1], Path(sys.argv[2]))
