// The time that bridge.js spends on an event in Chromium, beside that of parsing the same text and no more.
// Usage: node bench/bridge-events.js [EVENTS_PER_ROUND]
import fs from 'node:fs';
import path from 'node:path';

import { launchChromium } from '../tests/support/chromium.js';

const ROUNDS = 7;

/** As the daemon joins it. */
function bridgeScript() {
  const read = (name) => fs.readFileSync(path.join(import.meta.dirname, '../daemon/web/bridge', name), 'utf8');
  const parts = read('order.txt').trim().split(/\s+/).map(read);
  return `(function () { 'use strict'; const DAEMON_ORIGIN = 'http://127.0.0.1'; ${parts.join('\n')} })();`;
}

/** Runs in the page. With the socket replaced, only the script's own work is timed. */
function replaceSocket() {
  window.WebSocket = class {
    static OPEN = 1;
    readyState = 1;
    constructor() {
      window.socket = this;
    }
    send(text) {
      const data = JSON.stringify({ v: 1, id: JSON.parse(text).id, kind: 'ok', value: { subscriptionId: '0123456789abcdef' } });
      setTimeout(() => this.onmessage({ data }));
    }
  };
}

/** Runs in the page: median microseconds per event, for messages of `perMessage` events. */
async function measure({ events, perMessage, rounds }) {
  const names = Array.from({ length: 64 }, (_, index) => `MESSAGE.SIGNAL_${index}`);
  const { subscriptionId } = await __i99dashHost.callHandler('car.subscribe', { names });
  await new Promise((resolve) => setTimeout(resolve, 100));
  let heard = 0;
  const undo = __i99dashEvents.on('car.signal', () => heard++);

  const at = new Date().toISOString();
  const envelope = (index) => {
    const data = { name: names[index % names.length], value: index / 4, at };
    return { v: 1, kind: 'event', event: 'car.signal', data: { subscriptionId, data } };
  };
  const messages = Array.from({ length: Math.ceil(events / perMessage) }, (_, message) => {
    const batch = Array.from({ length: perMessage }, (_, index) => envelope(message * perMessage + index));
    return { data: JSON.stringify(perMessage === 1 ? batch[0] : batch) };
  });
  const total = messages.length * perMessage;
  const time = (handle) => {
    const start = performance.now();
    for (const message of messages) handle(message);
    return (1000 * (performance.now() - start)) / total;
  };
  const parse = ({ data }) => (window.parsed = JSON.parse(data));
  const times = Array.from({ length: rounds }, () => [time(window.socket.onmessage), time(parse)]);
  undo();
  if (heard !== rounds * total) throw new Error(`${heard} of ${rounds * total} events reached the listener`);
  return [0, 1].map((column) => times.map((round) => round[column]).sort((a, b) => a - b)[rounds >> 1]);
}

const browser = await launchChromium();
try {
  const page = await browser.newPage();
  await page.evaluate(replaceSocket);
  await page.evaluate(bridgeScript());
  console.log('| Events in a message | bridge.js, µs per event | JSON.parse alone | Ratio |\n|---|---|---|---|');
  for (const perMessage of [1, 32]) {
    const events = Number(process.argv[2] ?? 100_000);
    const [bridge, parse] = await page.evaluate(measure, { events, perMessage, rounds: ROUNDS });
    console.log(`| ${perMessage} | ${bridge.toFixed(2)} | ${parse.toFixed(2)} | ${(bridge / parse).toFixed(2)} |`);
  }
} finally {
  await browser.close();
}
