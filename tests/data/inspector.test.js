// The inspector and the dashboard on a real drive, held against the values that were published with it.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';

import { becomes, openInspector } from '../browser/inspector-page.js';
import { openPage } from '../support/browser.js';
import { start, until } from '../support/daemon.js';

assert.ok(process.env.CARHOST_DATA, 'CARHOST_DATA must name the folder of the test data');
const rav4 = (name) => path.join(process.env.CARHOST_DATA, 'rav4', name);
const lines = (name) => fs.readFileSync(rav4(name), 'utf8').trim().split('\n');

const log = lines('drive.log').map((line) => line.match(/\((.+)\) can0 (\w+)#(\w*)/).slice(1));
const sinceStart = (time) => Number((time - log[0][0]).toFixed(6));
const framesUntil = (seconds) => log.filter(([time]) => sinceStart(time) <= seconds);
const wheelSpeeds = lines('published-wheel-speeds.csv').slice(1).map((line) => line.split(','));
/** The front left wheel's speeds in km/h. */
const published = (seconds) =>
  wheelSpeeds.filter(([time]) => sinceStart(time) <= seconds).map(([, speed]) => Number((speed * 3.6).toFixed(2)));

const replay = (t) => start(t, ['run', '--profile', rav4('profile.toml'), '--replay', rav4('drive.log'), '--wait']);

test('a tester finds a signal of the RAV4, plots it, pauses, steps and seeks', async (t) => {
  const page = await openInspector(t, await replay(t));
  const title = 'WHEEL_SPEEDS.WHEEL_SPEED_FL';
  const showsMoment = async (seconds) => {
    await becomes(() => page.samples(title), published(seconds).length);
    await becomes(async () => (await page.signal('WHEEL_SPEED_FL'))?.[1], String(published(seconds).at(-1)));
    const frames = framesUntil(seconds).filter(([, id]) => id === '0AA');
    const [, , , count, , data] = await page.row('WHEEL_SPEEDS');
    assert.deepEqual([Number(count), data], [frames.length, frames.at(-1)[2]]);
  };
  await page.search('wheel speed_fl');
  await page.press(`Plot ${title}`);
  await page.press('Play');
  await until(async () => (await page.samples(title)) > 100, 'a second of the drive');
  await page.press('Pause');
  const paused = Number(await until(async () => (await page.inputValue('#position')).match(/.*\.\d{6}/)?.[0]));
  await showsMoment(paused);

  await page.seek(40);
  await showsMoment(40);
  const played = framesUntil(40).length;
  await page.press('Step');
  await page.standsAt(sinceStart(log[played][0]));
  await page.press('Play 100 frames');
  await page.standsAt(sinceStart(log[played + 100][0]));

  await page.seek(0.02);
  await showsMoment(0.02);
  await page.search('');
  const ids = new Set(framesUntil(0.02).map(([, id]) => id));
  assert.equal(await page.getAttribute('.frames', 'aria-rowcount'), String(ids.size + 1));
  await page.tab('Values');
  await page.search('door_lf');
  await until(async () => (await page.row('door_lf'))?.[4], 'a reason');
  assert.equal((await page.row('door_lf'))[2], '–');
  assert.deepEqual(page.errors, []);
});

test('the dashboard shows the moment that the inspector chose, with the RAV4’s own instruments', async (t) => {
  const daemon = await replay(t);
  const inspector = await openInspector(t, daemon);
  await inspector.press('Step');
  const page = await openPage(t, daemon.url);
  const shown = (name) => page.locator(`[data-name="${name}"]`).allTextContents();
  for (const seconds of [30, 10]) {
    await inspector.seek(seconds);
    await becomes(() => shown('wheel_speed_lf'), [published(seconds).at(-1).toFixed(0)]);
  }
  for (const name of ['speed_kmh', 'engine_rpm', 'steering_wheel_angle']) assert.match((await shown(name))[0], /^\d+$/);
  assert.deepEqual([await shown('battery_pct'), await shown('tpms_pressure_lf')], [[], []]);
  assert.deepEqual(page.errors, []);
});
