import assert from 'node:assert/strict';
import { test } from 'node:test';

import { DBC, MARKUP, bench, candump, hex } from '../socket/inspector-bench.js';
import { start, until } from '../support/daemon.js';
import { becomes, openInspector } from './inspector-page.js';

test('the demo car is listed, decoded and plotted live, with no replay bar', async (t) => {
  const page = await openInspector(t, await start(t, ['demo']));
  await until(async () => Number((await page.row('DRIVE'))?.[2]) > 0, 'a rate');
  await page.search('pressure_rr');
  await page.press('Plot TYRES.PRESSURE_RR');
  await until(async () => Number((await page.signal('PRESSURE_RR'))?.[1]) > 1, 'a pressure');
  await until(async () => (await page.samples('TYRES.PRESSURE_RR')) > 1, 'samples');
  await page.search('speed_kmh');
  await page.tab('Values');
  await page.press('Plot speed_kmh');
  await until(async () => (await page.samples('speed_kmh')) > 5, 'a moving car');
  assert.equal(await page.locator('figure canvas').count(), 2);
  assert.equal(await page.isVisible('#replay'), false);
  assert.deepEqual(page.errors, []);
});

test('stepping marks the bytes that changed, and a seek leaves nothing of another moment', async (t) => {
  const page = await openInspector(t, await bench(t));
  await page.seek(8.5);
  await page.choose('CELLS');
  await becomes(() => page.signal('SECOND'), ['7', '7', 'V']);
  await page.press('Plot FIRST');
  await becomes(() => page.samples('CELLS.FIRST'), 8);
  assert.deepEqual(await page.row('7DF'), ['7DF', 'unknown', '1.0', '7', '0.49 s', '0201']);

  await page.seek(1.5);
  await becomes(() => page.signal('SECOND'), ['–', '–', 'V']);
  assert.equal(await page.row('7DF'), undefined);
  assert.equal(await page.samples('CELLS.FIRST'), 2);
  await page.keyboard.press('.');
  await page.standsAt(1.51);
  const marks = await page.locator('.row.last .byte').evaluateAll((bytes) => bytes.map((byte) => byte.dataset.changed));
  assert.deepEqual(marks, ['0', '3', '0']);

  await page.tab('Values');
  await becomes(async () => (await page.row('speed_kmh'))?.slice(2), ['15.1', 'km/h', '']);
  assert.match((await page.row('battery_pct')).slice(2).join('|'), /^–\|%\|\w/);
  await page.tab('Trace');
  await becomes(() => page.row('DRIVE'), ['1.510000', '100', 'DRIVE', '009703']);
  assert.deepEqual(page.errors, []);
});

test('a signal’s bits are pictured, and the DBC’s text stays text', async (t) => {
  const page = await openInspector(t, await bench(t));
  await page.seek(2.58);
  await page.choose('DRIVE');
  await becomes(() => page.signal('SPEED'), ['258', '25.8', 'km/h']);
  await page.getByRole('rowheader', { name: 'SPEED' }).click();
  assert.equal((await page.locator('.bit.focus').allTextContents()).join(''), '0000000100000010');
  await page.getByRole('rowheader', { name: 'GEAR' }).click();
  assert.deepEqual(await page.signal('GEAR'), ['3', '3', MARKUP]);
  assert.ok((await page.textContent('#definition')).endsWith(MARKUP));
  assert.equal(await page.locator('main img').count(), 0);

  await page.choose('7DF');
  await page.press('Plot byte 1');
  await becomes(() => page.samples('7DF byte 1'), 1);
  await page.press('Remove 7DF byte 1');
  assert.equal(await page.isVisible('#plots'), false);
});

test('a log plays to its end at any speed, and again from its start', async (t) => {
  const page = await openInspector(t, await bench(t));
  await page.search('drive.speed');
  await page.press('Plot DRIVE.SPEED');
  await page.selectOption('#speed', 'max');
  await page.press('Play');
  await becomes(() => page.samples('DRIVE.SPEED'), 1001);
  await page.selectOption('#speed', '0.1');
  await page.press('Play');
  await until(async () => (await page.samples('DRIVE.SPEED')) < 1001, 'a new start');
  await page.press('Pause');
  await page.fill('#position', 'soon');
  await page.keyboard.press('Enter');
  assert.match(await page.getByRole('alert').textContent(), /“soon” is no position/);
});

test('dragging over one plot zooms all of them to that stretch', async (t) => {
  const page = await openInspector(t, await bench(t));
  await page.seek(10);
  await page.choose('DRIVE');
  for (const signal of ['SPEED', 'GEAR']) await page.press(`Plot ${signal}`);
  await page.selectOption('#span', '5');
  await becomes(() => page.samples('DRIVE.GEAR'), 1001);
  const { x, y, width } = await page.locator('.u-over').last().boundingBox();
  const pointAt = (part) => page.mouse.move(x + part * width, y + 10, { steps: 2 });
  const speedIsNear = (speed) => until(async () => Math.abs((await page.locator('figure b').first().textContent()) - speed) < 1);
  await pointAt(0.2);
  await speedIsNear(60);
  await page.mouse.down();
  await pointAt(0.6);
  await page.mouse.up();
  await pointAt(0.9);
  await speedIsNear(78);
  await page.press('Follow');
  await speedIsNear(100);
});

test('a page has eight plots at most, and a plot drops its oldest samples', async (t) => {
  const page = await openInspector(t, await bench(t, { files: { 'bench.log': candump([[0, '300#0011223344556677']]) } }));
  await page.press('Step');
  await page.choose('SERIAL');
  for (let byte = 0; byte < 8; byte++) await page.press(`Plot byte ${byte}`);
  await page.press('Plot NUMBER');
  assert.equal(await page.locator('figure').count(), 8);
  assert.match(await page.textContent('#plot-note'), /At most 8 plots/);
  const kept = await page.evaluate(async () => {
    const series = new (await import('/__carhost/inspector/series.js')).Series(false);
    const times = [...Array(120_001).keys()];
    series.append({ times, values: times });
    return [series.times.length, series.values[0]];
  });
  assert.deepEqual(kept, [120_000, 1]);
});

test('it shows nothing stale while the daemon is away, and keeps its plots for when it is back', async (t) => {
  const daemon = await bench(t);
  const page = await openInspector(t, daemon);
  await page.seek(3);
  await page.choose('DRIVE');
  await page.press('Plot SPEED');
  await becomes(() => page.samples('DRIVE.SPEED'), 301);
  await daemon.stop('SIGKILL');
  await page.getByRole('alert').waitFor();
  assert.deepEqual([await page.row('DRIVE'), await page.samples('DRIVE.SPEED')], [undefined, 0]);
  await bench(t, { flags: ['--listen', `127.0.0.1:${daemon.port}`] });
  await page.seek(1);
  await becomes(() => page.signal('SPEED'), ['100', '10', 'km/h']);
  assert.equal(await page.samples('DRIVE.SPEED'), 101);
  assert.deepEqual(page.errors, []);
});

test('thousands of ids and signals make no more elements than are in sight', async (t) => {
  const ids = Array.from({ length: 3000 }, (_, index) => 0x1000 + index);
  const message = (id) => `BO_ ${2 ** 31 + id} M${id}: 8 ECU\n SG_ S${id} : 0|16@1+ (1,0) [0|0] "" ECU\n`;
  const log = candump(ids.map((id) => [id - ids[0], `${hex(id, 8)}#2A00`]));
  const files = { 'bench.dbc': DBC.replace('CM_', `${ids.map(message).join('')}CM_`), 'bench.log': log };
  const page = await openInspector(t, await bench(t, { files }));
  await page.seek(2.999);
  assert.equal(await page.getAttribute('.frames', 'aria-rowcount'), '3001');
  assert.ok((await page.locator('.frames .row').count()) < 40);
  await page.locator('.frames .scroller').evaluate((list) => (list.scrollTop = list.scrollHeight));
  await page.choose('M7095');
  await becomes(() => page.signal('S7095'), ['42', '42', '']);
  await page.search('0x1001');
  await becomes(async () => (await page.row('00001001'))?.[1], 'M4097');
});

test('plots work in a WebView whose language is no valid tag', async (t) => {
  const init = () => Object.defineProperty(Navigator.prototype, 'language', { get: () => 'C' });
  const page = await openInspector(t, await bench(t), { init });
  await page.search('gear');
  await page.press('Plot DRIVE.GEAR');
  await page.locator('figure canvas').waitFor();
  assert.deepEqual(page.errors, []);
});
