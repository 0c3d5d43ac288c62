// One headless Chromium for a test file, and pages that close when their test ends.
import fs from 'node:fs';
import path from 'node:path';
import { after } from 'node:test';

import { chromium } from 'playwright-core';

const QUIET_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];
/** Only ends a test that would hang. */
const BOUND_MS = 60_000;

function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const places = names.flatMap((name) => process.env.PATH.split(path.delimiter).map((dir) => path.join(dir, name)));
  const found = process.env.CARHOST_CHROMIUM ?? places.find((place) => fs.existsSync(place));
  if (!found) throw new Error('no Chromium on PATH: install it, or set CARHOST_CHROMIUM');
  return found;
}

let launched;
after(async () => (await launched)?.close());

/** A browser profile of its own, with Playwright's context `options`. Its pages share cookies. */
export async function newContext(t, options = {}) {
  launched ??= chromium.launch({ executablePath: findChromium(), args: QUIET_FLAGS });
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

/** The files of a mini-app in `apps/<id>/`, for `folder`. */
export function appFiles(id, html = '', manifest = {}) {
  return {
    [`apps/${id}/manifest.json`]: JSON.stringify({ id, name: { en: id }, version: '1.0.0', ...manifest }),
    [`apps/${id}/index.html`]: `<!doctype html><meta charset="utf-8"><title>${id}</title>${html}`,
  };
}

/** What `__i99dashHost.callHandler` resolves to, in a page or a frame. */
export function callHandler(page, name, payload) {
  return page.evaluate((call) => __i99dashHost.callHandler(call.name, call.payload), { name, payload });
}
