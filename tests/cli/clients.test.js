// read, watch, status and emit against a running daemon.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { test } from 'node:test';

import { frames, startCar } from '../support/car.js';
import { binary, carhost, until } from '../support/daemon.js';
import { connect } from '../support/socket.js';

async function movingCar(t) {
  const daemon = await startCar(t);
  const client = await connect(t, daemon);
  daemon.send(frames.speed(42.5));
  await client.reads('speed_kmh', 42.5);
  return { daemon, client };
}

async function watch(t, args) {
  const child = spawn(binary, ['watch', ...args]);
  const watcher = { child, stdout: '', stderr: '', ended: once(child, 'close') };
  t.after(() => child.kill('SIGKILL'));
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (text) => (watcher[stream] += text));
  await until(() => watcher.stdout.includes('\n'));
  return watcher;
}

test('read prints values with their units, or the value of car.read', async (t) => {
  const { daemon } = await movingCar(t);
  for (const where of [['--socket', daemon.socketPath], ['--url', daemon.url], ['--url', `ws://localhost:${daemon.port}/bridge`]]) {
    assert.equal(carhost(['read', 'speed_kmh', 'door_lf', ...where]).stdout, 'speed_kmh  42.5 km/h\ndoor_lf    null\n');
  }
  const { status, stdout, stderr } = carhost(['read', 'speed_kmh', 'door_fl', '--json', '--url', daemon.url]);
  const { at, ...rest } = JSON.parse(stdout);
  assert.deepEqual([status, rest, new Date(at).toISOString()], [0, { values: { speed_kmh: 42.5, door_fl: null } }, at]);
  assert.match(stderr, /no "door_fl"; did you mean "door_lf"/);
});

test('watch prints a line per change until Ctrl-C', async (t) => {
  const { daemon } = await movingCar(t);
  const watcher = await watch(t, ['speed_kmh', '--json', '--socket', daemon.socketPath]);
  daemon.send(...[43, 43, 44].map(frames.speed));
  await until(() => watcher.stdout.includes('"value":44'));
  watcher.child.kill('SIGINT');
  assert.deepEqual(await watcher.ended, [0, null]);
  const lines = watcher.stdout.trimEnd().split('\n').map((line) => JSON.parse(line));
  assert.deepEqual(lines.map(({ name, value }) => `${name}=${value}`), ['speed_kmh=42.5', 'speed_kmh=43', 'speed_kmh=44']);
});

test('watch ends quietly when its pipe closes, and with an error when the daemon goes', async (t) => {
  const { daemon } = await movingCar(t);
  const piped = spawn('bash', ['-o', 'pipefail', '-c', '"$0" watch door_lf --url "$1" 2>&1 | head -1', binary, daemon.url]);
  assert.deepEqual(await once(piped, 'exit'), [0, null]);
  const watcher = await watch(t, ['speed_kmh', '--url', daemon.url]);
  await daemon.stop('SIGKILL');
  assert.deepEqual(await watcher.ended, [1, null]);
  assert.match(watcher.stderr, /daemon has closed/);
  assert.match(carhost(['status', '--socket', daemon.socketPath]).stderr, /no daemon at .*bridge\.sock/);
});

test('status shows the buses, and which names are null and why', async (t) => {
  const { daemon } = await movingCar(t);
  const { stdout } = carhost(['status', '--socket', daemon.socketPath]);
  assert.match(stdout, /^can0 +connected +up +1 +0/m);
  assert.match(stdout, /3 of 4 names are null\n {2}.+: .*door_lf/);
  const status = JSON.parse(carhost(['status', '--json', '--url', daemon.url]).stdout);
  assert.deepEqual([status.connection, status.buses[0].frames, status.nulls[0].reason], ['connected', 1, 'never_seen']);
});

test('emit reaches every client, from the Unix socket alone', async (t) => {
  const { daemon, client } = await movingCar(t);
  const emit = (...args) => carhost(['emit', ...args, '--socket', daemon.socketPath]).status;
  assert.deepEqual([emit('explode'), emit('deeplink', '{not json')], [2, 2]);
  assert.match(carhost(['emit', 'pause', '--url', daemon.url]).stderr, /permission-denied/);
  assert.deepEqual([emit('pause'), emit('deeplink', '{"url":"/a"}')], [0, 0]);
  await until(() => client.events('deeplink').length);
  assert.deepEqual([client.events('pause'), client.events('deeplink')], [[null], [{ url: '/a' }]]);
});
