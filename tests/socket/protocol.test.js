// The envelope protocol, on both transports.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';

import { frames, startCar } from '../support/car.js';
import { until } from '../support/daemon.js';
import { connect, connectUnix } from '../support/socket.js';

const transports = { WebSocket: connect, 'Unix socket': (t, daemon) => connectUnix(t, daemon.socketPath) };
const ILL_FORMED = ['nonsense', '[]', '7', '{"v":1}', '{"v":1,"id":7,"plugin":"host","action":"ping"}', '{"v":1,"id":"x"}'];

for (const [transport, open] of Object.entries(transports)) {
  describe(transport, () => {
    test('a request gets one reply under its own id, whatever that is', async (t) => {
      const client = await open(t, await startCar(t));
      const id = 'a "quoted"\nid \u{1F697}';
      const reply = await client.request('host.ping', undefined, { id, later: { field: true } });
      assert.deepEqual(reply, { v: 1, id, kind: 'ok', value: {} });
      await client.call('host.ping');
      assert.equal(client.received.length, 2);
    });

    test('the bridge has its own codes for what it cannot run', async (t) => {
      const client = await open(t, await startCar(t));
      assert.equal((await client.request('host.ping', {}, { v: 2 })).error.code, 'eximia/unsupported-version');
      assert.equal((await client.error('boat.read')).code, 'eximia/unknown-plugin');
      assert.equal((await client.error('car.fly')).code, 'eximia/unknown-action');
      for (const [args, field] of [[[], 'args'], [{}, 'names'], [{ names: 'a' }, 'names'], [{ names: [1] }, 'names[0]']]) {
        const error = await client.error('car.read', args);
        assert.deepEqual([error.code, error.retryable, error.details], ['eximia/invalid-args', false, { field }]);
        assert.ok(error.message.startsWith(field));
      }
    });

    test('an ill-formed envelope is dropped, and logged as the build says', async (t) => {
      const daemon = await startCar(t);
      const client = await open(t, daemon);
      ILL_FORMED.forEach((text) => client.sendText(text));
      const isDebugBuild = 'debug' in (await client.error('car.fly'));
      assert.equal(client.received.length, 1);
      assert.equal(isDebugBuild, !daemon.child.spawnfile.includes('/release/'));
      await daemon.stop();
      assert.equal(daemon.stderr.match(/ill-formed/g).length, isDebugBuild ? ILL_FORMED.length : 1);
      assert.equal(daemon.stderr.includes('`id` is missing'), isDebugBuild);
    });

    test('first values follow the reply, then only changes, and none follows unsubscribing', async (t) => {
      const daemon = await startCar(t);
      const client = await open(t, daemon);
      daemon.send(frames.speed(42.5));
      await client.reads('speed_kmh', 42.5);
      client.received.length = 0;

      const { subscriptionId } = await client.call('car.subscribe', { names: ['speed_kmh', 'door_lf'], minIntervalMs: 0 });
      daemon.send(...[42.5, 43, 43, 44].map(frames.speed));
      await client.hears('speed_kmh', 44);
      assert.equal(client.received[0].kind, 'ok');
      assert.deepEqual([client.values('speed_kmh'), client.values('door_lf')], [[42.5, 43, 44], [null]]);
      const { at } = client.received[1].data.data;
      assert.equal(new Date(at).toISOString(), at);
      const data = { subscriptionId, data: { name: 'speed_kmh', value: 42.5, at } };
      assert.deepEqual(client.received[1], { v: 1, kind: 'event', event: 'car.signal', data });

      assert.deepEqual(await client.call('car.unsubscribe', { subscriptionId }), { ok: true });
      daemon.send(frames.speed(45));
      await client.reads('speed_kmh', 45);
      assert.deepEqual(await client.call('car.unsubscribe', { subscriptionId }), { ok: true });
      assert.deepEqual(client.values('speed_kmh'), [42.5, 43, 44]);
    });

    test('a client that stalls delays nobody and ends on the newest value of every name', async (t) => {
      const daemon = await startCar(t);
      const [stalled, other] = [await open(t, daemon), await open(t, daemon)];
      await stalled.call('car.subscribe', { names: ['speed_kmh', 'door_lf'], minIntervalMs: 0 });
      stalled.socket.pause();
      const flood = Array.from({ length: 60_000 }, (_, index) => frames.speed(index % 200));
      daemon.send(...flood);
      daemon.send(frames.door(1));
      daemon.send(...flood);
      daemon.send(...flood, frames.speed(250));
      await other.reads('speed_kmh', 250);

      stalled.socket.resume();
      await stalled.hears('speed_kmh', 250);
      await stalled.hears('door_lf', 1);
      assert.ok(stalled.values('speed_kmh').length < 120_000);
      assert.ok((await other.call('host.status')).timesBehind >= 1);
    });
  });
}

test('a program that closes its sending side still gets its replies', async (t) => {
  const client = await connectUnix(t, (await startCar(t)).socketPath);
  client.socket.end('{"v":1,"id":"last","plugin":"host","action":"status"}');
  await client.closed;
  assert.equal(client.received[0].value.connection, 'unknown');
});

test('a subscription belongs to its connection', async (t) => {
  const daemon = await startCar(t);
  const [owner, other] = [await connect(t, daemon), await connect(t, daemon)];
  await other.call('car.unsubscribe', await owner.call('car.subscribe', { names: ['door_lf'] }));
  daemon.send(frames.door(1));
  await owner.hears('door_lf', 1);
  await owner.close();
  await until(async () => (await other.call('host.status')).clients.length === 1);
});
