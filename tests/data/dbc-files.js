// The real DBCs of the data set, and what `carhost decode` makes of frames.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';

import { carhost } from '../support/daemon.js';

export const data = process.env.CARHOST_DATA ?? assert.fail('set CARHOST_DATA');

export const realDbcs = ['dbc/cantools', 'dbc/opendbc', 'rav4'].flatMap((dir) => {
  const names = fs.readdirSync(path.join(data, dir)).filter((name) => name.endsWith('.dbc'));
  assert.notEqual(names.length, 0, `no DBC in ${dir}`);
  return names.map((name) => path.join(data, dir, name));
});

/** For each frame, such as '123#0A0B', its decoded line, or undefined where the DBC lacks its id. */
export function decodeFrames(dbc, frames) {
  const input = frames.map((frame, index) => `(${index}.000000) can0 ${frame}\n`).join('');
  const { status, stdout, stderr } = carhost(['decode', '--dbc', dbc, '-'], { input });
  assert.equal(status, 0, stderr);
  const lines = stdout.split('\n').filter(Boolean).map((line) => JSON.parse(line));
  const byTime = new Map(lines.map((line) => [line.time, line]));
  return frames.map((_, index) => byTime.get(index));
}
