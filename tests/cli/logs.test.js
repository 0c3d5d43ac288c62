// Logs that other programs write, and logs past the limits.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import path from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';

import { binary, carhost, folder, root } from '../support/daemon.js';

const python = process.env.CARHOST_PYTHON ?? path.join(root, 'target/venv/bin/python');

// The names of python-can's channels 0 and 1, and whether the format keeps the date.
const formats = {
  log: [['can0', 'can1'], true],
  asc: [['1', '2'], false],
  'asc.gz': [['1', '2'], false],
  blf: [['1', '2'], true],
  trc: [['1', '2'], true],
  csv: [['1', '1'], true],
};

for (const [ending, [channels, hasDate]] of Object.entries(formats)) {
  test(`python-can's .${ending} reads back frame for frame`, (t) => {
    const file = path.join(folder(t), `drive.${ending}`);
    const written = JSON.parse(execFileSync(python, [path.join(import.meta.dirname, 'logs_python_can.py'), file]));
    const { stdout, stderr } = carhost(['convert', file]);
    assert.equal(stderr, '');
    const lines = stdout.trim().split('\n').map((line) => line.split(' '));
    assert.deepEqual(
      lines.map(([, channel, frame]) => [channel, frame.replace(/^20000080#.*/, 'error')]),
      written.map(([, channel, frame]) => [channels[channel], frame]),
    );
    const start = hasDate ? 0 : written[0][0];
    const errors = lines.map(([time], index) => Math.abs(start + Number(time.slice(1, -1)) - written[index][0]));
    assert.ok(Math.max(...errors) < 3e-6, `a time is off by ${Math.max(...errors)} s`);
  });
}

/** Converts `input` with 48 MiB for all data. */
function convertUnderCap(input) {
  return spawnSync('prlimit', [`--data=${48 << 20}`, binary, 'convert', '-'], { input, encoding: 'utf8' });
}

const frame = '(1.000000) can0 123#0A\n';

test('a line larger than the memory is skipped and the next is read', () => {
  const { status, stdout, stderr } = convertUnderCap(Buffer.concat([Buffer.alloc(64 << 20, 'x'), Buffer.from(`\n${frame}`)]));
  assert.deepEqual([status, stdout], [0, frame]);
  assert.match(stderr, /standard input:1: the line is too long/);
});

test('gzip that would expand to gigabytes is refused', () => {
  const { status, stderr } = convertUnderCap(Buffer.concat(Array(4096).fill(gzipSync(Buffer.alloc(1 << 20, 'x')))));
  assert.equal(status, 1);
  assert.match(stderr, /expands past the limit/);
});

test('a BLF object that claims 4 GB is refused', () => {
  const blf = Buffer.concat([Buffer.from('LOGG\x90', 'latin1'), Buffer.alloc(139), Buffer.from('4c4f424a10000100f0ffffff0a000000', 'hex')]);
  const { status, stderr } = convertUnderCap(blf);
  assert.equal(status, 1);
  assert.match(stderr, /byte 144: an object is larger than the size limit/);
});
