"""`play` and `record`, held against can-utils."""

import signal
import subprocess
import tempfile
import time
from pathlib import Path

import can
from shell import PATIENCE_SECONDS, attempt, sh, until, until_equal

EVERY_KIND = [
    "123#1122334455667788",
    "123#",
    "00000123#01",
    "123#R",
    "123#R4",
    "1FFFFFFF##1" + "AB" * 64,
    "123##0" + "CD" * 12,
    "20000088#0000080000000000",
]
LONG_FRAME = can.frame(0x123, bytes(range(8)))
LONG_TEXT = "123#0001020304050607"


def frames_of(log: str) -> list[str]:
    return [line.split()[2] for line in log.splitlines()]


def times_of(log: str) -> list[float]:
    return [float(line.split()[0].strip("()")) for line in log.splitlines()]


def output_of(process: subprocess.Popen[str]) -> str:
    return process.communicate(timeout=PATIENCE_SECONDS)[0]


class WithLog(can.WithBuses):
    def setUp(self) -> None:
        super().setUp()
        self.log = Path(self.enterContext(tempfile.TemporaryDirectory()), "drive.log")


class Play(WithLog):
    def write_log(self, frames: list[str], step: float = 0.001, channels: tuple[str, ...] = ("can7",)) -> None:
        rows = [(100 + index * step, channels[index % len(channels)], frame) for index, frame in enumerate(frames)]
        self.log.write_text("".join("(%.6f) %s %s\n" % row for row in rows))

    def candump(self, interface: str, count: int) -> subprocess.Popen[str]:
        return self.spawn_listener(f"candump -L -n {count} {interface},0:0,#FFFFFFFF", interface)

    def test_every_kind_of_frame_is_sent(self) -> None:
        self.write_log(EVERY_KIND)
        candump = self.candump("vcan0", len(EVERY_KIND))
        sh(f"carhost play {self.log} --can vcan0")
        # The kernel adds the flag 4, "FD", which this candump prints.
        self.assertEqual(frames_of(output_of(candump).replace("##5", "##1").replace("##4", "##0")), EVERY_KIND)

    def test_the_timing_is_kept(self) -> None:
        self.write_log([LONG_TEXT] * 9, step=0.5)
        for speed in (1, 2):
            candump = self.candump("vcan0", 9)
            sh(f"carhost play {self.log} --can vcan0 --speed {speed}")
            times = times_of(output_of(candump))
            # The median, since a loaded machine may hold up any one frame.
            gaps = sorted(later - earlier for earlier, later in zip(times, times[1:]))
            self.assertAlmostEqual(gaps[len(gaps) // 2], 0.5 / speed, delta=0.1)

    def test_standard_input_and_loops(self) -> None:
        self.write_log(["001#", "002#"])
        candump = self.candump("vcan0", 6)
        sh(f"gzip < {self.log} | carhost play - --can vcan0")
        self.spawn(f"carhost play {self.log} --can vcan0 --loop")
        self.assertEqual(frames_of(output_of(candump)), ["001#", "002#"] * 3)

    def test_channels_are_never_mixed_on_a_guess(self) -> None:
        self.write_log(["001#", "002#"], channels=("left", "right"))
        candump = self.candump("vcan0", 1)
        self.assertIn("--channel", attempt(f"carhost play {self.log} --can vcan0").stderr)
        sh(f"carhost play {self.log} --can vcan0 --channel right=vcan0")
        self.assertEqual(frames_of(output_of(candump)), ["002#"])

    def test_a_real_bus_needs_the_flag_whatever_its_name(self) -> None:
        sh("ip link set can0 name vcan9 && ip link set vcan9 up type can bitrate 500000")
        self.addCleanup(sh, "ip link set vcan9 down && ip link set vcan9 name can0")
        sh("ip link set can1 up type can bitrate 500000")
        candump = self.candump("can1", 2)
        self.write_log(["001#"])
        refused = attempt(f"carhost play {self.log} --can vcan9")
        self.assertEqual(refused.returncode, 1)
        self.assertRegex(refused.stderr, "vcan9 is a real bus.*--allow-real-bus")
        self.write_log(["002#", EVERY_KIND[-1], "003#"])
        sh(f"carhost play {self.log} --can vcan9 --allow-real-bus")
        self.assertEqual(frames_of(output_of(candump)), ["002#", "003#"])

    def test_an_interface_that_takes_no_frame_is_a_clear_error(self) -> None:
        self.write_log(EVERY_KIND)
        for fault, message in (
            ("ip link set vcan0 down", "Network is down"),
            ("ip link set vcan0 mtu 16 && ip link set vcan0 up", "not set up for CAN FD"),
            ("tc qdisc add dev vcan0 root pfifo limit 0", "send queue is full"),
            ("ip link delete vcan0", "no interface vcan0"),
        ):
            sh(fault)
            failed = attempt(f"carhost play {self.log} --can vcan0")
            self.assertEqual(failed.returncode, 1)
            self.assertIn(message, failed.stderr)


class Record(WithLog):
    def record(self, arguments: str) -> subprocess.Popen[str]:
        """Returns once vcan0's socket has all its options, which the recorder announces."""
        process = self.spawn(f"carhost record --can vcan0 {arguments}")
        assert process.stderr
        self.assertIn("vcan0 is up", process.stderr.readline())
        return process

    def test_every_kind_of_frame_is_written_and_ctrl_c_is_a_success(self) -> None:
        record = self.record("")
        sh(" && ".join(f"cansend vcan0 {frame}" for frame in EVERY_KIND))
        record.send_signal(signal.SIGINT)
        log, notes = record.communicate(timeout=PATIENCE_SECONDS)
        self.assertEqual((record.returncode, frames_of(log)), (0, EVERY_KIND))
        self.assertIn(f"recorded {len(EVERY_KIND)} frames", notes)
        self.assertAlmostEqual(times_of(log)[0], time.time(), delta=PATIENCE_SECONDS)

    def test_a_killed_recording_is_readable(self) -> None:
        record = self.record(f"> {self.log}")
        can.send("vcan0", LONG_FRAME)
        until_equal(lambda: frames_of(self.log.read_text()), [LONG_TEXT])
        self.spawn("cangen vcan0 -g 1 -I 123 -L 8 -D 0001020304050607")
        until(lambda: self.log.stat().st_size > 20_000)
        record.kill()
        record.wait()
        self.assertEqual(frames_of(sh(f"carhost convert {self.log}")), [LONG_TEXT] * self.log.read_text().count("\n"))

    def test_a_full_disk_is_a_clear_error_and_leaves_whole_lines(self) -> None:
        sh(f"mount -t tmpfs -o size=4k small {self.log.parent}")
        self.addCleanup(sh, f"umount -l {self.log.parent}")
        for arguments, name in ((f"-o {self.log}", self.log), (f"> {self.log}", "standard output")):
            record = self.record(arguments)
            can.send("vcan0", *[LONG_FRAME] * 200)
            self.assertRegex(record.communicate(timeout=PATIENCE_SECONDS)[1], f"{name}.*No space left")
            text = self.log.read_text()
            self.assertEqual((record.returncode, set(frames_of(text)), text[-1]), (1, {LONG_TEXT}, "\n"))
            self.assertGreater(len(text), 4000)

    def test_a_recording_is_never_overwritten(self) -> None:
        self.log.write_text("a drive")
        refused = attempt(f"carhost record --can vcan0 -o {self.log}")
        self.assertEqual((refused.returncode, self.log.read_text()), (1, "a drive"))

    def test_it_goes_on_through_unplugging_and_a_clock_jump(self) -> None:
        self.record(f"--can vcan1 -o {self.log}")
        until(lambda: can.listeners("vcan1"))
        can.send("vcan1", LONG_FRAME)
        until(self.log.read_text)
        can.unplug("vcan0")
        time.clock_settime(time.CLOCK_REALTIME, time.time() + 86400)
        can.plug("vcan0")
        until(lambda: can.send("vcan0", LONG_FRAME) or " vcan0 " in self.log.read_text())
        times = times_of(self.log.read_text())
        self.assertTrue(0 < times[-1] - times[0] < 2 * PATIENCE_SECONDS, times)

    def test_a_closed_pipe_ends_it_quietly(self) -> None:
        self.spawn("cangen vcan0 -g 10")
        done = attempt("bash -o pipefail -c 'carhost record --can vcan0 | head -1'")
        self.assertEqual((done.returncode, done.stdout.count("\n"), done.stderr.count("error")), (0, 1, 0))
