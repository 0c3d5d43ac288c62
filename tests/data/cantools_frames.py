"""Prints seeded random frames for each DBC given, and what cantools decodes them to, as JSON."""

import json
import logging
import math
import random
import sys
from typing import Any

import cantools
from cantools.database import Message, Signal

SEED = 1939
FRAMES_PER_MESSAGE = 8
FRAMES_PER_MULTIPLEXED_MESSAGE = 64
FRAME_LENGTHS = [*range(9), 12, 16, 20, 24, 32, 48, 64]


def write_raw(data: bytearray, signal: Signal, raw: int) -> None:
    big_endian = signal.byte_order == "big_endian"
    bit = signal.start
    for place in reversed(range(signal.length)) if big_endian else range(signal.length):
        data[bit // 8] = data[bit // 8] & ~(1 << bit % 8) | (raw >> place & 1) << bit % 8
        bit += 1 if not big_endian else 15 if bit % 8 == 0 else -1


def choose_pages(rng: random.Random, message: Message, tree: list[Any], data: bytearray) -> None:
    """Gives each multiplexer a value that has a page: cantools refuses a frame with any other."""
    for branch in tree:
        for name, pages in branch.items() if isinstance(branch, dict) else ():
            if pages:
                value = rng.choice(sorted(pages))
                write_raw(data, message.get_signal_by_name(name), value)
                choose_pages(rng, message, pages[value], data)


def as_carhost_prints(value: float) -> float | str | None:
    if isinstance(value, int):
        return str(value) if abs(value) > 2**53 else value
    return value if math.isfinite(value) else None


def decode(message: Message, data: bytes) -> dict[str, Any]:
    try:
        return message.decode_simple(data, decode_choices=False, allow_truncated=True)
    except cantools.database.DecodeError:
        if message.is_multiplexed():
            raise
    # It can't unpack signals that overlap or stick out, but it can each of them alone in a long message.
    decoded: dict[str, Any] = {}
    for signal in message.signals:
        decoded |= Message(0, "Alone", 64, [signal]).decode_simple(data, decode_choices=False, allow_truncated=True)
    return decoded


def random_case(rng: random.Random, message: Message, cut_short: bool) -> dict[str, Any]:
    data = bytearray(rng.randbytes(min(length for length in FRAME_LENGTHS if length >= message.length)))
    choose_pages(rng, message, message.signal_tree, data)
    if cut_short:
        del data[rng.choice([length for length in FRAME_LENGTHS if length <= message.length]) :]
    decoded = decode(message, bytes(data))
    frame_id = f"{message.frame_id:0{8 if message.is_extended_frame else 3}X}"
    return {
        "frame": f"{frame_id}{'##0' if len(data) > 8 else '#'}{data.hex()}",
        "message": message.name,
        "signals": {name: as_carhost_prints(value) for name, value in decoded.items()},
    }


def cases(path: str) -> list[dict[str, Any]] | None:
    """None if cantools can't load the file."""
    try:
        database = cantools.database.load_file(path, strict=False)
    except cantools.database.UnsupportedDatabaseFormatError:
        return None
    rng = random.Random(SEED)
    return [
        random_case(rng, message, cut_short=index % 4 == 3)
        for message in database.messages
        for index in range(FRAMES_PER_MULTIPLEXED_MESSAGE if message.is_multiplexed() else FRAMES_PER_MESSAGE)
    ]


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    json.dump({path: cases(path) for path in sys.argv[1:]}, sys.stdout)
