// A mini-app and the three bridges in WebKitGTK.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { until } from '../support/daemon.js';
import { appFiles, exampleAuth, headUnit, startBacklight } from '../support/head-unit.js';
import { SPEEDOMETER } from '../support/speedometer.js';
import { openWebKit } from '../support/webkit.js';

test('a mini-app shows the car, goes dark without the daemon, and recovers', async (t) => {
  const unit = await headUnit(t, { files: appFiles('app', SPEEDOMETER) });
  const page = await openWebKit(t, unit.appUrl('app'));
  const dark = /^-\s+-\s+disconnected$/;
  unit.drive(42);
  await page.shows('body', /^42\s+20\s+connected$/);
  await unit.kill();
  await page.shows('body', dark);
  await unit.revive();
  unit.drive(43);
  await page.shows('body', /^43\s+20\s+connected$/);
  unit.freeze();
  await page.shows('body', dark);
  unit.thaw();
  await page.shows('body', /^43\s+20\s+connected$/);
});

test('i99dash: the ready event, grants and both shapes of result', async (t) => {
  const html = "<script>addEventListener('flutterInAppWebViewPlatformReady', () => document.body.append('ready'))</script>";
  const unit = await headUnit(t, { grants: ['pkg', 'command'], files: appFiles('app', html) });
  const page = await openWebKit(t, unit.appUrl('app'));
  const call = (...args) => page.evaluate((each) => flutter_inappwebview.callHandler(...each), args);
  await page.shows('body', /^ready$/);
  unit.drive(0);
  await until(() => unit.status().connection === 'connected');
  assert.deepEqual(await call('car.command', { actionId: 'climate.temp.set', args: { tempC10: 220 } }), { ok: true });
  assert.equal((await call('car.subscribe', { names: ['warp_factor'] })).error, 'no_valid_names');
  assert.equal((await call('pkg.list', { params: {} })).data.packages.length, 2);
  assert.equal((await call('surface.list', { params: {} })).error.code, 'permission_denied');
  await assert.rejects(call('callApi', {}), /no handler/);
});

test('Today: tokens and an HttpOnly cookie for the top frame, and nothing for a sub-frame', async (t) => {
  const files = { key: 'a test key', ...appFiles('app', '<iframe src="inner.html"></iframe>'), 'apps/app/inner.html': '<p>' };
  const unit = await headUnit(t, { grants: ['auth'], config: exampleAuth, files });
  const page = await openWebKit(t, unit.appUrl('app'));
  const post = (message) => page.evaluate((sent) => webkit.messageHandlers.todayWebViewBridge.postMessage(sent), message);

  // WebDriver gives null for undefined.
  await page.inFrame('iframe', async () => {
    for (const type of ['headers', 'refreshToken', 'establishSession']) assert.equal(await post({ type }), null);
    await post({ type: 'track', ename: 'from-a-frame' });
  });
  await unit.daemon.logged(/from-a-frame/);
  assert.deepEqual(await page.cookies(), []);

  const { authorization } = await post({ type: 'refreshToken' });
  assert.deepEqual(await post({ type: 'headers' }), { authorization, 'x-car-id': 'car-1' });
  assert.deepEqual(await post({ type: 'establishSession' }), { ok: true });
  assert.deepEqual((await page.cookies()).map(({ name, httpOnly }) => [name, httpOnly]), [['session', true]]);
  assert.equal(await page.evaluate(() => document.cookie), '');
});

test('Eximia: a plugin with progress, both raw transports and events', async (t) => {
  const unit = await headUnit(t, { grants: ['backlight'] });
  await startBacklight(t, unit);
  const page = await openWebKit(t, unit.appUrl('app'));
  await page.evaluate(async () => {
    const note = (item) => (window.heard ??= []).push(item);
    note(await SLMEximia.exec('Screen', 'set', { percent: 90, fadeMs: 100 }, { onProgress: note }));
    await SLMEximia.exec('car', 'fly').catch(({ code }) => note(code));
    SLMEximia.on('deeplink', note);
    window.__slmeximia_reply__ = ({ id, kind }) => note(id ?? kind);
    __eximia_bridge__.exec('{"v":1,"id":"text","plugin":"host","action":"ping"}');
    webkit.messageHandlers.eximia.postMessage({ v: 1, id: 'object', plugin: 'host', action: 'ping' });
    await SLMEximia.exec('host', 'ping');
  });
  unit.client('emit', 'deeplink', '"app://home"');
  const heard = await until(() => page.evaluate(() => window.heard.includes('event') && window.heard));
  const calls = [{ loaded: 1, total: 2 }, { percent: 90 }, 'eximia/unknown-action'];
  assert.deepEqual(heard, [...calls, 'text', 'object', 'app://home', 'event']);
});
