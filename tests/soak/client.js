// A client that keeps only the newest values, unlike the tests' own, which keeps all that it hears.
import { once } from 'node:events';
import net from 'node:net';
import readline from 'node:readline';

import WebSocket from 'ws';

import { names } from './bus.js';

export class Client {
  /** The newest value of each name. */
  values = {};
  onSignal = () => {};
  onRequest = () => {};
  #pending = new Map();
  #nextId = 0;

  /** `transport` is 'unix' or 'ws'; `daemon` is {socket, port}. */
  static async connect(daemon, transport) {
    const client = new Client();
    if (transport === 'unix') {
      client.socket = net.connect(daemon.socket);
      client.send = (text) => client.socket.write(`${text}\n`);
      readline.createInterface(client.socket).on('line', (line) => client.#receive(line)).on('error', () => {});
      await once(client.socket, 'connect');
    } else {
      const ws = new WebSocket(`ws://127.0.0.1:${daemon.port}/bridge`);
      client.send = (text) => ws.send(text);
      ws.on('upgrade', (response) => (client.socket = response.socket));
      ws.on('message', (data) => client.#receive(String(data))).on('error', () => {});
      await once(ws, 'open');
    }
    client.socket.on('error', () => {}).on('close', () => client.#closed());
    return client;
  }

  /** Resolves to the value, or rejects with an error that has the `code`. */
  call(handler, args = {}) {
    return new Promise((resolve, reject) => {
      const id = String(this.#nextId++);
      this.#pending.set(id, { resolve, reject });
      if (this.socket.destroyed) this.#closed();
      else this.send(request(id, handler, args));
    });
  }

  subscribe(minIntervalMs = 0) {
    return this.call('car.subscribe', { names, minIntervalMs });
  }

  hasValues(newest) {
    return names.every((name) => this.values[name] === newest[name]);
  }

  /** Leaves as a killed process does: without a goodbye. */
  die() {
    this.socket.destroy();
  }

  #receive(text) {
    for (const envelope of [JSON.parse(text)].flat()) {
      if (envelope.event === 'car.signal') {
        const { name, value } = envelope.data.data;
        this.onSignal(name, value, this.values[name]);
        this.values[name] = value;
      } else if (envelope.action) {
        this.onRequest(envelope);
      } else if (envelope.kind === 'ok' || envelope.kind === 'err') {
        const call = this.#pending.get(envelope.id);
        this.#pending.delete(envelope.id);
        if (envelope.kind === 'ok') call?.resolve(envelope.value);
        else call?.reject(Object.assign(new Error(), envelope.error));
      }
    }
  }

  #closed() {
    for (const call of this.#pending.values()) call.reject(new Error('the connection was closed'));
    this.#pending.clear();
  }
}

export function request(id, handler, args) {
  const [plugin, ...action] = handler.split('.');
  return JSON.stringify({ v: 1, id, plugin, action: action.join('.'), args });
}
