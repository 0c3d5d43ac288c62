// The i99dash face: `__i99dashHost.callHandler` and `__i99dashEvents`.
/* exported installI99dash */

const HOST_HANDLERS = ['getContext', 'capabilities', 'ping'];
/** The SDK's calls that no plugin may stand in for. */
const NOT_SERVED = /^(boot\.|workflow\.|location\.read$)/;
const UNKNOWN_HANDLER_CODES = ['eximia/unknown-plugin', 'eximia/unknown-action'];

/** @param {Connection} connection */
function installI99dash(connection) {
  /**
   * @param {string} name
   * @param {any} [payload]
   * @returns {Promise<any>}
   */
  async function callHandler(name, payload) {
    const [plugin, action] = splitHandler(String(name));
    const isFlat = plugin === 'car' || plugin === 'host';
    try {
      if (name === 'capabilities') return await capabilities();
      if (isFlat) return await connection.call(plugin, action, payload);
      return { success: true, data: await connection.call(plugin, action, familyArgs(payload)) };
    } catch (thrown) {
      const failure = /** @type {Failure} */ (thrown);
      if (!failure.code || UNKNOWN_HANDLER_CODES.includes(failure.code)) throw failure;
      if (name === 'car.command') return commandFailure(failure);
      if (isFlat) return flatFailure(failure);
      return { success: false, error: { code: reasonOf(failure), message: failure.message } };
    }
  }

  async function capabilities() {
    const calls = [connection.call('host', 'capabilities'), connection.call('host', 'handlers')];
    const [value, { handlers }] = await Promise.all(calls);
    // Some apps look for it, but the SDK rejects any further key that it can enumerate.
    return Object.defineProperty(value, 'handlers', { value: handlers, writable: true, configurable: true });
  }

  window.__i99dashHost = { callHandler };
  window.flutter_inappwebview ??= { callHandler };

  const listeners = new Listeners();
  window.__i99dashEvents ??= { on: listeners.on.bind(listeners), dispatch: listeners.dispatch.bind(listeners) };
  // Looked up each time, since an app may put a hub of its own there later.
  connection.onEvent(({ event, data }) => {
    window.__i99dashEvents?.dispatch(event, event === 'display' ? without('id', data) : data);
  });
}

/**
 * @param {string} name
 * @returns {[plugin: string, action: string]}
 */
function splitHandler(name) {
  if (HOST_HANDLERS.includes(name)) return ['host', name];
  const dot = name.indexOf('.');
  if (dot > 0 && !NOT_SERVED.test(name)) return [name.slice(0, dot), name.slice(dot + 1)];
  throw toError({ code: 'eximia/unknown-action', message: `this host has no handler "${name}"`, retryable: false });
}

/**
 * Unwraps `{params, idempotencyKey}`. What is no object goes on as it is, for the daemon to refuse.
 * @param {unknown} payload
 */
function familyArgs(payload) {
  if (!isObject(payload) || !('params' in payload)) return payload;
  const params = payload.params ?? {};
  return isObject(params) ? { ...params, idempotencyKey: payload.idempotencyKey } : params;
}

/**
 * `car/too-many-names` gives `too_many_names`.
 * @param {Failure} failure
 */
function reasonOf({ code }) {
  return code.slice(code.indexOf('/') + 1).replaceAll('-', '_');
}

/**
 * @param {Failure} failure
 * @returns {Record<string, unknown>}
 */
function flatFailure(failure) {
  return { ...failure.details, error: reasonOf(failure), message: failure.message };
}

/**
 * The SDK's schema allows a `code` only if it is a number.
 * @param {Failure} failure
 */
function commandFailure(failure) {
  const flat = flatFailure(failure);
  return { ...(typeof flat.code === 'number' ? flat : without('code', flat)), ok: false };
}

/**
 * @param {string} key
 * @param {Record<string, unknown>} object
 */
function without(key, object) {
  const rest = { ...object };
  delete rest[key];
  return rest;
}
