import assert from 'node:assert/strict';
import { createHmac } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';

import { app, startCar } from '../support/car.js';
import { root, until } from '../support/daemon.js';
import { connect, connectUnix, get } from '../support/socket.js';

/** Notes its arguments, waits while `hold` exists, and then runs `behaviour` or prints a numbered token. */
const HELPER = `#!/bin/sh
echo "$*" >> runs
while [ -e hold ]; do sleep 0.02; done
[ -e behaviour ] && . ./behaviour && exit
n=$(wc -l < runs)
echo '{"authorization":"Bearer SECRET-'$n'","cookie":{"name":"sid","value":"SECRET-cookie-'$n'"}}'
`;
const GRANTS = '[apps.grants]\nshop = ["auth"]\nbank = ["auth"]\n';
const TOKEN_CALLS = ['today.headers', 'today.refreshToken', 'today.establishSession'];

async function startToday(t, { auth = 'command = ["./helper"]\ntimeout_ms = 60000', files, ...options } = {}) {
  const all = { helper: HELPER, runs: '', ...app('shop'), ...app('bank'), ...app('game'), ...files };
  const env = { ...process.env, CARHOST_LOG: 'trace', ...options.env };
  const daemon = await startCar(t, { config: `${GRANTS}[auth]\n${auth}`, files: all, env });
  const write = (name, text = '') => fs.writeFileSync(daemon.file(name), text);
  return {
    daemon,
    write,
    shop: await connect(t, daemon, { app: 'shop' }),
    runs: () => fs.readFileSync(daemon.file('runs'), 'utf8').split('\n').slice(0, -1),
    release: () => fs.rmSync(daemon.file('hold')),
    prints(output) {
      write('output', output.constructor === Object ? JSON.stringify(output) : output);
      write('behaviour', 'cat output');
    },
    reload(config) {
      write('carhost.toml', `profile = "vehicle.toml"\n${config}`);
      daemon.child.kill('SIGHUP');
      return daemon.logged(/reloaded/);
    },
  };
}

function redeem(daemon, id, ticket, origin = daemon.appUrl(id)) {
  return get(daemon, '/__carhost/session', { app: id, method: 'POST', body: ticket, headers: { origin } });
}

/** The state letter of a process, or undefined once it is gone. */
function stateOf(pid) {
  try {
    return fs.readFileSync(`/proc/${pid}/stat`, 'utf8').match(/\) (\w)/)[1];
  } catch {
    return undefined;
  }
}

/** Makes the helper start a child and then do `next`. Gives a function that waits until both have ended. */
function withChild({ daemon, write }, next) {
  write('behaviour', `sleep 600 &\necho $$ $! > pids.new; mv pids.new pids\n${next}`);
  return async () => {
    const [helper, child] = fs.readFileSync(daemon.file('pids'), 'utf8').trim().split(' ');
    // Reaping the orphan is the business of this machine's init.
    await until(() => [helper, child].every((pid) => [undefined, 'Z'].includes(stateOf(pid))));
    await until(() => daemon.child.exitCode !== null || stateOf(helper) === undefined);
  };
}

test('a token is fetched once and kept, and a refresh replaces it', async (t) => {
  const { shop, runs } = await startToday(t, { auth: 'command = ["./helper", "$HOME; *"]' });
  assert.deepEqual(runs(), []);
  assert.deepEqual(await shop.call('today.headers'), { authorization: 'Bearer SECRET-1' });
  assert.deepEqual(await shop.call('today.headers', { unknown: 1 }), { authorization: 'Bearer SECRET-1' });
  assert.deepEqual(await shop.call('today.refreshToken'), { authorization: 'Bearer SECRET-2' });
  assert.deepEqual(await shop.call('today.headers'), { authorization: 'Bearer SECRET-2' });
  assert.deepEqual(runs(), ['$HOME; * get', '$HOME; * refresh']);
});

test('a token is kept until it expires', async (t) => {
  const { shop, runs, prints } = await startToday(t);
  prints({ authorization: 'old', expiresAt: '2001-01-01T00:00:00Z' });
  assert.deepEqual(await shop.call('today.headers'), { authorization: 'old' });
  prints({ authorization: 'brief', expiresAt: new Date(Date.now() + 500) });
  assert.deepEqual(await shop.call('today.headers'), { authorization: 'brief' });
  prints({ authorization: 'lasting', expiresAt: new Date(Date.now() + 3_600_000) });
  await until(async () => (await shop.call('today.headers')).authorization === 'lasting');
  const before = runs();
  await shop.call('today.headers');
  assert.deepEqual(runs(), before);
});

test("the helper's headers come with one authorization, however it saves its text", async (t) => {
  const { shop, prints } = await startToday(t);
  const token = { authorization: 'a', headers: { 'X-Car': 7, m: 'ë', Authorization: 'b' }, cookie: null, other: 1 };
  const text = `\uFEFF\r\n${JSON.stringify(token, null, 2).replaceAll('\n', '\r\n')}\r\n`;
  for (const encoding of ['utf8', 'utf16le']) {
    prints(Buffer.from(text, encoding));
    assert.deepEqual(await shop.call('today.refreshToken'), { authorization: 'a' });
    assert.deepEqual(await shop.call('today.headers'), { 'X-Car': '7', m: 'ë', authorization: 'a' });
  }
});

test('calls that overlap share one refresh, across apps, and signals go on meanwhile', async (t) => {
  const { daemon, shop, runs, write, release } = await startToday(t);
  const pages = [shop, await connect(t, daemon, { app: 'bank' })];
  const leaver = await connect(t, daemon, { app: 'shop' });
  write('hold');
  leaver.request('today.refreshToken');
  await until(() => runs().length === 1);
  await leaver.close();
  const handlers = ['today.refreshToken', 'today.headers', 'today.refreshToken'];
  const calls = pages.flatMap((page) => handlers.map((handler) => page.call(handler)));
  const session = shop.call('today.establishSession', { refresh: true });
  await Promise.all(pages.map((page) => page.reads('speed_kmh', null)));
  release();
  assert.deepEqual(await Promise.all(calls), Array(6).fill({ authorization: 'Bearer SECRET-1' }));
  assert.equal((await session).ok, true);
  assert.deepEqual(runs(), ['refresh']);
});

test('a refresh is not answered by a get that it overlaps', async (t) => {
  const { shop, runs, write, release } = await startToday(t);
  write('hold');
  const calls = ['headers', 'refreshToken', 'refreshToken'].map((action) => shop.call(`today.${action}`));
  await shop.call('host.ping');
  release();
  assert.deepEqual((await Promise.all(calls)).map(({ authorization }) => authorization.at(-1)), ['1', '2', '2']);
  assert.deepEqual(runs(), ['get', 'refresh']);
});

test('a refresh acts once for one idempotency key', async (t) => {
  const { shop, runs } = await startToday(t);
  const refresh = () => shop.call('today.refreshToken', { idempotencyKey: 'k' });
  assert.deepEqual(await refresh(), await refresh());
  assert.deepEqual(runs(), ['refresh']);
});

test('the token calls serve only the top frame of an app with the grant', async (t) => {
  const { daemon, runs } = await startToday(t);
  for (const who of [{ app: 'game' }, { app: 'host' }, {}, { app: 'shop', path: '/bridge?frame=sub' }]) {
    const client = await connect(t, daemon, who);
    for (const handler of TOKEN_CALLS) assert.equal((await client.error(handler)).code, 'eximia/permission-denied');
  }
  assert.deepEqual(runs(), []);
});

test('a ticket gives its own app an HttpOnly cookie, once, and the page never sees the value', async (t) => {
  const { daemon, shop } = await startToday(t);
  const { ok, ticket } = await shop.call('today.establishSession');
  assert.equal(ok, true);
  for (const attempt of [['bank', ticket], ['shop', ticket, daemon.appUrl('bank')], ['shop', ''], ['shop', 'guess']]) {
    const { status, headers } = await redeem(daemon, ...attempt);
    assert.deepEqual([status, headers['set-cookie']], [403, undefined]);
  }
  const response = await redeem(daemon, 'shop', ticket);
  assert.deepEqual(response.headers['set-cookie'], ['sid=SECRET-cookie-1; Path=/; HttpOnly; SameSite=Strict']);
  assert.equal(response.text, '');
  assert.equal((await redeem(daemon, 'shop', ticket)).status, 403);

  const renewed = await shop.call('today.establishSession', { refresh: true });
  assert.match((await redeem(daemon, 'shop', renewed.ticket)).headers['set-cookie'][0], /^sid=SECRET-cookie-2;/);
  assert.doesNotMatch(JSON.stringify(shop.received) + daemon.stderr, /SECRET/);
});

test('there is no session without a cookie, a helper that works, or an app', async (t) => {
  const { daemon, shop, prints } = await startToday(t);
  const admin = await connectUnix(t, daemon.socketPath);
  assert.deepEqual(await admin.call('today.establishSession'), { ok: false });
  for (const output of ['nonsense', { authorization: 'a' }]) {
    prints(output);
    assert.deepEqual(await shop.call('today.establishSession', { refresh: true }), { ok: false });
  }
});

test('a helper that is not set, or not there, gives a clear error', async (t) => {
  const { shop, reload } = await startToday(t, { auth: '' });
  const unset = await shop.error('today.headers');
  assert.deepEqual([unset.code, unset.retryable], ['today/no-helper', false]);
  await reload(`${GRANTS}[auth]\ncommand = ["./missing"]`);
  const missing = await shop.error('today.refreshToken');
  assert.equal(missing.code, 'today/helper-failed');
  assert.match(missing.message, /missing cannot be run: No such file/);
});

test('a failed refresh is shared, keeps the old token, and shows no output anywhere', async (t) => {
  const { daemon, shop, runs, write, release } = await startToday(t);
  await shop.call('today.headers');
  write('behaviour', `echo '{"authorization":"SECRET"}'; echo SECRET >&2; exit 3`);
  write('hold');
  const calls = [shop.error('today.refreshToken'), shop.error('today.refreshToken'), shop.call('today.headers')];
  await shop.call('host.ping');
  release();
  const [first, second, headers] = await Promise.all(calls);
  assert.deepEqual(first, second);
  assert.deepEqual([first.code, first.retryable], ['today/helper-failed', true]);
  assert.equal(first.message, 'the token helper failed (exit status: 3)');
  assert.deepEqual([headers, runs()], [{ authorization: 'Bearer SECRET-1' }, ['get', 'refresh']]);
  await daemon.logged(/warning: the token helper failed/);
  assert.doesNotMatch(daemon.stderr + daemon.stdout, /SECRET/);
});

test('nonsense from the helper is named but never quoted', async (t) => {
  const { daemon, shop, prints } = await startToday(t);
  const good = { authorization: 'SECRET' };
  for (const [output, cause] of [
    ['Bearer SECRET', /not JSON \(line 1, column 1\)/],
    ['\n', /printed nothing/],
    ['"SECRET"', /`authorization`/],
    [{ authorization: ['SECRET'] }, /`authorization`/],
    [{ authorization: 'SECRET\r\nx: y' }, /`authorization`/],
    [{ ...good, headers: 'SECRET' }, /`headers`/],
    [{ ...good, headers: { 'SECRET name': 'v' } }, /`headers`/],
    [{ ...good, expiresAt: 'SECRET' }, /`expiresAt`/],
    [{ ...good, expiresAt: '2030-01-01T00:00:00' }, /with a zone/],
    [{ ...good, cookie: { name: 'a=b', value: 'SECRET' } }, /`name`/],
    [{ ...good, cookie: { name: 'a', value: 'SECRET;Domain=localhost' } }, /`value`/],
  ]) {
    prints(output);
    const error = await shop.error('today.headers');
    assert.equal(error.code, 'today/helper-bad-output');
    assert.match(error.message, cause);
  }
  await daemon.logged(/the token helper printed/);
  assert.doesNotMatch(JSON.stringify(shop.received) + daemon.stderr, /SECRET/);
});

test('output is taken up to 256 KiB, and a helper that prints without end is ended', async (t) => {
  const today = await startToday(t);
  today.prints('{"authorization":"a"}'.padEnd(256 << 10));
  assert.deepEqual(await today.shop.call('today.refreshToken'), { authorization: 'a' });
  today.prints('{"authorization":"a"}'.padEnd((256 << 10) + 1));
  assert.match((await today.shop.error('today.refreshToken')).message, /more than 262144 bytes/);
  const ended = withChild(today, 'yes');
  assert.equal((await today.shop.error('today.refreshToken')).code, 'today/helper-bad-output');
  await ended();
});

test('a helper that hangs is ended with all that it started', async (t) => {
  const today = await startToday(t, { auth: 'command = ["./helper"]\ntimeout_ms = 400' });
  const ended = withChild(today, 'trap "" TERM; wait');
  // On a busy machine the time can be up before the helper has come that far.
  await until(async () => {
    const error = await today.shop.error('today.headers');
    assert.deepEqual([error.code, error.retryable], ['today/helper-timeout', true]);
    return fs.existsSync(today.daemon.file('pids'));
  });
  await ended();
});

test('a child that the helper leaves behind holds up no token', async (t) => {
  const today = await startToday(t);
  const ended = withChild(today, `echo '{"authorization":"a"}'`);
  assert.deepEqual(await today.shop.call('today.headers'), { authorization: 'a' });
  await ended();
});

test('a running helper ends with the daemon', async (t) => {
  const today = await startToday(t);
  const ended = withChild(today, 'wait');
  today.shop.request('today.headers');
  await until(() => fs.existsSync(today.daemon.file('pids')));
  assert.deepEqual(await today.daemon.stop(), [0, null]);
  await ended();
});

test("the helper gets the daemon's environment, but not its line to systemd", async (t) => {
  const { shop, write } = await startToday(t, { env: { NOTIFY_SOCKET: '/nonexistent/notify', REGION: 'north' } });
  write('behaviour', `echo '{"authorization":"'$REGION$NOTIFY_SOCKET'"}'`);
  assert.deepEqual(await shop.call('today.headers'), { authorization: 'north' });
});

test("a reload brings the new helper, and voids a revoked app's ticket", async (t) => {
  const { daemon, shop, runs, reload } = await startToday(t);
  const bank = await connect(t, daemon, { app: 'bank' });
  const { ticket } = await bank.call('today.establishSession');
  await reload('[apps.grants]\nshop = ["auth"]\n[auth]\ncommand = ["./helper", "other"]');
  assert.deepEqual(await shop.call('today.headers'), { authorization: 'Bearer SECRET-2' });
  assert.deepEqual(runs(), ['get', 'other get']);
  assert.equal((await redeem(daemon, 'bank', ticket)).status, 403);
});

test('the example helper gives a token that its key verifies, and a cookie unlike it', async (t) => {
  const command = JSON.stringify([path.join(root, 'examples/token-helper/token_helper.py'), 'key', 'car-1']);
  const auth = `command = ${command}\ntimeout_ms = 60000`;
  const { daemon, shop } = await startToday(t, { auth, files: { key: 'k\n' } });
  const headers = await shop.call('today.headers');
  const [, body, signature] = headers.authorization.match(/^Bearer (.+)\.(.+)$/);
  assert.equal(signature, createHmac('sha256', 'k').update(body).digest('base64url'));
  assert.equal(headers['x-car-id'], 'car-1');
  const response = await redeem(daemon, 'shop', (await shop.call('today.establishSession')).ticket);
  assert.match(response.headers['set-cookie'][0], /^session=ey/);
  assert.ok(!response.headers['set-cookie'][0].includes(signature));
  assert.notEqual((await shop.call('today.refreshToken')).authorization, headers.authorization);
});
