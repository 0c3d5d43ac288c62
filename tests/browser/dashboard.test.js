import assert from 'node:assert/strict';
import { test } from 'node:test';

import { DBC, MARKUP, hex } from '../socket/inspector-bench.js';
import { appFiles, openPage } from '../support/browser.js';
import { folder, start, until } from '../support/daemon.js';
import { becomes } from './inspector-page.js';

const PROFILE = `[vehicle]
brand = "bench"
model_display = "${MARKUP}"
[bus.can0]
dbc = ["bench.dbc"]
degraded_after_ms = 600000
disconnected_after_ms = 700000
[signals]
speed_kmh = { from = "DRIVE.SPEED", timeout_ms = 0 }
gearbox_auto_mode = { from = "DRIVE.GEAR + 1", timeout_ms = 0 }
door_lf = { from = "CELLS.FIRST", timeout_ms = 0 }
door_rf = { from = "CELLS.SECOND", timeout_ms = 0 }
turn_left = { from = "CELLS.FIRST", timeout_ms = 0 }
battery_pct = { from = "SERIAL.NUMBER", timeout_ms = 0 }
`;

const named = (page, name) => page.locator(`[data-name="${name}"]`);
const shows = (page, name, text) => becomes(() => named(page, name).textContent(), text);

function run(t, files, flags) {
  const dir = folder(t, { 'bench.dbc': DBC, 'bench.toml': PROFILE, ...files });
  return start(t, ['run', '--replay', '-', ...flags], { cwd: dir });
}

/** With only a DBC, values time out, so the bus must stay alive until the page has caught up. */
function keepSending(daemon, frame, isShown) {
  return until(() => {
    daemon.send(frame);
    return isShown();
  }, String(isShown));
}

test('the demo moves, links to its apps, displays and inspector, and loads nothing from outside', async (t) => {
  const daemon = await start(t, ['demo']);
  const page = await openPage(t, daemon.url);
  await until(async () => Number(await named(page, 'speed_kmh').textContent()) > 0, 'a speed');
  await until(async () => Number(await named(page, 'tpms_pressure_rr').textContent()) > 100, 'a pressure');
  const links = await page.getByRole('link').evaluateAll((all) => all.map((link) => link.href));
  assert.equal(links.filter((link) => new URL(link).hostname.endsWith('.localhost')).length, 2);
  assert.ok(links.includes(`${daemon.url}/display/0`) && links.includes(`${daemon.url}/inspector`));
  const loaded = await page.evaluate(() => performance.getEntriesByType('resource').map(({ name }) => name));
  assert.deepEqual(loaded.filter((url) => !url.startsWith(daemon.url)), []);
  assert.equal(await page.evaluate(() => document.getAnimations().length), 0);
  assert.deepEqual(page.errors, []);

  for (const [width, height] of [[800, 480], [1024, 600], [1920, 720], [1920, 1080], [768, 1024]]) {
    await page.setViewportSize({ width, height });
    const overflowing = await page.evaluate(() => {
      const spills = (box) => box.scrollWidth > box.clientWidth + 1 || box.scrollHeight > box.clientHeight + 1;
      return [...document.querySelectorAll('html, main, main > *, nav')].filter(spills).map((box) => box.outerHTML.slice(0, 40));
    });
    assert.deepEqual(overflowing, [], `${width}×${height}`);
  }
});

test('only this car’s names are shown, and unknown is a dash: before, and when the daemon is gone', async (t) => {
  const daemon = await run(t, {}, ['--profile', 'bench.toml']);
  const page = await openPage(t, daemon.url);
  const allUnknown = async () => {
    for (const name of ['speed_kmh', 'gearbox_auto_mode', 'battery_pct']) await shows(page, name, '–');
    assert.equal(await page.textContent('#doors'), 'Doors –');
    assert.equal(await named(page, 'turn_left').getAttribute('data-state'), 'unknown');
  };
  await allUnknown();
  assert.equal(await page.locator('[data-name]').count(), 6);

  daemon.send(`100#${hex(876, 4)}03`, '200#0000', '300#0000000000000000');
  await shows(page, 'speed_kmh', '88');
  await shows(page, 'battery_pct', '0');
  assert.equal(await page.textContent('.gear [aria-current=true]'), 'D');
  assert.equal(await page.textContent('#doors'), 'Doors –', 'one closed door says nothing of the other');
  daemon.send('200#0100');
  await becomes(() => page.textContent('#doors'), 'Doors closed');
  daemon.send('200#0001');
  await becomes(() => page.textContent('#doors'), 'Front left door open');
  assert.equal(await named(page, 'turn_left').getAttribute('data-state'), 'on');
  assert.equal(await page.textContent('#connection'), 'Connected');

  await daemon.stop('SIGKILL');
  await becomes(() => page.textContent('#connection'), 'Disconnected');
  await allUnknown();

  const next = await run(t, {}, ['--dbc', 'bench.dbc', '--listen', `127.0.0.1:${daemon.port}`]);
  await keepSending(next, '100#000A03', async () => (await page.locator('.board b').allTextContents()).includes('1'));
  assert.deepEqual(page.errors, []);
});

test('with only a DBC it is a board of signals, the live ones first', async (t) => {
  const signals = Array.from({ length: 40 }, (_, bit) => ` SG_ BIT${bit} : ${bit}|1@1+ (1,0) [0|1] "" ECU\n`);
  const dbc = DBC.replace('BO_ 256', `BO_ 1 QUIET: 8 ECU\n${signals.join('')}BO_ 256`);
  const daemon = await run(t, { 'bench.dbc': dbc }, ['--dbc', 'bench.dbc']);
  const page = await openPage(t, daemon.url);
  await shows(page, 'QUIET.BIT0', '–');
  await keepSending(daemon, '100#01A903', async () => (await page.locator('.board b').first().textContent()) === '42.5');
  await page.getByRole('button', { name: 'Next page' }).click();
  await shows(page, 'QUIET.BIT20', '–');
  await page.getByRole('searchbox').fill('cells fir');
  assert.equal(await page.textContent('.board .card'), 'CELLSFIRST– <b>V</b>');
});

test('it is light or dark as configured until the viewer chooses, and names stay text', async (t) => {
  const config = 'profile = "bench.toml"\n[context]\ndark = false\n[apps]\ndir = "apps"\n';
  const files = { 'carhost.toml': config, ...appFiles('odd', '', { name: { en: MARKUP } }) };
  const page = await openPage(t, (await run(t, files, ['--config', 'carhost.toml'])).url);
  const theme = () => page.evaluate(() => getComputedStyle(document.documentElement).colorScheme);
  await becomes(theme, 'light');
  await page.getByRole('button', { name: 'Light or dark' }).click();
  await page.reload();
  await page.getByRole('link', { name: MARKUP }).waitFor();
  assert.equal(await theme(), 'dark');
  assert.equal(await page.textContent('h1'), MARKUP);
  assert.equal(await page.locator('img').count(), 0);
});
