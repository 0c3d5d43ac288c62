// Everything in cases/expected.json, through the built binary.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';

import { carhost, folder } from '../support/daemon.js';

assert.ok(process.env.CARHOST_DATA, 'CARHOST_DATA must name the data folder');
const cases = path.join(process.env.CARHOST_DATA, 'cases');
const expected = JSON.parse(fs.readFileSync(path.join(cases, 'expected.json'), 'utf8'));

for (const [name, frames] of Object.entries(expected.dbc)) {
  test(`${name} decodes as expected`, () => {
    const input = frames.map(([frame], index) => `(${index}.0) can0 ${frame}`).join('\n');
    const { status, stdout, stderr } = carhost(['decode', '--dbc', path.join(cases, name), '-'], { input });
    assert.equal(status, 0, stderr);
    const lines = stdout.split('\n').filter(Boolean).map((line) => JSON.parse(line));
    const found = frames.map(([frame], index) => [frame, lines.find(({ time }) => time === index)?.signals ?? null]);
    assert.deepEqual(found, frames);
  });
}

/** The data frames in candump lines, in the notation of expected.json. */
function dataFrames(text, hasTimes) {
  const lines = text.trim().split('\n').map((line) => line.match(/^\((\d+)\.(\d{6})\) \S+ (\S+)$/));
  const frames = lines.filter(([, , , frame]) => !/#R|^[23]\w{7}#/.test(frame));
  const micros = ([, seconds, fraction]) => Number(seconds + fraction);
  return frames.map((line) => [hasTimes ? (micros(line) - micros(frames[0])) / 1e6 : null, line[3].replace(/##./, '##')]);
}

for (const [name, frames] of Object.entries(expected.logs)) {
  test(`${name} converts as expected, also gzipped under a wrong name`, (t) => {
    const dir = folder(t, { 'log.csv': gzipSync(fs.readFileSync(path.join(cases, name))) });
    for (const file of [path.join(cases, name), path.join(dir, 'log.csv')]) {
      const { status, stdout, stderr } = carhost(['convert', file]);
      assert.equal(status, 0, stderr);
      assert.deepEqual(dataFrames(stdout, frames[0][0] !== null), frames);
    }
  });
}
