// car.command: what reaches the bus, and all that must not.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';

import { app, frames, startCar } from '../support/car.js';
import { connect, connectUnix } from '../support/socket.js';

const GRANTS = '[apps.grants]\npanel = ["command:climate.*"]\nkey = ["command"]\n';
const warm = (tempC10, rest) => ({ actionId: 'climate.temp.set', args: { tempC10 }, ...rest });
const lock = (rest) => ({ actionId: 'door.lock.all', args: { locked: 1 }, ...rest });

/** A replay so slow that `seen` stays fresh and the rate limit's window never moves. */
async function frozenCar(t, seen, { enabled = true, args = ['--transmit-log', 'sent.log'] } = {}) {
  const log = [...seen, frames.door(1)].map((frame) => `(1.000000) can0 ${frame}\n`).join('');
  const daemon = await startCar(t, {
    config: `${GRANTS}[commands]\nenabled = ${enabled}`,
    files: { ...app('panel'), ...app('key'), ...app('other'), 'drive.log': `${log}(2.000000) can0 7FF#00\n` },
    args: ['--replay', 'drive.log', '--speed', '0.000001', ...args],
  });
  const [panel, key] = [await connect(t, daemon, { app: 'panel' }), await connect(t, daemon, { app: 'key' })];
  await key.reads('door_lf', 1);
  const sent = () => [...fs.readFileSync(daemon.file('sent.log'), 'utf8').matchAll(/^\(\d+\.\d{6}\) can0 (.*)$/gm)];
  return { daemon, panel, key, sent: () => sent().map((line) => line[1]) };
}

const PARKED = [frames.speed(0), frames.climate(20, 3)];

test('a command is one frame with its counter and checksum, and is logged with its app', async (t) => {
  const { daemon, panel, sent } = await frozenCar(t, PARKED);
  assert.deepEqual(await panel.call('car.command', warm(215)), { ok: true });
  await panel.call('car.command', warm(160));
  assert.deepEqual(sent(), ['200#2B030028', '200#20030122']);
  await daemon.logged(/command sent for the app panel: "climate.temp.set" \{"tempC10":215\}/);
});

test('one key gives one frame: repeated, racing, or from a second connection', async (t) => {
  const { daemon, panel, sent } = await frozenCar(t, PARKED);
  const second = await connect(t, daemon, { app: 'panel' });
  const command = warm(200, { idempotencyKey: 'once' });
  const replies = await Promise.all([panel, second, panel, second].map((client) => client.call('car.command', command)));
  await panel.close();
  replies.push(await second.call('car.command', command));
  assert.deepEqual(replies, Array(5).fill({ ok: true }));
  assert.equal((await second.error('car.command', warm(210, { idempotencyKey: 'once' }))).code, 'eximia/idempotency-conflict');
  assert.equal(sent().length, 1);
});

test('keys are scoped to app and handler, and other calls cannot push one out', async (t) => {
  const { panel, key, sent } = await frozenCar(t, PARKED);
  const command = warm(200, { idempotencyKey: '0' });
  await panel.call('car.command', command);
  await key.call('car.command', command);
  await Promise.all(Array.from({ length: 5000 }, (_, index) => panel.call('host.ping', { idempotencyKey: `${index}` })));
  await panel.call('car.command', command);
  assert.equal(sent().length, 2);
});

test('access is checked before a reply is replayed', async (t) => {
  const { daemon, panel } = await frozenCar(t, PARKED);
  const command = warm(200, { idempotencyKey: 'k' });
  await panel.call('car.command', command);
  fs.writeFileSync(daemon.file('carhost.toml'), 'profile = "vehicle.toml"\n[commands]\nenabled = true');
  daemon.child.kill('SIGHUP');
  await daemon.logged(/reloaded/);
  assert.equal((await panel.error('car.command', command)).code, 'eximia/permission-denied');
});

test('no refusal sends a frame, and each is logged', async (t) => {
  const { daemon, panel, key, sent } = await frozenCar(t, [frames.speed(5.1)]);
  const other = await connect(t, daemon, { app: 'other' });
  const refusals = [
    [other, warm(200), 'eximia/permission-denied'],
    [panel, lock(), 'eximia/permission-denied'],
    [key, { actionId: 'fly', args: 7 }, 'car/unknown-action'],
    [key, {}, 'eximia/invalid-args', 'actionId'],
    [key, warm(321), 'eximia/invalid-args', 'tempC10'],
    [key, warm('200'), 'eximia/invalid-args', 'tempC10'],
    [key, warm(undefined), 'eximia/invalid-args', 'tempC10'],
    [key, lock({ args: { locked: 2 } }), 'eximia/invalid-args', 'locked'],
    [key, lock(), 'car/unsafe-while-moving'],
    // The fan's state, which the frame repeats, was never seen.
    [key, warm(200), 'car/signal-unavailable'],
  ];
  for (const [client, command, code, field] of refusals) {
    const error = await client.error('car.command', command);
    assert.deepEqual([error.code, error.details?.field], [code, field], JSON.stringify(command));
  }
  assert.deepEqual(sent(), []);
  await daemon.stop();
  assert.equal(daemon.stderr.match(/command refused for the app (other|panel|key): /g).length, refusals.length);
});

test('commands are off unless enabled, even for an admin', async (t) => {
  const { daemon, panel, sent } = await frozenCar(t, PARKED, { enabled: false });
  const admin = await connectUnix(t, daemon.socketPath);
  assert.equal((await admin.error('car.command', { actionId: 'fly' })).code, 'car/commands-disabled');
  assert.equal((await panel.error('car.command', warm(200))).code, 'car/commands-disabled');
  assert.equal((await panel.error('car.command', lock())).code, 'eximia/permission-denied');
  assert.deepEqual(sent(), []);
});

test('an unknown speed counts as moving', async (t) => {
  const { key } = await frozenCar(t, []);
  assert.equal((await key.error('car.command', lock())).code, 'car/unsafe-while-moving');
});

test('the rate limit is per action, and a replayed reply does not count', async (t) => {
  const { key, sent } = await frozenCar(t, PARKED);
  for (const idempotencyKey of ['a', 'a', 'a', 'b']) await key.call('car.command', lock({ idempotencyKey }));
  const { code, retryable } = await key.error('car.command', lock());
  assert.deepEqual([code, retryable], ['car/rate-limited', true]);
  await key.call('car.command', warm(200));
  assert.deepEqual(sent().map((frame) => frame.slice(0, 3)), ['201', '201', '200']);
});

test('a replay without --transmit-log has no bus to send on', async (t) => {
  const { key } = await frozenCar(t, PARKED, { args: [] });
  assert.equal((await key.error('car.command', lock())).code, 'car/bus-unavailable');
});

test('a retryable refusal is not remembered under its key', async (t) => {
  const config = `${GRANTS}[commands]\nenabled = true`;
  const daemon = await startCar(t, { config, files: app('panel'), args: ['--replay', '-', '--transmit-log', 'sent.log'] });
  const panel = await connect(t, daemon, { app: 'panel' });
  const command = warm(200, { idempotencyKey: 'again' });
  const { code, retryable } = await panel.error('car.command', command);
  assert.deepEqual([code, retryable], ['car/bus-unavailable', true]);
  daemon.send(frames.climate(20, 3));
  await panel.reads('fan_notch', 3);
  await panel.call('car.command', command);
  assert.match(fs.readFileSync(daemon.file('sent.log'), 'utf8'), /^\S+ can0 200#2803002B\n$/);
});
