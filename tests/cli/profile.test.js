// Profiles through the command line, and the examples in their manual.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';

import { carhost, folder, root } from '../support/daemon.js';

const DEMO = `${root}/examples/demo-car`;
const HEAD = '[vehicle]\nbrand = "acme"\n[bus.can0]\ndbc = ["demo.dbc"]\n';

/** Runs a command on a profile that has the demo DBC beside it, from another folder. */
function withProfile(t, profile, [command, ...args], input) {
  const dir = folder(t, { 'mon auto é/vehicle.toml': profile, 'mon auto é/demo.dbc': fs.readFileSync(`${DEMO}/demo.dbc`) });
  return carhost([command, '--profile', 'mon auto é/vehicle.toml', ...args], { cwd: dir, input });
}

const changes = (stdout) => stdout.trim().split('\n').map((line) => JSON.parse(line));

test('every example in the manual passes check --strict', (t) => {
  const examples = [...fs.readFileSync(`${root}/docs/profiles.md`, 'utf8').matchAll(/```toml\n(.*?)```/gs)];
  assert.ok(examples.length >= 5);
  for (const [, example] of examples) {
    const result = withProfile(t, example.includes('[vehicle]') ? example : HEAD + example, ['check', '--strict']);
    assert.equal(result.status, 0, example + result.stderr);
  }
});

test('a typo stops check and run alike, with file, line and spelling', (t) => {
  for (const command of [['check'], ['run', '--replay', '-', '--listen', '127.0.0.1:0']]) {
    const result = withProfile(t, `${HEAD}[signals]\nspeed_kmh = "DRIVE.SPED"\n`, command, '');
    assert.deepEqual([result.status, result.stdout], [1, '']);
    assert.match(result.stderr, /mon auto é\/vehicle\.toml:6: .*did you mean `DRIVE\.SPEED`\?/);
  }
});

test('a DBC given as the profile is told apart', () => {
  assert.match(carhost(['check', '--profile', `${DEMO}/demo.dbc`]).stderr, /pass it with --dbc/);
});

test('a value times out at its own moment of the log', (t) => {
  const log = '(100.000000) can0 300#0100\n(101.500000) can0 7FF#\n(102.000000) can0 300#0000\n';
  const { stdout, stderr } = withProfile(t, `${HEAD}[signals]\ndoor_lf = "BODY.DOOR_FL"\n`, ['decode', '-'], log);
  assert.deepEqual(changes(stdout).map(({ time, value }) => [time, value]), [[100, 1], [101, null], [102, 0]], stderr);
});

test("the example profile reads the demo car's drive, with every name known and none lost", () => {
  const input = carhost(['demo', '--print-log', '60']).stdout;
  const drive = changes(carhost(['decode', '--profile', `${DEMO}/vehicle.toml`, '-'], { input }).stdout);
  const { names } = JSON.parse(carhost(['check', '--json', '--profile', `${DEMO}/vehicle.toml`]).stdout);
  assert.equal(new Set(drive.map(({ name }) => name)).size, names);
  assert.deepEqual(drive.filter(({ value }) => value === null), []);
  assert.deepEqual(drive.filter(({ name }) => name === 'gearbox_auto_mode').map(({ value }) => value), [1, 4, 2, 1]);
});
