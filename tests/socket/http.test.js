// Who is let in over HTTP, and what apps are served with.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';

import { app, frames, startCar } from '../support/car.js';
import { connect, get } from '../support/socket.js';

const SCRIPT = '<script src="/__carhost/bridge.js"></script>';
const policyOf = ({ headers }) =>
  Object.fromEntries(headers['content-security-policy'].split('; ').map((rule) => [rule.split(' ')[0], rule.split(' ').slice(1)]));

test('a foreign Origin or Host is refused with 403', async (t) => {
  const daemon = await startCar(t, { config: '[bridge]\nallow_origins = ["http://localhost:5173"]', files: app('gauge') });
  const { port } = daemon;
  const origins = ['null', 'https://evil.example', `http://127.0.0.1.evil.example:${port}`, `http://stranger.localhost:${port}`];
  for (const origin of [...origins, 'http://localhost:5174', 'http://gauge.localhost', `https://127.0.0.1:${port}`]) {
    await assert.rejects(connect(t, daemon, { origin }), /403/, origin);
    assert.equal((await get(daemon, '/metrics', { headers: { origin } })).status, 403, origin);
  }
  await daemon.logged(/refused a page of "null".*allow_origins/);
  for (const host of [`evil.example:${port}`, `localhost.evil.example:${port}`, '127.0.0.1:1', `192.0.2.1:${port}`]) {
    await assert.rejects(connect(t, daemon, { headers: { host } }), /403/, host);
    assert.equal((await get(daemon, '/bridge.js', { headers: { host } })).status, 403, host);
  }
  for (const origin of [`http://localhost:${port}`, `http://[::1]:${port}`, daemon.appUrl('gauge'), 'http://localhost:5173']) {
    await (await connect(t, daemon, { origin })).call('car.list');
  }
  const { headers } = await get(daemon, '/bridge.js', { headers: { origin: 'http://localhost:5173' } });
  assert.equal(headers['access-control-allow-origin'], 'http://localhost:5173');
});

test('the port is held on ::1 too', async (t) => {
  const hasIpv6 = fs.existsSync('/proc/net/if_inet6') && /\blo\b/.test(fs.readFileSync('/proc/net/if_inet6', 'utf8'));
  const daemon = await startCar(t, { files: app('gauge') });
  const answer = get({ ...daemon, address: '::1' }, '/', { app: 'gauge' });
  if (hasIpv6) assert.equal((await answer).status, 200);
  else await assert.rejects(answer, 'this machine has no IPv6, and the daemon runs without');
});

test('an app is served from its root, dist/ or src/, with the script ahead of its own', async (t) => {
  const page = '<!doctype html><head><script>own()</script>';
  const utf16 = Buffer.from(`\uFEFF${page}é`, 'utf16le');
  const files = {
    ...app('flat', {}, { 'index.html': page, 'wide.html': utf16, 'sub dir/index.html': page, 'bridge.js': 'mine' }),
    ...app('built', {}, { 'dist/index.html': page, 'dist/a.mjs': '1', 'src/index.html': 'source' }),
    ...app('raw', {}, { 'src/index.html': page }),
    'apps/no-manifest/index.html': page,
  };
  const daemon = await startCar(t, { files });
  const served = page.replace('<head>', `<head>${SCRIPT}`);
  for (const id of ['flat', 'built', 'raw']) assert.equal((await get(daemon, '/?x=1', { app: id })).text, served);
  assert.equal((await get(daemon, '/wide.html', { app: 'flat' })).text, `${served}é`);
  assert.equal((await get(daemon, '/sub%20dir?x', { app: 'flat' })).headers.location, '/sub%20dir/?x');
  assert.equal((await get(daemon, '/sub%20dir/', { app: 'flat' })).text, served);
  assert.match((await get(daemon, '/a.mjs', { app: 'built' })).headers['content-type'], /javascript/);
  assert.equal((await get(daemon, '/bridge.js', { app: 'flat' })).text, 'mine');
  assert.match((await get(daemon, '/bridge.js', { app: 'raw' })).text, /__i99dashHost/);
  assert.equal((await get(daemon, '/', { app: 'no-manifest' })).status, 404);
  assert.equal((await get(daemon, '/', { app: 'flat', method: 'POST' })).status, 405);
});

test('no path, encoded or linked, leaves an app\'s folder', async (t) => {
  const daemon = await startCar(t, { files: { ...app('gauge'), ...app('bank'), 'apps/gauge/.env': 'secret' } });
  fs.symlinkSync('../bank', daemon.file('apps/gauge/out'));
  fs.symlinkSync('index.html', daemon.file('apps/gauge/in.html'));
  const paths = ['/../bank/index.html', '/%2e%2e/bank/', '/..%2fbank/', '/..%5cbank/', '/out/', '/out', '/.env', '/%00'];
  for (const path of [...paths, `/${daemon.file('car.dbc')}`, `/${encodeURIComponent(daemon.file('car.dbc'))}`, '/metrics']) {
    assert.equal((await get(daemon, path, { app: 'gauge' })).status, 404, path);
  }
  assert.equal((await get(daemon, '/in.html', { app: 'gauge' })).status, 200);
  assert.equal((await get(daemon, '/__carhost/../../Cargo.toml')).status, 404);
});

test('media can be fetched in ranges', async (t) => {
  const clip = Buffer.from(Array.from({ length: 100_000 }, (_, index) => index % 251));
  const daemon = await startCar(t, { files: { ...app('player'), 'apps/player/clip.mp4': clip } });
  const part = (range) => get(daemon, '/clip.mp4', { app: 'player', headers: range ? { range } : {} });
  assert.deepEqual((await part()).body, clip);
  for (const [range, start, end] of [['10-19', 10, 20], ['99990-', 99_990, 100_000], ['-5', 99_995, 100_000]]) {
    const { status, headers, body } = await part(`bytes=${range}`);
    assert.deepEqual([status, headers['content-range']], [206, `bytes ${start}-${end - 1}/100000`]);
    assert.deepEqual(body, clip.subarray(start, end));
  }
  assert.equal((await part('bytes=100000-')).status, 416);
});

test('an app\'s policy opens itself, the bridge and its network list, or the integrator\'s', async (t) => {
  const network = ['https://tiles.example'];
  const config = '[apps.overrides.weather]\nnetwork = ["https://forecast.example"]';
  const daemon = await startCar(t, { config, files: { ...app('map', { network }), ...app('weather', { network }) } });
  const map = policyOf(await get(daemon, '/', { app: 'map' }));
  assert.deepEqual(map['default-src'], ["'self'", 'https://tiles.example', 'data:', 'blob:']);
  assert.deepEqual(map['frame-ancestors'], ["'self'", daemon.url, `http://localhost:${daemon.port}`]);
  assert.ok(map['connect-src'].includes(`ws://map.localhost:${daemon.port}`));
  const weather = (await get(daemon, '/', { app: 'weather' })).headers['content-security-policy'];
  assert.match(weather, /forecast\.example/);
  assert.doesNotMatch(weather, /tiles\.example|\*/);
});

test('an app\'s icon can run no script on the host\'s origin', async (t) => {
  const svg = '<svg xmlns="http://www.w3.org/2000/svg"><script>1</script></svg>';
  const files = { ...app('drawn', { icon: './icon.svg' }), 'apps/drawn/icon.svg': svg, ...app('sly', { icon: 'index.html' }) };
  const daemon = await startCar(t, { files });
  const { apps } = await (await connect(t, daemon, { app: 'host' })).call('host.apps');
  assert.deepEqual(apps.map(({ icon }) => icon), ['/__carhost/icon/drawn', null]);
  assert.ok('sandbox' in policyOf(await get(daemon, apps[0].icon)));
  assert.equal((await get(daemon, '/__carhost/icon/sly')).status, 404);
});

test('/metrics counts frames, unknown ids, checksum failures, nulls and clients', async (t) => {
  const daemon = await startCar(t);
  const client = await connect(t, daemon);
  daemon.child.stdin.write('(0.0) can0 7FF#00\nno frame\n');
  daemon.send('200#01020304', frames.speed(9));
  await client.reads('speed_kmh', 9);
  const { text, headers } = await get(daemon, '/metrics');
  assert.match(headers['content-type'], /^text\/plain; version=0\.0\.4/);
  const lines = text.trimEnd().split('\n');
  for (const line of lines) assert.match(line, /^(# (HELP|TYPE) carhost_\w+ .+|carhost_\w+(\{(\w+="[^"]*",?)+\})? \d+)$/);
  for (const sample of [
    'bus_state{bus="can0",state="connected"} 1',
    'bus_frames_total{bus="can0"} 3',
    'bus_unknown_ids_total{bus="can0"} 1',
    'bus_checksum_failures_total{bus="can0"} 1',
    'log_skipped_lines_total 1',
    'name_null{name="door_lf",reason="never_seen"} 1',
    'clients 1',
  ]) {
    assert.ok(lines.includes(`carhost_${sample}`), `${sample} in\n${text}`);
  }
});
