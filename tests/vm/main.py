"""Runs inside the virtual machine: installs the package, then runs every test_*.py."""

import sys
import unittest
from pathlib import Path

from shell import sh


def main() -> None:
    sh("modprobe -a can_raw vcan kvaser_pci")
    sh("useradd webview && useradd stranger")
    sh("dpkg -i /checks/carhost.deb")
    # What the manual advises for a busy bus. An emulated processor needs it sooner.
    Path("/proc/sys/net/core/rmem_max").write_text("1048576")

    loader = unittest.TestLoader()
    loader.testNamePatterns = [f"*{word}*" for word in Path("/checks/words").read_text().split()] or None
    runner = unittest.TextTestRunner(stream=sys.stdout, verbosity=2, descriptions=False)
    result = runner.run(loader.discover("/checks"))
    # A test with subtests may fail more than once.
    failed = {getattr(test, "test_case", test).id() for test, _ in result.failures + result.errors}
    print(f"{max(result.testsRun - len(failed), 0)} passed, {len(failed)} failed")


if __name__ == "__main__":
    main()
