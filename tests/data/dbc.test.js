// Real DBCs load whole, and the small hard cases decode to their expected values.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';

import { carhost } from '../support/daemon.js';
import { data, decodeFrames, realDbcs } from './dbc-files.js';

/** Counts definitions line by line, without those in the holder of unassigned signals. */
function definitions(file) {
  const counts = { messages: 0, signals: 0 };
  let inHolder = false;
  for (const line of fs.readFileSync(file, 'latin1').split('\n')) {
    if (/^\s*BO_ +\d/.test(line)) {
      inHolder = line.includes('VECTOR__INDEPENDENT_SIG_MSG');
      if (!inHolder) counts.messages += 1;
    } else if (/^\s*SG_ .*@/.test(line) && !inHolder) {
      counts.signals += 1;
    }
  }
  return counts;
}

test('every real DBC loads with all its messages and signals', () => {
  for (const file of realDbcs) {
    const { status, stdout, stderr } = carhost(['check', '--json', '--dbc', file]);
    assert.equal(status, 0, stderr);
    const { messages, signals } = JSON.parse(stdout);
    assert.deepEqual({ file, messages, signals }, { file, ...definitions(file) });
  }
});

const expected = JSON.parse(fs.readFileSync(path.join(data, 'cases/expected.json'), 'utf8'));
for (const [name, cases] of Object.entries(expected.dbc)) {
  test(`${name} gives the expected signals`, () => {
    const lines = decodeFrames(path.join(data, 'cases', name), cases.map(([frame]) => frame));
    assert.deepEqual(lines.map((line) => line?.signals ?? null), cases.map(([, signals]) => signals));
  });
}
