// Each of the bridge's limits at and past its edge, with the daemon's memory capped, and a bystander that notices nothing.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import { test } from 'node:test';

import { app, frames, startCar } from '../support/car.js';
import { until } from '../support/daemon.js';
import { connect, connectUnix, get } from '../support/socket.js';

const MIB = 1 << 20;

/** A test against a daemon that may take `memory` bytes, whose bystander must hear a change afterwards. */
function limitTest(name, body, { memory = 128 * MIB, ...options } = {}) {
  test(name, { timeout: 120_000 }, async (t) => {
    const daemon = await startCar(t, { prefix: ['prlimit', `--data=${memory}`], ...options });
    const bystander = await connect(t, daemon);
    await bystander.call('car.subscribe', { names: ['door_lf'] });
    await body(t, daemon, bystander);
    daemon.send(frames.door(1));
    await bystander.hears('door_lf', 1);
  });
}

function pingOf(bytes) {
  const envelope = '{"v":1,"id":"big","plugin":"host","action":"ping","pad":""}';
  return envelope.replace('""', `"${'x'.repeat(bytes - envelope.length)}"`);
}

async function rawSocket(t, daemon) {
  const socket = net.connect(daemon.port, '127.0.0.1').on('error', () => {});
  socket.ended = new Promise((resolve) => socket.resume().on('close', resolve));
  t.after(() => socket.destroy());
  await once(socket, 'connect');
  return socket;
}

limitTest('a message of 16 MiB is served, and a longer one closes its connection', async (t, daemon) => {
  for (const [client, code] of [[await connect(t, daemon), 1009], [await connectUnix(t, daemon.socketPath)]]) {
    client.sendText(pingOf(16 * MIB));
    await until(() => client.received[0]?.kind === 'ok');
    client.sendText(pingOf(16 * MIB + 1));
    const closedWith = await client.closed;
    if (code) assert.equal(closedWith, code);
    assert.equal(client.received.length, 1);
  }
});

limitTest('arguments nest 64 deep and hold 100,000 values', async (t, daemon) => {
  const client = await connect(t, daemon);
  const nested = (depth) => JSON.parse(`${'{"a":'.repeat(depth)}1${'}'.repeat(depth)}`);
  await client.call('host.ping', nested(64));
  assert.match((await client.error('host.ping', nested(65))).message, /deeper than 64/);
  await client.call('host.ping', { list: Array(99_999).fill(0) });
  assert.match((await client.error('host.ping', { list: Array(100_000).fill(0) })).message, /more than 100000/);

  const deep = '['.repeat(4 * MIB) + ']'.repeat(4 * MIB);
  client.sendText(`{"v":1,"id":"deep","plugin":"host","action":"ping","args":{"a":${deep}}}`);
  assert.equal((await until(() => client.received.find(({ id }) => id === 'deep'))).error.code, 'eximia/invalid-args');
});

limitTest('a connection holds 1,024 subscriptions', async (t, daemon) => {
  const client = await connect(t, daemon);
  const subscribe = () => client.call('car.subscribe', { names: ['door_lf'] });
  const [first] = await Promise.all(Array.from({ length: 1024 }, subscribe));
  const { code, details } = await client.error('car.connection.subscribe');
  assert.deepEqual([code, details], ['eximia/too-many-subscriptions', { max: 1024 }]);
  await client.call('car.unsubscribe', first);
  await subscribe();
});

limitTest('a connection has 1,024 calls in flight', async (t, daemon) => {
  const [plugin, client] = [await connectUnix(t, daemon.socketPath), await connectUnix(t, daemon.socketPath)];
  for (const name of ['one', 'two', 'three', 'four']) await plugin.call('host.register', { name, actions: ['wait'] });
  for (const name of ['one', 'two', 'three', 'four']) {
    for (let call = 0; call < 256; call += 1) client.request(`${name}.wait`);
  }
  const { code, details } = await client.error('host.ping');
  assert.deepEqual([code, details, client.received.length], ['eximia/too-many-calls', { max: 1024 }, 1]);
  await plugin.close();
  await until(() => client.received.length === 1025);
  await client.call('host.ping');
});

limitTest('there are 1,024 WebSockets and, apart from them, 256 Unix clients', async (t, daemon, bystander) => {
  const clients = [];
  while (clients.length < 1023) clients.push(await connect(t, daemon));
  await assert.rejects(connect(t, daemon), /503/);
  for (let count = 0; count < 256; count += 1) await (await connectUnix(t, daemon.socketPath)).call('host.ping');
  await assert.rejects((await connectUnix(t, daemon.socketPath)).call('host.ping'), /closed/);
  await clients.pop().close();
  await until(async () => (await bystander.call('host.status')).clients.length === 1023 + 256);
  await connect(t, daemon);
});

limitTest('a client that asks and never reads costs bounded memory', async (t, daemon, bystander) => {
  const client = await connectUnix(t, daemon.socketPath);
  client.socket.pause();
  // The replies would take 150 MB.
  const sent = Array.from({ length: 75_000 }, () => client.request('car.list'));
  const unsent = async () => (await bystander.call('host.status')) && client.socket.writableLength;
  let [before, steady] = [-1, 0];
  await until(async () => {
    const now = await unsent();
    [before, steady] = [now, now === before ? steady + 1 : 0];
    return steady > 50;
  });
  assert.ok(before > 0, 'the daemon stopped reading its requests');
  client.socket.resume();
  assert.equal((await sent[5000]).kind, 'ok');
}, { memory: 48 * MIB });

limitTest('a silent or slow HTTP client is closed, and 512 of them lock nobody out', async (t, daemon) => {
  const sockets = [];
  while (sockets.length < 512) sockets.push(await rawSocket(t, daemon));
  const dripping = sockets.at(-1);
  dripping.write('GET / HTTP/1.1\r\nx: ');
  const drip = setInterval(() => dripping.write('x'), 200);
  t.after(() => clearInterval(drip));
  assert.equal((await get(daemon, '/metrics')).status, 200);
  await Promise.all(sockets.map((socket) => socket.ended));
});

limitTest('a request\'s headers take 64 KiB', async (t, daemon) => {
  const withHeader = async (bytes) => (await get(daemon, '/metrics', { headers: { pad: 'x'.repeat(bytes) } })).status;
  assert.deepEqual([await withHeader(63 << 10), await withHeader(64 << 10)], [200, 431]);
});

limitTest('an asset takes 30 MiB', async (t, daemon) => {
  const client = await connect(t, daemon);
  fs.truncateSync(daemon.file('assets/model.glb'), 30 * MIB);
  const replies = await Promise.all([1, 2, 3].map(() => client.call('car.asset', { path: 'model.glb' })));
  assert.deepEqual(replies.map(({ bytesBase64 }) => bytesBase64.length), Array(3).fill(40 * MIB));
  fs.truncateSync(daemon.file('assets/model.glb'), 30 * MIB + 1);
  assert.equal((await client.error('car.asset', { path: 'model.glb' })).code, 'car/asset-too-large');
}, { memory: 256 * MIB });

limitTest('an app\'s page takes 32 MiB, and its other files any size', async (t, daemon) => {
  const statusAt = async (name, bytes) => {
    fs.truncateSync(daemon.file(`apps/big/${name}`), bytes);
    return (await get(daemon, `/${name}`, { app: 'big' })).status;
  };
  assert.deepEqual([await statusAt('index.html', 32 * MIB), await statusAt('index.html', 32 * MIB + 1)], [200, 500]);
  assert.equal(await statusAt('film.mp4', 200 * MIB), 200);
}, { files: { ...app('big'), 'apps/big/film.mp4': '' } });
