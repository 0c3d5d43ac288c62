// The ways in which clients misbehave. Each is one round, which the crowd repeats.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import net from 'node:net';

import { names } from './bus.js';
import { Client, request } from './client.js';

const times = (count, make) => Array.from({ length: count }, make);
const read = request('unheard', 'car.read', { names });

/** For a subscribed client that stays to the end, and must then have the newest values. */
export const ofSurvivors = {
  async 'stall and resume'({ client, round, pause }) {
    client.socket.pause();
    await pause([300, 1500, 6000][round % 3]);
    client.socket.resume();
    await pause(500);
  },

  async 'never read'({ client, pause }) {
    client.socket.pause();
    await pause(2 ** 31 - 1);
    client.socket.resume();
  },

  async 'idle, then subscribe'({ client, pause }) {
    await client.call('car.unsubscribe', client.subscription);
    await pause(4000);
    const { values } = await client.call('car.read', { names });
    let stale = 0;
    client.onSignal = (name, value) => (stale += value < values[name]);
    client.subscription = await client.subscribe();
    await client.call('host.ping');
    assert.equal(stale, 0, 'a subscription began with stale values');
  },

  async 'flood with calls'({ client, pause }) {
    await Promise.all(times(300, () => client.call('car.read', { names, idempotencyKey: randomUUID() })));
    await pause(200);
  },

  async 'subscribe in a loop'({ client, round, pause }) {
    const opened = await Promise.all(times(10, () => client.subscribe([0, 16, 60_000][round % 3])));
    await pause(20);
    await Promise.all(opened.map((subscription) => client.call('car.unsubscribe', subscription)));
  },
};

/** For a client that connects anew each round, and is killed at its end. */
export const ofVisitors = {
  async 'flood and never read'({ client, pause }) {
    await client.subscribe();
    client.socket.pause();
    times(4000, () => client.send(read));
    await pause(3000);
  },

  async 'flood with nonsense'({ client, pause }) {
    times(50, () => ['{"v":1', '[]', '\0', '{"v":1,"id":7}'].forEach(client.send));
    await client.call('host.ping');
    await pause(500);
  },

  async 'die in mid-message'({ client, transport, round, pause }) {
    await client.subscribe();
    // The start of a masked text frame of 1 MiB.
    if (transport === 'ws') client.socket.write(Buffer.from('81ff000000000010000000000000', 'hex'));
    client.socket.write(read.slice(0, -2).padEnd(round % 5 ? 0 : 500_000));
    await pause(100);
    if (transport === 'ws' && round % 2) client.socket.resetAndDestroy();
  },
};

/** For what makes its own connections. */
export const ofOthers = {
  async 'die in mid-handshake'({ daemon, pause }) {
    const socket = net.connect(daemon.port, '127.0.0.1');
    await once(socket, 'connect');
    socket.write(`GET /bridge HTTP/1.1\r\nHost: 127.0.0.1:${daemon.port}\r\nUpgra`);
    await pause(50);
    socket.resetAndDestroy();
  },

  async 'plugin dies in a call'({ daemon, round, pause }) {
    const [plugin, caller] = await Promise.all(times(2, () => Client.connect(daemon, 'unix')));
    await plugin.call('host.register', { name: 'doomed', actions: ['work'], serial: round % 2 === 1 });
    plugin.onRequest = ({ id }) => {
      times(100, () => plugin.send(JSON.stringify({ v: 1, id, kind: 'progress', progress: {} })));
      plugin.socket.end(`{"v":1,"id":"${id}","kind":"o`);
      plugin.onRequest = () => {};
    };
    const [first] = await Promise.allSettled(times(5, () => caller.call('doomed.work')));
    assert.equal(first.reason?.code, 'eximia/disconnected');
    [plugin, caller].forEach((client) => client.die());
    await pause(200);
  },

  async 'flood with tracking'({ daemon, pause }) {
    const client = await Client.connect(daemon, 'unix');
    const calls = await Promise.allSettled(times(100, () => client.call('today.track', { ename: 'soak' })));
    assert.deepEqual(calls.filter(({ reason }) => reason && reason.code !== 'today/rate-limited'), []);
    client.die();
    await pause(500);
  },
};
