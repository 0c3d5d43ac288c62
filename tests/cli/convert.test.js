import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { test } from 'node:test';

import { binary, carhost, folder } from '../support/daemon.js';

const line = '(1.000000) can0 123#0102030405060708\n';

test('channels keep their names unless --channel renames them', () => {
  const input = '0.5 1 123 Rx d 1 0A\n0.75 2 123x Rx r 2\n1.0 2 ErrorFrame\n';
  const { status, stdout, stderr } = carhost(['convert', '-', '--channel', '2=body'], { input });
  assert.deepEqual([status, stderr], [0, '']);
  assert.equal(stdout, '(0.500000) 1 123#0A\n(0.750000) body 00000123#R2\n(1.000000) body 20000080#0000000000000000\n');
});

test('negative times are moved to start at 0, with a warning', () => {
  const { stdout, stderr } = carhost(['convert', '-'], { input: '-900,123,false,Rx,0,0\n-650,123,false,Rx,0,0\n' });
  assert.equal(stdout, '(0.000000) 0 123#\n(0.000250) 0 123#\n');
  assert.match(stderr, /times are negative/);
});

test('a bad line is reported with its place, and the rest is read', (t) => {
  const file = path.join(folder(t, { 'Fahrt nach Köln.log': `${line}oops\n${line}` }), 'Fahrt nach Köln.log');
  const { status, stdout, stderr } = carhost(['convert', file]);
  assert.deepEqual([status, stdout], [0, line + line]);
  assert.match(stderr, /Köln\.log:2: .*"oops"\n.*skipped 1 line/);
});

test('what is no log is an error that names it', (t) => {
  const dir = folder(t, { 'notes.txt': 'milk\n' });
  const cases = { 'notes.txt': /notes\.txt: no CAN frame.*candump.*BLF/, gone: /gone: No such file/, '.': /Is a directory/ };
  for (const [name, message] of Object.entries(cases)) {
    const { status, stdout, stderr } = carhost(['convert', path.join(dir, name)]);
    assert.deepEqual([status, stdout], [1, '']);
    assert.match(stderr, message);
  }
});

test('a closed pipe ends it quietly', async (t) => {
  const child = spawn(binary, ['convert', path.join(folder(t, { log: line.repeat(50_000) }), 'log')]);
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  child.stdout.once('data', () => child.stdout.destroy());
  assert.deepEqual([await once(child, 'close'), stderr], [[0, null], '']);
});

test('a long file shows a progress bar, but only on a terminal', (t) => {
  const cwd = folder(t, { log: line.repeat(30_000) });
  const env = { ...process.env, TERM: 'xterm', BINARY: binary };
  const terminal = spawnSync('script', ['-qec', '"$BINARY" convert log > out', '/dev/null'], { cwd, env, encoding: 'utf8' });
  assert.match(terminal.stdout, /\d+% of 1\.06 MiB/);
  assert.equal(carhost(['convert', 'log'], { cwd }).stderr, '');
});
