"""Writes seeded random frames with python-can, and prints what a reader should find.

Usage: logs_python_can.py FILE, where the name's ending picks the format.
"""

import json
import random
import sys

import can

FD_LENGTHS = [*range(9), 12, 16, 20, 24, 32, 48, 64]
# Enough for several BLF containers.
FRAMES = 3000


def random_message(chance: random.Random, time: float, kind: str) -> can.Message:
    extended = chance.random() < 0.5
    is_fd = kind == "fd"
    length = chance.choice(FD_LENGTHS) if is_fd else chance.randrange(9)
    return can.Message(
        timestamp=time,
        arbitration_id=chance.getrandbits(chance.choice([11, 29]) if extended else 11),
        is_extended_id=extended,
        is_remote_frame=kind == "remote",
        is_error_frame=kind == "error",
        is_fd=is_fd,
        bitrate_switch=is_fd and chance.random() < 0.5,
        error_state_indicator=is_fd and chance.random() < 0.5,
        is_rx=chance.random() < 0.5,
        channel=chance.randrange(2),
        dlc=length,
        data=b"" if kind == "remote" else chance.randbytes(length),
    )


def notation(message: can.Message, name: str) -> str:
    """The frame as candump writes it, less what the format has no place for."""
    if message.is_error_frame:
        return "error"
    identifier = f"{message.arbitration_id:0{8 if message.is_extended_id else 3}X}"
    if message.is_remote_frame:
        return f"{identifier}#R{'' if '.log' in name else message.dlc or ''}"
    if ".csv" in name:
        flags = "#0" if message.dlc > 8 else ""
    else:
        flags = f"#{message.bitrate_switch + 2 * message.error_state_indicator}" if message.is_fd else ""
    return f"{identifier}#{flags}{message.data.hex().upper()}"


def main(path: str) -> None:
    name = path.rsplit("/", 1)[-1]
    chance = random.Random(4)
    kinds = ["classic"] if ".trc" in name else ["classic", "classic", "fd", "fd", "remote", "error"]
    times = [1_700_000_000.25 + index * 0.001237 for index in range(FRAMES)]
    messages = [random_message(chance, time, chance.choice(kinds)) for time in times]
    with can.Logger(path) as logger:
        for message in messages:
            logger.on_message_received(message)
    json.dump([[message.timestamp, message.channel, notation(message, name)] for message in messages], sys.stdout)


if __name__ == "__main__":
    main(sys.argv[1])
