"""Runs inside the virtual machine: installs the package, then runs every test_*.py."""

import time
import unittest
from pathlib import Path
from typing import Iterator

from shell import sh


def each_test(suite: unittest.TestSuite) -> Iterator[unittest.TestCase]:
    for member in suite:
        yield from each_test(member) if isinstance(member, unittest.TestSuite) else [member]


def passes(test: unittest.TestCase) -> bool:
    """Reports at once, so that a later hang hides nothing."""
    result, started = unittest.TestResult(), time.monotonic()
    test.run(result)
    print(f"{'ok' if result.wasSuccessful() else 'FAILED'} {test.id()} ({time.monotonic() - started:.0f} s)")
    if not result.wasSuccessful():
        print(*(trace for _, trace in result.failures + result.errors), sh("journalctl -n 15 -u carhost"), sep="\n")
    return result.wasSuccessful()


def main() -> None:
    sh("modprobe -a can_raw vcan kvaser_pci")
    sh("useradd webview && useradd stranger")
    sh("dpkg -i /checks/carhost.deb")
    # What the manual advises for a busy bus. An emulated processor needs it sooner.
    Path("/proc/sys/net/core/rmem_max").write_text("1048576")

    loader = unittest.TestLoader()
    loader.testNamePatterns = [f"*{word}*" for word in Path("/checks/words").read_text().split()] or None
    outcomes = [passes(test) for test in each_test(loader.discover("/checks"))]
    print(f"{outcomes.count(True)} passed, {outcomes.count(False)} failed")


if __name__ == "__main__":
    main()
