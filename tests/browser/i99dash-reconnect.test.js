// What a page sees while the daemon is away, frozen or not there yet.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { callHandler, collected, exec, openPage } from '../support/browser.js';
import { until } from '../support/daemon.js';
import { appFiles, headUnit } from '../support/head-unit.js';
import { SPEEDOMETER, speedometerText } from '../support/speedometer.js';

const WARM = { actionId: 'climate.temp.set', args: { tempC10: 220 } };

async function openSpeedometer(t) {
  const unit = await headUnit(t, { grants: ['command'], files: appFiles('app', SPEEDOMETER) });
  const page = await openPage(t, unit.appUrl('app'));
  const shows = (text) => until(async () => (await page.evaluate(speedometerText)) === text, `it shows ${text}`);
  await shows('- - unknown');
  unit.drive(42);
  await shows('42 20 connected');
  return { unit, page, shows };
}

/** A page at the app's origin that has no bridge.js yet, and the script to give it. */
async function openBare(t) {
  const unit = await headUnit(t, { grants: ['command'], files: { 'apps/app/bare.txt': 'No HTML, so no script.' } });
  unit.drive(0);
  await until(() => unit.status().connection === 'connected');
  const script = await (await fetch(`${unit.url}/bridge.js`)).text();
  return { unit, script, page: await openPage(t, `${unit.appUrl('app')}/bare.txt`) };
}

test('an app goes dark when the daemon is killed, and recovers without a reload', async (t) => {
  const { unit, page, shows } = await openSpeedometer(t);
  await page.evaluate('window.isFirstLoad = true');
  for (const kmh of [43, 44]) {
    await unit.kill();
    await shows('- - disconnected');
    await unit.revive();
    unit.drive(kmh);
    await shows(`${kmh} 20 connected`);
  }
  assert.equal(await page.evaluate('isFirstLoad'), true);
  assert.deepEqual(page.errors, []);
});

test('a frozen daemon counts as gone, and its pending command is not sent again', async (t) => {
  const { unit, page, shows } = await openSpeedometer(t);
  unit.freeze();
  const [command, read] = await Promise.all([callHandler(page, 'car.command', WARM), exec(page, 'car', 'identity')]);
  assert.deepEqual([command.ok, command.error], [false, 'disconnected']);
  assert.deepEqual([read.error.code, read.error.retryable], ['eximia/disconnected', true]);
  await shows('- - disconnected');

  await unit.kill();
  await unit.revive();
  unit.drive(7);
  await shows('7 20 connected');
  assert.doesNotMatch(unit.daemon.stderr, /command/);
  assert.deepEqual(unit.lines('sent.log'), []);
});

test('values return when a frozen daemon wakes, with no new frame', async (t) => {
  const { unit, shows } = await openSpeedometer(t);
  unit.freeze();
  await shows('- - disconnected');
  unit.thaw();
  await shows('42 20 connected');
});

test('a page that was itself busy past the ping timeout stays connected', async (t) => {
  const { page } = await openSpeedometer(t);
  const states = await page.evaluate(() => new Promise((resolve) => {
    const states = [];
    __i99dashEvents.on('car.connection', ({ state }) => states.push(state));
    const { send } = WebSocket.prototype;
    let pings = 0;
    WebSocket.prototype.send = function (text) {
      send.call(this, text);
      if (++pings > 1) return resolve(states);
      for (const end = Date.now() + 3500; Date.now() < end; );
    };
  }));
  assert.deepEqual(states, []);
});

test('while the daemon is away, a command fails at once, a call waits a while and a subscription waits on', async (t) => {
  const { unit, page, shows } = await openSpeedometer(t);
  await unit.kill();
  await shows('- - disconnected');
  await page.evaluate((warm) => {
    window.settled = [];
    const call = (name, payload) => __i99dashHost.callHandler(name, payload).then(({ error }) => {
      window.settled.push(`${name}: ${error ?? 'ok'}`);
    });
    call('car.subscribe', { names: ['speed_kmh'] });
    call('car.identity');
    call('car.command', warm);
    setTimeout(() => window.settled.push('next task'));
  }, WARM);
  const failed = ['car.command: disconnected', 'next task', 'car.identity: disconnected'];
  assert.deepEqual(await collected(page, 'settled', 3), failed);
  await unit.revive();
  assert.deepEqual(await collected(page, 'settled', 4), [...failed, 'car.subscribe: ok']);
});

test('calls made during the first connect wait for it, a command among them', async (t) => {
  const { unit, page, script } = await openBare(t);
  // The page's clock stands still, so the connect is within the second on any machine.
  await page.clock.install({ time: 0 });
  await page.clock.pauseAt(3_600_000);
  const call = `__i99dashHost.callHandler('car.command', ${JSON.stringify(WARM)})`;
  assert.deepEqual(await page.evaluate(`${script};${call}`), { ok: true });
  assert.equal(unit.lines('sent.log').length, 1);
});

test('a command that the first connect keeps waiting for a second is never sent', async (t) => {
  const { unit, page, script } = await openBare(t);
  unit.freeze();
  await page.evaluate(script);
  assert.equal((await callHandler(page, 'car.command', WARM)).error, 'disconnected');
  unit.thaw();
  await callHandler(page, 'car.connection.subscribe');
  assert.deepEqual(unit.lines('sent.log'), []);
});

test('after a restart, old ids and keys still name their subscriptions', async (t) => {
  const unit = await headUnit(t);
  const page = await openPage(t, unit.appUrl('app'));
  await page.evaluate(() => {
    window.heard = [];
    __i99dashEvents.on('car.signal', ({ subscriptionId, data }) => window.heard.push([subscriptionId, data.value]));
  });
  const subscribe = async (idempotencyKey) =>
    (await callHandler(page, 'car.subscribe', { names: ['speed_kmh'], idempotencyKey })).subscriptionId;
  const unsubscribe = (subscriptionId) => callHandler(page, 'car.unsubscribe', { subscriptionId });
  const [kept, endedAway, endedLater] = [await subscribe('a'), await subscribe('b'), await subscribe('c')];
  await collected(page, 'heard', 3);

  await unit.kill();
  assert.deepEqual(await unsubscribe(endedAway), { ok: true });
  await unit.revive();
  assert.deepEqual((await collected(page, 'heard', 5)).slice(3), [[kept, null], [endedLater, null]]);
  assert.equal(await subscribe('a'), kept);
  assert.deepEqual(await unsubscribe(endedLater), { ok: true });
  unit.drive(9);
  assert.deepEqual((await collected(page, 'heard', 6)).slice(5), [[kept, 9]]);
  assert.equal(Math.max(...unit.status().clients.map((client) => client.subscriptions)), 1);
});

test('a display subscription gets a new snapshot after a restart', async (t) => {
  const unit = await headUnit(t);
  const page = await openPage(t, unit.appUrl('app'));
  await page.evaluate(() => {
    window.heard = [];
    __i99dashEvents.on('display', (event) => window.heard.push(event));
  });
  const { data } = await callHandler(page, 'display.subscribe', { params: {} });
  const snapshot = { type: 'snapshot', displays: (await callHandler(page, 'display.list')).data.displays };
  await unit.kill();
  await unit.revive();
  assert.deepEqual(await collected(page, 'heard', 2), [snapshot, snapshot]);
  assert.deepEqual(await callHandler(page, 'display.unsubscribe', { params: data }), { success: true, data: { ok: true } });
});

test('a subscription that is ended and made again while it is being resumed is live', async (t) => {
  const unit = await headUnit(t);
  const page = await openPage(t, unit.appUrl('app'));
  await page.evaluate(async () => {
    const subscribe = () => __i99dashHost.callHandler('car.subscribe', { names: ['speed_kmh'], idempotencyKey: 'k' });
    const first = await subscribe();
    const { send } = WebSocket.prototype;
    window.heard = [];
    WebSocket.prototype.send = async function (text) {
      send.call(this, text);
      if (!text.includes('speed_kmh')) return;
      WebSocket.prototype.send = send;
      await __i99dashHost.callHandler('car.unsubscribe', first);
      const second = await subscribe();
      __i99dashEvents.on('car.signal', ({ subscriptionId, data }) => {
        if (subscriptionId === second.subscriptionId) window.heard.push(data.value);
      });
    };
  });
  await unit.kill();
  await unit.revive();
  await collected(page, 'heard', 1);
  unit.drive(9);
  assert.deepEqual(await collected(page, 'heard', 2), [null, 9]);
});
