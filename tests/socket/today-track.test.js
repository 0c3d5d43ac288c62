import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { test } from 'node:test';

import { app, frames, startCar } from '../support/car.js';
import { until } from '../support/daemon.js';
import { connect } from '../support/socket.js';

async function startTracking(t, { config = '[track]\nfile = "track.jsonl"', files, ...options } = {}) {
  const daemon = await startCar(t, { config, files: { ...app('shop'), ...app('game'), ...files }, ...options });
  const shop = await connect(t, daemon, { app: 'shop' });
  const text = (name) => (fs.existsSync(daemon.file(name)) ? fs.readFileSync(daemon.file(name), 'utf8') : '');
  /** The file's lines, once there are at least so many. */
  async function lines(count, name = 'track.jsonl') {
    await until(() => text(name).split('\n').length > count, () => `${count} lines in:\n${text(name)}`);
    return text(name).split('\n').slice(0, -1);
  }
  const names = async (...which) => (await lines(...which)).map((line) => JSON.parse(line).ename);
  const track = (ename, parameters) => shop.call('today.track', { ename, parameters });
  return { daemon, shop, lines, names, track };
}

test('an event is one line, with what the host knows and the page cannot forge', async (t) => {
  const { daemon, shop, lines } = await startTracking(t);
  const event = { ename: 'two\nlines "é"', parameters: { appId: 'bank', list: [1, null] } };
  assert.equal(await shop.call('today.track', { ...event, appId: 'bank', brand: 'other' }), null);
  const { at, ...rest } = JSON.parse((await lines(1))[0]);
  assert.deepEqual(rest, { ...event, appId: 'shop', appVersion: '1.2.3', brand: 'acme', model: 'roadster' });
  assert.equal(new Date(at).toISOString(), at);
  assert.equal(fs.statSync(daemon.file('track.jsonl')).mode & 0o027, 0);
});

test('any frame of any page may track, but no client that is not a page', async (t) => {
  const { daemon, lines } = await startTracking(t);
  const program = await connect(t, daemon);
  assert.equal((await program.error('today.track', { ename: 'no' })).code, 'eximia/permission-denied');
  await (await connect(t, daemon, { app: 'game', path: '/bridge?frame=sub' })).call('today.track', { ename: 'e' });
  const [event] = (await lines(1)).map((line) => JSON.parse(line));
  assert.deepEqual([event.ename, event.appId, 'parameters' in event], ['e', 'game', false]);
});

test('an event needs a name, and one key writes it once', async (t) => {
  const { shop, track, names } = await startTracking(t);
  for (const ename of [undefined, '', 7]) {
    assert.deepEqual((await shop.error('today.track', { ename })).details, { field: 'ename' });
  }
  await Promise.all([1, 2].map(() => shop.call('today.track', { ename: 'once', idempotencyKey: 'k' })));
  await track('last');
  assert.deepEqual(await names(2), ['once', 'last']);
});

test('without a file, events go to the log', async (t) => {
  const { daemon, track } = await startTracking(t, { config: '' });
  await track('a\nerror: forged');
  const [, line] = await daemon.logged(/^track (.*)\n/m);
  assert.equal(JSON.parse(line).ename, 'a\nerror: forged');
});

test('a line may have 64 KiB', async (t) => {
  const { shop, track, lines } = await startTracking(t);
  await track('e', '');
  const room = (64 << 10) - (await lines(1))[0].length;
  const error = await shop.error('today.track', { ename: 'e', parameters: 'x'.repeat(room + 1) });
  assert.deepEqual([error.code, error.details], ['today/event-too-large', { max: 65536, requested: 65537 }]);
  await track('e', 'x'.repeat(room));
  assert.equal((await lines(2))[1].length, 65536);
});

test('a burst is written in order, and an app that floods uses up only its own allowance', async (t) => {
  const { daemon, shop, names } = await startTracking(t);
  const sent = Array.from({ length: 1000 }, (_, index) => String(index));
  const replies = await Promise.all(sent.map((ename) => shop.request('today.track', { ename })));
  const taken = sent.filter((_, index) => replies[index].kind === 'ok');
  assert.deepEqual(taken.slice(0, 500), sent.slice(0, 500));
  const { error } = replies.find(({ kind }) => kind === 'err');
  assert.deepEqual([error.code, error.retryable], ['today/rate-limited', true]);
  const large = { ename: 'large', parameters: 'x'.repeat(60_000) };
  await (await connect(t, daemon, { app: 'game' })).call('today.track', large);
  assert.deepEqual(await names(taken.length + 1), [...taken, 'large']);
  await until(async () => (await shop.request('today.track', { ename: 'later' })).kind === 'ok');
});

test('the file may be renamed, emptied or removed, and a reload may name another', async (t) => {
  const { daemon, track, names } = await startTracking(t);
  const file = daemon.file('track.jsonl');
  const rotations = {
    first() {},
    renamed: () => fs.renameSync(file, `${file}.1`),
    emptied: () => fs.truncateSync(file),
    removed: () => fs.rmSync(file),
  };
  for (const [name, rotate] of Object.entries(rotations)) {
    rotate();
    await track(name);
    assert.deepEqual(await names(1), [name]);
  }
  fs.writeFileSync(daemon.file('carhost.toml'), 'profile = "vehicle.toml"\n[track]\nfile = "new é.jsonl"');
  daemon.child.kill('SIGHUP');
  await daemon.logged(/reloaded/);
  await track('moved');
  assert.deepEqual([await names(1, 'new é.jsonl'), await names(1)], [['moved'], ['removed']]);
});

test('a line that a power cut left unfinished does not spoil the next', async (t) => {
  const { track, lines } = await startTracking(t, { files: { 'track.jsonl': '{"ename":"cu' } });
  await track('whole');
  assert.equal(JSON.parse((await lines(2))[1]).ename, 'whole');
});

test('a disk that fills up keeps no half line', async (t) => {
  const { daemon, track, names } = await startTracking(t, { prefix: ['prlimit', '--fsize=1000'] });
  await track('fits');
  await track('too long', 'x'.repeat(1000));
  await track('fits too');
  assert.deepEqual(await names(2), ['fits', 'fits too']);
  await daemon.logged(/a tracked event is lost: cannot write .*track\.jsonl: File too large/);
});

for (const [what, file, cause] of [
  ['a full disk', '/dev/full', /No space left/],
  ['a missing folder', 'missing/track.jsonl', /No such file/],
  ['a pipe that nobody reads', 'pipe', /No such device/],
]) {
  test(`${what} costs the events and one warning, and signals go on`, async (t) => {
    const { daemon, shop, track } = await startTracking(t, { config: `[track]\nfile = "${file}"` });
    execFileSync('mkfifo', [daemon.file('pipe')]);
    await Promise.all(['a', 'b', 'c'].map((ename) => track(ename)));
    daemon.send(frames.speed(42));
    await shop.reads('speed_kmh', 42);
    await daemon.logged(cause);
    assert.equal(daemon.stderr.match(/tracked event is lost/g).length, 1);
  });
}
