// Surfaces, launched apps and the cursor, as they appear on the display's page.
import assert from 'node:assert/strict';
import test from 'node:test';

import { appFiles } from '../support/browser.js';
import { until } from '../support/daemon.js';
import {
  BLUE,
  CENTRE,
  CLUSTER,
  colourAt,
  frameOf,
  GREEN,
  openApp,
  openDisplay,
  PASSENGER,
  RED,
  shows,
  startScreens,
  YELLOW,
} from '../support/screens.js';

test('a surface appears on its display, navigates, survives a reload of it and goes', async (t) => {
  const car = await startScreens(t);
  const [centre, cluster] = [await openDisplay(t, car, CENTRE), await openDisplay(t, car, CLUSTER)];
  const remote = await openApp(t, car, 'remote');

  const { data: surface } = await remote('surface.create', { displayId: 4 });
  assert.deepEqual(surface, { surfaceId: surface.surfaceId, path: 'presentation', displayId: 4, route: '/' });
  await shows(cluster, RED);
  assert.equal(centre.frames().length, 1);

  const route = '/green.html?unit=km%2Fh&"><b>#dial';
  assert.deepEqual(await remote('surface.navigate', { ...surface, route }), {
    success: true,
    data: { ok: true, route },
  });
  await shows(cluster, GREEN);
  await cluster.reload();
  await shows(cluster, GREEN);
  assert.equal((await frameOf(cluster, 'remote')).url(), new URL(route, car.appUrl('remote')).href);
  assert.deepEqual((await remote('surface.list')).data, { surfaces: [{ ...surface, route }] });

  assert.deepEqual((await remote('surface.destroy', surface)).data, { ok: true });
  assert.equal(await cluster.locator('iframe').count(), 0);
  assert.equal((await remote('surface.create', { displayId: 0 })).data.path, 'overlay');
  await shows(centre, RED);
  assert.equal((await remote('surface.create', { displayId: 2 })).error.code, 'surface_denied');
  assert.deepEqual([...centre.errors, ...cluster.errors], []);
});

test('without its grant each family is refused, and the display stays as it was', async (t) => {
  const car = await startScreens(t);
  const centre = await openDisplay(t, car, CENTRE);
  await car.remote.call('pkg.launch', { packageName: 'gauge' });
  const video = await openApp(t, car, 'video');
  const params = { displayId: 0, targetDisplayId: 0, packageName: 'video', x: 50, y: 50 };
  for (const handler of ['surface.create', 'cursor.attach', 'gesture.tap', 'pkg.launch']) {
    const { success, error } = await video(handler, params);
    assert.deepEqual([success, error.code], [false, 'permission_denied'], handler);
  }
  assert.equal((await video('display.list')).data.displays.length, 3);
  assert.equal(await centre.locator('iframe, .cursor').count(), 1);
  assert.deepEqual(await (await frameOf(centre, 'gauge')).evaluate('heard'), []);
});

test('the longest route reaches location.search ahead of the first script, also after either reloads', async (t) => {
  const files = {
    'apps/remote/picture.html': '<script>var query = location.search</script><script src="late.js"></script>',
    'apps/remote/late.js': 'var late = true',
  };
  const car = await startScreens(t, { files });
  const cluster = await openDisplay(t, car, CLUSTER);
  const route = '/picture.html?src=data%3Aimage%2Fpng%3Bbase64%2C'.padEnd(2 << 20, 'iVBORw0K%2B');
  const hasQuery = async () => {
    const query = await cluster
      .frames()
      .at(-1)
      .evaluate('window.late && query')
      .catch(() => 'between two pages');
    return query === route.slice(route.indexOf('?'));
  };
  // A loaded machine may need more than a display's time to answer, and that refusal is retryable.
  await until(async () => (await car.remote.request('surface.create', { displayId: 4, route })).kind === 'ok');
  assert.ok(await hasQuery());
  await cluster.reload();
  await until(hasQuery);
  await cluster.frames().at(-1).evaluate('query = ""; setTimeout(() => location.reload())');
  await until(hasQuery);
});

test('a route without an extension is the page of that name, else a view of index.html', async (t) => {
  const car = await startScreens(t);
  const cluster = await openDisplay(t, car, CLUSTER);
  await car.remote.call('surface.create', { displayId: 4, route: '/green' });
  await shows(cluster, GREEN);
  await car.remote.call('surface.create', { displayId: 4, route: '/cluster/widget?size=2' });
  await shows(cluster, RED);
  assert.equal(
    await (await frameOf(cluster, 'remote')).evaluate('location.pathname + location.search'),
    '/cluster/widget?size=2',
  );
});

test('a picture can be a surface', async (t) => {
  const svg = '<svg xmlns="http://www.w3.org/2000/svg"><rect width="100%" height="100%" fill="#0f0"/></svg>';
  const car = await startScreens(t, { files: { 'apps/remote/green.svg': svg } });
  const cluster = await openDisplay(t, car, CLUSTER);
  await car.remote.call('surface.create', { displayId: 4, route: '/green.svg' });
  await shows(cluster, GREEN);
  assert.deepEqual(await car.remote.call('gesture.tap', { displayId: 4, x: 1, y: 1 }), {
    dispatched: false,
    reason: 'not_touchable',
  });
});

test('launched apps stack, keep their pages beneath, move and stop', async (t) => {
  const car = await startScreens(t);
  const [centre, passenger] = [await openDisplay(t, car, CENTRE), await openDisplay(t, car, PASSENGER)];
  const remote = await openApp(t, car, 'remote');
  assert.deepEqual((await remote('pkg.launch', { packageName: 'video' })).data, { ok: true, path: 'intent-launch' });
  await shows(centre, BLUE);
  const video = await frameOf(centre, 'video');
  await video.evaluate(
    'var life = []; ["pause", "resume"].forEach((event) => SLMEximia.on(event, () => life.push(event)))',
  );

  await remote('pkg.launch', { packageName: 'gauge' });
  await shows(centre, YELLOW);
  await remote('pkg.launch', { packageName: 'video' });
  await shows(centre, BLUE);
  await until(async () => (await video.evaluate('life.join()')) === 'pause,resume');

  await remote('pkg.move', { packageName: 'video', targetRole: 'passenger' });
  await Promise.all([shows(passenger, BLUE), shows(centre, YELLOW)]);
  await remote('pkg.stop', { packageName: 'video' });
  await shows(passenger, null);
  const { rows } = (await remote('pkg.usage', { windowMs: 600_000 })).data;
  assert.deepEqual(
    rows
      .filter((row) => row.totalTimeInForegroundMs > 0)
      .map((row) => row.packageName)
      .sort(),
    ['gauge', 'video'],
  );
});

test('?home= starts an app, and a button leads back to it', async (t) => {
  const car = await startScreens(t);
  const centre = await openDisplay(t, car, CENTRE, { query: '?home=remote' });
  await shows(centre, RED);
  assert.equal(await centre.getByRole('button', { name: 'Home' }).isVisible(), false);
  await car.remote.call('pkg.launch', { packageName: 'video' });
  await centre.getByRole('button', { name: 'Home' }).click();
  await shows(centre, RED);
});

test('the newest window has the display, and gives it back when it closes', async (t) => {
  const car = await startScreens(t);
  const first = await openDisplay(t, car, CENTRE);
  await car.remote.call('pkg.launch', { packageName: 'video' });
  const second = await openDisplay(t, car, CENTRE);
  await first.getByText('open in another window').waitFor();
  await Promise.all([shows(first, null), shows(second, BLUE)]);
  await second.close();
  await shows(first, BLUE);
  assert.deepEqual(await car.remote.call('gesture.tap', { displayId: 0, x: 50, y: 50 }), { dispatched: true });
});

test('an app cannot take the display page away', async (t) => {
  const car = await startScreens(t, {
    files: appFiles('links', '<a href="/" target="_top">Top</a><a href="#done">Done</a>'),
  });
  const centre = await openDisplay(t, car, CENTRE);
  await car.remote.call('pkg.launch', { packageName: 'links' });
  const links = await frameOf(centre, 'links');
  await links.getByText('Top').click();
  await links.getByText('Done').click();
  await links.waitForURL(/#done/);
  assert.equal(centre.url(), `${car.url}/display/0`);
});

test('the cursor is drawn on the centre screen in its style, until detached or its page closes', async (t) => {
  const car = await startScreens(t);
  const [centre, cluster] = [await openDisplay(t, car, CENTRE), await openDisplay(t, car, CLUSTER)];
  const remote = await openApp(t, car, 'remote');
  await remote('pkg.launch', { packageName: 'video' });
  await shows(centre, BLUE);
  const ok = { success: true, data: { ok: true } };
  assert.deepEqual(await remote('cursor.attach', { targetDisplayId: 4, style: 'dot' }), ok);
  assert.deepEqual(await remote('cursor.move', { x: 600, y: 100 }), ok);
  const drawn = async () =>
    [await colourAt(centre, 600, 100), await colourAt(centre, 619, 100)].map((colour) => colour !== BLUE);
  assert.deepEqual(await drawn(), [true, false]);
  assert.deepEqual(await remote('cursor.style', { style: 'ring' }), ok);
  assert.deepEqual(await drawn(), [false, true]);
  assert.deepEqual(await remote('cursor.style', { style: 'glow' }), ok);
  assert.deepEqual(await drawn(), [true, true]);
  assert.equal(await cluster.locator('.cursor').count(), 0);
  assert.deepEqual(await remote('cursor.detach'), ok);
  assert.deepEqual(await drawn(), [false, false]);

  await car.remote.call('cursor.attach', { targetDisplayId: 4 });
  const moves = Array.from({ length: 200 }, (_, x) => car.remote.call('cursor.move', { x: 401 + x, y: 100 }));
  assert.ok((await Promise.all(moves)).every((move) => move.ok));
  await centre.reload();
  await shows(centre, BLUE);
  assert.deepEqual(await drawn(), [true, false]);
  await car.remote.close();
  await centre.locator('.cursor').waitFor({ state: 'detached' });
});
