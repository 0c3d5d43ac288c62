// The demo's two apps, used as a visitor would.
import assert from 'node:assert/strict';
import test from 'node:test';

import { openPage } from '../support/browser.js';
import { start } from '../support/daemon.js';
import { frameOf, openDisplay } from '../support/screens.js';

const reads = (page, name, text) => page.locator(`#${name}`, { hasText: text }).waitFor();

test('the climate panel commands the demo car, and shows dashes without it', async (t) => {
  const demo = await start(t, ['demo']);
  const panel = await openPage(t, demo.appUrl('climate-panel'));
  const press = (name) => panel.getByRole('button', { name }).click();
  await reads(panel, 'ac_target_temp', /\d/);
  const before = parseFloat(await panel.locator('#ac_target_temp').textContent());
  await press('Warmer');
  await reads(panel, 'ac_target_temp', `${before + 1}°`);
  await press('Fan 7');
  await reads(panel, 'ac_fan', '7');
  await press('Climate control');
  await reads(panel, 'ac_power', 'Off');

  // The car is driving or parked, depending on how long all this took.
  const doors = await panel.locator('#door_lock').textContent();
  await press('Doors');
  const changed = panel.locator('#door_lock', { hasText: doors === 'Locked' ? /^Unlocked/ : /^Locked/ });
  await changed.or(panel.getByText('Only while the car stands still.')).first().waitFor();

  await demo.stop();
  await reads(panel, 'ac_target_temp', '–');
  assert.equal(await panel.locator('button:enabled').count(), 0);
  assert.deepEqual(panel.errors, []);
});

test('the gauge app puts the speed on the cluster, and takes it off again', async (t) => {
  const demo = await start(t, ['demo']);
  const picker = await openPage(t, demo.appUrl('cluster-gauge'));
  const show = () => picker.getByRole('button', { name: 'Show on Cluster_1' }).click();
  await show();
  await picker.getByText(`${demo.url}/display/1`).waitFor();

  const cluster = await openDisplay(t, demo, { id: 1, name: 'Cluster_1', width: 960, height: 360 });
  await show();
  await reads(await frameOf(cluster, 'cluster-gauge'), 'speed_kmh', /^[1-9]\d*$/);
  await picker.reload();
  await picker.getByRole('button', { name: 'Remove from Cluster_1' }).click();
  await cluster.locator('iframe').waitFor({ state: 'detached' });
  assert.deepEqual([...picker.errors, ...cluster.errors], []);
});
