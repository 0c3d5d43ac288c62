# shellcheck shell=bash

# lay_out_drive DIR BINARY: drive.log and vehicle.toml, of the RAV4 if CARHOST_DATA is set, else of the demo car.
lay_out_drive() {
  mkdir -p "$1"
  if [ -n "${CARHOST_DATA:-}" ]; then
    cp "$CARHOST_DATA"/rav4/{drive.log,toyota.dbc} "$1"
    cp "$CARHOST_DATA/rav4/profile.toml" "$1/vehicle.toml"
  else
    cp -r examples/demo-car/. "$1"
    "$2" demo --print-log 30 >"$1/drive.log"
  fi
}
