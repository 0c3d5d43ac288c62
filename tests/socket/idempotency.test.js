// Keys on reads and subscriptions. Those on commands are in commands.test.js.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { frames, startCar } from '../support/car.js';
import { connect } from '../support/socket.js';

test('the same key and arguments give the first reply, in any order of fields', async (t) => {
  const daemon = await startCar(t);
  const client = await connect(t, daemon);
  const first = await client.call('car.read', { names: ['door_lf'], idempotencyKey: 'k' });
  daemon.send(frames.door(1));
  await client.reads('door_lf', 1);
  assert.deepEqual(await client.call('car.read', { idempotencyKey: 'k', names: ['door_lf'] }), first);
  assert.equal((await client.error('car.read', { names: [], idempotencyKey: 'k' })).code, 'eximia/idempotency-conflict');
  assert.equal((await client.error('car.read', { names: [], idempotencyKey: 7 })).details.field, 'idempotencyKey');
});

test('while a subscription lives, its key gives the same id and no doubled events', async (t) => {
  const daemon = await startCar(t);
  const client = await connect(t, daemon);
  const args = { names: ['door_lf'], idempotencyKey: 'k' };
  const replies = await Promise.all([client.call('car.subscribe', args), client.call('car.subscribe', args)]);
  assert.deepEqual(replies[0], replies[1]);
  const watching = await client.call('car.connection.subscribe', { idempotencyKey: 'k' });
  assert.deepEqual(await client.call('car.connection.subscribe', { idempotencyKey: 'k' }), watching);
  daemon.send(frames.door(1));
  await client.hears('door_lf', 1);
  const conflict = await client.error('car.subscribe', { ...args, names: ['speed_kmh'] });
  assert.equal(conflict.code, 'eximia/idempotency-conflict');
  assert.deepEqual(client.values('door_lf'), [null, 1]);
  assert.equal(client.states().filter((state) => state === 'unknown').length, 1);
});

test('after unsubscribing, or on a new connection, the key gives a live subscription again', async (t) => {
  const daemon = await startCar(t);
  const [client, second] = [await connect(t, daemon), await connect(t, daemon)];
  const args = { names: ['door_lf'], idempotencyKey: 'k' };
  await client.call('car.unsubscribe', await client.call('car.subscribe', args));
  await client.call('car.subscribe', args);
  await second.call('car.subscribe', args);
  daemon.send(frames.door(1));
  await client.hears('door_lf', 1);
  await second.hears('door_lf', 1);
});
