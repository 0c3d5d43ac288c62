"""What daemon/src/source/socketcan takes for granted, asked of the kernel itself."""

import errno
import select
import socket
import struct
import time
from typing import Callable

import can
from shell import sh

SO_TIMESTAMP = 29
SO_RXQ_OVFL = 40
CAN_RAW_ERR_FILTER = 2
DATA = can.frame(0x123, b"\1")
MARKER = can.frame(0x7FF, b"")


def events(raw: socket.socket, wanted: int = select.POLLIN) -> int:
    poller = select.poll()
    poller.register(raw, wanted)
    return sum(happened for _, happened in poller.poll(0))


class Kernel(can.WithBuses):
    def open(self, fd: bool = False) -> socket.socket:
        return self.enterContext(can.open_socket("vcan0", fd))

    def assert_fails(self, code: int, action: Callable[[], object]) -> None:
        with self.assertRaises(OSError) as caught:
            action()
        self.assertEqual(caught.exception.errno, code)

    def test_link_down_is_one_error_and_its_return_is_not_announced(self) -> None:
        raw = self.open()
        sh("ip link set vcan0 down")
        self.assertEqual(events(raw), select.POLLERR, "an error is not readability")
        self.assert_fails(errno.ENETDOWN, lambda: raw.recv(72))
        sh("ip link set vcan0 up")
        self.assertEqual(events(raw), 0)
        can.send("vcan0", DATA)
        self.assertEqual(raw.recv(72), DATA)

    def test_the_error_overtakes_queued_frames(self) -> None:
        raw, witness = self.open(), self.open()
        can.send("vcan0", DATA)
        witness.recv(72)
        sh("ip link set vcan0 down")
        self.assert_fails(errno.ENETDOWN, lambda: raw.recv(72))
        self.assertEqual(raw.recv(72), DATA)

    def test_binding_to_a_link_that_is_down_succeeds(self) -> None:
        sh("ip link set vcan0 down")
        raw = self.open()
        self.assert_fails(errno.ENETDOWN, lambda: raw.recv(72))

    def test_a_socket_dies_with_its_interface(self) -> None:
        raw = self.open()
        can.unplug("vcan0")
        self.assert_fails(errno.ENODEV, lambda: raw.recv(72))
        can.plug("vcan0")
        witness = self.open()
        can.send("vcan0", DATA)
        self.assertEqual((witness.recv(72), events(raw)), (DATA, 0))

    def test_error_and_fd_frames_come_only_when_asked_for(self) -> None:
        plain, asking = self.open(), self.open(fd=True)
        asking.setsockopt(socket.SOL_CAN_RAW, CAN_RAW_ERR_FILTER, 0x40)
        can.send("vcan0", can.BUS_OFF, can.frame(1, bytes(64)), MARKER)
        self.assertEqual(plain.recv(72), MARKER)
        self.assertEqual((asking.recv(72), len(asking.recv(72))), (can.BUS_OFF, 72))

    def test_filters_are_at_most_512_and_none_receives_nothing(self) -> None:
        raw, witness = self.open(), self.open()
        raw.setsockopt(socket.SOL_CAN_RAW, socket.CAN_RAW_FILTER, bytes(8 * 512))
        too_many = bytes(8 * 513)
        self.assert_fails(errno.EINVAL, lambda: raw.setsockopt(socket.SOL_CAN_RAW, socket.CAN_RAW_FILTER, too_many))
        raw.setsockopt(socket.SOL_CAN_RAW, socket.CAN_RAW_FILTER, b"")
        can.send("vcan0", DATA)
        self.assertEqual((witness.recv(72), events(raw)), (DATA, 0))

    def test_a_mask_without_the_flags_also_passes_extended_and_remote_frames(self) -> None:
        raw = self.open()
        raw.setsockopt(socket.SOL_CAN_RAW, socket.CAN_RAW_FILTER, struct.pack("=II", 0x123, 0x7FF))
        lookalikes = [can.frame(flag | 0x123, b"") for flag in (can.EXTENDED, socket.CAN_RTR_FLAG)]
        can.send("vcan0", *lookalikes)
        self.assertEqual([raw.recv(72), raw.recv(72)], lookalikes)

    def test_drops_are_a_running_count_on_the_next_frame_that_fits(self) -> None:
        raw = self.open()
        raw.setsockopt(socket.SOL_SOCKET, SO_RXQ_OVFL, 1)
        raw.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        can.send("vcan0", *[DATA] * 100)
        queued = 0
        while events(raw):
            self.assertEqual(raw.recvmsg(72, 64)[1], [])
            queued += 1
        can.send("vcan0", DATA, DATA)
        count = (socket.SOL_SOCKET, SO_RXQ_OVFL, struct.pack("=I", 100 - queued))
        self.assertEqual([raw.recvmsg(72, 64)[1] for _ in range(2)], [[count], [count]])

    def test_a_full_send_queue_is_enobufs(self) -> None:
        sh("tc qdisc add dev vcan0 root pfifo limit 0")
        self.assert_fails(errno.ENOBUFS, lambda: self.open().send(DATA))

    def test_a_socket_hears_other_programs_but_not_itself(self) -> None:
        raw = self.open()
        raw.send(DATA)
        sh("cansend vcan0 7FF#")
        self.assertEqual(raw.recv(72), MARKER)

    def test_stamps_follow_the_wall_clock(self) -> None:
        raw = self.open()
        raw.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMP, 1)
        later = int(time.time()) + 86400
        time.clock_settime(time.CLOCK_REALTIME, later)
        can.send("vcan0", DATA)
        self.assertGreaterEqual(struct.unpack("=qq", raw.recvmsg(72, 64)[1][0][2])[0], later)
