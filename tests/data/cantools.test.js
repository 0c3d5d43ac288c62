// Seeded random frames of every message decode as cantools decodes them.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { test } from 'node:test';

import { root } from '../support/daemon.js';
import { decodeFrames, realDbcs } from './dbc-files.js';

const python = process.env.CARHOST_PYTHON ?? path.join(root, 'target/venv/bin/python');
const script = path.join(import.meta.dirname, 'cantools_frames.py');
const casesByFile = JSON.parse(execFileSync(python, [script, ...realDbcs], { encoding: 'utf8', maxBuffer: 1 << 30 }));
const loaded = Object.entries(casesByFile).filter(([, cases]) => cases?.length);

test('cantools loads most of the files, so the comparison is not empty', (t) => {
  const frames = loaded.reduce((count, [, cases]) => count + cases.length, 0);
  t.diagnostic(`${frames} frames of ${loaded.length} files`);
  assert.ok(loaded.length > realDbcs.length * 0.7);
});

for (const [file, cases] of loaded) {
  test(`${path.basename(file)} decodes as in cantools`, () => {
    const lines = decodeFrames(file, cases.map(({ frame }) => frame));
    for (const [index, expected] of cases.entries()) {
      const { message, signals } = lines[index] ?? {};
      assert.deepEqual({ frame: expected.frame, message, signals }, expected);
    }
  });
}
