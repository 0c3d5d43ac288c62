// Lifecycle events, from each of their three sources.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { collected, openPage } from '../support/browser.js';
import { headUnit } from '../support/head-unit.js';

const EVENTS = ['resume', 'pause', 'online', 'offline', 'keyboardShow', 'keyboardHide', 'backbutton', 'deeplink', 'notification'];

/** `heard` fills from `SLMEximia.on`, and `envelopes` from `__slmeximia_reply__`. */
async function openListener(t, unit, app = 'app') {
  const page = await openPage(t, unit.appUrl(app));
  await page.evaluate((events) => {
    Object.assign(window, { heard: [], envelopes: [] });
    window.undo = events.map((event) => SLMEximia.on(event, (data) => window.heard.push([event, data])));
    window.__slmeximia_reply__ = (envelope) => window.envelopes.push(envelope);
    return SLMEximia.exec('host', 'ping');
  }, EVENTS);
  return page;
}

test('carhost emit reaches every page, with null data unless given', async (t) => {
  const unit = await headUnit(t);
  const pages = [await openListener(t, unit), await openListener(t, unit, 'other')];
  for (const event of EVENTS) unit.client('emit', event);
  unit.client('emit', 'deeplink', '{"url":"app://home"}');
  const expected = [...EVENTS.map((event) => [event, null]), ['deeplink', { url: 'app://home' }]];
  for (const page of pages) {
    assert.deepEqual(await collected(page, 'heard', 10), expected);
    assert.deepEqual(await page.evaluate('envelopes'), expected.map(([event, data]) => ({ v: 1, kind: 'event', event, data })));
  }
});

test('a listener that was undone hears no more', async (t) => {
  const unit = await headUnit(t);
  const page = await openListener(t, unit);
  await page.evaluate('undo[0]()');
  unit.client('emit', 'resume');
  unit.client('emit', 'pause');
  assert.deepEqual(await collected(page, 'heard', 1), [['pause', null]]);
});

test('a steering-wheel key is one backbutton for each press', async (t) => {
  const unit = await headUnit(t);
  const page = await openListener(t, unit);
  unit.daemon.send('101#00', '101#02', '101#02', '101#00', '101#02', '101#02');
  await collected(page, 'heard', 2);
  unit.client('emit', 'pause');
  assert.deepEqual(await collected(page, 'heard', 3), [['backbutton', null], ['backbutton', null], ['pause', null]]);
});

test('a page gets pause and resume as it is hidden and shown', async (t) => {
  const page = await openListener(t, await headUnit(t));
  // Playwright keeps every page visible, so the test stands in for the engine.
  await page.evaluate(() => {
    for (const value of [true, false]) {
      Object.defineProperty(document, 'hidden', { value, configurable: true });
      document.dispatchEvent(new Event('visibilitychange'));
    }
  });
  assert.deepEqual(await page.evaluate('heard'), [['pause', null], ['resume', null]]);
  assert.deepEqual((await page.evaluate('envelopes'))[0], { v: 1, kind: 'event', event: 'pause', data: null });
});

test('a page gets offline and online as its network changes', async (t) => {
  const page = await openListener(t, await headUnit(t));
  await page.context().setOffline(true);
  await collected(page, 'heard', 1);
  await page.context().setOffline(false);
  assert.deepEqual(await collected(page, 'heard', 2), [['offline', null], ['online', null]]);
});
