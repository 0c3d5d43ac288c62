// Who may call what: every registered handler against every kind of caller.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';

import { app, startCar } from '../support/car.js';
import { connect, connectUnix, get } from '../support/socket.js';
import { asUser, fromAnotherMachine, needsRoot } from '../support/strangers.js';

const [WEBVIEW, ADMIN, STRANGER] = [61_001, 61_002, 61_003];
const TOKEN = 'open+sesame;42';
const CONFIG = `[bridge]
token_file = "token"
allow_origins = ["http://localhost:5173"]
webview_users = [${WEBVIEW}]
admin_users = [${ADMIN}]

[apps.grants]
granted = ["surface", "cursor", "gesture", "pkg", "auth", "command", "camera"]
`;

const ADMINS = ['admin on the Unix socket', 'root on the Unix socket'];
const TOP_FRAME = ['granted app', 'granted app of the WebView user'];
const GRANTED = [...TOP_FRAME, 'granted app in a sub-frame'];
const HOST_PAGE = ['host page', 'host page of the WebView user'];
const OTHER_PAGES = ['other app', 'dev server', 'other user as the granted app', 'other user as the host page'];
const PROGRAMS = ['no origin', 'other user on the Unix socket', 'WebView user on the Unix socket'];
const REMOTE = ['token client', 'token client as the granted app', 'token client as the host page'];
const EVERYONE = [...GRANTED, ...HOST_PAGE, ...OTHER_PAGES, ...PROGRAMS, ...REMOTE];
const TOOLS = [...PROGRAMS, ...HOST_PAGE, 'other user as the host page'];

/** The first row that matches counts. Admins on the Unix socket may do everything. */
const TABLE = [
  [/^car\.(list|identity|read|asset|(connection\.)?(un)?subscribe)$/, EVERYONE],
  [/^host\.(getContext|capabilities|ping|handlers)$/, EVERYONE],
  [/^display\.(list|(un)?subscribe)$/, EVERYONE],
  [/^today\.track$/, [...GRANTED, ...HOST_PAGE, ...OTHER_PAGES]],
  [/^today\.(headers|refreshToken|establishSession)$/, TOP_FRAME],
  [/^(car\.command|(surface|cursor|gesture|pkg|camera)\..*)$/, GRANTED],
  [/^(host\.(apps|status)|inspector\.(open|message|pull))$/, TOOLS],
  [/^(display\.(attach|route|report|home)|inspector\..*)$/, HOST_PAGE],
  [/^host\.(emit|register)$/, []],
];

async function startOpenCar(t) {
  const files = { token: `${TOKEN}\n`, ...app('granted'), ...app('other') };
  const daemon = await startCar(t, { config: CONFIG, files, args: ['--replay', '-', '--listen', '0.0.0.0:0'] });
  fs.chmodSync(daemon.dir, 0o755);
  return { daemon, remote: await fromAnotherMachine(t, daemon) };
}

async function connectAll(t, daemon, remote) {
  const page = (id, path) => () => connect(t, daemon, { app: id, path });
  const unix = () => connectUnix(t, daemon.socketPath);
  const withToken = (origin) => connect(t, remote, { origin, headers: { authorization: `Bearer ${TOKEN}` } });
  return {
    'granted app': await page('granted')(),
    'granted app of the WebView user': await asUser(WEBVIEW, page('granted')),
    'granted app in a sub-frame': await page('granted', '/bridge?frame=sub')(),
    'host page': await page('host')(),
    'host page of the WebView user': await asUser(WEBVIEW, page('host')),
    'other app': await page('other')(),
    'dev server': await connect(t, daemon, { origin: 'http://localhost:5173' }),
    'other user as the granted app': await asUser(STRANGER, page('granted')),
    'other user as the host page': await asUser(STRANGER, page('host')),
    'no origin': await connect(t, daemon),
    'other user on the Unix socket': await asUser(STRANGER, unix),
    'WebView user on the Unix socket': await asUser(WEBVIEW, unix),
    'admin on the Unix socket': await asUser(ADMIN, unix),
    'root on the Unix socket': await unix(),
    'token client': await withToken(),
    'token client as the granted app': await withToken(daemon.appUrl('granted')),
    'token client as the host page': await withToken(`http://${remote.address}:${daemon.port}`),
  };
}

test('each handler serves the callers of its row, and no other', needsRoot, async (t) => {
  const { daemon, remote } = await startOpenCar(t);
  const plugin = await connectUnix(t, daemon.socketPath);
  await plugin.call('host.register', { name: 'camera', actions: ['snap'] });
  plugin.socket.on('data', () => {
    for (const { id } of plugin.received.splice(0)) plugin.send({ v: 1, id, kind: 'ok', value: null });
  });
  const callers = await connectAll(t, daemon, remote);
  const { handlers } = await callers['no origin'].call('host.status');
  assert.ok(handlers.includes('camera.snap') && handlers.includes('gesture.tap'));

  for (const handler of handlers) {
    const row = TABLE.find(([names]) => names.test(handler));
    assert.ok(row, `${handler} is not in the table`);
    const served = [];
    for (const [name, client] of Object.entries(callers)) {
      const { error } = await client.request(handler, { actionId: 'door.lock.all' });
      if (error?.code !== 'eximia/permission-denied') served.push(name);
    }
    assert.deepEqual(served.sort(), [...row[1], ...ADMINS].sort(), handler);
  }
  await assert.rejects(connect(t, daemon, { origin: 'https://evil.example' }), /403/);
});

test('a client on another machine needs the token, in a header or once in the URL', needsRoot, async (t) => {
  const { daemon, remote } = await startOpenCar(t);
  for (const authorization of ['', 'Bearer wrong', `Basic ${TOKEN}`, `Bearer ${TOKEN}x`]) {
    await assert.rejects(connect(t, remote, { headers: { authorization } }), /401/);
  }
  for (const path of ['/', '/metrics', '/bridge.js', '/?token=', '/?token=wrong']) {
    assert.equal((await get(remote, path)).status, 401, path);
  }
  const first = await get(remote, `/metrics?token=${encodeURIComponent(TOKEN)}`);
  const [cookie, ...attributes] = first.headers['set-cookie'][0].split('; ');
  assert.deepEqual([first.status, attributes], [200, ['Path=/', 'HttpOnly', 'SameSite=Strict']]);
  await (await connect(t, remote, { headers: { cookie } })).call('car.list');
  await assert.rejects(connect(t, remote, { headers: { cookie }, origin: 'https://evil.example' }), /403/);
  await assert.rejects(connect(t, remote, { headers: { cookie, host: 'evil.example' } }), /403/);
  assert.equal((await get(daemon, '/metrics')).status, 200);
  assert.ok(!daemon.stderr.includes('sesame'));
});

test('another user who claims to be an app shares none of its keys', needsRoot, async (t) => {
  const daemon = await startCar(t, { files: app('granted') });
  const open = () => connect(t, daemon, { app: 'granted' });
  await (await asUser(STRANGER, open)).call('car.read', { names: ['door_lf'], idempotencyKey: 'k' });
  const { values } = await (await open()).call('car.read', { names: ['speed_kmh'], idempotencyKey: 'k' });
  assert.deepEqual(values, { speed_kmh: null });
});
