"""Grants and commands, through the sandbox and onto the bus."""

import json
import subprocess
from pathlib import Path

import can
from client import Json, Page
from service import CONFIG, ETC, WithService, edit, journal
from shell import sh, until

MARKER = "7FF#"


def set_temperature(page: Page, key: str) -> Json:
    return page.request("car.command", actionId="climate.temp.set", args={"tempC10": 215}, idempotencyKey=key)


class Commands(WithService):
    def setUp(self) -> None:
        super().setUp()
        app = ETC / "apps/panel"
        app.mkdir(exist_ok=True)
        (app / "manifest.json").write_text(json.dumps({"id": "panel", "name": {"en": "Panel"}, "version": "1.0.0"}))
        (app / "index.html").write_text("<!doctype html>")
        edit(CONFIG, "# webview_users", "webview_users")
        edit(CONFIG, '# climate-panel = ["command:climate.*"]', 'panel = ["command:climate.*", "auth"]')

    def start_watched(self, enabled: bool = True) -> subprocess.Popen[str]:
        edit(CONFIG, "enabled = false", f"enabled = {json.dumps(enabled)}")
        self.start_connected()
        return self.spawn_listener("candump -L vcan0", "vcan0")

    def frames_seen(self, candump: subprocess.Popen[str]) -> list[str]:
        """All of them: a marker shows that no more are on their way."""
        assert candump.stdout
        sh(f"cansend vcan0 {MARKER}")
        return list(iter(lambda: candump.stdout.readline().split()[2], MARKER))

    def test_one_key_gives_one_frame_with_its_counter_and_checksum(self) -> None:
        candump = self.start_watched()
        first, second = self.open_page("panel", "webview"), self.open_page("panel", "webview", "::1")
        for page, key in ((first, "a"), (first, "a"), (second, "a"), (second, "b")):
            self.assertEqual(set_temperature(page, key).get("value"), {"ok": True})
        # Toyota's checksum adds up the id's bytes, the length and the data: 03 + 43 + 03 + 2B + counter.
        self.assertEqual(self.frames_seen(candump), ["343#2B0074", "343#2B0175"])
        until(lambda: sum(entry.get("CARHOST_APP") == "panel" for entry in journal()) >= 2)

    def test_the_grant_does_not_hold_for_another_user(self) -> None:
        candump = self.start_watched()
        for address in ("127.0.0.1", "::1"):
            page = self.open_page("panel", "stranger", address)
            self.assertEqual(page.value("speed_kmh"), 50)
            self.assertEqual(set_temperature(page, "a")["error"]["code"], "eximia/permission-denied")
        self.assertEqual(self.frames_seen(candump), [])

    def test_as_installed_nothing_is_sent(self) -> None:
        candump = self.start_watched(enabled=False)
        reply = set_temperature(self.open_page("panel", "webview"), "a")
        self.assertEqual((reply["error"]["code"], self.frames_seen(candump)), ("car/commands-disabled", []))

    def test_a_bus_that_cannot_take_the_frame_refuses_and_uses_no_counter(self) -> None:
        candump = self.start_watched()
        page = self.open_page("panel", "webview")
        sh("tc qdisc add dev vcan0 root pfifo limit 0")
        self.assertEqual(set_temperature(page, "a")["error"]["code"], "car/bus-unavailable")
        sh("tc qdisc delete dev vcan0 root")
        can.send("vcan0", can.BUS_OFF)
        self.expect_link("bus-off")
        self.assertEqual(set_temperature(page, "a")["error"]["code"], "car/bus-unavailable")
        can.send("vcan0", can.RESTARTED)
        self.feed()
        self.assertEqual(set_temperature(page, "a")["kind"], "ok")
        self.assertEqual(self.frames_seen(candump), ["100#3200", "343#2B0074"])

    def test_the_token_helper_and_the_track_file_work_in_the_sandbox(self) -> None:
        helper = ETC / "token-helper"
        helper.write_text("#!/bin/sh -e\ntouch /var/lib/carhost/kept\necho '{\"authorization\":\"Bearer bench\"}'\n")
        helper.chmod(0o755)
        edit(CONFIG, "# [track]\n# file", f'[auth]\ncommand = ["{helper}"]\n[track]\nfile')
        self.start()
        page = self.open_page("panel", "webview")
        self.assertEqual(page.call("today.headers")["authorization"], "Bearer bench")
        page.call("today.track", ename="opened")
        track = Path("/var/log/carhost/track.jsonl")
        until(lambda: track.exists() and "opened" in track.read_text())
