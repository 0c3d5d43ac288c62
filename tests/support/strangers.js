// Callers that are not the daemon's own user, or not on its machine. Both take root.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import path from 'node:path';

import { folder } from './daemon.js';

/** For a test's options. CI sets the variable, and then a test that cannot run fails. */
export const needsRoot = {
  skip: process.geteuid() !== 0 && !process.env.CARHOST_SKIP_NONE && 'needs root, for other users and a network namespace',
};

/** Runs `open` as another user, who then owns the sockets that it made. */
export async function asUser(uid, open) {
  process.seteuid(uid);
  try {
    return await open();
  } finally {
    process.seteuid(0);
  }
}

const RELAY = `
  const net = require('node:net');
  const [socketPath, address, port] = process.argv.slice(1);
  net.createServer((near) => {
    const far = net.connect(port, address);
    near.on('error', () => far.destroy()).pipe(far).on('error', () => near.destroy()).pipe(near);
  }).listen(socketPath, () => console.log('ready'));
`;

/** The daemon as it is reached from a network namespace of the test's own, for `connect` and `get`. */
export async function fromAnotherMachine(t, daemon) {
  const name = `carhost${process.pid}`;
  // From the range that is set aside for benchmarks.
  const [address, ownAddress] = [1, 2].map((host) => `198.18.${process.pid % 256}.${host}`);
  const ip = (words) => execFileSync('ip', words.split(' '));
  ip(`netns add ${name}`);
  t.after(() => ip(`link delete ${name}`));
  t.after(() => ip(`netns delete ${name}`));
  ip(`link add ${name} type veth peer name eth0 netns ${name}`);
  ip(`address add ${address}/30 dev ${name}`);
  ip(`link set ${name} up`);
  ip(`-n ${name} address add ${ownAddress}/30 dev eth0`);
  ip(`-n ${name} link set eth0 up`);

  const socketPath = path.join(folder(t), 'relay.sock');
  const relay = spawn('ip', ['netns', 'exec', name, process.execPath, '-e', RELAY, socketPath, address, daemon.port], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  t.after(() => relay.kill());
  await once(relay.stdout, 'data');
  return { ...daemon, address, createConnection: () => net.connect(socketPath) };
}
