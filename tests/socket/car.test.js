// The handlers that describe the car and give its values.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';

import { PROFILE, app, carFolder, frames, startCar } from '../support/car.js';
import { start, until } from '../support/daemon.js';
import { connect } from '../support/socket.js';

const numbered = (count) => Array.from({ length: count }, (_, index) => `name_${index}`);

test('car.list gives what this vehicle provides', async (t) => {
  const client = await connect(t, await startCar(t));
  const list = await client.call('car.list');
  assert.deepEqual([list.bridgeVersion, list.brand], ['2.0.0', 'acme']);
  assert.deepEqual(list.categories.toSorted(), ['climate', 'doors', 'dynamics']);
  assert.deepEqual(list.entries, list.names);
  const { description, ...target } = list.names.find(({ name }) => name === 'ac_target_temp');
  assert.ok(description);
  assert.deepEqual(target, {
    name: 'ac_target_temp',
    category: 'climate',
    units: 'celsius',
    range: { min: 16, max: 32 },
    writeable: true,
    writeActionId: 'climate.temp.set',
    threeD: false,
  });
  assert.equal(list.names.filter(({ writeable }) => writeable).length, 1);

  const listed = async (filter) => (await client.call('car.list', filter)).names.map(({ name }) => name).sort();
  assert.deepEqual(await listed({ category: 'climate' }), ['ac_target_temp', 'fan_notch']);
  assert.deepEqual(await listed({ threeDOnly: true }), ['door_lf', 'speed_kmh']);
  assert.deepEqual(await listed({ category: 'none' }), []);
});

test('car.identity has every key', async (t) => {
  const client = await connect(t, await startCar(t));
  assert.deepEqual(await client.call('car.identity'), {
    brand: 'acme',
    modelCode: 'roadster',
    modelDisplay: null,
    modelAssetPath: null,
    clips: [],
    variants: { paint: [], wheels: [], glass: [] },
  });
});

test('getContext names the app, and capabilities has exactly two keys', async (t) => {
  const daemon = await startCar(t, { config: '[context]\nlocale = "ar"\ndark = false', files: app('gauge') });
  const [page, program] = [await connect(t, daemon, { app: 'gauge' }), await connect(t, daemon)];
  const context = { userId: '', activeCarId: '', locale: 'ar', isDark: false, appVersion: '1.2.3', appId: 'gauge' };
  assert.deepEqual(await page.call('host.getContext'), context);
  assert.deepEqual(await program.call('host.getContext'), { ...context, appVersion: '', appId: '' });
  const { families, ...rest } = await page.call('host.capabilities');
  assert.deepEqual([families[0], rest], ['car', { bridgeVersion: '2.0.0' }]);
});

test('car.read gives null for what is unseen or unknown, and takes 64 names', async (t) => {
  const daemon = await startCar(t);
  const client = await connect(t, daemon);
  daemon.send(frames.speed(0));
  await client.reads('speed_kmh', 0);
  const { values, at } = await client.call('car.read', { names: ['door_lf', 'battery_pct', 'nonsense'] });
  assert.deepEqual(values, { door_lf: null, battery_pct: null, nonsense: null });
  assert.equal(new Date(at).toISOString(), at);

  assert.equal(Object.keys((await client.call('car.read', { names: numbered(64) })).values).length, 64);
  for (const handler of ['car.read', 'car.subscribe']) {
    const { code, details } = await client.error(handler, { names: numbered(65) });
    assert.deepEqual([code, details], ['car/too-many-names', { max: 64, requested: 65 }]);
  }
});

test('car.subscribe rejects only names outside the catalog and the profile', async (t) => {
  const client = await connect(t, await startCar(t));
  const reply = await client.call('car.subscribe', { names: ['fan_notch', 'engine_rpm', 'engine_rpm', 'nonsense'] });
  assert.deepEqual(reply.rejected, ['nonsense']);
  assert.deepEqual(Object.keys(await client.call('car.subscribe', { names: ['door_lf'] })), ['subscriptionId']);
  assert.deepEqual([client.values('engine_rpm'), client.values('nonsense')], [[null], []]);

  const { code, details } = await client.error('car.subscribe', { names: ['nonsense'] });
  assert.deepEqual([code, details], ['car/no-valid-names', { rejected: ['nonsense'] }]);
  for (const minIntervalMs of [-1, 'fast', 1e300]) {
    assert.equal((await client.error('car.subscribe', { names: ['door_lf'], minIntervalMs })).details.field, 'minIntervalMs');
  }
});

test('minIntervalMs holds later changes of one name, and of no other', async (t) => {
  const daemon = await startCar(t);
  const [slow, usual] = [await connect(t, daemon), await connect(t, daemon)];
  await slow.call('car.subscribe', { names: ['speed_kmh', 'door_lf'], minIntervalMs: 3_600_000 });
  await usual.call('car.subscribe', { names: ['speed_kmh'] });
  daemon.send(...Array.from({ length: 200 }, (_, index) => frames.speed(index + 1)), frames.door(1));
  await slow.hears('door_lf', 1);
  assert.deepEqual(slow.values('speed_kmh'), [null, 1]);
  await usual.hears('speed_kmh', 200);
  assert.ok(usual.values('speed_kmh').length < 200);
});

test('a bus that falls silent degrades, disconnects and loses its values, and comes back', async (t) => {
  const profile = PROFILE.replace('3600000', '300').replace('7200000', '900');
  const daemon = await startCar(t, { files: { 'vehicle.toml': profile } });
  const client = await connect(t, daemon);
  await client.call('car.subscribe', { names: ['speed_kmh'] });
  const { subscriptionId } = await client.call('car.connection.subscribe');
  await until(() => client.states().at(-1) === 'disconnected');
  client.received.length = 0;

  daemon.send(frames.speed(30));
  await until(() => client.states().at(-1) === 'disconnected');
  await client.hears('speed_kmh', null);
  assert.deepEqual(client.states(), ['connected', 'degraded', 'disconnected']);
  assert.deepEqual(client.values('speed_kmh'), [30, null]);

  await client.call('car.connection.unsubscribe', { subscriptionId });
  daemon.send(frames.speed(31));
  await until(() => client.values('speed_kmh').includes(31));
  assert.equal(client.states().length, 3);
});

test('with --dbc every signal is served as MESSAGE.SIGNAL, from any channel', async (t) => {
  const daemon = await start(t, ['run', '--dbc', 'car.dbc', '--replay', '-'], { cwd: carFolder(t) });
  const client = await connect(t, daemon);
  daemon.send(`left ${frames.speed(12)}`, `right ${frames.door(1)}`);
  await client.reads('BODY.DOOR', 1);
  await client.reads('DRIVE.SPEED', 12);
  assert.deepEqual((await client.call('car.list')).categories, ['dbc']);
});

test('car.asset serves the assets folder and nothing else', async (t) => {
  const daemon = await startCar(t, { files: { 'assets/paint/red.png': Buffer.from([0, 255, 128]) } });
  fs.symlinkSync('../vehicle.toml', daemon.file('assets/link'));
  const client = await connect(t, daemon);
  assert.deepEqual(await client.call('car.asset', { path: 'paint/red.png' }), {
    path: 'paint/red.png',
    contentType: 'image/png',
    size: 3,
    bytesBase64: 'AP+A',
    bytesEncoding: 'base64',
  });
  assert.equal((await client.call('car.asset', { path: 'model.glb' })).contentType, 'model/gltf-binary');
  for (const path of ['../vehicle.toml', daemon.file('car.dbc'), 'link', 'paint/../../car.dbc']) {
    assert.equal((await client.error('car.asset', { path })).code, 'car/disallowed-path', path);
  }
  for (const path of ['missing.glb', 'paint', '%2e%2e/car.dbc']) {
    assert.equal((await client.error('car.asset', { path })).code, 'car/asset-not-found', path);
  }
});
