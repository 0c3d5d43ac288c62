// One headless Chromium for a test file, and pages that close when their test ends.
import { after } from 'node:test';

import { launchChromium } from './chromium.js';
import { until } from './daemon.js';

export { appFiles } from './head-unit.js';

/** Only ends a test that would hang. */
const BOUND_MS = 60_000;

let launched;
after(async () => (await launched)?.close());

/** A browser profile of its own, with Playwright's context `options`. Its pages share cookies. */
export async function newContext(t, options = {}) {
  launched ??= launchChromium();
  const context = await (await launched).newContext(options);
  context.setDefaultTimeout(BOUND_MS);
  t.after(() => context.close());
  return context;
}

/**
 * A Playwright page that has loaded `url`. `page.errors` collects its uncaught exceptions.
 * `init` runs ahead of all its scripts; `context` is one to share; the rest, such as `viewport`, makes a new one.
 */
export async function openPage(t, url, { init, context, ...options } = {}) {
  const page = await (context ?? (await newContext(t, options))).newPage();
  page.errors = [];
  page.on('pageerror', (error) => page.errors.push(error.message));
  if (init) await page.addInitScript(init);
  await page.goto(url);
  return page;
}

/** What `__i99dashHost.callHandler` resolves to, in a page or a frame. */
export function callHandler(page, name, payload) {
  return page.evaluate((call) => __i99dashHost.callHandler(call.name, call.payload), { name, payload });
}

/** How `SLMEximia.exec(...call)` ends: `{value}`, or `{error}` with the error's fields. */
export function exec(page, ...call) {
  const settle = (args) => SLMEximia.exec(...args).then(
    (value) => ({ value }),
    (error) => ({ error: { ...error, message: error.message } }),
  );
  return page.evaluate(settle, call);
}

/** Waits until the page's array `window[name]` has `count` items, and gives all that it has. */
export async function collected(page, name, count) {
  let items;
  const isEnough = async () => (items = await page.evaluate((key) => window[key], name)).length >= count;
  await until(isEnough, () => `${count} items in ${name}: ${JSON.stringify(items)}`);
  return items;
}
