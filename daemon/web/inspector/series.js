// The samples of one plot, in the order of their times.

/** Ten minutes at 200 Hz. The oldest go first. */
const MAX_SAMPLES = 120_000;

export class Series {
  /** @type {number[]} */
  times = [];
  /** @type {(number | null)[]} */
  values = [];

  /** @param {boolean} holds Whether only changes are sampled, so that each value lasts until the next. */
  constructor(holds) {
    this.holds = holds;
  }

  get last() {
    return this.values[this.values.length - 1] ?? null;
  }

  /** @param {import('./protocol.js').Samples} samples */
  append({ times, values }) {
    times.forEach((time, index) => {
      // A line ends at its last point before a null.
      if (this.holds && values[index] === null) this.push(time, this.last);
      this.push(time, values[index]);
    });
    const excess = Math.max(this.times.length - MAX_SAMPLES, 0);
    this.times.splice(0, excess);
    this.values.splice(0, excess);
  }

  /** Breaks the line where samples were lost. */
  interrupt() {
    if (this.last !== null) this.push(this.times[this.times.length - 1], null);
  }

  /** @param {number} time @param {number | null} value */
  push(time, value) {
    this.times.push(time);
    this.values.push(value);
  }

  /** As uPlot takes them. @param {number} now */
  columns(now) {
    if (!this.holds || this.times.length === 0) return [this.times, this.values];
    return [this.times.concat(Math.max(now, this.times[this.times.length - 1])), this.values.concat(this.last)];
  }
}
