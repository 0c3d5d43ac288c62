// The host's own pages in WebKitGTK.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { start, until } from '../support/daemon.js';
import { appFiles, headUnit } from '../support/head-unit.js';
import { connect } from '../support/socket.js';
import { openWebKit } from '../support/webkit.js';

const SPEED = '[data-name="speed_kmh"]';

const BUTTON_PAGE = `<button style="position:fixed;left:0;top:0;width:200px;height:200px" onclick="this.textContent = 'pressed'">
  waiting</button><output></output>
  <script>document.querySelector('output').textContent = location.search.length</script>`;

/** Display 0 in WebKit, and a socket client that is the app `app`. */
async function openDisplay(t) {
  const files = { ...appFiles('app', BUTTON_PAGE), ...appFiles('other', BUTTON_PAGE) };
  const config = '[[display]]\nid = 0\nname = "Centre"\nrole = "ivi"\nwidth = 800\nheight = 480';
  const unit = await headUnit(t, { grants: ['surface', 'gesture', 'cursor', 'pkg'], config, files });
  const page = await openWebKit(t, `${unit.url}/display/0`);
  await until(() => page.evaluate(() => document.title === 'Centre'), 'the display attaches');
  return { unit, page, app: await connect(t, unit.daemon, { app: 'app' }) };
}

test('the dashboard moves, fits its window, and shows dashes without the daemon', async (t) => {
  const daemon = await start(t, ['demo']);
  const page = await openWebKit(t, daemon.url);
  await page.shows(SPEED, /^[1-9]\d*$/);
  await page.shows('#apps', /\S/);
  const overflowing = await page.evaluate(() => {
    const spills = (box) => box.scrollWidth > box.clientWidth + 1 || box.scrollHeight > box.clientHeight + 1;
    return [...document.querySelectorAll('html, main, main > *')].filter(spills).map((box) => box.outerHTML.slice(0, 40));
  });
  assert.deepEqual(overflowing, []);
  await daemon.stop('SIGKILL');
  await page.shows(SPEED, /^–$/);
});

test("the inspector lists the car's messages", async (t) => {
  const unit = await headUnit(t);
  const page = await openWebKit(t, `${unit.url}/inspector`);
  await until(async () => {
    unit.drive(42);
    return page.evaluate(() => document.body.innerText.includes('HVAC_STATE'));
  });
});

test('a display shows a surface with a long route, draws the cursor, and plays a tap', async (t) => {
  const { page, app } = await openDisplay(t);
  const query = `?picture=${'x'.repeat(1_900_000)}`;
  await app.call('surface.create', { displayId: 0, route: `/index.html${query}` });
  await page.inFrame('iframe', () => page.shows('output', new RegExp(`^${query.length}$`)));

  assert.deepEqual(await app.call('cursor.attach', { targetDisplayId: 0, style: 'ring' }), { ok: true });
  await app.call('cursor.move', { x: 400, y: 240 });
  await until(() => page.evaluate(() => {
    const [cursor, stage] = ['#cursors > *', '#stage'].map((css) => document.querySelector(css)?.getBoundingClientRect());
    const offCentre = () => Math.hypot(cursor.left + cursor.right - stage.left - stage.right, cursor.top + cursor.bottom - stage.top - stage.bottom);
    return cursor?.width > 0 && offCentre() < 2;
  }));

  assert.deepEqual(await app.call('gesture.tap', { displayId: 0, x: 100, y: 100 }), { dispatched: true });
  await page.inFrame('iframe', () => page.shows('button', /^pressed$/));
});

test('a launched app is covered while the car moves', async (t) => {
  const { unit, page, app } = await openDisplay(t);
  const onTop = (css) => until(() => page.evaluate((it) => !!document.elementFromPoint(100, 100).closest(it), css), css);
  assert.equal((await app.call('pkg.launch', { packageName: 'other' })).ok, true);
  await onTop('iframe');
  unit.drive(30);
  await onTop('#cover');
  unit.drive(0);
  await onTop('iframe');
});
