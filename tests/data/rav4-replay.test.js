// A real drive, from its log to a subscriber, against the values that its data set publishes.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';

import { start, until } from '../support/daemon.js';
import { connect } from '../support/socket.js';

const file = (name) => path.join(process.env.CARHOST_DATA ?? assert.fail('set CARHOST_DATA'), 'rav4', name);

/** A column of a CSV, rounded as the profile rounds it, without repeats. */
function publishedChanges(name, column, factor, decimals) {
  const rows = fs.readFileSync(file(name), 'utf8').trim().split('\n').slice(1);
  const values = rows.map((row) => Number((row.split(',')[column] * factor).toFixed(decimals)) + 0);
  return values.filter((value, index) => value !== values[index - 1]);
}

for (const speed of ['max', '20']) {
  test(`at speed ${speed}, every change of the wheel speeds and the steering angle arrives, and no other`, async (t) => {
    const expected = { steering_wheel_angle: publishedChanges('published-steering.csv', 1, 1, 1) };
    ['lf', 'rf', 'lr', 'rr'].forEach((wheel, index) => {
      expected[`wheel_speed_${wheel}`] = publishedChanges('published-wheel-speeds.csv', index + 1, 3.6, 2);
    });
    const flags = ['--profile', file('profile.toml'), '--replay', file('drive.log'), '--wait', '--speed', speed];
    const client = await connect(t, await start(t, ['run', ...flags]));
    await client.call('car.connection.subscribe');
    await client.call('car.subscribe', { names: Object.keys(expected), minIntervalMs: 0 });
    await until(() => client.states().includes('disconnected'));

    assert.deepEqual(client.states(), ['unknown', 'connected', 'degraded', 'disconnected']);
    for (const [name, changes] of Object.entries(expected)) {
      assert.ok(changes.length > 100);
      assert.deepEqual(client.values(name), [null, ...changes, null], name);
    }
  });
}
