// The ways by which bridge.js gets into a page, and what it leaves alone there.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { callHandler, collected, exec, openPage } from '../support/browser.js';
import { appFiles, headUnit, webServer } from '../support/head-unit.js';

const LISTEN = `<script>
  var ready = [];
  addEventListener('flutterInAppWebViewPlatformReady', () => ready.push(typeof __i99dashHost.callHandler));
</script>`;

test("the globals are there for an app's first script, which also hears the ready event", async (t) => {
  const first = '<script>var found = [__i99dashHost, __i99dashEvents, todayWebViewBridge, SLMEximia].length</script>';
  const unit = await headUnit(t, { files: appFiles('app', first + LISTEN) });
  const page = await openPage(t, unit.appUrl('app'));
  assert.equal(await page.evaluate('found'), 4);
  assert.deepEqual(await collected(page, 'ready', 1), ['function']);
});

test('injected, served and loaded by URL at once, it installs and connects once', async (t) => {
  const again = '<script>var first = __i99dashHost</script><script src="/bridge.js"></script>';
  const unit = await headUnit(t, { files: appFiles('app', LISTEN + again) });
  const page = await openPage(t, 'about:blank');
  const sockets = [];
  page.on('websocket', (socket) => sockets.push(socket.url()));
  await page.addInitScript(await (await fetch(`${unit.url}/bridge.js`)).text());
  await page.goto(unit.appUrl('app'));
  assert.equal((await callHandler(page, 'getContext')).appId, 'app');
  assert.equal(await page.evaluate('first === __i99dashHost'), true);
  assert.deepEqual(await collected(page, 'ready', 1), ['function']);
  assert.deepEqual(sockets, [`ws://127.0.0.1:${unit.daemon.port}/bridge`]);
  assert.deepEqual(page.errors, []);
});

test('a page of an allowed dev server loads it by URL, at any time, and may only read', async (t) => {
  const origin = `http://localhost:${await webServer(t, () => LISTEN)}`;
  const unit = await headUnit(t, { bridge: `allow_origins = ["${origin}"]` });
  const page = await openPage(t, origin);
  await page.addScriptTag({ url: `${unit.url}/bridge.js` });
  assert.deepEqual(await page.evaluate('ready'), ['function']);
  assert.equal((await callHandler(page, 'car.identity')).brand, 'acme');
  assert.equal((await callHandler(page, 'pkg.list')).error.code, 'permission_denied');
});

test("a WebView's own globals are kept, and its event hub is used", async (t) => {
  const unit = await headUnit(t);
  const init = () => {
    window.heard = [];
    window.flutter_inappwebview = { callHandler: () => 'native' };
    window.__i99dashEvents = { dispatch: (channel) => window.heard.push(channel) };
    window.webkit = { messageHandlers: { eximia: { postMessage: () => 'native' } } };
  };
  const page = await openPage(t, unit.appUrl('app'), { init });
  assert.equal(await page.evaluate(() => flutter_inappwebview.callHandler('getContext')), 'native');
  assert.equal(await page.evaluate(() => webkit.messageHandlers.eximia.postMessage({})), 'native');
  assert.equal(await page.evaluate(() => typeof webkit.messageHandlers.todayWebViewBridge.postMessage), 'function');
  await callHandler(page, 'car.connection.subscribe');
  assert.deepEqual(await collected(page, 'heard', 1), ['car.connection']);
});

test('where the engine keeps webkit read-only, the other globals work', async (t) => {
  const unit = await headUnit(t);
  const init = () => {
    const messageHandlers = Object.freeze({ todayWebViewBridge: { postMessage: () => 'native' } });
    Object.defineProperty(window, 'webkit', { value: Object.freeze({ messageHandlers }) });
  };
  const page = await openPage(t, unit.appUrl('app'), { init });
  assert.equal(await page.evaluate(() => webkit.messageHandlers.todayWebViewBridge.postMessage({})), 'native');
  assert.equal((await exec(page, 'car', 'identity')).value.brand, 'acme');
  assert.deepEqual(page.errors, []);
});
