// Starting and ending the daemon, and the replay's flags.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';

import { PROFILE, carFolder, frames, startCar } from '../support/car.js';
import { carhost, folder, start, until } from '../support/daemon.js';
import { connect, connectUnix, get } from '../support/socket.js';

const logOf = (lines) => lines.map(([time, frame, channel = 'can0']) => `(${time.toFixed(6)}) ${channel} ${frame}\n`).join('');
const RAMP = logOf([1, 2, 3].map((speed) => [100 + speed / 100, frames.speed(speed)]));

async function replay(t, log, flags, files = {}) {
  const daemon = await startCar(t, { files: { 'drive.log': log, ...files }, args: ['--replay', 'drive.log', '--wait', ...flags] });
  const client = await connect(t, daemon);
  await client.call('car.connection.subscribe');
  await client.call('car.subscribe', { names: ['speed_kmh'], minIntervalMs: 0 });
  return { daemon, client };
}

test('the demo needs no file, and drives', async (t) => {
  const daemon = await start(t, ['demo'], { cwd: folder(t) });
  const client = await connect(t, daemon);
  await client.call('car.subscribe', { names: ['speed_kmh'] });
  await until(() => client.values('speed_kmh').at(-1) > 5);
  assert.match((await get(daemon, '/')).text, /<script src="\/__carhost\/bridge.js">/);
  assert.deepEqual([daemon.stdout, daemon.stderr], [`listening on ${daemon.url}\n`, '']);
});

for (const signal of ['SIGTERM', 'SIGINT']) {
  test(`${signal} ends it cleanly, with a client connected and its input open`, async (t) => {
    const daemon = await startCar(t);
    const client = await connect(t, daemon);
    assert.deepEqual(await daemon.stop(signal), [0, null]);
    await client.closed;
    assert.ok(!fs.existsSync(daemon.socketPath));
  });
}

test('a port or socket in use says what to do, and a killed daemon\'s socket is taken over', async (t) => {
  const first = await startCar(t);
  const portTaken = carhost(['demo', '--listen', `127.0.0.1:${first.port}`]);
  assert.deepEqual([portTaken.status, portTaken.stdout], [1, '']);
  assert.match(portTaken.stderr, /port is in use.*--listen/);
  const onSocket = (path) => carhost(['demo', '--listen', '0', '--socket', path]).stderr;
  assert.match(onSocket(first.socketPath), /another daemon listens there/);
  assert.match(onSocket(first.file('car.dbc')), /no socket is in the way/);
  await first.stop('SIGKILL');
  await start(t, ['demo', '--socket', first.socketPath, '--listen', `127.0.0.1:${first.port}`]);
  await (await connectUnix(t, first.socketPath)).call('host.ping');
});

test('wrong usage exits with 2, and a wrong file with 1', (t) => {
  const cwd = carFolder(t, { files: { 'drive.log': RAMP, 'notes.txt': 'no frames here\n' } });
  const cases = [
    [2, '', /--profile/],
    [2, '--profil vehicle.toml', /--profile/],
    [2, '--profile vehicle.toml --dbc car.dbc', /cannot be used with/],
    [2, '--dbc car.dbc --loop', /--replay/],
    [2, '--dbc car.dbc --can vcan0 --transmit-log sent.log', /cannot be used with/],
    [2, '--dbc car.dbc --replay drive.log --speed 0', /above 0, or max/],
    [2, '--dbc car.dbc --replay drive.log --transmit-log ./drive.log', /the log that is replayed/],
    [2, '--dbc car.dbc --replay - --loop', /--loop needs a file/],
    [2, '--dbc car.dbc --replay - --listen nowhere', /127\.0\.0\.1:8099/],
    [1, '--profile missing.toml', /missing\.toml/],
    [1, '--dbc car.dbc --replay missing.log', /missing\.log/],
    [1, '--dbc car.dbc --replay notes.txt', /notes\.txt.*candump/s],
    [1, '--dbc car.dbc --replay - --apps missing', /apps folder missing/],
    [1, '--dbc car.dbc --replay - --listen 0.0.0.0:0', /token_file/],
    [1, '--profile vehicle.toml --can cam0=vcan0', /did you mean "can0"/],
  ];
  for (const [code, flags, message] of cases) {
    const listen = flags.includes('--listen') ? [] : ['--listen', '0'];
    const { status, stdout, stderr } = carhost(['run', ...flags.split(' ').filter(Boolean), ...listen], { cwd });
    assert.deepEqual([status, stdout], [code, ''], `${flags}: ${stderr}`);
    assert.match(stderr, message, flags);
  }
});

test('every command\'s help has examples', () => {
  const commands = [...carhost(['--help']).stdout.matchAll(/^ {2}(\w+) {2,}[A-Z]/gm)].map((line) => line[1]);
  assert.equal(commands.length, 13);
  for (const command of commands.filter((name) => name !== 'help')) {
    assert.match(carhost([command, '--help']).stdout, new RegExp(`Examples:\n.*carhost ${command}`), command);
  }
});

test('--wait holds the replay, and a bad line costs no other', async (t) => {
  const { daemon, client } = await replay(t, RAMP.replace('\n', '\n(100.015) can0 1G0#XX\n'), []);
  await client.hears('speed_kmh', 3);
  assert.deepEqual([client.values('speed_kmh'), client.states()], [[null, 1, 2, 3], ['unknown', 'connected']]);
  await daemon.logged(/drive\.log:2/);
  assert.equal((await client.call('host.status')).skippedLines, 1);
});

test('--loop starts again without a null between', async (t) => {
  const { client } = await replay(t, RAMP, ['--loop']);
  await until(() => client.values('speed_kmh').length > 7);
  assert.deepEqual(client.values('speed_kmh').slice(0, 8), [null, 1, 2, 3, 1, 2, 3, 1]);
});

test('timeouts follow the log\'s clock at any speed', async (t) => {
  const files = { 'vehicle.toml': PROFILE.replace('timeout_ms = 0', 'timeout_ms = 5') };
  const close = logOf([[0, frames.speed(1)], [0.004, frames.speed(2)]]);
  const slow = await replay(t, close, ['--speed', '0.01'], files);
  await until(() => slow.client.values('speed_kmh').length === 4);
  assert.deepEqual(slow.client.values('speed_kmh'), [null, 1, 2, null]);

  const fast = await replay(t, logOf([[0, frames.speed(1)], [50, frames.speed(2)]]), ['--speed', 'max'], files);
  await until(() => fast.client.values('speed_kmh').length === 5);
  assert.deepEqual(fast.client.values('speed_kmh'), [null, 1, null, 2, null]);
});

test('a channel goes to its bus by --channel, and frames of no bus are reported', async (t) => {
  const log = logOf([[0, frames.speed(1), 'left'], [0, frames.speed(99), 'right'], [0, frames.speed(2), 'left']]);
  const { daemon, client } = await replay(t, log, ['--channel', 'left=can0']);
  await client.hears('speed_kmh', 2);
  assert.deepEqual(client.values('speed_kmh'), [null, 1, 2]);
  await daemon.logged(/right/);
});

test('it stays up after standard input ends', async (t) => {
  const daemon = await startCar(t);
  daemon.send(frames.speed(7));
  daemon.child.stdin.end();
  await daemon.logged(/standard input has ended/);
  await (await connect(t, daemon)).reads('speed_kmh', 7);
});
