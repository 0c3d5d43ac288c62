// Plugins as a page sees them: the example, and one that the test plays.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { callHandler, collected, exec, openPage } from '../support/browser.js';
import { until } from '../support/daemon.js';
import { headUnit, playPlugin, startBacklight } from '../support/head-unit.js';

const CAMERA = { name: 'camera', actions: ['shoot'], runOn: 'main' };

async function openApp(t) {
  const unit = await headUnit(t, { grants: ['backlight', 'camera'] });
  return { unit, page: await openPage(t, unit.appUrl('app')) };
}

/** Starts the calls, and resolves once the daemon has them all. `window.ended` gets their values or error codes. */
function startCalls(page, calls) {
  return page.evaluate((each) => {
    window.ended = [];
    for (const call of each) SLMEximia.exec(...call).catch(({ code }) => code).then((end) => window.ended.push(end));
    return SLMEximia.exec('host', 'ping');
  }, calls);
}

test('the example answers to both its names, with progress before its value', async (t) => {
  const { unit, page } = await openApp(t);
  await startBacklight(t, unit);
  assert.deepEqual(await exec(page, 'backlight', 'get'), { value: { percent: 50 } });
  const heard = await page.evaluate(async () => {
    const heard = [];
    const onProgress = (progress) => {
      heard.push(progress);
      throw new Error('a fault of the page');
    };
    heard.push(await SLMEximia.exec('Screen', 'set', { percent: 90, fadeMs: 150 }, { onProgress }));
    return heard;
  });
  assert.deepEqual(heard, [{ loaded: 1, total: 3 }, { loaded: 2, total: 3 }, { percent: 90 }]);
  const { error } = await exec(page, 'backlight', 'set', { percent: 0 });
  assert.deepEqual([error.code, error.retryable], ['eximia/invalid-args', false]);
  assert.equal((await exec(page, 'backlight', 'blink')).error.code, 'eximia/unknown-action');
});

test('a plugin is a family to i99dash pages, and needs its grant under either name', async (t) => {
  const { unit, page } = await openApp(t);
  await startBacklight(t, unit);
  assert.ok((await callHandler(page, 'capabilities')).families.includes('backlight'));
  const set = await callHandler(page, 'backlight.set', { params: { percent: 20 } });
  assert.deepEqual(set, { success: true, data: { percent: 20 } });
  await page.goto(unit.appUrl('other'));
  for (const name of ['backlight', 'Screen']) {
    assert.equal((await exec(page, name, 'get')).error.code, 'eximia/permission-denied');
  }
});

test('calls overlap and replies overtake, beside a serial plugin that takes one at a time', async (t) => {
  const { unit, page } = await openApp(t);
  const camera = await playPlugin(t, unit, CAMERA);
  const serial = await playPlugin(t, unit, { name: 'backlight', actions: ['get'], serial: true });
  const [get, shoot] = [['backlight', 'get'], ['camera', 'shoot']];
  await startCalls(page, [get, get, shoot, shoot]);

  await serial.request(0);
  (await camera.request(1)).answer('ok', 'second shot');
  (await camera.request(0)).answer('ok', 'first shot');
  await collected(page, 'ended', 2);
  assert.equal(serial.requests().length, 1);
  (await serial.request(0)).answer('ok', 'first get');
  (await serial.request(1)).answer('ok', 'second get');
  assert.deepEqual(await collected(page, 'ended', 4), ['second shot', 'first shot', 'first get', 'second get']);
});

test('a plugin learns the true caller, and its error reaches the page whole', async (t) => {
  const { unit, page } = await openApp(t);
  const camera = await playPlugin(t, unit, CAMERA);
  const ending = exec(page, 'camera', 'shoot', { lens: 'rear' });
  const request = await camera.request(0);
  assert.deepEqual([request.action, request.args, request.caller], ['shoot', { lens: 'rear' }, { appId: 'app' }]);
  const error = { code: 'camera/too-dark', message: 'too dark', retryable: true, details: { lux: 2 } };
  request.answer('err', error);
  const given = (await ending).error;
  assert.deepEqual(given, { ...given, ...error });
});

test('two pages that use one raw id each get their own envelopes, and nothing after the last', async (t) => {
  const { unit, page } = await openApp(t);
  const camera = await playPlugin(t, unit, CAMERA);
  const pages = [page, await openPage(t, unit.appUrl('app'))];
  for (const [index, each] of pages.entries()) {
    await each.evaluate(() => {
      window.envelopes = [];
      window.__slmeximia_reply__ = (envelope) => window.envelopes.push(envelope);
      __eximia_bridge__.exec('{"v":1,"id":"1","plugin":"camera","action":"shoot"}');
    });
    await camera.request(index);
  }
  for (const index of [1, 0]) {
    for (const kind of ['progress', 'ok', 'progress', 'ok']) camera.requests()[index].answer(kind, { index });
  }
  const later = exec(page, 'camera', 'shoot');
  (await camera.request(2)).answer('ok', null);
  await later;
  for (const [index, each] of pages.entries()) {
    assert.deepEqual(await collected(each, 'envelopes', 2), [
      { v: 1, id: '1', kind: 'progress', progress: { index } },
      { v: 1, id: '1', kind: 'ok', value: { index } },
    ]);
  }
});

test('calls with one idempotency key reach the plugin once', async (t) => {
  const { unit, page } = await openApp(t);
  const camera = await playPlugin(t, unit, CAMERA);
  const call = ['camera', 'shoot', { idempotencyKey: 'k' }];
  await startCalls(page, [call, call]);
  (await camera.request(0)).answer('ok', 'photo');
  assert.deepEqual(await collected(page, 'ended', 2), ['photo', 'photo']);
  assert.deepEqual(await exec(page, ...call), { value: 'photo' });
  assert.equal(camera.requests().length, 1);
});

test('a plugin killed during a call ends it in a retryable error, and may register again', async (t) => {
  const { unit, page } = await openApp(t);
  const plugin = await startBacklight(t, unit);
  await page.evaluate(() => new Promise((onProgress) => {
    const fading = SLMEximia.exec('backlight', 'set', { percent: 1, fadeMs: 10_000 }, { onProgress });
    window.ending = fading.catch(({ code, retryable }) => ({ code, retryable }));
  }));
  plugin.kill('SIGKILL');
  assert.deepEqual(await page.evaluate('ending'), { code: 'eximia/disconnected', retryable: true });
  await until(async () => !(await callHandler(page, 'capabilities')).families.includes('backlight'));
  await startBacklight(t, unit);
  assert.deepEqual(await exec(page, 'Screen', 'get'), { value: { percent: 50 } });
});

test('a call on which its plugin stays silent ends in a retryable timeout', async (t) => {
  const { unit, page } = await openApp(t);
  await playPlugin(t, unit, CAMERA);
  const { error } = await exec(page, 'camera', 'shoot');
  assert.deepEqual([error.code, error.retryable], ['eximia/timeout', true]);
});

test('no page may register, and no plugin may take a built-in name', async (t) => {
  const { unit, page } = await openApp(t);
  assert.equal((await exec(page, 'host', 'register', CAMERA)).error.code, 'eximia/permission-denied');
  await assert.rejects(playPlugin(t, unit, { name: 'car', actions: ['identity'] }), /built/);
  await assert.rejects(playPlugin(t, unit, { ...CAMERA, globalAs: 'car' }), /built/);
  assert.equal((await exec(page, 'car', 'identity')).value.brand, 'acme');
});
