// The display page's side of the daemon's `display` plugin.

export const displayId = Number(location.pathname.split('/')[2]);

/**
 * @param {string} action
 * @param {object} args
 * @returns {Promise<any>}
 */
export function call(action, args) {
  return window.SLMEximia.exec('display', action, { displayId, ...args });
}

/**
 * Says what has happened here. A report that is lost needs no retry: the daemon then assumes the worst.
 * @param {{loaded: string} | {played: string, failure?: string}} news
 */
export function report(news) {
  call('report', news).catch(() => {});
}

/** @param {number} ms */
export function sleep(ms) {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
