"""Runs inside the virtual machine: installs the package, then runs this machine's share of the tests."""

import unittest
from pathlib import Path
from typing import Iterator

from shell import sh


def each_test(suite: unittest.TestSuite) -> Iterator[unittest.TestCase]:
    for member in suite:
        yield from each_test(member) if isinstance(member, unittest.TestSuite) else [member]


def run(test: unittest.TestCase) -> None:
    """Reports at once, so that a later hang hides nothing."""
    result = unittest.TestResult()
    test.run(result)
    print(f"{'ok' if result.wasSuccessful() else 'FAILED'} {test.id()}")
    if not result.wasSuccessful():
        print(*(trace for _, trace in result.failures + result.errors), sh("journalctl -n 15 -u carhost"), sep="\n")


def main() -> None:
    sh("modprobe -a can_raw vcan kvaser_pci")
    sh("useradd webview && useradd stranger")
    sh("dpkg -i /checks/carhost.deb")
    # What the manual advises for a busy bus. An emulated processor needs it sooner.
    Path("/proc/sys/net/core/rmem_max").write_text("1048576")

    loader = unittest.TestLoader()
    loader.testNamePatterns = [f"*{word}*" for word in Path("/checks/words").read_text().split()] or None
    machine, machines = map(int, Path("/checks/share").read_text().split())
    for test in list(each_test(loader.discover("/checks")))[machine::machines]:
        run(test)
    print(f"machine {machine} has finished")


if __name__ == "__main__":
    main()
