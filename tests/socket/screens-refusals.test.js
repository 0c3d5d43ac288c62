// Bad input, limits, and displays that are absent or stuck: nothing changes, and no success is reported.
import assert from 'node:assert/strict';
import test from 'node:test';

import { until } from '../support/daemon.js';
import { mockDisplay, startScreens } from '../support/screens.js';
import { connect, connectUnix } from '../support/socket.js';

const DENIED = 'surface/surface-denied';
const TAP = { displayId: 0, x: 1, y: 1 };

test('wrong arguments are refused by name and change nothing', async (t) => {
  const car = await startScreens(t);
  const display = await mockDisplay(t, car, 0);
  const { surfaceId } = await car.remote.call('surface.create', { displayId: 0 });
  await car.remote.call('cursor.attach', { targetDisplayId: 0 });
  const before = display.revision;
  const routes = [7, 'https://a.example/', '//a.example/', 'javascript:1', '/../video/index.html', '/%2e%2e/video/'];
  const cases = [
    ['display.unsubscribe', {}, 'id'],
    ['surface.create', {}, 'displayId'],
    ...['0', -1, 0.5, 2 ** 32].map((displayId) => ['surface.create', { displayId }, 'displayId']),
    ...routes.map((route) => ['surface.create', { displayId: 0, route }, 'route']),
    ...routes.map((route) => ['surface.navigate', { surfaceId, route }, 'route']),
    ['surface.destroy', { surfaceId: 1 }, 'surfaceId'],
    ['cursor.attach', { targetDisplayId: 'cluster' }, 'targetDisplayId'],
    ['cursor.attach', { targetDisplayId: 0, style: 'arrow' }, 'style'],
    ['cursor.move', { x: 5, y: null }, 'y'],
    ['cursor.style', {}, 'style'],
    ['gesture.tap', { ...TAP, x: '1' }, 'x'],
    ...[-1, 60_001, 'long'].map((durationMs) => ['gesture.longPress', { ...TAP, durationMs }, 'durationMs']),
    ['gesture.swipe', { displayId: 0, fromX: 1, fromY: 1, toX: 2 }, 'toY'],
    ['pkg.list', { includeSystem: 'yes' }, 'includeSystem'],
    ['pkg.icon', {}, 'packageName'],
    ['pkg.usage', { windowMs: -1 }, 'windowMs'],
    ['pkg.launch', { packageName: 'video', targetRole: 'roof' }, 'targetRole'],
    ['pkg.stop', { packageName: ['remote'] }, 'packageName'],
  ];
  for (const [handler, args, field] of cases) {
    const { code, details } = await car.remote.error(handler, args);
    assert.deepEqual([code, details], ['eximia/invalid-args', { field }], `${handler} ${JSON.stringify(args)}`);
  }
  assert.equal((await display.client.call('display.attach', { displayId: 0 })).revision, before);
});

/** Asks for something of each family on a display, and checks that none of it is said to have happened. */
async function assertNothingSucceeds({ remote }, displayId, reason) {
  const [surface, cursor, gesture, launch] = await Promise.all([
    remote.error('surface.create', { displayId }),
    remote.call('cursor.attach', { targetDisplayId: displayId }),
    remote.call('gesture.tap', { ...TAP, displayId }),
    remote.call('pkg.launch', { packageName: 'video', displayId }),
  ]);
  assert.deepEqual([surface.code, surface.details], [DENIED, { reason }]);
  assert.deepEqual(cursor, { ok: false });
  assert.equal(gesture.dispatched, false);
  assert.deepEqual(launch, { ok: false, path: 'denied', error: `display:${reason}` });
  assert.deepEqual(await remote.call('surface.list'), { surfaces: [] });
  assert.deepEqual((await remote.call('pkg.usage', { windowMs: 60_000 })).rows, []);
  assert.deepEqual(await remote.call('cursor.move', { x: 1, y: 1 }), { ok: false });
}

test('a display that is unknown, has no WebView or has lost it refuses', async (t) => {
  const car = await startScreens(t);
  await assertNothingSucceeds(car, 9, 'unknown_display');
  await assertNothingSucceeds(car, 0, 'no_webview');

  const display = await mockDisplay(t, car, 0);
  display.frozen = true;
  const refused = assertNothingSucceeds(car, 0, 'no_webview');
  await until(() => display.scene.layers.length > 0);
  await display.client.close();
  await refused;
});

test('a display that hangs refuses in the end, and shows none of it later', async (t) => {
  const car = await startScreens(t);
  const display = await mockDisplay(t, car, 0);
  display.frozen = true;
  await assertNothingSucceeds(car, 0, 'no_answer');
  const { scene } = await display.client.call('display.attach', { displayId: 0 });
  assert.deepEqual([scene.layers, scene.cursors, scene.gesture], [[], [], null]);
});

test('a route must not name a missing file, and may have 2 MiB', async (t) => {
  const car = await startScreens(t, { files: { 'apps/remote/dials/index.html': '', 'apps/remote/café 1.html': '' } });
  await mockDisplay(t, car, 0);
  const longest = '/green.html?'.padEnd(2 << 20, 'x');
  for (const route of ['/dials', '/dials/#a', 'green.html', '/caf%C3%A9 1.html', longest]) {
    assert.ok((await car.remote.call('surface.create', { displayId: 0, route })).route === route);
  }
  for (const route of ['/missing.html', `${longest}x`]) {
    assert.equal((await car.remote.error('surface.create', { displayId: 0, route })).code, DENIED);
  }
});

test('an app may have 16 surfaces, even if it asks for more at once', async (t) => {
  const car = await startScreens(t, { grants: { gauge: ['surface'] } });
  await mockDisplay(t, car, 4);
  const create = (client) => client.request('surface.create', { displayId: 4 });
  const replies = await Promise.all(Array.from({ length: 17 }, () => create(car.remote)));
  assert.deepEqual(
    replies.map(({ error }) => error?.code),
    [...Array(16), DENIED],
  );
  assert.equal((await create(await connect(t, car, { app: 'gauge' }))).kind, 'ok');
  await car.remote.call('surface.destroy', replies[0].value);
  assert.equal((await create(car.remote)).kind, 'ok');
});

test('an app sees and changes only its own surfaces, and an admin all', async (t) => {
  const car = await startScreens(t, { grants: { gauge: ['surface'] } });
  await mockDisplay(t, car, 4);
  const surface = await car.remote.call('surface.create', { displayId: 4, idempotencyKey: 'once' });
  assert.deepEqual(await car.remote.call('surface.create', { displayId: 4, idempotencyKey: 'once' }), surface);
  const other = await connect(t, car, { app: 'gauge' });
  assert.deepEqual(await other.call('surface.list'), { surfaces: [] });
  assert.equal((await other.error('surface.navigate', surface)).code, DENIED);
  assert.deepEqual(await other.call('surface.destroy', surface), { ok: false });
  await other.call('surface.create', { displayId: 4, packageName: 'remote' });

  await car.remote.close();
  assert.deepEqual(await (await connect(t, car, { app: 'remote' })).call('surface.list'), { surfaces: [surface] });
  const admin = await connectUnix(t, car.socketPath);
  assert.equal((await admin.error('surface.create', { displayId: 4 })).code, DENIED);
  await admin.call('surface.create', { displayId: 4, packageName: 'video' });
  assert.deepEqual(await admin.call('surface.destroy', surface), { ok: true });
  assert.equal((await admin.call('surface.list')).surfaces.length, 2);
});

test('a gesture reaches only an app whose grants the caller holds too', async (t) => {
  const grants = {
    remote: ['gesture', 'pkg', 'command:climate.*'],
    gauge: ['command:climate.fan.*'],
    video: ['command:door.*'],
  };
  const car = await startScreens(t, { grants });
  await mockDisplay(t, car, 0);
  const tap = (fields) => car.remote.call('gesture.tap', { ...TAP, ...fields });
  assert.deepEqual(await tap(), { dispatched: false, reason: 'nothing_shown' });
  await car.remote.call('pkg.launch', { packageName: 'gauge' });
  assert.deepEqual(await tap({ x: 800, y: 480 }), { dispatched: true });
  for (const outside of [{ x: 801 }, { y: -1 }]) {
    assert.deepEqual(await tap(outside), { dispatched: false, reason: 'out_of_bounds' });
  }
  await car.remote.call('pkg.launch', { packageName: 'video' });
  assert.deepEqual(await tap(), { dispatched: false, reason: 'target_has_other_grants' });
});

test('64 gestures may wait for a display, each for up to a minute of it', async (t) => {
  const car = await startScreens(t);
  const display = await mockDisplay(t, car, 0);
  await car.remote.call('pkg.launch', { packageName: 'video' });
  display.frozen = true;
  const press = () => car.remote.call('gesture.longPress', { ...TAP, durationMs: 60_000 });
  const waiting = Array.from({ length: 64 }, press);
  assert.deepEqual(await press(), { dispatched: false, reason: 'busy' });
  display.frozen = false;
  assert.deepEqual(await Promise.all(waiting), Array(64).fill({ dispatched: true }));
});
