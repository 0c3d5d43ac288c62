"""A whole drive, through `play`, vcan and the service, gives what `decode` gives."""

import json
import shutil
import tomllib
from collections import defaultdict
from itertools import groupby
from pathlib import Path
from typing import Iterable

from client import Json
from service import ETC, PROFILE, WithService, wire
from shell import sh, until_equal

LOG = Path("/checks/drive/drive.log")
NAMES_PER_SUBSCRIPTION = 64


def histories(changes: Iterable[Json]) -> dict[str, list[float]]:
    """Each name's values in turn. Nulls are left out: when one falls depends on the machine's load."""
    values = defaultdict(list)
    for change in changes:
        if change["value"] is not None:
            values[change["name"]].append(change["value"])
    return {name: [value for value, _ in groupby(history)] for name, history in values.items()}


class Drive(WithService):
    def test_every_change_reaches_a_subscriber(self) -> None:
        shutil.copytree(LOG.parent, ETC, ignore=shutil.ignore_patterns("carhost.toml"), dirs_exist_ok=True)
        interfaces = {bus: f"vcan{index}" for index, bus in enumerate(tomllib.loads(PROFILE.read_text())["bus"])}
        wire(interfaces)
        expected = histories(map(json.loads, sh(f"carhost decode --profile {PROFILE} {LOG}").splitlines()))
        self.assertGreater(len(expected["speed_kmh"]), 100)

        self.start()
        names = list(expected)
        for first in range(0, len(names), NAMES_PER_SUBSCRIPTION):
            self.client.call("car.subscribe", names=names[first : first + NAMES_PER_SUBSCRIPTION], minIntervalMs=0)
        routes = " ".join(f"--can {name} --channel {bus}={name}" for bus, name in interfaces.items())
        play = self.spawn(f"carhost play {LOG} {routes}")
        self.client.listen_until(lambda: play.poll() is not None)
        self.assertEqual(play.returncode, 0)

        frames = LOG.read_bytes().count(b"\n")
        until_equal(lambda: sum(self.client.bus(bus)["frames"] for bus in interfaces), frames)
        pushed = histories(push["data"] for push in self.client.pushed("car.signal"))
        self.assertEqual([name for name in names if pushed.get(name) != expected[name]], [])
