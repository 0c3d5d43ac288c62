// Clients of the bridge on either transport, and plain HTTP requests with any headers.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import readline from 'node:readline';

import WebSocket from 'ws';

import { until } from './daemon.js';

class Client {
  /** Every envelope that came, in order. */
  received = [];
  #waiting = new Map();
  #calls = 0;

  constructor(socket, sendText) {
    this.socket = socket;
    this.sendText = sendText;
    socket.on('error', () => {});
    /** Resolves to a WebSocket's close code. */
    this.closed = new Promise((resolve) => socket.on('close', resolve));
    this.closed.then(() => this.#waiting.forEach(({ reject }) => reject(new Error('the connection closed'))));
  }

  take(text) {
    for (const envelope of [JSON.parse(text)].flat()) {
      this.received.push(envelope);
      if (envelope.kind !== 'ok' && envelope.kind !== 'err') continue;
      this.#waiting.get(envelope.id)?.resolve(envelope);
      this.#waiting.delete(envelope.id);
    }
  }

  send(envelope) {
    this.sendText(JSON.stringify(envelope));
  }

  /** The `ok` or `err` envelope for a handler such as 'car.read'. `fields` go into the request. */
  request(handler, args, fields = {}) {
    const [plugin, ...action] = handler.split('.');
    const request = { v: 1, id: `call-${++this.#calls}`, plugin, action: action.join('.'), args, ...fields };
    const reply = new Promise((resolve, reject) => this.#waiting.set(request.id, { resolve, reject }));
    reply.catch(() => {});
    this.send(request);
    return reply;
  }

  /** The value of a call that must succeed. */
  async call(handler, args) {
    const reply = await this.request(handler, args);
    assert.equal(reply.kind, 'ok', `${handler}: ${JSON.stringify(reply.error)}`);
    return reply.value;
  }

  /** The error of a call that must fail. */
  async error(handler, args) {
    const reply = await this.request(handler, args);
    assert.equal(reply.kind, 'err', `${handler} gave ${JSON.stringify(reply.value)}`);
    return reply.error;
  }

  /** The `data` of each event of this name so far. */
  events(name) {
    return this.received.filter((envelope) => envelope.event === name).map((envelope) => envelope.data);
  }

  /** The values that `car.signal` has brought for a name. */
  values(name) {
    return this.events('car.signal').flatMap(({ data }) => (data.name === name ? [data.value] : []));
  }

  states() {
    return this.events('car.connection').map(({ state }) => state);
  }

  /** Waits until `car.read` gives this value. */
  reads(name, value) {
    return until(async () => (await this.call('car.read', { names: [name] })).values[name] === value, `${name}=${value}`);
  }

  /** Waits until the last `car.signal` of a name has this value. */
  hears(name, value) {
    return until(() => this.values(name).at(-1) === value, () => `${name}=${value}, but ${this.values(name).slice(-5)}`);
  }

  close() {
    if (this.socket.terminate) this.socket.terminate();
    else this.socket.destroy();
    return this.closed;
  }
}

/** A WebSocket client: the app `app`, or whatever `origin` says, or a program. A refusal rejects with its status. */
export async function connect(t, daemon, { app, origin = app && daemon.appUrl(app), path = '/bridge', headers } = {}) {
  const ownOrigin = app === 'host' ? `http://127.0.0.1:${daemon.port}` : origin;
  const url = `ws://${daemon.address ?? '127.0.0.1'}:${daemon.port}${path}`;
  const socket = new WebSocket(url, { origin: ownOrigin, headers, createConnection: daemon.createConnection });
  const client = new Client(socket, (text) => socket.send(text));
  socket.on('message', (text) => client.take(text));
  t.after(() => client.close());
  await once(socket, 'open');
  return client;
}

/** A client on the Unix socket. */
export async function connectUnix(t, path) {
  const socket = net.connect(path);
  const client = new Client(socket, (text) => socket.write(`${text}\n`));
  readline.createInterface(socket).on('line', (line) => client.take(line)).on('error', () => {});
  t.after(() => client.close());
  await once(socket, 'connect');
  return client;
}

/** {status, headers, body, text} for a path that is sent as it is written, from the host's site or an app's. */
export async function get(daemon, path, { app, headers, method, body } = {}) {
  const host = app ? { host: `${app}.localhost:${daemon.port}` } : {};
  const where = { host: daemon.address ?? '127.0.0.1', port: daemon.port, path };
  const createConnection = daemon.createConnection ?? (() => net.connect(where.port, where.host));
  const request = http.request({ ...where, method, createConnection, headers: { ...host, ...headers } }).end(body);
  const [response] = await once(request, 'response');
  const bytes = Buffer.concat(await response.toArray());
  return { status: response.statusCode, headers: response.headers, body: bytes, text: bytes.toString() };
}
