// `SLMEximia.exec` and the raw transports, on the built-in handlers.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { collected, exec, openPage } from '../support/browser.js';
import { until } from '../support/daemon.js';
import { headUnit } from '../support/head-unit.js';

/** The page has replaced `__slmeximia_reply__` with one that fills `envelopes`. */
async function openApp(t, grants = []) {
  const unit = await headUnit(t, { grants });
  const page = await openPage(t, unit.appUrl('app'));
  await page.evaluate(() => {
    window.envelopes = [];
    window.__slmeximia_reply__ = (envelope) => window.envelopes.push(envelope);
  });
  return { unit, page };
}

const TRANSPORTS = {
  '__eximia_bridge__.exec': (request) => __eximia_bridge__.exec(JSON.stringify(request)),
  'webkit.messageHandlers.eximia': (request) => webkit.messageHandlers.eximia.postMessage(request),
};

test('exec reaches every kind of handler, whoever has the reply function', async (t) => {
  const { page } = await openApp(t, ['pkg']);
  assert.deepEqual((await exec(page, 'car', 'read', { names: ['speed_kmh'] })).value.values, { speed_kmh: null });
  assert.equal((await exec(page, 'host', 'getContext')).value.appId, 'app');
  assert.equal((await exec(page, 'pkg', 'usage', { windowMs: 5000, unknownField: 1 })).value.windowMs, 5000);
  assert.equal((await exec(page, 'today', 'track', { ename: 'open' })).error, undefined);
  assert.deepEqual(await page.evaluate('envelopes'), []);
});

test('exec rejects with an Error that has a code, a message and retryable', async (t) => {
  const { page } = await openApp(t);
  const calls = {
    'eximia/unknown-plugin': ['camera', 'shoot'],
    'eximia/unknown-action': ['car', 'fly'],
    'eximia/invalid-args': ['car', 'read', { names: 7 }],
    'eximia/permission-denied': ['host', 'emit', { event: 'pause' }],
    'car/no-valid-names': ['car', 'subscribe', { names: ['warp_factor'] }],
  };
  for (const [code, call] of Object.entries(calls)) {
    const { error } = await exec(page, ...call);
    assert.deepEqual([error.code, error.retryable, error.message.length > 0], [code, false, true]);
  }
  assert.equal(await page.evaluate(() => SLMEximia.exec().catch((error) => error instanceof Error)), true);
});

for (const [name, send] of Object.entries(TRANSPORTS)) {
  test(`${name} answers under the page's id, and ignores unknown fields`, async (t) => {
    const { page } = await openApp(t);
    await page.evaluate(send, { v: 1, id: '', plugin: 'host', action: 'ping', runOn: 'main', kind: 'what' });
    await page.evaluate(send, { v: 1, id: 'b', plugin: 'car', action: 'fly' });
    await page.evaluate(send, { v: 2, id: 'c', call: 'of the future' });
    const [first, ...failures] = await collected(page, 'envelopes', 3);
    assert.deepEqual(first, { v: 1, id: '', kind: 'ok', value: {} });
    assert.deepEqual(failures.map(({ v, id, kind, error }) => [v, id, kind, error.code]), [
      [1, 'b', 'err', 'eximia/unknown-action'],
      [1, 'c', 'err', 'eximia/unsupported-version'],
    ]);
  });

  test(`${name} drops an ill-formed request, which the daemon logs`, async (t) => {
    const { unit, page } = await openApp(t);
    const ping = { v: 1, id: 'good', plugin: 'host', action: 'ping' };
    for (const request of [undefined, 7, [ping], { ...ping, id: 7 }, { ...ping, v: null }, { ...ping, action: 7 }]) {
      await page.evaluate(send, request);
    }
    await page.evaluate(() => __eximia_bridge__.exec('{"v":1,'));
    await page.evaluate(send, ping);
    assert.deepEqual(await collected(page, 'envelopes', 1), [{ v: 1, id: 'good', kind: 'ok', value: {} }]);
    await unit.daemon.logged(/ill-formed/);
  });
}

test('a raw subscription gets its events as envelopes, also after a restart', async (t) => {
  const { unit, page } = await openApp(t);
  await page.evaluate(() => {
    window.states = [];
    SLMEximia.on('car.connection', ({ state }) => window.states.push(state));
    webkit.messageHandlers.eximia.postMessage({ v: 1, id: 's', plugin: 'car', action: 'connection.subscribe' });
  });
  await collected(page, 'envelopes', 2);
  await unit.kill();
  await unit.revive();
  const [reply, ...events] = await collected(page, 'envelopes', 4);
  const states = ['unknown', 'disconnected', 'unknown'];
  const event = (state) => ({ v: 1, kind: 'event', event: 'car.connection', data: { ...reply.value, state } });
  assert.deepEqual(events, states.map(event));
  assert.deepEqual(await page.evaluate('states'), states);
});

test('a raw request ends in one err when the daemon goes away', async (t) => {
  const { unit, page } = await openApp(t);
  await exec(page, 'host', 'ping');
  unit.freeze();
  await page.evaluate(TRANSPORTS['__eximia_bridge__.exec'], { v: 1, id: 'lost', plugin: 'car', action: 'identity' });
  await unit.kill();
  await unit.revive();
  await until(async () => (await exec(page, 'host', 'ping')).value);
  const envelopes = await page.evaluate('envelopes');
  assert.deepEqual(envelopes.map(({ id, error }) => [id, error.code]), [['lost', 'eximia/disconnected']]);
});

test('a reply function that came first is kept, and one that throws harms nothing', async (t) => {
  const unit = await headUnit(t);
  const init = () => {
    window.kinds = [];
    window.__slmeximia_reply__ = ({ kind }) => {
      window.kinds.push(kind);
      throw new Error('a fault of the page');
    };
  };
  const page = await openPage(t, unit.appUrl('app'), { init });
  const args = { names: ['speed_kmh', 'battery_pct'] };
  await page.evaluate(TRANSPORTS['__eximia_bridge__.exec'], { v: 1, id: 's', plugin: 'car', action: 'subscribe', args });
  assert.deepEqual(await collected(page, 'kinds', 3), ['ok', 'event', 'event']);
  assert.deepEqual(page.errors, []);
});
