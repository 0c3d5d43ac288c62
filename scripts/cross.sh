# How to build and run carhost for each Debian architecture. Sourced after lib.sh, in the project's root.
# shellcheck shell=bash

declare -A RUST_TARGET=(
  [amd64]=x86_64-unknown-linux-gnu [arm64]=aarch64-unknown-linux-gnu [armhf]=armv7-unknown-linux-gnueabihf
)
declare -A GNU_TRIPLE=([amd64]=x86_64-linux-gnu [arm64]=aarch64-linux-gnu [armhf]=arm-linux-gnueabihf)
declare -A EMULATOR=([amd64]=qemu-x86_64 [arm64]=qemu-aarch64 [armhf]=qemu-arm)
HOST_ARCH=$(dpkg --print-architecture)
TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-target}")
DEBIAN_RUST=$TARGET_DIR/debian-rust

# release_binary ARCH: where build_release leaves it.
release_binary() {
  if [ "$1" = "$HOST_ARCH" ]; then
    echo "$TARGET_DIR/release/carhost"
  else
    echo "$TARGET_DIR/cross/${RUST_TARGET[$1]}/release/carhost"
  fi
}

# launcher ARCH: the words to put before a binary of that architecture to run it here.
launcher() {
  [ "$1" = "$HOST_ARCH" ] || echo "${EMULATOR[$1]} -L /usr/${GNU_TRIPLE[$1]}"
}

# build_release ARCH...: side by side, since the last step of each build uses one core.
build_release() {
  local arch foreign=() native=
  need_command cc gcc libc6-dev
  for arch; do
    if [ "$arch" != "$HOST_ARCH" ]; then
      foreign+=("$arch")
    else
      cargo build --release --locked -p carhost &
      native=$!
    fi
  done
  [ ${#foreign[@]} = 0 ] || cross_build "${foreign[@]}"
  [ -z "$native" ] || wait "$native"
}

cross_build() {
  local arch target compiler=${RUSTC:-rustc} flags=()
  for arch; do
    target=${RUST_TARGET[$arch]}
    flags+=(--target "$target" --config "target.$target.linker='${GNU_TRIPLE[$arch]}-gcc'")
    need_packages "gcc-${GNU_TRIPLE[$arch]//_/-}" "libc6-dev-$arch-cross"
    need_command "${EMULATOR[$arch]}" qemu-user
    if [ ! -d "$("$compiler" --print target-libdir --target "$target")" ]; then
      unpack_debian_rust
      compiler=$DEBIAN_RUST/rustc
    fi
  done
  RUSTC=$compiler cargo build --release --locked -p carhost --target-dir "$TARGET_DIR/cross" "${flags[@]}"
}

# Debian's compiler with the standard library of each architecture. It is unpacked, not installed:
# installed, it could take the place of the default rustc, and needs foreign architectures in dpkg.
unpack_debian_rust() {
  [ -x "$DEBIAN_RUST/rustc" ] && "$DEBIAN_RUST/rustc" --version >/dev/null && return
  local downloads=$DEBIAN_RUST/downloads arch runtime llvm package
  local options=(-o "Dir::State::Lists=$downloads/lists" -o "Dir::Cache=$downloads" -o "APT::Sandbox::User=$(id -un)")
  local libraries=()
  for arch in "${!RUST_TARGET[@]}"; do
    options+=(-o "APT::Architectures::=$arch")
    libraries+=("libstd-rust-web-dev:$arch")
  done
  rm -rf "$DEBIAN_RUST"
  mkdir -p "$downloads/lists/partial"
  apt-get "${options[@]}" update -qq || echo "Some package lists could not be updated; trying with the others" >&2
  runtime=$(apt-cache "${options[@]}" depends libstd-rust-web-dev | awk '/Depends: libstd-rust/ { print $2 }')
  llvm=$(apt-cache "${options[@]}" depends "$runtime" | awk '/Depends: libllvm/ { print $2 }')
  need_packages "$llvm"
  (cd "$downloads" && apt-get "${options[@]}" download -qq rustc-web "$runtime" "${libraries[@]}")
  for package in "$downloads"/*.deb; do dpkg-deb -x "$package" "$DEBIAN_RUST"; done
  rm -r "$downloads"
  cat >"$DEBIAN_RUST/rustc" <<WRAPPER
#!/bin/sh
usr=\$(dirname "\$0")/usr
LD_LIBRARY_PATH="\$usr/lib/${GNU_TRIPLE[$HOST_ARCH]}" exec "\$usr/bin/rustc" --sysroot "\$usr" "\$@"
WRAPPER
  chmod +x "$DEBIAN_RUST/rustc"
}
