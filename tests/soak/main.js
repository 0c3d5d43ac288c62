// The soak: a full bus, a crowd of bad clients and reloads, all at once. Run it with scripts/soak.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';

import { folder, start, until } from '../support/daemon.js';
import { dbc, drive, names, profile } from './bus.js';
import { judge, print } from './report.js';
import { connectWitness } from './witness.js';

const SAMPLE_MS = 250;
const RELOAD_MS = 3000;
const KEYS_PER_HANDLER = 2048;
/** For starting and winding down. Past it, something hangs. */
const OVERTIME_S = 120;
const CONFIG = 'profile = "vehicle.toml"\n[bridge]\nsocket = "bridge.sock"\n[track]\nfile = "track.jsonl"\n';

const seconds = Number(process.argv[2]);
// Stands in for a test's context, and cleans up however the process ends.
const scope = { after: (cleanUp) => process.prependListener('exit', cleanUp) };
const dir = folder(scope, { 'carhost.toml': CONFIG, 'vehicle.toml': profile(0), 'soak.dbc': dbc });
const daemon = await start(scope, ['run', '--config', path.join(dir, 'carhost.toml'), '--replay', '-']);
const address = { port: daemon.port, socket: path.join(dir, 'bridge.sock') };

function giveUp(why) {
  print([[false, 'the soak ran to its end', why]]);
  console.error(`The daemon's last words:\n${daemon.stderr.slice(-2000)}`);
  process.exit(1);
}

const openFiles = () => fs.readdirSync(`/proc/${daemon.child.pid}/fd`).length;

/** A probe that never comes true is for the report to judge. */
const settle = (probe) => until(probe).catch(() => {});

async function sample(signal) {
  const samples = [];
  while (!signal.aborted) {
    const status = fs.readFileSync(`/proc/${daemon.child.pid}/status`, 'utf8');
    // Without the binary's own pages, which come and go with the machine's cache.
    samples.push({ residentKib: Number(status.match(/RssAnon:\s*(\d+)/)[1]), files: openFiles() });
    await sleep(SAMPLE_MS);
  }
  return samples;
}

/** Every third profile is broken, and must be refused. */
async function reload(signal) {
  const reloads = { good: 0, bad: 0 };
  for (let edition = 1; await sleep(RELOAD_MS, true, { signal }).catch(() => false); edition++) {
    const isGood = edition % 3 !== 0;
    fs.writeFileSync(path.join(dir, 'vehicle.toml'), isGood ? profile(edition) : '[broken');
    daemon.stderr = '';
    daemon.child.kill('SIGHUP');
    await daemon.logged(isGood ? /^reloaded/m : /reload failed/);
    reloads[isGood ? 'good' : 'bad']++;
  }
  return reloads;
}

/** Fills the store of idempotency keys, whose growth up to its cap would pass for a leak. */
async function warmUp({ client }) {
  const read = () => client.call('car.read', { names, idempotencyKey: randomUUID() });
  await Promise.all(Array.from({ length: KEYS_PER_HANDLER }, read));
}

async function ask(worker, message) {
  worker.postMessage(message);
  return (await once(worker, 'message'))[0];
}

async function soak() {
  const witnesses = await Promise.all(['ws', 'unix'].map((transport) => connectWitness(address, transport)));
  await Promise.all(witnesses.map(warmUp));
  const files = { before: openFiles() };
  const crowd = new Worker(new URL('crowd.js', import.meta.url), { workerData: address });
  const signal = AbortSignal.timeout(seconds * 1000);
  const [{ frames: sent, newest }, samples, reloads] = await Promise.all([
    drive(daemon.child.stdin, signal),
    sample(signal),
    reload(signal),
  ]);

  const habits = await ask(crowd, 'stop');
  const survivors = await ask(crowd, newest);
  await settle(() => witnesses.every(({ client }) => client.hasValues(newest)));
  await settle(() => (files.after = openFiles()) === files.before);
  const received = (await witnesses[0].client.call('host.status')).buses[0].frames;
  const heard = witnesses.map((witness) => ({ ...witness, isCurrent: witness.client.hasValues(newest) }));
  daemon.child.off('exit', died);
  const exit = await daemon.stop();
  return { seconds, sent, received, samples, files, reloads, witnesses: heard, survivors, habits, exit };
}

const died = (code, signal) => giveUp(`the daemon ended with ${code ?? signal}`);
daemon.child.on('exit', died);
process.on('uncaughtException', (error) => giveUp(error.message));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => giveUp(`stopped by ${signal}`));
setTimeout(giveUp, (seconds + OVERTIME_S) * 1000, `still running ${OVERTIME_S} s after its time`);

console.log(`Soaking ${daemon.child.spawnfile} for ${seconds} s\n`);
process.exit(print(judge(await soak())) ? 0 : 1);
