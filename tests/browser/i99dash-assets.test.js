// `car.asset` from a page.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { callHandler, collected, openPage } from '../support/browser.js';
import { until } from '../support/daemon.js';
import { headUnit } from '../support/head-unit.js';

test('the largest asset loads beside others, and then their socket closes', async (t) => {
  const unit = await headUnit(t, { files: { 'assets/large.glb': Buffer.alloc(30 << 20, 'x') } });
  const page = await openPage(t, unit.appUrl('app'));
  const results = await page.evaluate(() => {
    const load = (path) => __i99dashHost.callHandler('car.asset', { path });
    const brief = ({ error, bytesBase64 }) => error ?? atob(bytesBase64).length;
    return Promise.all(['large.glb', 'missing.glb', 'model.glb'].map((path) => load(path).then(brief)));
  });
  assert.deepEqual(results, [30 << 20, 'asset_not_found', 4]);
  await until(() => unit.status().clients.filter((client) => client.appId === 'app').length === 1);
  assert.equal((await callHandler(page, 'car.asset', { path: 'model.glb' })).bytesBase64, btoa('glTF'));
});

test('an asset that is slow to come holds back no signal, and fails when the daemon freezes', async (t) => {
  const unit = await headUnit(t);
  const page = await openPage(t, unit.appUrl('app'));
  await page.evaluate(async () => {
    window.heard = [];
    __i99dashEvents.on('car.signal', ({ data }) => window.heard.push(data.value));
    await __i99dashHost.callHandler('car.subscribe', { names: ['speed_kmh'] });
    const { send } = WebSocket.prototype;
    await new Promise((resolve) => {
      // The socket that is to carry the asset delivers nothing more, as during a long message.
      WebSocket.prototype.send = function (text) {
        if (text.includes('model.glb')) resolve((this.onmessage = null));
        send.call(this, text);
      };
      window.loading = __i99dashHost.callHandler('car.asset', { path: 'model.glb' });
    });
  });
  unit.drive(42);
  assert.deepEqual(await collected(page, 'heard', 2), [null, 42]);
  unit.freeze();
  assert.equal((await page.evaluate('loading')).error, 'disconnected');
});
