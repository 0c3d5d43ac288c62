// SIGHUP, with clients connected.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';

import { DBC, PROFILE, app, frames, startCar } from '../support/car.js';
import { connect, get } from '../support/socket.js';

async function watchedCar(t) {
  const daemon = await startCar(t);
  const client = await connect(t, daemon);
  await client.call('car.subscribe', { names: ['speed_kmh', 'door_lf', 'engine_rpm'], minIntervalMs: 0 });
  await client.call('car.connection.subscribe');
  daemon.send(frames.door(1), frames.speed(10));
  await client.hears('speed_kmh', 10);
  return { daemon, client };
}

function reload(daemon, files, outcome = /reloaded/) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(daemon.file(`${name}/..`), { recursive: true });
    fs.writeFileSync(daemon.file(name), content);
  }
  daemon.child.kill('SIGHUP');
  return daemon.logged(outcome);
}

test('subscriptions go on under the new profile, and hear only what differs', async (t) => {
  const { daemon, client } = await watchedCar(t);
  const profile = PROFILE.replace(/^door_lf.*$/m, 'engine_rpm = "DRIVE.SPEED * 100"');
  await reload(daemon, { 'vehicle.toml': profile, ...app('added') });
  daemon.send(frames.speed(20));
  await client.hears('engine_rpm', 2000);
  await client.hears('speed_kmh', 20);
  assert.deepEqual([client.values('speed_kmh'), client.values('door_lf')], [[null, 10, 20], [null, 1, null]]);
  assert.deepEqual(client.states(), ['unknown', 'connected']);
  assert.equal((await get(daemon, '/', { app: 'added' })).status, 200);
});

test('a value that the old DBC decoded does not outlive it', async (t) => {
  const { daemon, client } = await watchedCar(t);
  await reload(daemon, { 'car.dbc': DBC.replace('(0.1,0)', '(0.2,0)') });
  await client.hears('speed_kmh', null);
  daemon.send(frames.speed(10));
  await client.hears('speed_kmh', 20);
  assert.deepEqual(client.values('door_lf'), [null, 1]);
});

test('a bad file is named, and keeps the old one running', async (t) => {
  const { daemon, client } = await watchedCar(t);
  await reload(daemon, { 'vehicle.toml': PROFILE.replace('DRIVE.SPEED', 'DRIVE.SPED') }, /reload failed.*vehicle\.toml:12:.*SPEED/);
  daemon.send(frames.speed(20));
  await client.hears('speed_kmh', 20);
  await reload(daemon, { 'vehicle.toml': PROFILE });
  assert.deepEqual(client.values('speed_kmh'), [null, 10, 20]);
});

test('a client that was idle through a reload begins with the present value', async (t) => {
  const { daemon, client } = await watchedCar(t);
  const idle = await connect(t, daemon);
  await reload(daemon, {});
  daemon.send(frames.speed(20), frames.speed(30));
  await client.hears('speed_kmh', 30);
  await idle.call('car.subscribe', { names: ['speed_kmh'], minIntervalMs: 0 });
  await idle.hears('speed_kmh', 30);
  assert.deepEqual(idle.values('speed_kmh'), [30]);
});
