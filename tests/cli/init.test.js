// `carhost init`, used as an integrator uses it.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';

import { carhost, folder } from '../support/daemon.js';

const DRIVE = `BO_ 256 Drive: 3 Ecu
 SG_ VehicleSpeed : 0|8@1+ (1,0) [0|255] "mph" Dash
 SG_ AmbientAirTemp : 8|8@1+ (1,-40) [0|0] "°F" Dash
 SG_ Door_FL : 16|1@1+ (1,0) [0|1] "" Dash
`;
const BODY = 'BO_ 257 Body: 1 Ecu\n SG_ HoodOpen : 0|1@1+ (1,0) [0|1] "" Dash\n';

/** Runs `carhost init ...args > output` in `cwd`. */
function initInto(output, args, cwd) {
  const file = fs.openSync(path.join(cwd, output), 'w');
  const result = carhost(['init', ...args], { cwd, stdio: ['ignore', file, 'pipe'] });
  fs.closeSync(file);
  assert.equal(result.status, 0, result.stderr);
  return fs.readFileSync(path.join(cwd, output), 'utf8');
}

test('a draft of two DBCs passes a strict check and gives converted values, but no doubtful one', (t) => {
  const body = 'my "föl\\der"/body.dbc';
  const cwd = folder(t, { 'drive.dbc': DRIVE, [body]: BODY });
  const draft = initInto('vehicle.toml', ['--dbc', 'drive.dbc', '--dbc', body], cwd);
  assert.match(draft, /^dbc = \["drive\.dbc", /m);
  assert.match(draft, /^# door_lf = "Drive\.Door_FL" {2}# doubtful guess: /m);
  const checked = carhost(['check', '--strict', '--profile', 'vehicle.toml'], { cwd });
  assert.equal(checked.status, 0, checked.stderr);

  const input = '(1.0) can0 100#327501\n(1.0) can0 101#01\n';
  const lines = carhost(['decode', '--profile', 'vehicle.toml', '-'], { cwd, input }).stdout.trim().split('\n');
  const values = Object.fromEntries(lines.map((line) => JSON.parse(line)).map(({ name, value }) => [name, value]));
  assert.deepEqual(values, { speed_kmh: 80.5, ac_temp_out: 25, hood: 1 });
});

test('a draft that is saved in another folder still finds its DBC', (t) => {
  const cwd = folder(t, { 'drive.dbc': DRIVE, 'profiles/.keep': '' });
  initInto('profiles/vehicle.toml', ['--dbc', 'drive.dbc'], cwd);
  const checked = carhost(['check', '--profile', 'profiles/vehicle.toml'], { cwd });
  assert.equal(checked.status, 0, checked.stderr);
});

test("the DBC's warnings go to stderr with file and line", (t) => {
  const cwd = folder(t, { 'drive.dbc': `${DRIVE}VAL_ 256 Gone 0 "off";\n` });
  const { status, stdout, stderr } = carhost(['init', '--dbc', 'drive.dbc'], { cwd });
  assert.equal(status, 0);
  assert.match(stderr, /drive\.dbc:5: Drive has no signal Gone/);
  assert.doesNotMatch(stdout, /Gone/);
});

test('a missing file, a file that is no DBC and a missing flag print no draft', (t) => {
  const cwd = folder(t, { 'notes.txt': 'buy milk\n' });
  for (const [args, code, cause] of [
    [['--dbc', 'gone.dbc'], 1, /gone\.dbc: cannot read/],
    [['--dbc', 'notes.txt'], 1, /notes\.txt: not a DBC file/],
    [[], 2, /--dbc/],
  ]) {
    const { status, stdout, stderr } = carhost(['init', ...args], { cwd });
    assert.deepEqual({ status, stdout }, { status: code, stdout: '' });
    assert.match(stderr, cause);
  }
});
