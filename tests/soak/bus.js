// The soak's car: each message carries a counter, so that one missed change shows as a gap.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';

/** What a 1 Mbit/s bus holds. */
export const FRAMES_PER_SECOND = 8000;
export const names = Array.from({ length: 16 }, (_, index) => `count_${index}`);

const FIRST_ID = 0x100;
const TICK_MS = 2;

export const dbc = [
  'VERSION ""\n\nNS_ :\n\nBS_:\n\nBU_: ECU\n',
  ...names.map((_, index) => `BO_ ${FIRST_ID + index} M${index}: 8 ECU\n SG_ N : 7|32@0+ (1,0) [0|0] "" ECU\n`),
].join('\n');

/** Each edition has other spare names around the counters, so that a reload moves them to other slots. */
export function profile(edition) {
  const signal = (name, index) => `${name} = { from = "M${index}.N", category = "soak", timeout_ms = 0 }`;
  const spares = Array.from({ length: edition % 3 }, (_, index) => signal(`a_spare_${index}`, index));
  // The last values must outlast the bus, for the survivors to be held against them.
  const bus = '[bus.can0]\ndbc = ["soak.dbc"]\ndisconnected_after_ms = 600000';
  return ['[vehicle]\nbrand = "soak"', bus, '[signals]', ...spares, ...names.map(signal), ''].join('\n');
}

/** Writes frames at the bus's rate until `signal` aborts. Gives their number and each name's last value. */
export async function drive(input, signal) {
  const start = performance.now();
  const newest = {};
  let frames = 0;
  while (!signal.aborted) {
    const due = ((performance.now() - start) * FRAMES_PER_SECOND) / 1000;
    let lines = '';
    // Time that was lost to a busy machine is made up for, but not in one burst that no bus could carry.
    for (const end = Math.min(due, frames + FRAMES_PER_SECOND / 20); frames < end; frames++) {
      const index = frames % names.length;
      const count = (newest[names[index]] = Math.floor(frames / names.length));
      lines += `(0.000000) can0 ${(FIRST_ID + index).toString(16)}#${count.toString(16).padStart(8, '0')}00000000\n`;
    }
    if (!input.write(lines)) await once(input, 'drain', { signal }).catch(() => {});
    await sleep(TICK_MS);
  }
  return { frames, newest };
}
