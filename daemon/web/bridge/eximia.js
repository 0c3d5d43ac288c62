// The Eximia face: `SLMEximia`, and the two raw transports that answer to `__slmeximia_reply__`.
/* exported installEximia */

/** @param {Connection} connection */
function installEximia(connection) {
  const listeners = new Listeners();

  /**
   * Looked up each time, since the page may replace it.
   * @param {import('../../../types/eximia').Envelope} envelope
   */
  function toPage(envelope) {
    window.__slmeximia_reply__?.(envelope);
  }

  /**
   * The request goes out under an id of our own, so that the page's ids can clash with no other call.
   * @param {unknown} message A request, or its JSON text.
   */
  function sendRaw(message) {
    const request = typeof message === 'string' ? parseOrUndefined(message) : message;
    if (!getsReply(request)) return connection.sendIllFormed(typeof message === 'string' ? message : describe(message));
    const { v, id, plugin, action, args } = request;
    const call = { v, plugin: asName(plugin), action: asName(action), args };
    connection.request(call, (reply) => callPage(toPage, { ...reply, id }));
  }

  window.SLMEximia = {
    exec: (plugin, action, args, options) => connection.call(plugin, action, args, options?.onProgress),
    on: listeners.on.bind(listeners),
  };
  window.__eximia_bridge__ = { exec: sendRaw };
  window.__slmeximia_reply__ ??= () => {};
  addWebkitHandler('eximia', { postMessage: sendRaw });

  connection.onEvent((envelope) => {
    listeners.dispatch(envelope.event, envelope.data);
    toPage(envelope);
  });
}

/**
 * As the daemon decides it: a version that it doesn't know gets an error, whatever else is missing.
 * @param {unknown} request
 * @returns {request is Call & {id: string}}
 */
function getsReply(request) {
  if (!isObject(request) || typeof request.id !== 'string' || (request.v ?? null) === null) return false;
  return request.v !== 1 || (typeof request.plugin === 'string' && typeof request.action === 'string');
}

/** @param {string} text */
function parseOrUndefined(text) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/**
 * JSON where there is any, so that the daemon's log can name the missing field.
 * @param {unknown} message
 */
function describe(message) {
  try {
    return JSON.stringify(message) ?? 'null';
  } catch {
    return 'null';
  }
}
