// display.*, and what a reload does to the displays and their content.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import test from 'node:test';

import { until } from '../support/daemon.js';
import { CENTRE, CLUSTER, mockDisplay, PASSENGER, startScreens } from '../support/screens.js';
import { connect } from '../support/socket.js';

const described = (display) => ({
  ...display,
  densityDpi: 160,
  isDefault: display.id === 0,
  isPresentation: display.id !== 0,
  isCluster: display.role === 'cluster',
});

test('any client may list the displays and what they make possible', async (t) => {
  const { displays, vehicle } = await (await connect(t, await startScreens(t))).call('display.list');
  assert.deepEqual(displays, [CENTRE, PASSENGER, CLUSTER].map(described));
  assert.equal(vehicle.dilinkFamily, 'unknown');
  assert.equal(new Set(vehicle.capabilities).size, 10);
});

test('without [[display]] there is one ivi display, and only its capabilities', async (t) => {
  const { remote } = await startScreens(t, { displays: [] });
  const { displays, vehicle } = await remote.call('display.list');
  assert.deepEqual(displays, [described({ ...CENTRE, width: 1920, height: 1080 })]);
  const expected = [
    'display.read',
    'pkg.read',
    'pkg.launch.ivi',
    'surface.write.ivi',
    'cursor.write',
    'gesture.dispatch',
  ];
  assert.deepEqual(vehicle.capabilities, expected);
});

test('a subscriber gets a snapshot, then what each reload added, changed and removed', async (t) => {
  const car = await startScreens(t);
  const [stays, leaves] = [await connect(t, car), await connect(t, car)];
  const { id } = await stays.call('display.subscribe', { idempotencyKey: 'once' });
  assert.deepEqual(await stays.call('display.subscribe', { idempotencyKey: 'once' }), { id });
  assert.deepEqual(await leaves.call('display.unsubscribe', await leaves.call('display.subscribe')), { ok: true });

  const [wider, rear] = [
    { ...CLUSTER, width: 1280 },
    { ...PASSENGER, id: 7, name: 'Rear' },
  ];
  car.reload({ displays: [CENTRE, wider, rear] });
  await until(() => stays.events('display').length >= 4);
  await Promise.all([stays.call('host.ping'), leaves.call('host.ping')]);
  assert.deepEqual(stays.events('display'), [
    { id, type: 'snapshot', displays: [CENTRE, PASSENGER, CLUSTER].map(described) },
    { id, type: 'removed', displayId: 2 },
    { id, type: 'changed', displayId: 4, display: described(wider) },
    { id, type: 'added', displayId: 7, display: described(rear) },
  ]);
  assert.deepEqual(
    leaves.events('display').map(({ type }) => type),
    ['snapshot'],
  );
});

test('a reload takes down what it no longer allows, and keeps the rest', async (t) => {
  const car = await startScreens(t);
  const [centre, passenger, cluster] = await Promise.all([0, 2, 4].map((id) => mockDisplay(t, car, id)));
  const apps = (display) => display.scene.layers.map(({ app }) => app).join();
  await car.remote.call('pkg.launch', { packageName: 'gauge' });
  await car.remote.call('pkg.launch', { packageName: 'video' });
  await car.remote.call('pkg.launch', { packageName: 'remote', displayId: 2 });
  await car.remote.call('surface.create', { displayId: 4 });
  await car.remote.call('cursor.attach', { targetDisplayId: 4 });
  assert.deepEqual([centre, passenger, cluster].map(apps), ['gauge,video', 'remote', 'remote']);
  const { frame } = centre.scene.layers[0];

  fs.rmSync(car.file('apps/video'), { recursive: true });
  car.reload({ grants: { remote: ['pkg'] }, displays: [CENTRE, { ...PASSENGER, role: 'cluster' }, CLUSTER] });
  await until(() => [centre, passenger, cluster].map(apps).join('|') === 'gauge||');
  assert.deepEqual(centre.scene.cursors, []);
  assert.equal(centre.scene.layers[0].frame, frame);

  const manifest = car.file('apps/gauge/manifest.json');
  fs.writeFileSync(manifest, fs.readFileSync(manifest, 'utf8').replace('1.0.0', '1.0.1'));
  car.child.kill('SIGHUP');
  await until(() => centre.scene.layers[0].frame !== frame, 'the new version is loaded');
});

test('no app can pass for a display, and no display answer for another', async (t) => {
  const car = await startScreens(t);
  for (const client of [car.remote, await connect(t, car)]) {
    for (const action of ['attach', 'route', 'report', 'home']) {
      assert.equal((await client.error(`display.${action}`, { displayId: 0 })).code, 'eximia/permission-denied');
    }
  }
  const { client } = await mockDisplay(t, car, 0);
  assert.equal((await client.error('display.report', { displayId: 4, loaded: 'x' })).code, 'display/replaced');
  assert.equal((await client.error('display.attach', { displayId: 9 })).code, 'display/unknown-display');
});
