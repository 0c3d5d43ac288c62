"""Whatever happens to an interface, the daemon stays up and tells the page the truth."""

import os
import signal
import time
from pathlib import Path
from typing import Callable

import can
from service import OPEN_DOOR, PROFILE, WithService, edit, journal, main_pid, rpm, speed, wire
from shell import sh, until, until_equal

RESUME_SECONDS = 2
MORE_THAN_THE_QUEUE_HOLDS = 6000


class Links(WithService):
    def expect_outage(self, link: str) -> None:
        """Of the drive bus, which leaves the body bus alone."""
        self.expect_link(link)
        self.assertEqual([self.client.bus(bus)["state"] for bus in ("drive", "body")], ["disconnected", "connected"])
        self.expect_connection("degraded")
        until_equal(lambda: self.client.pushed_values("speed_kmh")[-1], None)
        self.assertEqual(self.client.pushed_values("door_lf"), [1])

    def expect_recovery(self) -> float:
        """How long it took to read a frame again."""
        started = time.monotonic()
        until_equal(lambda: can.send("vcan0", speed(60)) or self.client.value("speed_kmh"), 60)
        taken = time.monotonic() - started
        self.expect_connection("connected")
        return taken

    def cycle(self, link: str, fault: Callable[[], object], repair: Callable[[], object]) -> None:
        times = []
        for _ in range(3):
            fault()
            self.expect_outage(link)
            repair()
            times.append(self.expect_recovery())
        # The best of three, since a loaded machine may hold up any one.
        self.assertLess(min(times), RESUME_SECONDS)

    def overflow(self) -> None:
        before, pid = self.client.bus("drive"), main_pid()
        os.kill(pid, signal.SIGSTOP)
        until(lambda: all("(stopped)" in file.read_text() for file in Path(f"/proc/{pid}/task").glob("*/status")))
        can.send("vcan0", *[speed(70)] * MORE_THAN_THE_QUEUE_HOLDS)
        os.kill(pid, signal.SIGCONT)
        self.expect_value("speed_kmh", 70)
        sent = MORE_THAN_THE_QUEUE_HOLDS
        while (after := self.client.bus("drive"))["dropped"] == before["dropped"]:
            self.assertLess(sent, 2 * MORE_THAN_THE_QUEUE_HOLDS, "no drop was reported")
            can.send("vcan0", speed(71))
            sent += 1
        self.assertEqual(after["state"], "degraded")
        counted = before["frames"] + before["dropped"] + sent
        until(lambda: self.client.bus("drive"), lambda bus: bus["frames"] + bus["dropped"] == counted)

    def test_fd_frames_are_decoded(self) -> None:
        self.start_connected()
        can.send("vcan0", rpm(3210))
        self.expect_value("engine_rpm", 3210)

    def test_frames_of_unknown_ids_show_that_a_bus_is_alive(self) -> None:
        self.start()
        self.expect_link("up")
        self.assertEqual(self.client.bus("drive")["state"], "unknown")
        can.send("vcan0", can.frame(0x7AB, b""))
        until(lambda: self.client.bus("drive"), lambda bus: (bus["state"], bus["unknownIds"]) == ("connected", 1))

    def test_absent_or_down_at_the_start(self) -> None:
        can.unplug("vcan0")
        sh("ip link set vcan1 down")
        self.start()
        self.expect_link("absent")
        self.expect_link("down", "body")
        self.client.call("car.connection.subscribe")
        self.expect_connection("disconnected")
        sh("ip link set vcan1 up")
        can.plug("vcan0")
        self.expect_link("up", "body")
        can.send("vcan1", OPEN_DOOR)
        self.expect_recovery()

    def test_down_and_up(self) -> None:
        self.start_connected()
        self.cycle("down", lambda: sh("ip link set vcan0 down"), lambda: sh("ip link set vcan0 up"))

    def test_a_link_that_is_back_has_no_old_values(self) -> None:
        self.start_connected()
        sh("ip link set vcan0 down && ip link set vcan0 up")
        self.expect_value("speed_kmh", None)
        self.expect_link("up")
        self.assertIsNone(self.client.value("speed_kmh"))

    def test_unplugged_and_plugged_in_with_every_option_set_again(self) -> None:
        self.start_connected()
        self.cycle("absent", lambda: can.unplug("vcan0"), lambda: can.plug("vcan0"))
        can.send("vcan0", rpm(900))
        self.expect_value("engine_rpm", 900)
        self.overflow()
        can.send("vcan0", can.BUS_OFF)
        self.expect_outage("bus-off")

    def test_renamed_into_place(self) -> None:
        self.start_connected()
        sh("ip link set vcan0 down && ip link set vcan0 name spare")
        self.expect_outage("absent")
        sh("ip link set spare name vcan0 && ip link set vcan0 up")
        self.expect_recovery()

    def test_bus_off_and_restart(self) -> None:
        self.start_connected()
        self.cycle("bus-off", lambda: can.send("vcan0", can.BUS_OFF), lambda: can.send("vcan0", can.RESTARTED))
        self.assertEqual(self.client.bus("drive")["errorFrames"], 6)

    def test_a_frame_ends_bus_off_but_news_of_other_links_does_not(self) -> None:
        self.start_connected()
        can.send("vcan0", can.BUS_OFF)
        self.expect_outage("bus-off")
        self.bring_up_cards()
        self.expect_outage("bus-off")
        self.expect_recovery()

    def test_error_passive_degrades_and_keeps_the_values(self) -> None:
        self.start_connected()
        can.send("vcan0", can.ERROR_PASSIVE, speed(51))
        self.expect_value("speed_kmh", 51)
        self.expect_connection("degraded")
        can.send("vcan0", can.ERROR_ACTIVE)
        self.expect_connection("connected")
        self.assertNotIn(None, self.client.pushed_values("speed_kmh"))

    def test_error_passive_ends_even_if_the_driver_never_says_so(self) -> None:
        self.start_connected()
        can.send("vcan0", can.ERROR_PASSIVE)
        self.expect_link("error-passive")
        until_equal(lambda: can.send("vcan0", speed(50)) or self.client.bus("drive")["link"], "up")

    def test_every_frame_of_an_overflow_is_read_or_counted(self) -> None:
        self.start_connected()
        self.overflow()
        self.assertEqual((self.client.bus("body")["state"], self.client.bus("body")["dropped"]), ("connected", 0))

    def test_a_flapping_link_does_not_fill_the_journal(self) -> None:
        self.start_connected()
        can.send("vcan0", *[can.BUS_OFF, can.RESTARTED] * 200)
        until_equal(lambda: self.client.bus("drive")["errorFrames"], 400)
        self.assertEqual(sum(entry.get("CARHOST_LINK") == "bus-off" for entry in journal()), 1)

    def test_an_interface_that_is_no_can_interface_is_named(self) -> None:
        wire({"drive": "lo", "body": "vcan1"})
        self.start()
        self.expect_link("absent")
        until(journal, lambda entries: any("lo: it is not a CAN interface" in entry["MESSAGE"] for entry in entries))

    def test_a_card_with_a_real_driver_is_pulled_and_returns(self) -> None:
        wire({"drive": "can0", "body": "vcan1"})
        sh("cp /usr/share/carhost/examples/can0.service /etc/systemd/system && systemctl enable --now can0")
        self.addCleanup(sh, "systemctl disable --now can0")
        sh("ip link set can1 up type can bitrate 500000")
        self.start()
        until_equal(lambda: can.send("can1", speed(80)) or self.client.value("speed_kmh"), 80)
        Path("/sys/class/net/can0/device/remove").write_text("1")
        self.expect_link("absent")
        self.assertIsNone(self.client.value("speed_kmh"))
        Path("/sys/bus/pci/rescan").write_text("1")
        until_equal(lambda: can.send("can1", speed(81)) or self.client.value("speed_kmh"), 81)


class Clocks(WithService):
    def test_a_jump_of_the_wall_clock_expires_nothing(self) -> None:
        self.start_connected()
        for days, kmh in ((400, 51), (-800, 52), (400, 53)):
            time.clock_settime(time.CLOCK_REALTIME, time.time() + days * 86400)
            can.send("vcan0", speed(kmh))
            self.expect_value("speed_kmh", kmh)
        until_equal(lambda: self.client.pushed_values("speed_kmh"), [50, 51, 52, 53])
        self.assertEqual(self.client.pushed_values("door_lf"), [1])
        self.assertEqual(len(self.client.pushed("car.connection")), 1)

    def test_after_suspend_old_values_are_null(self) -> None:
        edit(PROFILE, "timeout_ms = 1000000", "timeout_ms = 10000")
        self.start_connected()
        Path("/sys/class/rtc/rtc0/wakealarm").write_text("+14")
        Path("/sys/power/state").write_text("mem")
        self.assertIsNone(self.client.value("speed_kmh"))
        self.assertEqual(self.client.value("door_lf"), 1)
