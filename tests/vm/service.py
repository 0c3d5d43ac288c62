"""The installed service, set up as an integrator would, with its sandbox on."""

import json
import shutil
from pathlib import Path

import can
from client import Json, Page, UnixClient
from shell import attempt, sh, until_equal

ETC = Path("/etc/carhost")
CONFIG = ETC / "carhost.toml"
PROFILE = ETC / "vehicle.toml"
DROP_INS = Path("/run/systemd/system/carhost.service.d")
SHIPPED_CONFIG = CONFIG.read_text()
BOTH_BUSES = {"drive": "vcan0", "body": "vcan1"}
OPEN_DOOR = can.frame(0x200, b"\1")


def speed(kmh: int) -> bytes:
    return can.frame(0x100, bytes([kmh, 0]))


def rpm(value: int) -> bytes:
    """An FD frame with a 29-bit id, whose last two bytes are the value."""
    return can.frame(can.EXTENDED | 0x300, bytes(62) + value.to_bytes(2, "little"))


def edit(file: Path, old: str, new: str) -> None:
    text = file.read_text()
    assert old in text, f"{file} has no {old!r}"
    file.write_text(text.replace(old, new))


def show(key: str) -> str:
    return sh(f"systemctl show --value -p {key} carhost.service").strip()


def main_pid() -> int:
    return int(show("MainPID"))


def journal() -> list[Json]:
    """What the daemon has logged since it last started."""
    lines = sh(f"journalctl --sync; journalctl -o json _SYSTEMD_INVOCATION_ID={show('InvocationID')}").splitlines()
    return [json.loads(line) for line in lines]


def wire(interfaces: dict[str, str]) -> None:
    """Goes back to the package's configuration, with these buses on these interfaces."""
    CONFIG.write_text(SHIPPED_CONFIG)
    edit(CONFIG, '# can0 = "vcan0"', "\n".join(f'{bus} = "{name}"' for bus, name in interfaces.items()))


class WithService(can.WithBuses):
    """Has the bench's files in place. A test changes what it needs, then calls `start`."""

    client: UnixClient

    def setUp(self) -> None:
        super().setUp()
        shutil.copy("/checks/bench.toml", PROFILE)
        for dbc in Path("/checks").glob("*.dbc"):
            shutil.copy(dbc, ETC)
        wire(BOTH_BUSES)
        self.addCleanup(attempt, "systemctl stop carhost.socket carhost.service")

    def start(self) -> None:
        sh("systemctl start carhost")
        self.client = self.connect()

    def start_connected(self) -> None:
        """With a speed of 50 on one bus, an open door on the other, and a subscriber to all of it."""
        self.start()
        self.feed()
        self.client.call("car.subscribe", names=["speed_kmh", "door_lf"], minIntervalMs=0)
        self.client.call("car.connection.subscribe")
        self.expect_connection("connected")

    def feed(self) -> None:
        self.expect_link("up")
        can.send("vcan0", speed(50))
        can.send("vcan1", OPEN_DOOR)
        self.expect_value("speed_kmh", 50)
        self.expect_value("door_lf", 1)

    def connect(self) -> UnixClient:
        client = UnixClient()
        self.addCleanup(client.close)
        return client

    def open_page(self, app: str, user: str, address: str = "127.0.0.1") -> Page:
        page = Page(app, user, address)
        self.addCleanup(page.close)
        return page

    def override(self, setting: str) -> None:
        DROP_INS.mkdir(parents=True)
        (DROP_INS / "test.conf").write_text(f"[Service]\n{setting}\n")
        sh("systemctl daemon-reload")
        self.addCleanup(sh, f"rm -r {DROP_INS} && systemctl daemon-reload")

    def expect_value(self, name: str, value: float | None) -> None:
        until_equal(lambda: self.client.value(name), value)

    def expect_link(self, link: str, bus: str = "drive") -> None:
        until_equal(lambda: self.client.bus(bus)["link"], link)

    def expect_connection(self, state: str) -> None:
        """As the subscriber was last told."""
        until_equal(lambda: [push["state"] for push in self.client.pushed("car.connection")][-1:], [state])
