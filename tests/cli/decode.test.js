import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { test } from 'node:test';

import { binary, carhost, folder, until } from '../support/daemon.js';

const files = {
  'car.dbc': `BO_ 256 Drive: 2 ECU
 SG_ Speed : 0|8@1+ (0.5,0) [0|0] "km/h" X
 SG_ Torque : 8|8@1- (1,0) [0|0] "" X
BO_ 2147483904 Wide: 12 ECU
 SG_ Serial : 0|64@1+ (1,0) [0|0] "" X
 SG_ Ratio : 64|32@1- (1,0) [0|0] "" X
BO_ 257 Door: 1 ECU
 SG_ Open : 0|1@1+ (1,0) [0|0] "" X
BA_DEF_ SG_ "SystemSignalLongSymbol" STRING;
BA_ "SystemSignalLongSymbol" SG_ 257 Open "=cmd,x";
SIG_VALTYPE_ 2147483904 Ratio : 1;
`,
  'truck.dbc': `BO_ 2566841342 Config: 9 ECU
 SG_ Last : 64|8@1+ (1,0) [0|0] "" X
BA_DEF_ "ProtocolType" STRING;
BA_ "ProtocolType" "J1939";
`,
  'car.toml': `[vehicle]
brand = "acme"
[bus.drive]
dbc = ["car.dbc"]
[signals]
speed_kmh = { from = "Drive.Speed", decimals = 1, timeout_ms = 500 }
`,
};

function decode(t, args, log) {
  const result = carhost(['decode', ...args, 'log'], { cwd: folder(t, { ...files, log }) });
  const lines = result.stdout.split('\n').filter(Boolean);
  return { ...result, lines, json: () => lines.map((line) => JSON.parse(line)) };
}

test('--dbc prints each known data frame of every channel', (t) => {
  const frames = ['a 100#55FE', 'a 100#55FE', 'b 100#55FE', 'a 100#02', 'a 100#', 'a 7FF#00', 'a 100#R2', 'a 20000100#0000'];
  const { json, stderr } = decode(t, ['--dbc', 'car.dbc'], frames.map((frame, index) => `(${index}.25) ${frame}\n`).join(''));
  const drive = (time, bus, signals) => ({ time, bus, id: 256, extended: false, message: 'Drive', signals });
  const both = { Speed: 42.5, Torque: -2 };
  assert.deepEqual(json(), [
    drive(0.25, 'a', both),
    drive(1.25, 'a', both),
    drive(2.25, 'b', both),
    drive(3.25, 'a', { Speed: 1 }),
    drive(4.25, 'a', {}),
  ]);
  assert.equal(stderr, '');
});

test('large integers are strings; NaN and a missing time are null', (t) => {
  assert.deepEqual(decode(t, ['--dbc', 'car.dbc'], `can0 00000100##0${'FF'.repeat(12)}\n`).json(), [
    { time: null, bus: 'can0', id: 256, extended: true, message: 'Wide', signals: { Serial: '18446744073709551615', Ratio: null } },
  ]);
});

test('CSV has a row for each signal, and names stay text', (t) => {
  assert.deepEqual(decode(t, ['--dbc', 'car.dbc', '--format', 'csv'], '(1.5) a 100#55FE\n(2.0) @b 101#01\n').lines, [
    'time,bus,id,extended,message,signal,value',
    '1.500000,a,256,false,Drive,Speed,42.5',
    '1.500000,a,256,false,Drive,Torque,-2',
    `2.000000,'@b,257,false,Door,"'=cmd,x",1`,
  ]);
});

test('a J1939 broadcast is printed with its last packet, and channels do not mix', (t) => {
  const log = `(1.0) a 18ECFF03#20090002FFE3FE00
(1.1) a 18EBFF03#0101020304050607
(1.2) b 18EBFF03#020863FFFFFFFFFF
(1.3) a 18EBFF03#020809FFFFFFFFFF
`;
  assert.deepEqual(decode(t, ['--dbc', 'truck.dbc'], log).json(), [
    { time: 1.3, bus: 'a', id: 0x18fee303, extended: true, message: 'Config', signals: { Last: 9 } },
  ]);
});

test('--profile prints changes, and a timeout at its own time', (t) => {
  const log = '(10.0) x 100#02\n(10.1) x 100#02\n(10.2) x 100#03\n(12.0) x 100#03\n';
  const change = (time, value) => ({ time, name: 'speed_kmh', value });
  const expected = [change(10, 1), change(10.2, 1.5), change(10.7, null), change(12, 1.5)];
  assert.deepEqual(decode(t, ['--profile', 'car.toml'], log).json(), expected);
  assert.deepEqual(decode(t, ['--profile', 'car.toml', '--format', 'csv'], log).lines.slice(0, 4), [
    'time,name,value',
    '10.000000,speed_kmh,1',
    '10.200000,speed_kmh,1.5',
    '10.700000,speed_kmh,',
  ]);
});

test('two channels need --channel, and frames left out are reported', (t) => {
  const log = '1.0 1 100 Rx d 1 02\n1.1 2 100 Rx d 1 04\n';
  const unmapped = decode(t, ['--profile', 'car.toml'], log);
  assert.deepEqual([unmapped.status, unmapped.stdout], [1, '']);
  assert.match(unmapped.stderr, /\(1, 2\).*\(drive\).*--channel/);

  const mapped = decode(t, ['--profile', 'car.toml', '--channel', '2=drive'], log);
  assert.deepEqual(mapped.json(), [{ time: 1.1, name: 'speed_kmh', value: 2 }]);
  assert.match(mapped.stderr, /channel 1 matches no bus[^]*no bus: 1\n/);

  const picked = decode(t, ['--dbc', 'car.dbc', '--channel', '2=body'], log);
  assert.deepEqual(picked.json().map(({ time, bus }) => [time, bus]), [[1.1, 'body']]);
});

test('a DBC that knows none of the frames gets a warning', (t) => {
  assert.match(decode(t, ['--dbc', 'car.dbc'], '(1.0) a 7FF#00\n').stderr, /no frame of the log has an identifier/);
});

test('live standard input is printed as it comes', async (t) => {
  const child = spawn(binary, ['decode', '--dbc', 'car.dbc', '-'], { cwd: folder(t, files) });
  t.after(() => child.kill());
  let stdout = '';
  child.stdout.on('data', (text) => (stdout += text));
  for (const speed of [1, 2]) {
    child.stdin.write(`(1.0) can0 100#0${speed * 2}\n`);
    await until(() => stdout.endsWith(`{"Speed":${speed}}}\n`), () => `speed ${speed} in ${stdout}`);
  }
});
