// `carhost init` on real DBCs.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';

import { carhost, folder } from '../support/daemon.js';
import { data, realDbcs } from './dbc-files.js';

function draft(dbc, cwd) {
  const { status, stdout, stderr } = carhost(['init', '--dbc', path.relative(cwd, dbc)], { cwd });
  assert.equal(status, 0, stderr);
  return stdout;
}

/** The changes of values over the RAV4 drive. */
function changes(profile) {
  const { status, stdout, stderr } = carhost(['decode', '--profile', profile, path.join(data, 'rav4/drive.log')]);
  assert.equal(status, 0, stderr);
  return stdout.trim().split('\n').map((line) => JSON.parse(line));
}

test('the draft of every real DBC passes check, also with its doubtful lines switched on', (t) => {
  const cwd = folder(t);
  for (const dbc of realDbcs) {
    const text = draft(dbc, cwd);
    for (const profile of new Set([text, text.replace(/^# (?=.* # doubtful guess)/gm, '')])) {
      fs.writeFileSync(path.join(cwd, 'vehicle.toml'), profile);
      const { status, stderr } = carhost(['check', '--profile', 'vehicle.toml'], { cwd });
      assert.equal(status, 0, `${dbc}: ${stderr}`);
    }
  }
});

test("the RAV4's draft reads the signals that the data set's own profile reads", (t) => {
  const signalsByName = (profile) => {
    const lines = profile.split('[signals]')[1].matchAll(/^(\w+) = ([^#\n]*)/gm);
    return Object.fromEntries([...lines].map(([, name, value]) => [name, value.match(/[A-Z]\w+\.\w+/g)]));
  };
  const drafted = signalsByName(draft(path.join(data, 'rav4/toyota.dbc'), folder(t)));
  const expected = signalsByName(fs.readFileSync(path.join(data, 'rav4/profile.toml'), 'utf8'));
  // The DBC gives neither the yaw rate's direction nor the odometer's unit.
  delete expected.yaw_rate;
  delete expected.stat_total_km;
  // The data set's profile lacks these two, which are model-labelled.
  expected.front_fog = ['LIGHT_STALK.FRONT_FOG'];
  expected.light_emergency_warn = ['BLINKERS_STATE.HAZARD_LIGHT'];
  assert.deepEqual(drafted, expected);
});

test("over the drive, the RAV4's draft gives the values of the data set's own profile", (t) => {
  const cwd = folder(t);
  fs.writeFileSync(path.join(cwd, 'vehicle.toml'), draft(path.join(data, 'rav4/toyota.dbc'), cwd));
  const drafted = changes(path.join(cwd, 'vehicle.toml'));
  const expected = changes(path.join(data, 'rav4/profile.toml'));
  const names = new Set(expected.map(({ name }) => name));
  const values = new Map(expected.map(({ name, time, value }) => [`${name} ${time}`, value]));
  const compared = drafted.filter(({ name }) => names.has(name));
  assert.ok(compared.length > 1000);
  for (const { name, time, value } of compared) {
    // The draft keeps the catalog's decimals, which are fewer.
    const other = values.get(`${name} ${time}`);
    assert.ok(value === other || Math.abs(value - other) <= 0.5, `${name} is ${value} at ${time}, not ${other}`);
  }
});
