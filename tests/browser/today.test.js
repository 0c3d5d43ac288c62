// The Today bridge, with the example token helper.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';

import { exec, openPage } from '../support/browser.js';
import { root, until } from '../support/daemon.js';
import { appFiles, headUnit, webServer } from '../support/head-unit.js';

const TOKEN_CALLS = [{ type: 'headers' }, { type: 'refreshToken' }, { type: 'establishSession', refresh: true }];

/** The example helper, behind a script that notes each run and can be held up or broken by a file. */
const HELPER = `#!/bin/sh
cd "$(dirname "$0")"
echo "$1" >> runs
while [ -e hold ]; do sleep 0.02; done
if [ -e broken ]; then echo 'Bearer half-a-secret'; exit 0; fi
exec '${path.join(root, 'examples/token-helper/token_helper.py')}' key car-1 "$1"
`;

async function openApp(t, files = {}) {
  const config = (dir) => `[auth]\ncommand = ["${dir}/helper"]\n[track]\nfile = "${dir}/track.jsonl"`;
  const unit = await headUnit(t, { grants: ['auth'], config, files: { helper: HELPER, key: 'a test key', ...files } });
  return { unit, page: await openPage(t, unit.appUrl('app')) };
}

const post = (page, message) => page.evaluate((sent) => todayWebViewBridge.postMessage(sent), message);

/** Puts `url` in a frame of the page, and gives that frame. */
async function addFrame(page, url) {
  const element = await page.evaluateHandle((src) => new Promise((resolve) => {
    const frame = Object.assign(document.createElement('iframe'), { src, onload: () => resolve(frame) });
    document.body.append(frame);
  }), url);
  return element.contentFrame();
}

async function assertGetsNoToken(unit, page, frame) {
  for (const message of TOKEN_CALLS) {
    assert.equal(await post(frame, message), undefined);
    assert.equal((await exec(frame, 'today', message.type)).error.code, 'eximia/permission-denied');
  }
  assert.deepEqual(await page.context().cookies(), []);
  assert.deepEqual(unit.lines('runs'), []);
}

test('track adds who and when, and writes one line, from either global and any frame', async (t) => {
  const { unit, page } = await openApp(t);
  assert.equal(await post(page, { type: 'track', ename: 'open', parameters: { tab: 'a\nb' }, extra: 1 }), undefined);
  await page.goto(unit.url);
  const frame = await addFrame(page, unit.appUrl('other'));
  await frame.evaluate(() => webkit.messageHandlers.todayWebViewBridge.postMessage({ type: 'track', ename: 'framed' }));

  await until(() => unit.lines('track.jsonl').length === 2);
  const [first, second] = unit.lines('track.jsonl').map((line) => JSON.parse(line));
  assert.deepEqual(first, { ...first, ename: 'open', parameters: { tab: 'a\nb' }, appId: 'app', appVersion: '1.0.0' });
  assert.match(JSON.stringify(first), /"acme".*"roadster"/);
  assert.equal(new Date(first.at).toISOString(), first.at);
  assert.equal(first.extra, undefined);
  assert.deepEqual([second.ename, second.appId], ['framed', 'other']);
});

test('track goes to the log where no file is set', async (t) => {
  const unit = await headUnit(t);
  await post(await openPage(t, unit.appUrl('other')), { type: 'track', ename: 'seen-in-the-log' });
  await unit.daemon.logged(/seen-in-the-log/);
});

test('any other message, and a track that is refused, resolves to undefined', async (t) => {
  const { unit, page } = await openApp(t);
  const results = await page.evaluate(() => {
    const messages = [undefined, null, 7, 'headers', '{"type":"headers"}', [], {}, { type: 7 }, { type: ['headers'] }];
    messages.push({ type: 'Headers' }, { type: 'constructor' }, { action: 'headers' }, { type: 'nothing', window });
    messages.push({ type: 'track' }, { type: 'track', ename: 'loop', parameters: window });
    return Promise.all(messages.map((message) => todayWebViewBridge.postMessage(message).then((result) => typeof result)));
  });
  assert.deepEqual(results, Array(15).fill('undefined'));
  assert.deepEqual([unit.lines('runs'), unit.lines('track.jsonl')], [[], []]);
});

test('headers are kept until a refresh, and no token is logged', async (t) => {
  const { unit, page } = await openApp(t);
  const headers = await post(page, { type: 'headers' });
  assert.deepEqual(headers, { authorization: headers.authorization, 'x-car-id': 'car-1' });
  assert.match(headers.authorization, /^Bearer \S+$/);
  assert.deepEqual(await post(page, { type: 'headers', ename: 'ignored', refresh: true }), headers);

  const refreshed = await post(page, { type: 'refreshToken' });
  assert.notEqual(refreshed.authorization, headers.authorization);
  assert.deepEqual(refreshed, { authorization: (await post(page, { type: 'headers' })).authorization });
  assert.deepEqual(unit.lines('runs'), ['get', 'refresh']);
  await unit.daemon.stop();
  assert.doesNotMatch(unit.daemon.stderr + unit.daemon.stdout, /Bearer|eyJ/);
});

test('refreshes that overlap share one run, across pages too', async (t) => {
  const { unit, page } = await openApp(t, { hold: '' });
  const pages = [page, await openPage(t, unit.appUrl('app'))];
  for (const each of pages) {
    await each.evaluate(() => {
      window.tokens = Promise.all([1, 2, 3].map(() => todayWebViewBridge.postMessage({ type: 'refreshToken' })));
      // Calls start in order, so this answer shows that the three have.
      return SLMEximia.exec('host', 'ping');
    });
  }
  fs.rmSync(unit.file('hold'));
  const tokens = (await Promise.all(pages.map((each) => each.evaluate('tokens')))).flat();
  assert.deepEqual(tokens, Array(6).fill({ authorization: tokens[0].authorization }));
  assert.deepEqual(unit.lines('runs'), ['refresh']);
});

test('a helper that prints nonsense gives an error without its output, and is tried again', async (t) => {
  const { unit, page } = await openApp(t, { broken: '' });
  const isDiscreet = ({ message }) => /helper|auth\.command/.test(message) && !message.includes('half-a-secret');
  await assert.rejects(post(page, { type: 'refreshToken' }), isDiscreet);
  await assert.rejects(post(page, { type: 'headers' }), isDiscreet);
  assert.deepEqual(await post(page, { type: 'establishSession' }), { ok: false });
  fs.rmSync(unit.file('broken'));
  assert.match((await post(page, { type: 'refreshToken' })).authorization, /^Bearer /);
  assert.doesNotMatch(unit.daemon.stderr, /half-a-secret/);
});

test("the session cookie is HttpOnly, never passes through script, and reaches the app's host name only", async (t) => {
  const strictPage = '<meta name="referrer" content="no-referrer"><base href="/deep/">';
  const { unit, page } = await openApp(t, appFiles('app', strictPage));
  const received = [];
  page.on('websocket', (socket) => socket.on('framereceived', ({ payload }) => received.push(payload)));
  await page.reload();
  assert.deepEqual(await post(page, { type: 'establishSession' }), { ok: true });
  const [cookie] = await page.context().cookies();
  assert.deepEqual([cookie.name, cookie.domain, cookie.httpOnly], ['session', 'app.localhost', true]);
  assert.equal(await page.evaluate('document.cookie'), '');
  assert.ok(received.length > 0 && !received.join().includes(cookie.value));

  const port = await webServer(t, (request) => request.headers.cookie ?? 'none');
  for (const [app, expected] of [['app', `session=${cookie.value}`], ['other', 'none']]) {
    await page.goto(`http://${app}.localhost:${port}`);
    assert.equal(await page.textContent('body'), expected);
  }
  assert.deepEqual(unit.lines('runs'), ['get']);
});

test('establishSession may be sent again, refreshes only if asked, and works through Eximia', async (t) => {
  const { unit, page } = await openApp(t);
  const cookieAfter = async (establishing) => {
    assert.deepEqual(await establishing, { ok: true });
    return (await page.context().cookies()).map((cookie) => cookie.value).join();
  };
  const first = await cookieAfter(exec(page, 'today', 'establishSession').then(({ value }) => value));
  assert.equal(await cookieAfter(post(page, { type: 'establishSession' })), first);
  assert.notEqual(await cookieAfter(post(page, { type: 'establishSession', refresh: true })), first);
  assert.deepEqual(unit.lines('runs'), ['get', 'refresh']);
});

test('an app without the grant gets no token and no cookie', async (t) => {
  const { unit, page } = await openApp(t);
  await page.goto(unit.appUrl('other'));
  await assertGetsNoToken(unit, page, page);
});

test('a granted app in a cross-origin frame gets no token and no cookie', async (t) => {
  const { unit, page } = await openApp(t);
  await page.goto(unit.url);
  await assertGetsNoToken(unit, page, await addFrame(page, unit.appUrl('app')));
});
