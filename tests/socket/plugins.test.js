import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';

import { app, frames, startCar } from '../support/car.js';
import { carhost, root, until } from '../support/daemon.js';
import { connect, connectUnix } from '../support/socket.js';

const GRANTS = '[apps.grants]\nshop = ["camera", "radio", "backlight"]\nbank = ["camera"]\ngame = ["Cam"]';
const BODY_KEYS = { ok: 'value', err: 'error', progress: 'progress' };

async function startHost(t, files = {}) {
  const apps = { ...app('shop'), ...app('bank'), ...app('game') };
  const daemon = await startCar(t, { config: GRANTS, files: { ...apps, ...files } });
  return { daemon, shop: await connect(t, daemon, { app: 'shop' }) };
}

/** A plugin that the test answers for. */
async function register(t, daemon, args = {}) {
  const plugin = await connectUnix(t, daemon.socketPath);
  assert.deepEqual(await plugin.call('host.register', { name: 'camera', actions: ['shoot'], ...args }), { ok: true });
  const requests = () => plugin.received.filter((envelope) => envelope.action);
  let taken = 0;
  return Object.assign(plugin, {
    requests,
    next: (index = taken++) => until(() => requests()[index]),
    answer: ({ id }, kind, body) => plugin.send({ v: 1, id, kind, [BODY_KEYS[kind]]: body }),
  });
}

const families = async (client) => (await client.call('host.capabilities')).families;
const failure = ({ code, retryable }) => [code, retryable];

test('a call reaches the plugin with its caller, and progress comes back before the answer', async (t) => {
  const { daemon, shop } = await startHost(t);
  const camera = await register(t, daemon, { runOn: 'main' });
  const reply = shop.request('camera.shoot', { zoom: 2 }, { id: 'mine', caller: { appId: 'bank' } });
  const request = await camera.next();
  const expected = { v: 1, plugin: 'camera', action: 'shoot', args: { zoom: 2 }, caller: { appId: 'shop' } };
  assert.deepEqual(request, { ...expected, id: request.id });
  camera.answer(request, 'progress', { loaded: 1, total: 2 });
  camera.answer(request, 'ok', { file: 'a.jpg' });
  camera.answer(request, 'progress', { loaded: 2, total: 2 });
  camera.answer(request, 'err', { code: 'camera/second-answer' });
  camera.answer({ id: 'mine' }, 'ok', 'for an id that it was not given');
  await Promise.all([reply, camera.call('host.ping')]);
  await shop.call('host.ping');
  assert.deepEqual(shop.received.filter(({ id }) => id === 'mine'), [
    { v: 1, id: 'mine', kind: 'progress', progress: { loaded: 1, total: 2 } },
    { v: 1, id: 'mine', kind: 'ok', value: { file: 'a.jpg' } },
  ]);
});

test("a plugin's error passes through, and a sloppy one is given the protocol's shape", async (t) => {
  const { daemon, shop } = await startHost(t);
  const camera = await register(t, daemon);
  const whole = { code: 'camera/no-lens', message: 'No lens', retryable: true, details: { mount: 1 } };
  const bare = { code: 'camera/failed', message: 'the plugin gave no reason', retryable: false };
  const tooDeep = JSON.parse('['.repeat(70) + ']'.repeat(70));
  for (const [given, expected] of [
    [whole, whole],
    [{ code: 'busy', retryable: 'yes' }, { ...bare, code: 'camera/busy' }],
    [{ code: 'a/'.padEnd(128, 'x') }, { ...bare, code: 'a/'.padEnd(128, 'x') }],
    [{ code: 'a/'.padEnd(129, 'x') }, bare],
    ['It broke', { ...bare, message: 'It broke' }],
    [undefined, bare],
    [{ details: tooDeep }, { ...bare, message: 'camera gave an error that nests deeper than 64 levels' }],
  ]) {
    const failed = shop.error('camera.shoot');
    camera.answer(await camera.next(), 'err', given);
    const error = await failed;
    delete error.debug;
    assert.deepEqual(error, expected);
  }
});

test('either name needs the grant of the first, and only listed actions pass', async (t) => {
  const { daemon, shop } = await startHost(t);
  const camera = await register(t, daemon, { globalAs: 'Cam' });
  for (const who of [{ app: 'game' }, { app: 'host' }, {}]) {
    const client = await connect(t, daemon, who);
    for (const name of ['camera', 'Cam']) {
      assert.equal((await client.error(`${name}.shoot`)).code, 'eximia/permission-denied');
    }
  }
  assert.equal((await shop.error('Cam.zoom')).code, 'eximia/unknown-action');
  const reply = shop.call('Cam.shoot');
  const request = await camera.next();
  assert.deepEqual([request.plugin, request.args, request.caller], ['camera', {}, { appId: 'shop' }]);
  camera.answer(request, 'ok', undefined);
  assert.equal(await reply, null);
});

test('only an admin on the Unix socket may register', async (t) => {
  const { shop } = await startHost(t);
  const error = await shop.error('host.register', { name: 'camera', actions: ['shoot'] });
  assert.equal(error.code, 'eximia/permission-denied');
});

test('built-in names and those of a running plugin cannot be taken', async (t) => {
  const { daemon, shop } = await startHost(t);
  await register(t, daemon, { globalAs: 'Cam' });
  const other = await connectUnix(t, daemon.socketPath);
  const builtIn = [...(await families(shop)).filter((name) => name !== 'camera'), 'host', 'auth', 'command', 'eximia'];
  assert.ok(builtIn.includes('car'));
  for (const name of [...builtIn, 'camera', 'Cam']) {
    for (const names of [{ name }, { name: 'radio', globalAs: name }]) {
      const { code } = await other.error('host.register', { ...names, actions: ['a'] });
      assert.equal(code, builtIn.includes(name) ? 'host/name-reserved' : 'host/name-taken', name);
    }
  }
  assert.equal((await shop.error('radio.a')).code, 'eximia/unknown-plugin');
});

test('a registration is checked, at and past its limits', async (t) => {
  const { daemon } = await startHost(t);
  const plugin = await connectUnix(t, daemon.socketPath);
  const actions = Array.from({ length: 1024 }, (_, index) => String(index).padEnd(128, 'x'));
  const largest = { name: 'n'.repeat(64), actions };
  for (const [field, args] of [
    ...[undefined, '', 'a.b', 'a"b', 'command:x', 'n'.repeat(65)].map((name) => ['name', { name }]),
    ...[undefined, [], 'a', [...actions, 'a']].map((list) => ['actions', { actions: list }]),
    ...['', 7, 'x'.repeat(129)].map((action) => ['actions[1]', { actions: ['a', action] }]),
    ['globalAs', { globalAs: 'a b' }],
    ['serial', { serial: 'yes' }],
  ]) {
    assert.deepEqual((await plugin.error('host.register', { ...largest, ...args })).details, { field });
  }
  await plugin.call('host.register', largest);
  const small = (name) => ({ name, globalAs: name, actions: ['a'] });
  await Promise.all(Array.from({ length: 63 }, (_, index) => plugin.call('host.register', small(`p${index}`))));
  assert.equal((await plugin.error('host.register', small('more'))).code, 'host/too-many-plugins');
});

test('one connection may serve several plugins, and change one', async (t) => {
  const { daemon, shop } = await startHost(t);
  const both = await register(t, daemon, { globalAs: 'Cam' });
  await both.call('host.register', { name: 'radio', actions: ['tune'] });
  const open = shop.call('camera.shoot');
  await both.next(0);
  await both.call('host.register', { name: 'camera', actions: ['film'] });
  assert.equal((await shop.error('Cam.film')).code, 'eximia/unknown-plugin');
  assert.equal((await shop.error('camera.shoot')).code, 'eximia/unknown-action');
  const calls = [open, shop.call('camera.film'), shop.call('radio.tune')];
  await both.next(2);
  both.requests().forEach((request) => both.answer(request, 'ok', request.action));
  assert.deepEqual(await Promise.all(calls), ['shoot', 'film', 'tune']);
});

test('a plugin shows in capabilities and status until it leaves, and outlasts a reload', async (t) => {
  const { daemon, shop } = await startHost(t);
  const before = await families(shop);
  const camera = await register(t, daemon, { globalAs: 'Cam' });
  daemon.child.kill('SIGHUP');
  await daemon.logged(/reloaded/);
  assert.deepEqual(await families(shop), [...before, 'camera']);
  assert.deepEqual((await camera.call('host.status')).plugins, [{ name: 'camera', actions: ['shoot'] }]);
  assert.match(carhost(['status', '--socket', daemon.socketPath]).stdout, /camera/);
  await camera.close();
  await until(async () => (await families(shop)).length === before.length);
  assert.equal((await shop.error('Cam.shoot')).code, 'eximia/unknown-plugin');
});

test('two pages with the same request id each get their own reply, in any order', async (t) => {
  const { daemon, shop } = await startHost(t);
  const [camera, radio] = [await register(t, daemon), await register(t, daemon, { name: 'radio' })];
  const bank = await connect(t, daemon, { app: 'bank' });
  const replies = [shop, bank].map((page) => page.request('camera.shoot', {}, { id: '1' }));
  await camera.next(1);
  camera.requests().forEach((request) => radio.answer(request, 'ok', 'from another plugin'));
  await radio.call('host.ping');
  camera.requests().reverse().forEach((request) => camera.answer(request, 'ok', request.caller.appId));
  assert.deepEqual((await Promise.all(replies)).map(({ value }) => value), ['shop', 'bank']);
});

test('a serial plugin gets one call at a time, in order, beside one whose calls overlap', async (t) => {
  const { daemon, shop } = await startHost(t);
  const camera = await register(t, daemon, { serial: true, globalAs: 'Cam', actions: ['shoot', 'film'] });
  const radio = await register(t, daemon, { name: 'radio' });
  const calls = ['camera.shoot', 'Cam.shoot', 'camera.film'].map((handler, n) => shop.call(handler, { n }));
  calls.forEach(() => shop.request('radio.shoot'));
  await radio.next(2);
  for (const n of calls.keys()) {
    const request = await camera.next();
    camera.answer(request, 'progress', {});
    await camera.call('host.ping');
    assert.equal(camera.requests().length, n + 1);
    camera.answer(request, 'ok', request.args.n);
  }
  assert.deepEqual(await Promise.all(calls), [0, 1, 2]);
});

test('a key acts once, through either name and when the first caller has left', async (t) => {
  const { daemon, shop } = await startHost(t);
  const camera = await register(t, daemon, { globalAs: 'Cam' });
  const [leaver, args] = [await connect(t, daemon, { app: 'shop' }), { idempotencyKey: 'k' }];
  leaver.request('camera.shoot', args);
  const request = await camera.next();
  await leaver.close();
  const racing = shop.call('Cam.shoot', args);
  assert.equal((await shop.error('camera.shoot', { ...args, zoom: 2 })).code, 'eximia/idempotency-conflict');
  camera.answer(request, 'ok', 'first');
  assert.deepEqual([await racing, await shop.call('camera.shoot', args)], ['first', 'first']);
  assert.equal(camera.requests().length, 1);
});

test('an exit ends the running and the waiting calls, and a retry reaches the new process', async (t) => {
  const { daemon, shop } = await startHost(t);
  const registration = { serial: true, idempotencyKey: 'register' };
  const camera = await register(t, daemon, registration);
  const calls = [shop.error('camera.shoot', { idempotencyKey: 'k' }), shop.error('camera.shoot')];
  await shop.call('host.ping');
  camera.socket.end(`{"v":1,"id":"${(await camera.next()).id}","kind":"o`);
  assert.deepEqual((await Promise.all(calls)).map(failure), Array(2).fill(['eximia/disconnected', true]));
  const again = await register(t, daemon, registration);
  const retry = shop.call('camera.shoot', { idempotencyKey: 'k' });
  again.answer(await again.next(), 'ok', 'done');
  assert.equal(await retry, 'done');
});

test('a plugin that stops reading is refused more work, and holds up nothing else', async (t) => {
  const { daemon, shop } = await startHost(t);
  const [camera, radio] = [await register(t, daemon), await register(t, daemon, { name: 'radio' })];
  camera.socket.pause();
  const pages = await Promise.all(Array.from({ length: 8 }, () => connect(t, daemon, { app: 'bank' })));
  const args = { note: 'x'.repeat(400) };
  const calls = pages.flatMap((page) => Array.from({ length: 512 }, () => page.error('camera.shoot', args)));
  await Promise.all(pages.map((page) => page.call('host.ping')));
  assert.deepEqual(failure(await shop.error('camera.shoot')), ['host/plugin-busy', true]);
  const other = shop.call('radio.shoot');
  radio.answer(await radio.next(), 'ok', 'fine');
  assert.equal(await other, 'fine');
  await camera.close();
  assert.deepEqual((await Promise.all(calls)).map(failure), Array(4096).fill(['eximia/disconnected', true]));
});

test('a flood of progress is thinned, and the answer and signals still come', async (t) => {
  const { daemon, shop } = await startHost(t);
  const camera = await register(t, daemon);
  await shop.call('car.subscribe', { names: ['speed_kmh'] });
  const reply = shop.call('camera.shoot');
  const request = await camera.next();
  for (let n = 0; n < 100; n++) camera.answer(request, 'progress', { n, padding: 'x'.repeat(100_000) });
  daemon.send(frames.speed(42));
  camera.answer(request, 'ok', 'done');
  await shop.hears('speed_kmh', 42);
  assert.equal(await reply, 'done');
  const notes = shop.received.filter(({ kind }) => kind === 'progress').length;
  assert.ok(notes >= 10 && notes < 100, `${notes} notes`);
});

test('an answer of over 16 MiB ends the plugin, which may register again', async (t) => {
  const { daemon, shop } = await startHost(t);
  const camera = await register(t, daemon);
  const failed = shop.error('camera.shoot');
  camera.answer(await camera.next(), 'ok', 'x'.repeat(16 << 20));
  assert.deepEqual(failure(await failed), ['eximia/disconnected', true]);
  await register(t, daemon);
});

test('the example plugin fades a backlight, and may be killed in a call and started again', async (t) => {
  const { daemon, shop } = await startHost(t, { 'panel/brightness': '100\n', 'panel/max_brightness': '200\n' });
  async function startExample() {
    const child = spawn(path.join(root, 'examples/plugin/backlight.py'), [daemon.socketPath, daemon.file('panel')]);
    t.after(() => child.kill());
    await until(async () => (await families(shop)).includes('backlight'));
    return child;
  }
  const notes = () => shop.received.flatMap(({ progress }) => progress ?? []);
  const first = await startExample();
  assert.equal(carhost(['emit', 'pause', '--socket', daemon.socketPath]).status, 0);
  assert.deepEqual(await shop.call('Screen.get'), { percent: 50 });
  assert.deepEqual(await shop.call('backlight.set', { percent: 10, fadeMs: 150 }), { percent: 10 });
  assert.deepEqual(notes(), [{ loaded: 1, total: 3 }, { loaded: 2, total: 3 }]);
  assert.equal(fs.readFileSync(daemon.file('panel/brightness'), 'utf8'), '20');
  assert.equal((await shop.error('backlight.set', { percent: 0 })).code, 'eximia/invalid-args');

  const killed = shop.error('backlight.set', { percent: 100, fadeMs: 10_000 });
  await until(() => notes().length > 2);
  first.kill('SIGKILL');
  assert.deepEqual(failure(await killed), ['eximia/disconnected', true]);
  const second = await startExample();
  assert.deepEqual(await shop.call('backlight.set', { percent: 75 }), { percent: 75 });
  await Promise.all([once(second, 'exit'), daemon.stop()]);
});
