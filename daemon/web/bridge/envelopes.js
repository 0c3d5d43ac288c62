// The envelopes that the script makes itself, and small helpers that its parts share.
/* exported handlerOf, snapshotOf, okReply, errReply, eventEnvelope, toError, isObject, inLaterTask */

/** @typedef {import('../../../types/eximia').Failure} Failure */
/** @typedef {import('../../../types/eximia').EventEnvelope} EventEnvelope */
/**
 * A request before it has its id.
 * @typedef {{v: unknown, plugin: string, action: string, args?: any}} Call
 */
/**
 * A reply, whatever its id.
 * @typedef {{v: 1, kind: 'ok', value: any} | {v: 1, kind: 'err', error: Failure}
 *   | {v: 1, kind: 'progress', progress: any}} Reply
 */
/**
 * Gets any number of `progress` replies, then one `ok` or `err`.
 * @typedef {(reply: Reply) => void} OnReply
 */

/** @param {Call} call */
function handlerOf(call) {
  return `${call.plugin}.${call.action}`;
}

/**
 * For a call that is sent later, or again: by then the page may have changed its arguments.
 * @param {Call} call
 * @returns {Call}
 */
function snapshotOf(call) {
  try {
    return JSON.parse(JSON.stringify(call));
  } catch {
    // Sending it reports what is wrong.
    return call;
  }
}

/**
 * @param {unknown} value
 * @returns {Reply}
 */
function okReply(value) {
  return { v: 1, kind: 'ok', value };
}

/**
 * @param {Failure} error
 * @returns {Reply}
 */
function errReply(error) {
  return { v: 1, kind: 'err', error };
}

/**
 * @param {string} event
 * @param {unknown} data
 * @returns {EventEnvelope}
 */
function eventEnvelope(event, data) {
  return { v: 1, kind: 'event', event, data };
}

/** @param {Failure} failure */
function toError(failure) {
  return Object.assign(new Error(failure.message), failure);
}

/**
 * @param {unknown} value
 * @returns {value is Record<string, any>}
 */
function isObject(value) {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

const inLaterTask = (() => {
  // A hidden page's timers are slowed to one a second or a minute. Its messages are not.
  const channel = new MessageChannel();
  /** @type {(() => void)[]} */
  const jobs = [];
  channel.port1.onmessage = () => jobs.shift()?.();
  return (/** @type {() => void} */ job) => {
    jobs.push(job);
    channel.port2.postMessage(null);
  };
})();
