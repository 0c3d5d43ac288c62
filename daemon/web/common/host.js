// The public bridge, as the host's own pages use it.

import { setAttribute, setText } from './dom.js';

/** How long a page waits before it asks a daemon that was away again. */
export const RETRY_MS = 1000;

/** @type {Record<string, string>} */
const CONNECTION_TEXTS = {
  unknown: 'Waiting',
  connected: 'Connected',
  degraded: 'Degraded',
  disconnected: 'Disconnected',
};

/**
 * Calls a handler such as `car.list`, and rejects when it fails.
 * @param {string} handler
 * @param {Record<string, unknown>} [args]
 * @returns {Promise<any>}
 */
export function call(handler, args = {}) {
  const [plugin, ...action] = handler.split('.');
  return SLMEximia.exec(plugin, action.join('.'), args);
}

/**
 * Follows up to 64 names, also across restarts of the daemon, until the result is called.
 * @param {string[]} names
 * @param {number} minIntervalMs
 * @param {(name: string, value: number | null) => void} onValue
 * @returns {() => void}
 */
export function watchValues(names, minIntervalMs, onValue) {
  let id = '';
  const stopListening = __i99dashEvents.on('car.signal', (/** @type {any} */ event) => {
    if (event.subscriptionId === id) onValue(event.data.name, event.data.value);
  });
  const subscribed = subscribe('car.subscribe', { names, minIntervalMs }).then((given) => (id = given));
  return () => {
    stopListening();
    subscribed.then(() => __i99dashHost.callHandler('car.unsubscribe', { subscriptionId: id }));
  };
}

/**
 * Keeps `badge` on the car's connection state.
 * @param {HTMLElement} badge
 * @param {(state: string) => void} [onChange]
 */
export function watchConnection(badge, onChange) {
  __i99dashEvents.on('car.connection', (/** @type {any} */ { state }) => {
    setAttribute(badge, 'data-state', state);
    setText(badge, CONNECTION_TEXTS[state]);
    onChange?.(state);
  });
  subscribe('car.connection.subscribe', {});
}

/**
 * The bridge script renews a subscription after a restart, but not one whose reply was cut off.
 * @param {string} handler
 * @param {Record<string, unknown>} args
 * @returns {Promise<string>} Its id.
 */
async function subscribe(handler, args) {
  for (;;) {
    const reply = await call(handler, args).catch(() => null);
    if (reply) return reply.subscriptionId;
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}
