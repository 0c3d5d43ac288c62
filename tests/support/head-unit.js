// A small head unit for tests of pages: a car on standard input, apps, a Unix socket and the example plugin.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import path from 'node:path';
import readline from 'node:readline';

import { carhost, folder, root, start, until } from './daemon.js';

const DBC = `VERSION ""
BU_: CAR HOST
BO_ 256 DRIVE: 2 CAR
 SG_ KMH : 0|8@1+ (1,0) [0|255] "km/h" HOST
 SG_ CHARGE : 8|8@1+ (1,0) [0|100] "%" HOST
BO_ 257 KEYS: 1 CAR
 SG_ BACK : 0|1@1+ (1,0) [0|1] "" HOST
BO_ 512 FAN: 1 HOST
 SG_ LEVEL : 0|8@1+ (1,0) [0|7] "" CAR
`;

// Nothing times out, however slowly a test runs.
const PROFILE = `[vehicle]
brand = "acme"
model_code = "roadster"
[bus.can0]
dbc = ["car.dbc"]
degraded_after_ms = 600000
disconnected_after_ms = 900000
[signals]
speed_kmh = { from = "DRIVE.KMH", timeout_ms = 0 }
battery_pct = { from = "DRIVE.CHARGE", timeout_ms = 0 }
[actions."climate.fan.set"]
frame = "FAN"
args = { level = { min = 0, max = 7 } }
set = { LEVEL = "level" }
stationary = false
[events]
backbutton = "KEYS.BACK == 1"
`;

/** The files of a mini-app in `apps/<id>/`, for `folder`. */
export function appFiles(id, html = '', manifest = {}) {
  return {
    [`apps/${id}/manifest.json`]: JSON.stringify({ id, name: { en: id }, version: '1.0.0', ...manifest }),
    [`apps/${id}/index.html`]: `<!doctype html><meta charset="utf-8"><title>${id}</title>${html}`,
  };
}

/**
 * Starts the daemon with the apps `app`, which holds `grants`, and `other`, which holds none.
 * `config` is further TOML, or a function from the unit's folder to it; `bridge` is further keys of `[bridge]`.
 */
export async function headUnit(t, { grants = [], files = {}, config = '', bridge = '' } = {}) {
  const dir = folder(t, { 'car.dbc': DBC, 'car.toml': PROFILE, ...appFiles('app'), ...appFiles('other'), ...files });
  const file = (name) => path.join(dir, name);
  const socket = file('bridge.sock');
  fs.writeFileSync(file('carhost.toml'), `profile = "car.toml"
[bridge]
${bridge}
[apps]
dir = "apps"
[apps.grants]
app = ${JSON.stringify(grants)}
[commands]
enabled = true
${typeof config === 'function' ? config(dir) : config}`);
  const args = ['run', '--config', file('carhost.toml'), '--replay', '-', '--socket', socket];
  args.push('--transmit-log', file('sent.log'));

  const daemon = await start(t, args);
  const unit = {
    daemon,
    socket,
    file,
    url: daemon.url,
    appUrl: daemon.appUrl,
    lines: (name) => (fs.existsSync(file(name)) ? fs.readFileSync(file(name), 'utf8').split('\n').slice(0, -1) : []),
    drive: (kmh, charge = 80) => unit.daemon.send(`100#${Buffer.from([kmh, charge]).toString('hex')}`),
    kill: () => unit.daemon.stop('SIGKILL'),
    freeze: () => unit.daemon.child.kill('SIGSTOP'),
    thaw: () => unit.daemon.child.kill('SIGCONT'),
    /** After `kill`: a new daemon on the same port. */
    async revive() {
      unit.daemon = await start(t, [...args, '--listen', `127.0.0.1:${daemon.port}`]);
    },
    /** Runs a client command against this daemon, and gives its output. */
    client(...command) {
      const { status, stdout, stderr } = carhost([...command, '--socket', socket]);
      if (status !== 0) throw new Error(stderr);
      return stdout;
    },
    status: () => JSON.parse(unit.client('status', '--json')),
  };
  return unit;
}

/** The `[auth]` table for the example token helper. It needs a file `key` in the unit's folder. */
export function exampleAuth(dir) {
  const command = [path.join(root, 'examples/token-helper/token_helper.py'), path.join(dir, 'key'), 'car-1'];
  return `[auth]\ncommand = ${JSON.stringify(command)}\n`;
}

/** Runs the example plugin on a backlight at 50%, and resolves to its process once it has registered. */
export async function startBacklight(t, unit) {
  const device = folder(t, { brightness: '50', max_brightness: '100' });
  const child = spawn(path.join(root, 'examples/plugin/backlight.py'), [unit.socket, device], { stdio: 'inherit' });
  t.after(() => child.kill('SIGKILL'));
  await until(() => unit.status().plugins.some((plugin) => plugin.name === 'backlight'));
  return child;
}

/** Registers a plugin that the test plays. `requests` fills as they come, each with `answer(kind, body)`. */
export async function playPlugin(t, unit, registration) {
  const socket = net.connect(unit.socket).on('error', () => {});
  t.after(() => socket.destroy());
  const send = (envelope) => socket.write(`${JSON.stringify({ v: 1, ...envelope })}\n`);
  const bodyKeys = { ok: 'value', err: 'error', progress: 'progress' };
  const requests = [];
  let registered;
  readline.createInterface({ input: socket }).on('error', () => {}).on('line', (line) => {
    for (const envelope of [JSON.parse(line)].flat()) {
      const answer = (kind, body) => send({ id: envelope.id, kind, [bodyKeys[kind]]: body });
      if (envelope.action) requests.push({ ...envelope, answer });
      else if (envelope.id === 'register') registered = envelope;
    }
  });
  send({ id: 'register', plugin: 'host', action: 'register', args: registration });
  const { error } = await until(() => registered);
  if (error) throw Object.assign(new Error(error.message), error);
  return { requests, request: (index) => until(() => requests[index], `request ${index} reaches the plugin`) };
}

/** A web server on a free loopback port. `respond(request)` gives each page's HTML. */
export async function webServer(t, respond) {
  const server = http.createServer((request, response) => {
    response.writeHead(200, { 'content-type': 'text/html' }).end(respond(request));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  return server.address().port;
}
