// pkg.*: the list, icons, where an app may be launched, and what is counted as use.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import test from 'node:test';

import { appFiles } from '../support/browser.js';
import { until } from '../support/daemon.js';
import { CENTRE, CLUSTER, mockDisplay, startScreens } from '../support/screens.js';

const pngOf = (size) => Buffer.concat([Buffer.from('89504e470d0a1a0a', 'hex')], size);
const denied = (error) => ({ ok: false, path: 'denied', error });
const withIcon = (id, icon, content, manifest) => ({
  ...appFiles(id, '', { icon, ...manifest }),
  [`apps/${id}/${icon}`]: content,
});

test('the installed apps are listed in the locale, with their PNG icons of up to 4 MiB', async (t) => {
  const png = pngOf(4 << 20);
  const files = {
    ...withIcon('maps', 'icon.png', png, { name: { en: 'Maps', ar: 'خرائط' }, version: '2.10.3' }),
    ...withIcon('huge', 'icon.png', pngOf((4 << 20) + 1)),
    ...withIcon('drawn', 'icon.svg', '<svg/>'),
    ...withIcon('misnamed', 'icon.png', '<svg/>'),
  };
  const { remote } = await startScreens(t, { files, more: '[context]\nlocale = "ar"' });
  const { packages } = await remote.call('pkg.list', { includeSystem: false });
  assert.equal(packages.map(({ packageName }) => packageName).join(), 'drawn,gauge,huge,maps,misnamed,remote,video');
  const iconHash = createHash('sha256').update(png).digest('hex');
  assert.deepEqual(
    packages.filter((each) => 'iconHash' in each),
    [{ packageName: 'maps', label: 'خرائط', versionName: '2.10.3', versionCode: 2_010_003, isSystem: false, iconHash }],
  );
  assert.ok((await remote.call('pkg.icon', { packageName: 'maps' })).pngBase64 === png.toString('base64'));
  for (const packageName of ['huge', 'drawn', 'misnamed', 'video', '../maps']) {
    assert.deepEqual(await remote.call('pkg.icon', { packageName }), { ok: false }, packageName);
  }
});

test('only the cluster pair targets a cluster, and the path tells display 0 from the others', async (t) => {
  const car = await startScreens(t);
  const displays = await Promise.all([0, 2, 4].map((id) => mockDisplay(t, car, id)));
  const [onFirst, onAnother] = [
    { ok: true, path: 'intent-launch' },
    { ok: true, path: 'am-start' },
  ];
  const steps = [
    ['move', { displayId: 2 }, denied('package not running'), '0,0,0'],
    ['launch', { packageName: 'absent' }, denied('package not installed'), '0,0,0'],
    ['launch', { displayId: 4 }, denied('role:requires_cluster_op'), '0,0,0'],
    ['launch', { targetRole: 'cluster' }, denied('role:requires_cluster_op'), '0,0,0'],
    ['launch_cluster', { displayId: 0 }, denied('role:expected_cluster_got_ivi'), '0,0,0'],
    ['launch', {}, onFirst, '1,0,0'],
    ['launch', { displayId: 0 }, onFirst, '1,0,0'],
    ['move', { displayId: 4 }, denied('role:requires_cluster_op'), '1,0,0'],
    ['launch', { targetRole: 'passenger' }, onAnother, '0,1,0'],
    ['move_cluster', { displayId: 2 }, denied('role:expected_cluster_got_passenger'), '0,1,0'],
    ['move_cluster', { displayId: 4 }, onAnother, '0,0,1'],
    ['move', { displayId: 0 }, onFirst, '1,0,0'],
    ['launch_cluster', {}, onAnother, '0,0,1'],
    ['stop', {}, onAnother, '0,0,0'],
    ['stop', {}, denied('package not running'), '0,0,0'],
  ];
  for (const [action, args, reply, layers] of steps) {
    const step = `${action} ${JSON.stringify(args)}`;
    assert.deepEqual(await car.remote.call(`pkg.${action}`, { packageName: 'video', ...args }), reply, step);
    assert.equal(displays.map(({ scene }) => scene.layers.length).join(), layers, step);
  }
});

test('a move to a display without a WebView leaves the app where it is', async (t) => {
  const car = await startScreens(t);
  await mockDisplay(t, car, 0);
  await car.remote.call('pkg.launch', { packageName: 'video' });
  assert.deepEqual(
    await car.remote.call('pkg.move', { packageName: 'video', displayId: 2 }),
    denied('display:no_webview'),
  );
  assert.equal((await car.remote.call('pkg.foreground')).packageName, 'video');
});

test('an app whose requirements are unmet is denied', async (t) => {
  const cases = {
    met: [{ minBridge: '2', vehicleCapabilities: ['surface.write.cluster'] }, undefined],
    older: [{ minBridge: '1.10.0' }, undefined],
    newer: [{ minBridge: '2.0.1' }, 'requires:minBridge 2.0.1'],
    vague: [{ minBridge: 'latest' }, 'requires:minBridge latest'],
    lacking: [{ vehicleCapabilities: ['pkg.read', 'pkg.launch.passenger'] }, 'requires:pkg.launch.passenger'],
  };
  const files = Object.assign({}, ...Object.entries(cases).map(([id, [requires]]) => appFiles(id, '', { requires })));
  const car = await startScreens(t, { files, displays: [CENTRE, CLUSTER] });
  await mockDisplay(t, car, 0);
  for (const [packageName, [, error]] of Object.entries(cases)) {
    assert.equal((await car.remote.call('pkg.launch', { packageName })).error, error, packageName);
  }
});

test('use is counted only while an app is in front on a display that has a WebView', async (t) => {
  const car = await startScreens(t);
  const display = await mockDisplay(t, car, 0);
  const foreground = async () => (await car.remote.call('pkg.foreground')).packageName;
  const row = async (app) =>
    (await car.remote.call('pkg.usage', { windowMs: 600_000 })).rows.find((it) => it.packageName === app);
  const used = async (app) => (await row(app)).totalTimeInForegroundMs;
  assert.equal(await foreground(), null);

  const start = Date.now();
  await car.remote.call('pkg.launch', { packageName: 'video' });
  await until(async () => (await used('video')) >= 50);
  await car.remote.call('pkg.launch', { packageName: 'gauge' });
  const [video, end] = [await row('video'), Date.now()];
  assert.ok(video.totalTimeInForegroundMs <= end - start + 1);
  assert.ok(video.lastTimeUsedMs >= start + 49 && video.lastTimeUsedMs <= end);
  await until(async () => (await used('gauge')) >= 50);
  assert.deepEqual([await foreground(), await used('video')], ['gauge', video.totalTimeInForegroundMs]);

  await car.remote.call('pkg.stop', { packageName: 'gauge' });
  assert.equal(await foreground(), 'video');
  await display.client.close();
  await until(async () => (await foreground()) === null);
  await until(async () => (await row('video')).lastTimeUsedMs < Date.now() - 200);
});
