// Keeps the inspector open on the daemon, and pulls what the views need, one call at a time.

import { RETRY_MS, call } from '../common/host.js';

/** @import { Query, Report, View } from './protocol.js' */

const PULL_GAP_MS = 120;

export class Puller {
  /** Whether someone is waiting for the next pull. */
  isHurried = false;
  wake = () => {};

  /** Pulls without the usual gap, so that a click is answered at once. */
  hurry() {
    this.isHurried = true;
    this.wake();
  }

  /**
   * @param {import('./model.js').Model} model
   * @param {View[]} views
   * @param {(problem: string) => void} showProblem
   */
  async run(model, views, showProblem) {
    for (;;) {
      try {
        model.restart(await call('inspector.open'));
        views.forEach((view) => view.restart());
        showProblem('');
        await this.pullUntilFailure(model, views);
      } catch (error) {
        const { code, message } = /** @type {{code?: string, message: string}} */ (error);
        // Old values must not pass for present ones.
        model.restart();
        views.forEach((view) => view.restart());
        if (code !== 'inspector/not-open') showProblem(`No data from carhost: ${message}. Trying again.`);
        await this.pause(RETRY_MS);
      }
    }
  }

  /** @param {import('./model.js').Model} model @param {View[]} views */
  async pullUntilFailure(model, views) {
    let cursor;
    for (;;) {
      /** @type {Query} */
      const query = { cursor };
      const takers = views.map((view) => view.prepare(query));
      /** @type {Report} */
      const report = await call('inspector.pull', query);
      cursor = report.cursor;
      model.update(report);
      takers.forEach((take) => take(report));
      await this.pause(PULL_GAP_MS);
    }
  }

  /** @param {number} ms */
  async pause(ms) {
    if (!this.isHurried) {
      await new Promise((resolve) => {
        this.wake = () => resolve(null);
        setTimeout(resolve, ms);
      });
    }
    this.isHurried = false;
  }
}
