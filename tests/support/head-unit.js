// The small car as a head unit, for tests of the page bridges: it can be killed and revived, and has plugins.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';

import { carFolder, frames } from './car.js';
import { carhost, folder, root, start, until } from './daemon.js';
import { connectUnix } from './socket.js';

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
  const dir = carFolder(t, { files: { ...appFiles('app'), ...appFiles('other'), ...files } });
  const file = (name) => path.join(dir, name);
  const socket = file('bridge.sock');
  fs.writeFileSync(file('carhost.toml'), `profile = "vehicle.toml"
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
    drive: (kmh) => unit.daemon.send(frames.climate(20, 3), frames.speed(kmh)),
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

/** Registers a plugin that the test plays. Each of its requests has `answer(kind, body)`. */
export async function playPlugin(t, unit, registration) {
  const client = await connectUnix(t, unit.socket);
  await client.call('host.register', registration);
  const bodyKeys = { ok: 'value', err: 'error', progress: 'progress' };
  const requests = () => client.received.filter((envelope) => envelope.action).map((request) => ({
    ...request,
    answer: (kind, body) => client.send({ v: 1, id: request.id, kind, [bodyKeys[kind]]: body }),
  }));
  return { requests, request: (index) => until(() => requests()[index], `request ${index} reaches the plugin`) };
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
