// A worker thread that runs every bad habit at once, apart from the bus and the witnesses.
// Told to stop, it answers with each habit's rounds; told the newest values, with who lacks them.
import { once, setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData as daemon } from 'node:worker_threads';

import { until } from '../support/daemon.js';
import { Client } from './client.js';
import { ofOthers, ofSurvivors, ofVisitors } from './habits.js';

const stop = new AbortController();
setMaxListeners(0, stop.signal);
const pause = (ms) => sleep(ms, null, { signal: stop.signal }).catch(() => {});
const survivors = new Map();

async function repeat(habit, run) {
  let round = 0;
  try {
    while (!stop.signal.aborted) await run({ daemon, pause, round: round++ });
    return { habit, rounds: round };
  } catch (error) {
    return { habit, rounds: round, error: error.message };
  }
}

async function survive([habit, run], transport) {
  const client = await Client.connect(daemon, transport);
  client.subscription = await client.subscribe();
  survivors.set(`${habit} (${transport})`, client);
  return repeat(`${habit} (${transport})`, (context) => run({ ...context, client }));
}

function visit([habit, run], transport) {
  return repeat(`${habit} (${transport})`, async (context) => {
    const client = await Client.connect(daemon, transport);
    await run({ ...context, client, transport }).finally(() => client.die());
  });
}

const onBoth = (habits, start) =>
  Object.entries(habits).flatMap((habit) => ['ws', 'unix'].map((transport) => start(habit, transport)));
const running = [
  ...onBoth(ofSurvivors, survive),
  ...onBoth(ofVisitors, visit),
  ...Object.entries(ofOthers).map(([habit, run]) => repeat(habit, run)),
];

await once(parentPort, 'message');
stop.abort();
parentPort.postMessage(await Promise.all(running));

const [newest] = await once(parentPort, 'message');
const stale = () => [...survivors].filter(([, client]) => !client.hasValues(newest)).map(([habit]) => habit);
await until(() => stale().length === 0).catch(() => {});
parentPort.postMessage({ count: survivors.size, stale: stale() });
survivors.forEach((client) => client.die());
