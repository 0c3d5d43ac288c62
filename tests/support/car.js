// A small car for tests: its files, its frames, and a daemon that reads them from standard input.
import path from 'node:path';

import { folder, start } from './daemon.js';

export const DBC = `VERSION ""

BU_: ECU

BO_ 256 DRIVE: 2 ECU
 SG_ SPEED : 0|16@1+ (0.1,0) [0|300] "km/h" ECU

BO_ 257 BODY: 1 ECU
 SG_ DOOR : 0|1@1+ (1,0) [0|1] "" ECU
 SG_ BACK : 1|1@1+ (1,0) [0|1] "" ECU

BO_ 258 HVAC_STATE: 2 ECU
 SG_ TARGET : 0|8@1+ (0.5,0) [16|32] "degC" ECU
 SG_ FAN : 8|4@1+ (1,0) [0|7] "" ECU

BO_ 512 HVAC_REQUEST: 4 ECU
 SG_ TARGET : 0|8@1+ (0.5,0) [16|32] "degC" ECU
 SG_ FAN : 8|4@1+ (1,0) [0|7] "" ECU
 SG_ COUNTER : 16|4@1+ (1,0) [0|15] "" ECU
 SG_ CHECKSUM : 24|8@1+ (1,0) [0|255] "" ECU

BO_ 513 LOCK_REQUEST: 1 ECU
 SG_ LOCK : 0|1@1+ (1,0) [0|1] "" ECU
`;

/** Nothing times out, so a slow machine changes no result. */
export const PROFILE = `[vehicle]
brand = "acme"
model_code = "roadster"
assets = "assets"

[bus.can0]
dbc = ["car.dbc"]
degraded_after_ms = 3600000
disconnected_after_ms = 7200000

[signals]
speed_kmh = { from = "DRIVE.SPEED", timeout_ms = 0 }
door_lf = { from = "BODY.DOOR", timeout_ms = 0 }
ac_target_temp = { from = "HVAC_STATE.TARGET", timeout_ms = 0 }
fan_notch = { from = "HVAC_STATE.FAN", timeout_ms = 0, category = "climate", units = "notch" }

[frames.HVAC_REQUEST]
checksum = { signal = "CHECKSUM", kind = "xor" }
counter = "COUNTER"

[actions."climate.temp.set"]
frame = "HVAC_REQUEST"
args = { tempC10 = { min = 160, max = 320 } }
set = { TARGET = "tempC10 / 10", FAN = "HVAC_STATE.FAN" }
writes = "ac_target_temp"
stationary = false

[actions."door.lock.all"]
frame = "LOCK_REQUEST"
args = { locked = { min = 0, max = 1 } }
set = { LOCK = "locked" }
per_10s = 2

[events]
backbutton = "BODY.BACK == 1"
`;

export const frames = {
  speed: (kmh) => `100#${Buffer.from(Uint16Array.of(Math.round(kmh * 10)).buffer).toString('hex')}`,
  door: (open) => `101#0${open}`,
  climate: (celsius, fan) => `102#${Buffer.from([celsius * 2, fan]).toString('hex')}`,
};

/** The files of an app in `apps/<id>/`. */
export function app(id, manifest = {}, files = { 'index.html': `<!doctype html><title>${id}</title>` }) {
  const all = { 'manifest.json': JSON.stringify({ id, name: { en: id }, version: '1.2.3', ...manifest }), ...files };
  return Object.fromEntries(Object.entries(all).map(([name, content]) => [`apps/${id}/${name}`, content]));
}

/** A folder with the car's files. `config` follows the profile's line in carhost.toml. */
export function carFolder(t, { config = '', files = {} } = {}) {
  return folder(t, {
    'car.dbc': DBC,
    'vehicle.toml': PROFILE,
    'carhost.toml': `profile = "vehicle.toml"\n${config}`,
    'assets/model.glb': 'glTF',
    'apps/.keep': '',
    ...files,
  });
}

/** The daemon on that folder, with `dir`, `socketPath` and `file(name)` added. */
export async function startCar(t, { args = ['--replay', '-'], config, files, ...options } = {}) {
  const dir = carFolder(t, { config, files });
  const socketPath = path.join(dir, 'bridge.sock');
  const common = ['run', '--config', 'carhost.toml', '--apps', 'apps', '--socket', socketPath];
  const daemon = await start(t, [...common, ...args], { cwd: dir, ...options });
  return Object.assign(daemon, { dir, socketPath, file: (name) => path.join(dir, name) });
}
