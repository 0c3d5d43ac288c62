// Leads a finger through a gesture step by step, so that the driving lock can stop it half way.

import { report, sleep } from './daemon.js';

const STEP_MS = 16;
/** However slow the page, it sees a swipe as several moves. */
const MIN_MOVES = 8;

/**
 * @param {import('./protocol').Gesture} gesture
 * @param {import('./frame').Frame | undefined} frame
 * @param {number} pixelRatio Display pixels to a CSS pixel.
 */
export async function playGesture(gesture, frame, pixelRatio) {
  const failure = frame?.takesTouch ? await stroke(gesture, frame, pixelRatio) : 'not_touchable';
  report({ played: gesture.id, failure });
}

/**
 * @param {import('./protocol').Gesture} gesture
 * @param {import('./frame').Frame} frame
 * @param {number} pixelRatio
 * @returns {Promise<string | undefined>} Why it failed, if it did.
 */
async function stroke({ from, to, durationMs, expiresAt }, frame, pixelRatio) {
  /**
   * @param {import('./protocol').Touch['phase']} phase
   * @param {number} progress From 0 to 1.
   */
  const touch = (phase, progress) => {
    const [x, y] = from.map((start, axis) => (start + (to[axis] - start) * progress) / pixelRatio);
    return frame.ask(
      { carhost: 'touch', phase, x, y, heldMs: progress * durationMs, expiresAt },
      expiresAt - Date.now(),
    );
  };

  if (!(await touch('down', 0))) return 'no_answer';
  const start = performance.now();
  const moves = from.some((value, axis) => value !== to[axis]);
  let progress = moves || durationMs > 0 ? 0 : 1;
  while (progress < 1 && frame.takesTouch) {
    if (performance.now() - start < durationMs) await sleep(STEP_MS);
    const due = durationMs > 0 ? (performance.now() - start) / durationMs : 1;
    progress = Math.min(1, due, moves ? progress + 1 / MIN_MOVES : 1);
    if (moves && frame.takesTouch && !(await touch('move', progress))) return 'interrupted';
  }
  if (frame.takesTouch) return (await touch('up', 1)) ? undefined : 'interrupted';
  touch('cancel', progress);
  return 'interrupted';
}
