// The driving lock.
import assert from 'node:assert/strict';
import test from 'node:test';

import { appFiles } from '../support/browser.js';
import { until } from '../support/daemon.js';
import {
  BLUE,
  CENTRE,
  CLUSTER,
  frameOf,
  GREEN,
  openDisplay,
  PASSENGER,
  RED,
  shows,
  startScreens,
  touchPage,
  YELLOW,
} from '../support/screens.js';

const cover = (page) => page.getByText('Paused while driving');
const tap = (car, displayId) => car.remote.call('gesture.tap', { displayId, x: 70, y: 50 });

test('above 5 km/h the centre and cluster cover what is not safe, until the speed is known to be lower', async (t) => {
  const car = await startScreens(t);
  const [centre, passenger, cluster] = await Promise.all(
    [CENTRE, PASSENGER, CLUSTER].map((it) => openDisplay(t, car, it)),
  );
  await car.remote.call('pkg.launch', { packageName: 'video' });
  await car.remote.call('surface.create', { displayId: 2 });
  await car.remote.call('surface.create', { displayId: 4, route: '/green.html' });
  const video = await frameOf(centre, 'video');
  await car.drive(5);
  assert.deepEqual(await tap(car, 0), { dispatched: true });

  await car.drive(6);
  await Promise.all([cover(centre).waitFor(), cover(cluster).waitFor()]);
  await Promise.all([shows(centre, null), shows(cluster, null), shows(passenger, RED)]);
  await centre.mouse.click(70, 50);
  await centre.keyboard.press('Enter');
  assert.deepEqual(await tap(car, 0), { dispatched: false, reason: 'driving_lock' });
  assert.deepEqual(await tap(car, 2), { dispatched: true });

  await car.drive(null);
  await cluster.reload();
  await cover(cluster).waitFor();
  await car.remote.call('pkg.launch_cluster', { packageName: 'gauge' });
  await shows(cluster, YELLOW);
  assert.deepEqual(await tap(car, 4), { dispatched: true });
  await car.remote.call('pkg.stop', { packageName: 'gauge' });
  await shows(cluster, null);

  await car.drive(0);
  await Promise.all([shows(centre, BLUE), shows(cluster, GREEN)]);
  assert.equal(await video.evaluate('presses'), 1);
});

test('the lock cancels a gesture that is under way', async (t) => {
  const car = await startScreens(t);
  const centre = await openDisplay(t, car, CENTRE);
  await car.remote.call('pkg.launch', { packageName: 'video' });
  const video = await frameOf(centre, 'video');
  const press = car.remote.call('gesture.longPress', { displayId: 0, x: 70, y: 50, durationMs: 60_000 });
  await until(() => video.evaluate('heard.length > 0'));
  await car.drive(30);
  assert.deepEqual(await press, { dispatched: false, reason: 'interrupted' });
  await until(() => video.evaluate('heard.length > 1'));
  assert.equal(await video.evaluate('heard.map(({ type }) => type).join()'), 'pointerdown,pointercancel');
});

test('an app launched on the move starts covered, its name as text, and the integrator has the last word', async (t) => {
  const name = '<img src=x onerror=alert(1)>';
  const car = await startScreens(t, { files: appFiles('video', touchPage('#00f'), { name: { en: name } }) });
  const centre = await openDisplay(t, car, CENTRE);
  await car.drive(50);
  assert.equal((await car.remote.call('pkg.launch', { packageName: 'video' })).ok, true);
  await centre.getByText(name).waitFor();
  await shows(centre, null);
  for (const allowed of [
    { more: '[apps.overrides.video]\nsafe_while_driving = true' },
    { apps: 'driving_lock = false' },
  ]) {
    car.reload(allowed);
    await shows(centre, BLUE);
    car.reload({});
    await cover(centre).waitFor();
  }
});

test('without the daemon, what is not safe is covered', async (t) => {
  const car = await startScreens(t);
  const [centre, cluster] = [await openDisplay(t, car, CENTRE), await openDisplay(t, car, CLUSTER)];
  await car.remote.call('pkg.launch', { packageName: 'video' });
  await car.remote.call('pkg.launch_cluster', { packageName: 'gauge' });
  await car.stop();
  await centre.getByRole('heading', { name: 'Reconnecting' }).waitFor();
  await Promise.all([shows(centre, null), shows(cluster, YELLOW)]);
});
