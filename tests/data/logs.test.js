// The real drive through convert and decode.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';

import { binary, carhost, until } from '../support/daemon.js';

assert.ok(process.env.CARHOST_DATA, 'CARHOST_DATA must name the data folder');
const rav4 = (name) => path.join(process.env.CARHOST_DATA, 'rav4', name);
const drive = fs.readFileSync(rav4('drive.log'));

test('a hundred times the drive converts in the memory that the drive needs', async (t) => {
  const child = spawn(binary, ['convert', '-']);
  t.after(() => child.kill());
  let printed = 0;
  child.stdout.on('data', (bytes) => (printed += bytes.length));
  const peakKibAfter = async (drives) => {
    const total = printed + drives * drive.length;
    for (let count = 0; count < drives; count++) child.stdin.write(drive);
    await until(() => printed === total, 'all lines came back', 600_000);
    return Number(fs.readFileSync(`/proc/${child.pid}/status`, 'utf8').match(/VmHWM:\s*(\d+)/)[1]);
  };
  const first = await peakKibAfter(1);
  const last = await peakKibAfter(99);
  assert.ok(last - first < 512, `${first} KiB grew to ${last} KiB`);
  child.stdin.end();
  assert.deepEqual(await once(child, 'close'), [0, null]);
});

test('the drive converts to itself', () => {
  assert.equal(carhost(['convert', rav4('drive.log')]).stdout, drive.toString());
});

test('decode gives each change of the published steering angle', () => {
  const [, ...rows] = fs.readFileSync(rav4('published-steering.csv'), 'utf8').trim().split('\n');
  const published = rows.map((row) => Math.round(Number(row.split(',')[1]) * 10) / 10 + 0);
  const { stdout, stderr } = carhost(['decode', '--profile', rav4('profile.toml'), rav4('drive.log')]);
  const changes = stdout.trim().split('\n').map((line) => JSON.parse(line));
  assert.deepEqual(
    changes.filter(({ name }) => name === 'steering_wheel_angle').map(({ value }) => value),
    published.filter((value, index) => value !== published[index - 1]),
    stderr,
  );
});
