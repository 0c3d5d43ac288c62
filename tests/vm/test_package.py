"""The Debian package, as an integrator meets it."""

import gzip
import tempfile
from pathlib import Path

import can
from service import CONFIG, ETC, WithService, edit, main_pid, show
from shell import attempt, sh, until_equal

EXAMPLES = "/usr/share/carhost/examples"


def integrators_files() -> dict[Path, bytes]:
    return {file: file.read_bytes() for file in ETC.rglob("*") if file.is_file() and ".dpkg-" not in file.name}


class Package(WithService):
    def test_manual_pages_and_completions_are_installed(self) -> None:
        page = gzip.decompress(Path("/usr/share/man/man1/carhost-play.1.gz").read_bytes())
        self.assertIn(rb"allow\-real\-bus", page)
        self.assertIn("carhost", sh("bash -c '. /usr/share/bash-completion/completions/carhost && complete -p'"))
        sh("test -s /usr/share/zsh/vendor-completions/_carhost -a -s /usr/share/fish/vendor_completions.d/carhost.fish")

    def test_units_and_examples_pass_their_checks(self) -> None:
        units = f"carhost.service carhost.socket {EXAMPLES}/can0.service {EXAMPLES}/vcan0.service"
        self.assertEqual(sh(f"systemd-analyze verify --man=no {units} 2>&1"), "")
        sh(f"carhost check --strict --config {EXAMPLES}/demo-car/carhost.toml")

    def test_the_vcan_example_makes_an_interface_for_fd(self) -> None:
        can.unplug("vcan0")
        sh(f"cp {EXAMPLES}/vcan0.service /etc/systemd/system && systemctl enable --now vcan0")
        self.addCleanup(sh, "systemctl disable --now vcan0")
        self.assertEqual(Path("/sys/class/net/vcan0/mtu").read_text(), "72\n")

    def test_the_networkd_example_brings_up_can0(self) -> None:
        sh("ip link set can0 type can bitrate 125000")
        sh(f"cp {EXAMPLES}/80-can0.network /etc/systemd/network && systemctl start systemd-networkd")
        self.addCleanup(sh, "systemctl stop systemd-networkd.socket systemd-networkd; rm /etc/systemd/network/80-*")
        until_equal(lambda: Path("/sys/class/net/can0/operstate").read_text(), "up\n")
        self.assertIn("bitrate 500000", sh("ip -details link show can0"))

    def test_an_upgrade_keeps_the_integrators_files_and_so_does_removal(self) -> None:
        newer = Path(self.enterContext(tempfile.TemporaryDirectory()), "newer")
        sh(f"dpkg-deb -R /checks/carhost.deb {newer}")
        edit(newer / "DEBIAN/control", "Version: ", "Version: 1:")
        edit(newer / "etc/carhost/carhost.toml", "[bridge]", "# A newer release's comment.\n[bridge]")
        sh(f"dpkg-deb -Znone -b {newer} {newer}.deb")
        self.addCleanup(sh, "dpkg --purge carhost && dpkg -i /checks/carhost.deb")
        self.assertEqual(attempt("systemctl is-enabled carhost").stdout, "disabled\n")
        sh("systemctl enable --now carhost.socket carhost.service")
        files, pid = integrators_files(), main_pid()

        sh(f"dpkg --force-confold -i {newer}.deb")
        self.assertEqual(integrators_files(), files)
        self.assertEqual((show("ActiveState"), show("UnitFileState")), ("active", "enabled"))
        self.assertNotEqual(main_pid(), pid)
        self.client = self.connect()
        self.feed()

        sh("dpkg --remove carhost")
        self.assertEqual((integrators_files(), show("ActiveState")), (files, "inactive"))
        sh("dpkg --purge carhost")
        del files[CONFIG]
        self.assertEqual(integrators_files(), files)
        self.assertEqual(list(Path("/etc/systemd/system").rglob("carhost.*")), [])
