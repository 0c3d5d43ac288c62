# Shared by the scripts: installs what is missing, and nothing else.
# shellcheck shell=bash

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# need_packages PKG...: Debian packages.
need_packages() {
  local package missing=()
  if ! command -v apt-get >/dev/null; then
    echo "No apt-get here: make sure that you have the equivalents of $*" >&2
    return
  fi
  for package; do
    [[ "$(dpkg-query -W -f ' ${db:Status-Status} ' "$package" 2>/dev/null)" == *" installed "* ]] ||
      missing+=("$package")
  done
  [ ${#missing[@]} = 0 ] && return
  as_root apt-get update -qq || echo "Some package lists could not be updated; trying with the others" >&2
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# need_command NAME PKG...: installs the packages unless the command is there, however it was installed.
need_command() {
  command -v "$1" >/dev/null || need_packages "${@:2}"
}
