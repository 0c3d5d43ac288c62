// What `callHandler` and `__i99dashEvents` give a page.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { callHandler, collected, openPage } from '../support/browser.js';
import { until } from '../support/daemon.js';
import { headUnit } from '../support/head-unit.js';

async function openApp(t, grants = []) {
  const unit = await headUnit(t, { grants });
  return { unit, page: await openPage(t, unit.appUrl('app')) };
}

test('car and host handlers take and give flat payloads', async (t) => {
  const { unit, page } = await openApp(t);
  unit.drive(42);
  const read = () => callHandler(page, 'car.read', { names: ['speed_kmh', 'door_lf'] });
  await until(async () => (await read()).values.speed_kmh);
  assert.deepEqual((await read()).values, { speed_kmh: 42, door_lf: null });
  for (const payload of [undefined, null, {}]) {
    assert.equal((await callHandler(page, 'car.identity', payload)).brand, 'acme');
  }
  const context = { userId: '', locale: 'en', appVersion: '1.0.0', appId: 'app' };
  const given = await page.evaluate(() => flutter_inappwebview.callHandler('getContext'));
  assert.deepEqual(given, { ...given, ...context });
});

test('a flat failure resolves to its reason, message and details', async (t) => {
  const { page } = await openApp(t);
  const names = Array.from({ length: 65 }, (_, index) => `name_${index}`);
  const { message, ...rest } = await callHandler(page, 'car.read', { names });
  assert.match(message, /64/);
  assert.deepEqual(rest, { error: 'too_many_names', max: 64, requested: 65 });
  const refused = await callHandler(page, 'car.subscribe', { names: ['warp_factor'] });
  assert.deepEqual([refused.error, refused.rejected], ['no_valid_names', ['warp_factor']]);
});

test('car.command says ok either way, and has no code', async (t) => {
  const { unit, page } = await openApp(t, ['command:climate.*']);
  unit.drive(0);
  await until(() => unit.status().connection === 'connected');
  const command = (actionId) => callHandler(page, 'car.command', { actionId, args: { tempC10: 220 } });
  assert.deepEqual(await command('climate.temp.set'), { ok: true });
  assert.match(unit.lines('sent.log').join(), / 200#2C03\w{4}$/);
  const refused = await command('door.lock.all');
  assert.deepEqual(refused, { ok: false, error: 'permission_denied', message: refused.message });
});

test('native families take params and give success', async (t) => {
  const { page } = await openApp(t, ['pkg']);
  for (const payload of [{ params: {}, idempotencyKey: 'a' }, { params: null }, { idempotencyKey: 'b' }, null]) {
    const { success, data } = await callHandler(page, 'display.list', payload);
    assert.deepEqual([success, data.displays[0].role], [true, 'ivi']);
  }
  const usage = (windowMs) => callHandler(page, 'pkg.usage', { params: { windowMs }, idempotencyKey: 'c' });
  assert.equal((await usage(1000)).data.windowMs, 1000);
  assert.equal((await usage(2000)).error.code, 'idempotency_conflict');
  assert.equal((await callHandler(page, 'pkg.list', { params: 7 })).error.code, 'invalid_args');
  const refused = await callHandler(page, 'surface.list', { params: {} });
  assert.deepEqual(refused, { success: false, error: { code: 'permission_denied', message: refused.error.message } });
});

test('unknown handlers and the SDK calls that are not served reject', async (t) => {
  const { page } = await openApp(t);
  const unknown = ['nothing', '', 'constructor', 'car.nothing', 'car.status.read', 'display.nothing', 'no.thing'];
  for (const name of [...unknown, 'callApi', 'boot.set', 'workflow.list', 'location.read']) {
    await assert.rejects(callHandler(page, name, {}), /no (handler|plugin|action)/, name);
  }
  await assert.rejects(page.evaluate(() => __i99dashHost.callHandler('car.\ud800')), /no (handler|action)/);
});

test('capabilities lists the handlers where a strict check does not look', async (t) => {
  const { page } = await openApp(t);
  const [keys, handlers] = await page.evaluate(async () => {
    const capabilities = await __i99dashHost.callHandler('capabilities');
    return [Object.keys(capabilities), capabilities.handlers];
  });
  assert.deepEqual(keys.sort(), ['bridgeVersion', 'families']);
  for (const name of ['car.read', 'getContext', 'pkg.launch']) assert.ok(handlers.includes(name), name);
});

test('a payload that cannot be sent fails alone', async (t) => {
  const { page } = await openApp(t);
  const errors = await page.evaluate(async () => {
    // A busy machine could take longer than the ping timeout to carry the call that fits, so it goes unpadded.
    const { send } = WebSocket.prototype;
    WebSocket.prototype.send = function (text) {
      send.call(this, JSON.stringify(JSON.parse(text), (key, value) => (key === 'padding' ? undefined : value)));
    };
    const read = async (padding) => (await __i99dashHost.callHandler('car.read', { names: [], padding })).error;
    const request = { v: 1, id: crypto.randomUUID(), plugin: 'car', action: 'read', args: { names: [], padding: '' } };
    const fits = 'é'.padEnd((16 << 20) - JSON.stringify(request).length - 1, 'x');
    return Promise.all([read(window), read(1n), read(`${fits}x`), read(fits)]);
  });
  assert.deepEqual(errors, ['invalid_args', 'invalid_args', 'invalid_args', undefined]);
});

test('each listener has its own undo, and one that throws silences no other', async (t) => {
  const { page } = await openApp(t);
  const heard = await page.evaluate(() => {
    const heard = [];
    const listener = (payload) => heard.push(payload);
    __i99dashEvents.on('news', () => JSON.parse('{'));
    const undo = __i99dashEvents.on('news', listener);
    __i99dashEvents.on('news', listener);
    __i99dashEvents.dispatch('news', 1);
    undo();
    undo();
    __i99dashEvents.dispatch('news', 2);
    __i99dashEvents.dispatch('unheard', 3);
    return heard;
  });
  assert.deepEqual(heard, [1, 1, 2]);
  assert.deepEqual(page.errors, []);
});

test('first events come in a later task, even from the message that holds the reply', async (t) => {
  const unit = await headUnit(t);
  const page = await openPage(t, 'about:blank');
  await page.routeWebSocket(/bridge/, (socket) => socket.onMessage((text) => {
    const { id, action } = JSON.parse(text);
    const data = (value) => ({ subscriptionId: 's', data: { name: 'speed_kmh', value } });
    const events = [1, 2].map((value) => ({ v: 1, kind: 'event', event: 'car.signal', data: data(value) }));
    const reply = { v: 1, id, kind: 'ok', value: { subscriptionId: 's' } };
    socket.send(JSON.stringify(action === 'subscribe' ? [reply, ...events] : reply));
  }));
  await page.goto(unit.appUrl('app'));
  await page.evaluate(async () => {
    window.heard = [];
    await __i99dashHost.callHandler('car.subscribe', { names: ['speed_kmh'] });
    for (let microtask = 0; microtask < 100; microtask++) await null;
    __i99dashEvents.on('car.signal', ({ data }) => window.heard.push(data.value));
  });
  assert.deepEqual(await collected(page, 'heard', 2), [1, 2]);
});

test('no event follows an unsubscribe, not even a first one', async (t) => {
  const { page } = await openApp(t);
  const [ended, kept] = await page.evaluate(async () => {
    window.heard = [];
    __i99dashEvents.on('car.signal', (event) => window.heard.push(event.subscriptionId));
    const subscribe = () => __i99dashHost.callHandler('car.subscribe', { names: ['speed_kmh'] });
    const first = await subscribe();
    const unsubscribe = () => __i99dashHost.callHandler('car.unsubscribe', first);
    return [[await unsubscribe(), await unsubscribe()], (await subscribe()).subscriptionId];
  });
  assert.deepEqual(ended, [{ ok: true }, { ok: true }]);
  assert.deepEqual(await collected(page, 'heard', 1), [kept]);
});

test('requests carry UUIDv4 ids', async (t) => {
  const unit = await headUnit(t);
  const page = await openPage(t, 'about:blank');
  const ids = [];
  page.on('websocket', (socket) => socket.on('framesent', ({ payload }) => ids.push(JSON.parse(payload).id)));
  await page.goto(unit.appUrl('app'));
  await callHandler(page, 'capabilities');
  await until(() => ids.length >= 2);
  assert.equal(new Set(ids).size, ids.length);
  for (const id of ids) assert.match(id, /^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$/);
});
