"""The service under systemd: start, supervision, reloads, sockets, sandbox and sleep."""

import ctypes
import os
import re
import signal
import socket
import time
import urllib.request
from pathlib import Path

import can
from client import PORT, SOCKET
from service import ETC, PROFILE, WithService, edit, journal, main_pid, show, speed
from shell import PATIENCE_SECONDS, attempt, sh, until, until_equal

PTRACE_SEIZE = 0x4206
PTRACE_INTERRUPT = 0x4207
WAIT_FOR_THREADS = 0x40000000
# Longer than two rounds of the watchdog.
IDLE_SECONDS = 12
FEEDING_SECONDS = 5
# The timer's steps, the frame thread, and the answer.
WAKE_UPS_PER_FEEDING = 6


def threads() -> list[Path]:
    return list(Path(f"/proc/{main_pid()}/task").iterdir())


def wake_ups_while_idle() -> int:
    files = [thread / "status" for thread in threads()]

    def count() -> int:
        return sum(int(re.findall(r"\nvoluntary_ctxt_switches:\s*(\d+)", file.read_text())[0]) for file in files)

    before = count()
    time.sleep(IDLE_SECONDS)
    return count() - before


class Supervision(WithService):
    def expect_restart(self, old_pid: int, result: str) -> None:
        until(lambda: main_pid() not in (0, old_pid) and show("ActiveState") == "active")
        self.assertIn(f"Failed with result '{result}'", sh("journalctl -n 12 -u carhost"))
        self.client = self.connect()
        self.feed()

    def test_ready_means_listening(self) -> None:
        sh("systemctl start carhost")
        for address in ("127.0.0.1", "::1"):
            socket.create_connection((address, PORT)).close()
        self.assertEqual(show("StatusText"), f"listening on http://127.0.0.1:{PORT}")
        self.assertIn("drive", sh("runuser -u stranger -- carhost read speed_kmh >&2 && carhost status"))

    def test_a_stop_is_clean(self) -> None:
        self.start_connected()
        sh("systemctl stop carhost")
        self.assertEqual((show("Result"), show("ExecMainStatus"), Path(SOCKET).exists()), ("success", "0", False))

    def test_restarted_after_kill(self) -> None:
        self.start_connected()
        os.kill(pid := main_pid(), signal.SIGKILL)
        self.expect_restart(pid, "signal")

    def test_restarted_when_frozen(self) -> None:
        self.start_connected()
        os.kill(pid := main_pid(), signal.SIGSTOP)
        self.expect_restart(pid, "watchdog")

    def test_restarted_when_only_the_frame_thread_is_frozen(self) -> None:
        self.start_connected()
        pid = main_pid()
        thread = next(int(each.name) for each in threads() if (each / "comm").read_text() == "frames\n")
        for request in (PTRACE_SEIZE, PTRACE_INTERRUPT):
            self.assertEqual(ctypes.CDLL(None).ptrace(request, thread, None, None), 0)
        os.waitpid(thread, WAIT_FOR_THREADS)
        self.client.call("host.ping")
        until(lambda: os.waitpid(thread, WAIT_FOR_THREADS | os.WNOHANG)[1], os.WIFSIGNALED)
        self.expect_restart(pid, "watchdog")

    def test_a_bad_profile_fails_the_start_and_mending_it_is_enough(self) -> None:
        edit(PROFILE, "SPEED.KMH", "SPEED.KPH")
        self.assertNotEqual(attempt("systemctl start carhost").returncode, 0)
        until(lambda: int(show("NRestarts")) > 5)
        self.assertRegex(sh("journalctl -n 12 -u carhost"), r"vehicle\.toml:\d+.*KPH")
        edit(PROFILE, "SPEED.KPH", "SPEED.KMH")
        until_equal(lambda: show("ActiveState"), "active")


class Reloads(WithService):
    def test_a_good_reload_swaps_profile_and_dbc_under_a_client(self) -> None:
        self.start_connected()
        pid = main_pid()
        edit(PROFILE, '"SPEED.KMH"', '"SPEED.KMH + 1"')
        edit(ETC / "bench.dbc", "KMH : 0|8@1+ (1,0)", "KMH : 0|8@1+ (2,0)")
        sh("systemctl reload carhost")
        until_equal(lambda: can.send("vcan0", speed(10)) or self.client.pushed_values("speed_kmh")[-1], 21)
        self.assertEqual((main_pid(), set(self.client.pushed_values("door_lf"))), (pid, {1}))
        until_equal(lambda: show("ActiveState"), "active")

    def test_a_bad_reload_keeps_the_old_files(self) -> None:
        self.start_connected()
        pid = main_pid()
        edit(PROFILE, "SPEED.KMH", "SPEED.KPH")
        self.assertNotEqual(attempt("systemctl reload carhost").returncode, 0)
        os.kill(pid, signal.SIGHUP)
        self.assertRegex(until(lambda: show("StatusText"), lambda text: "failed" in text), r"vehicle\.toml:\d+")
        can.send("vcan0", speed(10))
        until_equal(lambda: self.client.pushed_values("speed_kmh"), [50, 10])
        self.assertEqual((main_pid(), show("ActiveState")), (pid, "active"))

    def test_a_reload_moves_a_bus_to_another_interface(self) -> None:
        self.start_connected()
        self.bring_up_cards()
        edit(ETC / "carhost.toml", '"vcan0"', '"can0"')
        sh("systemctl reload carhost")
        until_equal(lambda: can.send("can1", speed(33)) or self.client.value("speed_kmh"), 33)
        self.assertEqual(can.listeners("vcan0"), 0)


class SocketActivation(WithService):
    def test_a_webview_may_come_first(self) -> None:
        sh("systemctl start carhost.socket")
        for host in ("127.0.0.1", "[::1]"):
            self.assertEqual(show("ActiveState"), "inactive")
            with urllib.request.urlopen(f"http://{host}:{PORT}/bridge.js", timeout=PATIENCE_SECONDS) as response:
                self.assertIn(b"__i99dashHost", response.read())
            sh("systemctl stop carhost.service")

    def test_a_client_waits_out_a_restart(self) -> None:
        sh("systemctl start carhost.socket")
        for end in ("systemctl stop carhost.service", "systemctl kill -s KILL carhost.service"):
            self.connect().call("host.ping")
            pid = main_pid()
            sh(end)
            until(lambda: not Path(f"/proc/{pid}").exists())
        self.client = self.connect()
        self.feed()
        self.assertEqual(sh("runuser -u stranger -- carhost read --json door_lf").count('"door_lf":1'), 1)

    def test_the_sockets_open_where_ipv6_is_off(self) -> None:
        sh("sysctl net.ipv6.conf.lo.disable_ipv6=1")
        self.addCleanup(sh, "sysctl net.ipv6.conf.lo.disable_ipv6=0")
        sh("systemctl start carhost.socket")
        self.connect().call("host.ping")


class Sandbox(WithService):
    def test_exposure_is_at_most_one_and_a_half(self) -> None:
        level = re.findall(r"exposure level for \S+ ([\d.]+)", sh("systemd-analyze security carhost.service"))
        self.assertLessEqual(float(level[0]), 1.5)

    def test_it_runs_as_its_own_user_without_privileges(self) -> None:
        self.start()
        process = Path(f"/proc/{main_pid()}")
        self.assertEqual(process.owner(), "carhost")
        for line in ("CapBnd:\t0000000000000000", "NoNewPrivs:\t1", "Seccomp:\t2"):
            self.assertIn(line, (process / "status").read_text())
        self.assertIn("Read-only", attempt(f"nsenter -m -t {process.name} touch /etc/carhost/x").stderr)

    def test_the_journal_gets_fields_and_priorities(self) -> None:
        self.start_connected()
        sh("ip link set vcan0 down")
        entry = until(lambda: [entry for entry in journal() if entry.get("CARHOST_LINK") == "down"])[0]
        fields = [entry[key] for key in ("MESSAGE", "PRIORITY", "CARHOST_INTERFACE", "SYSLOG_IDENTIFIER")]
        self.assertEqual(fields, ["vcan0 is down", "4", "vcan0", "carhost"])


class Sleep(WithService):
    def fall_silent(self) -> None:
        """One bus was alive and is now silent; the other's interface is gone."""
        edit(PROFILE, "degraded_after_ms = 1000000", "degraded_after_ms = 2000")
        edit(PROFILE, "disconnected_after_ms = 2000000", "disconnected_after_ms = 5000")
        can.unplug("vcan1")
        self.start()
        until_equal(lambda: can.send("vcan0", speed(50)) or self.client.value("speed_kmh"), 50)
        self.expect_value("speed_kmh", None)
        self.client.close()

    def test_a_silent_daemon_wakes_only_for_the_watchdog(self) -> None:
        self.fall_silent()
        feedings = IDLE_SECONDS // FEEDING_SECONDS + 1
        self.assertIn(wake_ups_while_idle(), range(1, feedings * WAKE_UPS_PER_FEEDING + 1))
        self.assertEqual(show("NRestarts"), "0")

    def test_without_a_watchdog_it_never_wakes(self) -> None:
        self.override("WatchdogSec=0")
        self.fall_silent()
        until_equal(wake_ups_while_idle, 0)
