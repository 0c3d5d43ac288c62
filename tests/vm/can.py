"""Raw CAN sockets and interfaces, with none of carhost's code."""

import socket
import struct
import subprocess
import unittest
from pathlib import Path

from shell import PATIENCE_SECONDS, attempt, sh, until

EXTENDED = socket.CAN_EFF_FLAG
ERROR = socket.CAN_ERR_FLAG


def frame(can_id: int, data: bytes) -> bytes:
    """As the kernel lays it out. Over 8 bytes make an FD frame."""
    return struct.pack("=IB3x", can_id, len(data)) + data.ljust(8 if len(data) <= 8 else 64, b"\0")


def error_frame(classes: int, controller: int = 0) -> bytes:
    return frame(ERROR | classes, bytes([0, controller, 0, 0, 0, 0, 0, 0]))


# With the further classes that real drivers add.
BUS_OFF = error_frame(0x240)
RESTARTED = error_frame(0x100)
ERROR_PASSIVE = error_frame(0x204, 0x20)
ERROR_ACTIVE = error_frame(0x204, 0x40)


def open_socket(interface: str, fd: bool = False) -> socket.socket:
    raw = socket.socket(socket.AF_CAN, socket.SOCK_RAW, socket.CAN_RAW)
    raw.settimeout(PATIENCE_SECONDS)
    raw.setsockopt(socket.SOL_CAN_RAW, socket.CAN_RAW_FD_FRAMES, int(fd))
    raw.bind((interface,))
    return raw


def send(interface: str, *frames: bytes) -> None:
    with open_socket(interface, fd=True) as raw:
        for one in frames:
            raw.send(one)


def plug(interface: str) -> None:
    sh(f"ip link add {interface} up mtu 72 type vcan")


def unplug(interface: str) -> None:
    sh(f"ip link delete {interface}")


def listeners(interface: str) -> int:
    """How many sockets receive every frame of the interface."""
    rows = Path("/proc/net/can/rcvlist_all").read_text().splitlines()
    return sum(row.split()[:1] == [interface] for row in rows)


class WithBuses(unittest.TestCase):
    """Each test gets a new vcan0 and vcan1. The two emulated cards, can0 and can1, start down."""

    def setUp(self) -> None:
        for interface in ("vcan0", "vcan1"):
            plug(interface)
            self.addCleanup(attempt, f"ip link delete {interface}")
        self.addCleanup(attempt, "ip link set can0 down; ip link set can1 down")

    def bring_up_cards(self) -> None:
        sh("ip link set can0 up type can bitrate 500000 && ip link set can1 up type can bitrate 500000")

    def spawn(self, command: str) -> subprocess.Popen[str]:
        """A process that ends with the test."""
        pipe = subprocess.PIPE
        process = subprocess.Popen(f"exec {command}", shell=True, stdout=pipe, stderr=pipe, text=True)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def spawn_listener(self, command: str, interface: str) -> subprocess.Popen[str]:
        """Returns once the command listens on the interface."""
        before = listeners(interface)
        process = self.spawn(command)
        until(lambda: listeners(interface) > before)
        return process
