// What `play` and `record` do without a CAN interface. With one, they are tested in tests/vm.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';

import { carhost, folder } from '../support/daemon.js';

const LOG = { 'drive.log': '(1.000000) can0 123#01\n' };
const ABSENT = 'carhost-none';
const NO_INTERFACE = /SocketCAN is not available.*modprobe|no interface carhost-none.*ip link add/;

test('wrong usage exits with 2', () => {
  const play = ['play', 'drive.log', '--can', ABSENT];
  const wrong = [['record'], ['play', 'drive.log'], [...play, '--speed', '0'], ['play', '-', '--can', ABSENT, '--loop']];
  for (const args of wrong) assert.equal(carhost(args).status, 2, args.join(' '));
});

test('play names a log that is missing', (t) => {
  const { status, stderr } = carhost(['play', 'missing.log', '--can', ABSENT], { cwd: folder(t) });
  assert.equal(status, 1);
  assert.match(stderr, /missing\.log/);
});

test('without the interface, play says what it needs', (t) => {
  const { status, stderr } = carhost(['play', 'drive.log', '--can', ABSENT], { cwd: folder(t, LOG) });
  assert.equal(status, 1);
  assert.match(stderr, NO_INTERFACE);
  assert.match(stderr, /--allow-real-bus/);
});

test('without the interface, record says what to do and leaves no file', (t) => {
  const file = path.join(folder(t), 'drive.log');
  const { status, stdout, stderr } = carhost(['record', '--can', ABSENT, '--output', file]);
  assert.deepEqual([status, stdout, fs.existsSync(file)], [1, '', false]);
  assert.match(stderr, NO_INTERFACE);
});

test('a name that no interface can have is refused', (t) => {
  const cwd = folder(t, LOG);
  for (const command of [['record'], ['play', 'drive.log']]) {
    const { status, stderr } = carhost([...command, '--can', 'sixteen-letters!'], { cwd });
    assert.equal(status, 1);
    assert.match(stderr, /cannot name an interface/);
  }
});
