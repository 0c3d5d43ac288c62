"""Running commands, and waiting for conditions."""

import subprocess
import time
from typing import Callable, TypeVar

T = TypeVar("T")

# Only ends a test that would hang.
PATIENCE_SECONDS = 60


def attempt(command: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command, shell=True, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=4 * PATIENCE_SECONDS
    )


def sh(command: str) -> str:
    """The output of a command that must succeed."""
    done = attempt(command)
    if done.returncode != 0:
        raise AssertionError(f"`{command}` exited with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def until(probe: Callable[[], T], accept: Callable[[T], object] = bool) -> T:
    """The first result of `probe` that is accepted."""
    end, pause = time.monotonic() + PATIENCE_SECONDS, 0.05
    while not accept(result := probe()):
        if time.monotonic() > end:
            raise AssertionError(f"waited in vain; the last result was {result!r}")
        # Under emulation, waiting is free and looking is dear.
        time.sleep(pause)
        pause = min(pause * 1.5, 2)
    return result


def until_equal(probe: Callable[[], T], expected: T) -> None:
    until(probe, lambda result: result == expected)
