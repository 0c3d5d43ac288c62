// The Today face: `todayWebViewBridge.postMessage`.
/* exported installToday */

/** @param {Connection} connection */
function installToday(connection) {
  /**
   * @param {unknown} message
   * @returns {Promise<any>}
   */
  async function postMessage(message) {
    if (!isObject(message)) return undefined;
    switch (message.type) {
      case 'track':
        return track(message);
      case 'headers':
      case 'refreshToken':
        return tokenCall(message.type);
      case 'establishSession':
        return tokenCall(message.type, { refresh: Boolean(message.refresh) }).catch(() => ({ ok: false }));
      default:
        return undefined;
    }
  }

  /**
   * Pages don't wait for this call or catch its errors, so it has none.
   * @param {Record<string, unknown>} message
   */
  async function track({ ename, parameters }) {
    try {
      await connection.call('today', 'track', { ename, parameters });
    } catch (error) {
      console.warn('carhost: an event was not tracked', error);
    }
  }

  /**
   * @param {string} action
   * @param {object} [args]
   */
  async function tokenCall(action, args) {
    if (window !== window.top) return undefined;
    return connection.call('today', action, args).catch((/** @type {Failure} */ failure) => {
      if (failure.code !== 'eximia/permission-denied') throw failure;
    });
  }

  window.todayWebViewBridge = { postMessage };
  addWebkitHandler('todayWebViewBridge', { postMessage });
}
