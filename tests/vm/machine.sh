# The virtual head unit: Debian 12 in an initramfs, with no disk and no network card.
# shellcheck shell=bash

MACHINE=$TARGET_DIR/vm
GUEST_PACKAGES=systemd,systemd-sysv,dbus,udev,kmod,procps,iproute2,can-utils,python3,python3-websocket
GUEST_MODULES=(kernel/net/can kernel/drivers/net/can)
MAX_RUN_SECONDS=1800

# Makes $MACHINE/{vmlinuz,root.cpio}, unless they were made from the same recipe before.
build_machine() {
  local recipe work
  recipe="$GUEST_PACKAGES ${GUEST_MODULES[*]} $(declare -f build_machine)"
  [ "$(cat "$MACHINE/recipe" 2>/dev/null)" = "$recipe" ] && return
  echo "Building the virtual machine's root" >&2
  need_command mmdebstrap mmdebstrap
  mkdir -p "$MACHINE"
  work=$(mktemp -d)
  chmod 755 "$work"
  debian_sources >"$work/sources.list"
  # The hook's $1 is the new root. It takes the kernel with that root's package lists, and does not install it.
  # shellcheck disable=SC2016
  as_root mmdebstrap --quiet --variant=essential --architectures=amd64 --include="$GUEST_PACKAGES" \
    --dpkgopt='path-exclude=/usr/share/locale/*' \
    --customize-hook='cd "$1/.." && export APT_CONFIG=$MMDEBSTRAP_APT_CONFIG &&
      apt-get -qq -o APT::Sandbox::User=root download \
        $(apt-cache depends linux-image-amd64 | sed -n "s/ *Depends: //p")' \
    bookworm "$work/root" "$work/sources.list"
  dpkg-deb --fsys-tarfile "$work"/linux-image-*.deb | tar -x -C "$work" --wildcards \
    './boot/vmlinuz-*' './lib/modules/*/modules.*' "${GUEST_MODULES[@]/#/./lib/modules/*/}"
  cp "$work"/boot/vmlinuz-* "$MACHINE/vmlinuz"
  as_root cp -r "$work/lib/modules" "$work/root/usr/lib"
  as_root chroot "$work/root" depmod "$(ls "$work/lib/modules")"
  as_root ln -s usr/lib/systemd/systemd "$work/root/init"
  as_root rm -rf "$work/root"/usr/share/{doc,man,info}/*
  (cd "$work/root" && as_root find . -print0 | as_root cpio --quiet -0 -o -H newc) >"$MACHINE/root.cpio"
  as_root rm -rf "$work"
  echo "$recipe" >"$MACHINE/recipe"
}

# The mirrors that this machine takes Debian 12 from.
debian_sources() {
  as_root apt-get update -qq >&2 || true
  # shellcheck disable=SC2016
  apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) main' 'Origin: Debian' 'Identifier: Packages' |
    grep -E ' (bookworm|stable|oldstable)' | sort -u | grep . || {
    echo "apt has no source for Debian 12 (bookworm)" >&2
    return 1
  }
}

# /dev/kvm may exist and yet run no guest. A kernel without a root panics at once, and that shows that it ran.
kvm_works() {
  [ -w /dev/kvm ] && [[ "$(timeout 10 qemu-system-x86_64 -accel kvm -nodefaults -display none -no-reboot \
    -serial stdio -kernel "$MACHINE/vmlinuz" -append 'console=ttyS0 quiet panic=-1' 2>&1 </dev/null)" == \
    *"Unable to mount root"* ]]
}

# Sets PROCESSOR to QEMU's flags for it.
choose_processor() {
  # Emulated time counts instructions and skips idleness, so a loaded machine does not make the guest late.
  PROCESSOR=(-accel tcg -icount 'shift=1,sleep=off')
  if kvm_works; then PROCESSOR=(-accel kvm -smp 2); fi
  echo "Booting with ${PROCESSOR[1]}" >&2
}

# boot_machine DIR CONSOLE: boots with DIR's files laid over the root, and prints what the second serial port gets.
# Two emulated CAN cards share a wire: they are real buses to the guest, with a driver and a controller.
boot_machine() {
  { cat "$MACHINE/root.cpio" && (cd "$1" && find . -print0 | cpio --quiet -0 -o -H newc -R 0:0); } >"$1.cpio"
  timeout --foreground "$MAX_RUN_SECONDS" qemu-system-x86_64 "${PROCESSOR[@]}" -m 1536 \
    -nodefaults -display none -no-reboot -serial "file:$2" -serial stdio \
    -object can-bus,id=wire -device kvaser_pci,canbus=wire -device kvaser_pci,canbus=wire \
    -kernel "$MACHINE/vmlinuz" -initrd "$1.cpio" \
    -append 'console=ttyS0 quiet panic=-1 mitigations=off no_timer_check nowatchdog systemd.unit=checks.service' \
    </dev/null | sed -u 's/\r$//'
}
