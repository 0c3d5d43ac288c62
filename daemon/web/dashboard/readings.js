// Ties instruments to the car's values: one subscription, and a redraw of only what changed.

import { watchValues } from '../common/host.js';

/** Smooth enough for a gauge, at a third of the redraws of the default. */
const INTERVAL_MS = 50;

/** @typedef {number | null} Value */

export class Readings {
  /** @param {string[]} names What this car provides. */
  constructor(names) {
    this.provided = new Set(names);
    /** @type {Map<string, Value>} */
    this.values = new Map();
    /** @type {Map<string, (() => void)[]>} */
    this.painters = new Map();
    /** @type {Set<() => void>} */
    this.due = new Set();
    this.stop = () => {};
  }

  /** @param {string} name */
  has(name) {
    return this.provided.has(name);
  }

  /** The first of `names` that this car provides. @param {string[]} names */
  first(...names) {
    return names.find((name) => this.has(name));
  }

  /**
   * Calls `paint` now, and whenever one of the values changes. A name that the car lacks stays null.
   * @param {string[]} names
   * @param {(...values: Value[]) => void} paint
   */
  bind(names, paint) {
    const painter = () => paint(...names.map((name) => this.values.get(name) ?? null));
    for (const name of names.filter((name) => this.has(name))) {
      this.painters.set(name, [...(this.painters.get(name) ?? []), painter]);
    }
    painter();
  }

  /** Subscribes to all that was bound. */
  start() {
    if (this.painters.size === 0) return;
    this.stop = watchValues([...this.painters.keys()], INTERVAL_MS, (name, value) => {
      this.values.set(name, value);
      if (this.due.size === 0) requestAnimationFrame(() => this.paint());
      this.painters.get(name)?.forEach((painter) => this.due.add(painter));
    });
  }

  paint() {
    this.due.forEach((painter) => painter());
    this.due.clear();
  }
}

/** A switch has three looks: unknown must not pass for off. @param {Value} value */
export function switchState(value) {
  if (value === null) return 'unknown';
  return value === 0 ? 'off' : 'on';
}

/** Where `value` lies between 0 and `max`, from 0 to 1. @param {Value} value @param {number} max */
export function fraction(value, max) {
  return Math.min(Math.max((value ?? 0) / max, 0), 1);
}
