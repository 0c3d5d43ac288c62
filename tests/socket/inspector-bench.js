// A small vehicle and a ten-second log whose every value can be told from its time.
import path from 'node:path';

import { folder, start } from '../support/daemon.js';

export const MARKUP = '<img src=x onerror=alert(1)>';

export const DBC = `VERSION ""
BU_: ECU
BO_ 256 DRIVE: 3 ECU
 SG_ SPEED : 7|16@0+ (0.1,0) [0|0] "km/h" ECU
 SG_ GEAR : 16|2@1+ (1,0) [0|3] "" ECU
BO_ 512 CELLS: 2 ECU
 SG_ PAGE M : 0|8@1+ (1,0) [0|1] "" ECU
 SG_ FIRST m0 : 8|8@1+ (1,0) [0|0] "<b>V</b>" ECU
 SG_ SECOND m1 : 8|8@1+ (1,0) [0|0] "V" ECU
BO_ 768 SERIAL: 8 ECU
 SG_ NUMBER : 0|64@1+ (1,0) [0|0] "" ECU
CM_ SG_ 256 GEAR "${MARKUP}";
VAL_ 256 GEAR 0 "P" 3 "${MARKUP}";
`;

export const PROFILE = `[vehicle]
brand = "bench"
[bus.can0]
dbc = ["bench.dbc"]
[signals]
speed_kmh = { from = "DRIVE.SPEED", timeout_ms = 500 }
battery_pct = { from = "CELLS.SECOND", timeout_ms = 2000 }
`;

export const hex = (number, digits) => number.toString(16).toUpperCase().padStart(digits, '0');

/** `frames` are [milliseconds, 'id#data']. */
export function candump(frames) {
  return frames.map(([ms, frame]) => `(${(1000 + ms / 1000).toFixed(6)}) can0 ${frame}\n`).join('');
}

/** DRIVE every 10 ms, ten times as fast as the time in seconds; each second CELLS' first page, but its second at 7 s. */
function drive() {
  const frames = Array.from({ length: 1001 }, (_, tick) => [tick * 10, `100#${hex(tick, 4)}03`]);
  for (let second = 0; second < 10; second++) {
    frames.push([second * 1000 + 5, `200#${second === 7 ? '01' : '00'}${hex(second, 2)}`]);
    if (second >= 2) frames.push([second * 1000 + 7, '7DF#0201']);
  }
  return candump(frames.sort(([a], [b]) => a - b));
}

/** Starts a daemon on the bench. The log is held at its start, unless `live` has it read standard input. */
export async function bench(t, { files, live = false, flags = [] } = {}) {
  const dir = folder(t, { 'bench.dbc': DBC, 'bench.toml': PROFILE, 'bench.log': drive(), ...files });
  const source = live ? ['-'] : [path.join(dir, 'bench.log'), '--wait'];
  const daemon = await start(t, ['run', '--profile', path.join(dir, 'bench.toml'), '--replay', ...source, ...flags]);
  return Object.assign(daemon, { dir });
}
