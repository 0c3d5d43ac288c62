// The inspector's handlers: what the tap saw, and the replay's controls.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';

import { until } from '../support/daemon.js';
import { connect } from '../support/socket.js';
import { MARKUP, PROFILE, bench, candump, hex } from './inspector-bench.js';

const [DRIVE, CELLS, SERIAL] = [0, 1, 2].map((message) => ({ bus: 0, message }));

/** The host's page, with the inspector open. */
async function inspect(t, daemon) {
  const client = await connect(t, daemon, { app: 'host' });
  const overview = await client.call('inspector.open');
  const pull = (query) => client.call('inspector.pull', query);
  const pullUntil = (holds, query) => until(() => pull(query).then((report) => holds(report) && report), String(holds));
  return Object.assign(client, {
    overview,
    pull,
    pullUntil,
    /** Gives an order to the replay, and pulls once it has been carried out. */
    async after(action, args, query) {
      await client.call(`inspector.${action}`, args);
      let cursor;
      await until(async () => {
        const report = await pull({ cursor });
        ({ cursor } = report);
        return !report.replay.busy;
      });
      return pull(query);
    },
  });
}

const rowOf = (report, id, kind = 'data') => report.rows.find((row) => row.id === id && row.kind === kind);
const readings = (report) => Object.fromEntries(report.signals.signals.map(({ signal, value }) => [signal, value]));

test('the vehicle and its messages are described', async (t) => {
  const page = await inspect(t, await bench(t));
  assert.deepEqual(page.overview.buses[0].messages[0], { name: 'DRIVE', id: '100', signals: ['SPEED', 'GEAR'] });
  assert.deepEqual(page.overview.names.map(({ name }) => name).sort(), ['battery_pct', 'speed_kmh']);
  assert.equal(page.overview.log, 'bench.log');
  const [speed, gear] = (await page.call('inspector.message', DRIVE)).signals;
  assert.deepEqual(speed.bits, [7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8]);
  assert.deepEqual(gear.labels, [['0', 'P'], ['3', MARKUP]]);
  assert.equal((await page.pullUntil(({ replay }) => replay.length)).replay.length, 10);
});

test('rows have counts, rates and marks, and a cursor brings only those that changed', async (t) => {
  const page = await inspect(t, await bench(t));
  const first = await page.after('seek', { position: 3 });
  const drive = { bus: 0, id: '100', kind: 'data', message: 0, time: 3, data: '012C03', marks: '230', count: 301, rate: 100 };
  assert.deepEqual(rowOf(first, '100'), drive);
  assert.deepEqual([rowOf(first, '7DF').message, rowOf(first, '7DF').count, rowOf(first, '7DF').rate], [null, 1, null]);
  const next = await page.after('step', {}, { cursor: first.cursor });
  assert.deepEqual([next.reset, next.rows.map(({ id }) => id), next.replay.position], [false, ['200'], 3.005]);
  assert.equal(rowOf(await page.after('seek', { position: 5 }), '100').marks, '130');
});

test('after a seek in either direction, all is as it was at that moment', async (t) => {
  const page = await inspect(t, await bench(t));
  const names = ['speed_kmh', 'battery_pct'].map((name) => page.overview.names.findIndex((entry) => entry.name === name));
  const query = { signals: { of: CELLS }, names, plots: [{ of: DRIVE, signal: 0 }, { name: names[1] }], trace: 2 };
  await page.pull(query);
  const late = await page.after('seek', { position: 8.5 }, query);
  assert.deepEqual(readings(late), { 0: 0, 1: 8, 2: 7 }, 'each page has its last reading');
  assert.deepEqual(late.values, [{ value: 85 }, { value: 7 }]);
  assert.deepEqual(late.plots[1], { times: [7.005], values: [7] });

  const early = await page.after('seek', { position: 1.5 }, { ...query, cursor: late.cursor });
  assert.equal(early.reset, true);
  assert.deepEqual(early.rows.map(({ id, count }) => [id, count]), [['100', 151], ['200', 2]]);
  assert.deepEqual(readings(early), { 0: 0, 1: 1 });
  assert.deepEqual([early.values[0].value, early.values[1].value], [15, null]);
  assert.match(early.values[1].explanation, /\w/);
  assert.deepEqual([early.plots[0].times.at(-1), early.plots[1].times], [1.5, []]);
  assert.deepEqual(early.trace.map(({ time }) => time), [1.49, 1.5]);
  await page.reads('battery_pct', null);
  await page.reads('speed_kmh', 15);

  const last = await page.after('seek', { position: 1e300 }, query);
  assert.deepEqual([last.replay.position, last.replay.ended, last.values[1].value], [10, true, null]);
  assert.notEqual(last.values[1].reason, early.values[1].reason, 'timed out is not never seen');
});

test('a plot gets each sample once, however the pulls fall', async (t) => {
  const page = await inspect(t, await bench(t));
  const speed = page.overview.names.findIndex(({ name }) => name === 'speed_kmh');
  const plots = [{ of: DRIVE, signal: 0 }, { of: { bus: 0, id: '100' }, byte: 1 }, { name: speed }];
  let { cursor } = await page.pull({ plots });
  await page.call('inspector.speed', { speed: 20 });
  await page.call('inspector.pause', { paused: false });
  const got = [[], [], []];
  await until(async () => {
    const report = await page.pull({ plots, cursor });
    ({ cursor } = report);
    report.plots.forEach(({ values }, index) => got[index].push(...values.filter((value) => value !== null)));
    return report.replay.ended;
  });
  const ticks = [...Array(1001).keys()];
  assert.deepEqual(got[0].map((value) => Math.round(value * 10)), ticks);
  assert.deepEqual(got[1], ticks.map((tick) => tick % 256));
  assert.deepEqual(got[2], ticks.map((tick) => tick / 10));
  const again = await page.pull({ cursor, plots: [plots[0], { ...plots[0], fresh: true }] });
  assert.deepEqual(again.plots.map(({ times }) => times.length), [0, 1001], 'a fresh plot starts with the history');
});

test('the plot of a steady value goes on from the present, for a page that starts or lost track', async (t) => {
  const page = await inspect(t, await bench(t));
  const name = page.overview.names.findIndex((entry) => entry.name === 'battery_pct');
  await page.after('seek', { position: 7.5 }, { plots: [{ name }] });
  const { cursor } = await page.pull({ plots: [{ name }] });
  await page.after('seek', { position: 8 });
  assert.deepEqual((await page.pull({ cursor, plots: [{ name }] })).plots[0].times, []);
  const { times, values } = (await page.pull({ cursor, plots: [{ name, fresh: true }] })).plots[0];
  assert.deepEqual([times.at(-1), values.at(-1)], [8, 7]);
});

test('a seek within a later pass of a loop goes to that second of the log', async (t) => {
  const page = await inspect(t, await bench(t, { flags: ['--loop'] }));
  assert.equal((await page.after('seek', { position: 99 })).replay.position, 10, 'the next pass has not begun');
  const wrapped = await page.after('step', { frames: 3 });
  assert.deepEqual([wrapped.replay.position, rowOf(wrapped, '100').time, wrapped.replay.ended], [0.01, 0.01, false]);
  const sought = await page.after('seek', { position: 1 }, { cursor: wrapped.cursor });
  assert.deepEqual([sought.reset, rowOf(sought, '100').count, rowOf(sought, '7DF')], [true, 101, undefined]);
});

test('remote, error, extended and FD frames have rows of their own, and big integers stay exact', async (t) => {
  const daemon = await bench(t, { live: true });
  const page = await inspect(t, daemon);
  daemon.send('100#R', '20000004#0004000000000000', '00000100#01', `123##0${'AB'.repeat(64)}`, '300#FFFFFFFFFFFFFFFF');
  const report = await page.pullUntil(({ rows }) => rows.length === 5, { signals: { of: SERIAL } });
  const seen = report.rows.map(({ kind, message, data }) => [kind, message, data.length / 2]);
  assert.deepEqual(seen, [['remote', null, 0], ['error', null, 8], ['data', null, 1], ['data', null, 64], ['data', 2, 8]]);
  assert.deepEqual(readings(report), { 0: '18446744073709551615' });
  assert.equal(report.replay, null);
  assert.equal((await page.error('inspector.pause', { paused: true })).code, 'inspector/not-a-replay');
});

test('a J1939 message that came in parts is shown whole, under its sender’s id', async (t) => {
  const dbc = `VERSION ""\nBU_: ECU\nBO_ 2566834942 LONG: 10 ECU\n SG_ TAIL : 72|8@1+ (1,0) [0|0] "" ECU
BA_DEF_ "ProtocolType" STRING;\nBA_ "ProtocolType" "J1939";\n`;
  const profile = PROFILE.replace(/\[signals\][^]*/, '[signals]\nfuel_pct = "LONG.TAIL"\n');
  const daemon = await bench(t, { live: true, files: { 'bench.dbc': dbc, 'bench.toml': profile } });
  const page = await inspect(t, daemon);
  daemon.send('1CECFF05#200A0002FFCAFE00', '1CEBFF05#0101020304050607', '1CEBFF05#0208092AFFFFFFFF');
  const report = await page.pullUntil(({ rows }) => rows.length === 3, { signals: { of: DRIVE } });
  assert.match(report.rows[2].id, /FECA05$/);
  assert.deepEqual(readings(report), { 0: 42 });
});

test('frames are recorded only while someone has it open', async (t) => {
  const daemon = await bench(t, { live: true });
  const [first, second, app] = [await inspect(t, daemon), await inspect(t, daemon), await connect(t, daemon)];
  const leave = async (page, others) => {
    await page.close();
    await until(async () => (await app.call('host.status')).clients.length === others);
  };
  daemon.send('100#000A03');
  await app.reads('speed_kmh', 1);
  await leave(first, 2);
  assert.equal((await second.pull()).rows.length, 1);
  await leave(second, 1);
  daemon.send('100#001403');
  await app.reads('speed_kmh', 2);
  assert.deepEqual((await (await inspect(t, daemon)).pull()).rows, []);
});

test('after a reload it must be opened again, since its indexes have changed', async (t) => {
  const daemon = await bench(t);
  const page = await inspect(t, daemon);
  fs.appendFileSync(path.join(daemon.dir, 'bench.toml'), 'fuel_pct = "CELLS.FIRST"\n');
  daemon.child.kill('SIGHUP');
  await until(async () => (await page.request('inspector.pull')).error?.code === 'inspector/not-open');
  assert.equal((await page.call('inspector.open')).names.length, 3);
  assert.equal(rowOf(await page.after('step', {}), '100').count, 1);
});

test('past its limits it says what was lost, and keeps the last bytes of a rare message', async (t) => {
  const [maxIds, keptFrames] = [16_384, 65_536];
  const flood = Array.from({ length: keptFrames + 1 }, (_, index) => [10, `${hex(0x1000 + (index % maxIds), 8)}#01`]);
  const page = await inspect(t, await bench(t, { files: { 'bench.log': candump([[0, '100#002A03'], ...flood]) } }));
  const { cursor } = await page.after('step', {});
  const full = await page.after('step', { frames: keptFrames }, { cursor });
  assert.deepEqual([full.lapped, full.rows.length, full.unlistedFrames], [false, maxIds - 1, 4]);
  const past = await page.after('step', {}, { cursor, signals: { of: DRIVE, fresh: true } });
  assert.deepEqual([past.lapped, readings(past)[1]], [true, 3]);
});

test('wrong arguments are refused by field, and any cursor is safe', async (t) => {
  const daemon = await bench(t);
  const page = await inspect(t, daemon);
  const plot = { of: DRIVE, signal: 0 };
  const wrong = [
    ['pull', { plots: Array(9).fill(plot) }, 'plots'],
    ['pull', { plots: [{ of: DRIVE, signal: 2 }] }, 'signal'],
    ['pull', { plots: [{ of: DRIVE, byte: 0 }] }, 'id'],
    ['pull', { plots: [{ name: 2 }] }, 'name'],
    ['pull', { plots: [{}] }, 'plots[0]'],
    ['pull', { names: [2] }, 'names'],
    ['pull', { names: Array(513).fill(0) }, 'names'],
    ['pull', { trace: 513 }, 'trace'],
    ['pull', { signals: { of: { ...DRIVE, id: '800' } } }, 'signals.of.id'],
    ['message', { bus: 1, message: 0 }, 'bus'],
    ['message', { bus: 0, message: 3 }, 'message'],
    ['pause', {}, 'paused'],
    ['step', { frames: 0 }, 'frames'],
    ['seek', { position: -1 }, 'position'],
    ['speed', { speed: 0 }, 'speed'],
    ['speed', { speed: 'fast' }, 'speed'],
  ];
  for (const [action, args, field] of wrong) {
    const { code, details } = await page.error(`inspector.${action}`, args);
    assert.deepEqual([code, details.field], ['eximia/invalid-args', field]);
  }
  const { cursor } = await page.pull({ plots: Array(8).fill(plot), names: Array(512).fill(0), trace: 512 });
  assert.equal((await page.pull({ cursor: { ...cursor, frames: 2 ** 53 } })).reset, true);

  const program = await connect(t, daemon);
  assert.equal((await program.error('inspector.pull')).code, 'inspector/not-open');
  assert.equal((await program.error('inspector.step')).code, 'eximia/permission-denied');
});
