// Calls the page's code, whose faults must stay its own.
/* exported Listeners, callPage */

/**
 * @template T
 * @param {(value: T) => void} listener
 * @param {T} value
 */
function callPage(listener, value) {
  try {
    listener(value);
  } catch (error) {
    console.error('carhost: a listener threw', error);
  }
}

class Listeners {
  /**
   * A list is replaced and never changed, so that a dispatch needs no copy of it.
   * @type {Map<string, readonly {listener: (payload: any) => void}[]>}
   */
  #byChannel = new Map();

  /**
   * @param {string} channel
   * @param {(payload: any) => void} listener
   * @returns {() => void} Undoes this call and no other, even one with the same listener.
   */
  on(channel, listener) {
    const entry = { listener };
    this.#byChannel.set(channel, [...(this.#byChannel.get(channel) ?? []), entry]);
    return () => {
      this.#byChannel.set(channel, this.#byChannel.get(channel)?.filter((other) => other !== entry) ?? []);
    };
  }

  /**
   * @param {string} channel
   * @param {unknown} payload
   */
  dispatch(channel, payload) {
    const entries = this.#byChannel.get(channel);
    if (entries) for (const entry of entries) callPage(entry.listener, payload);
  }
}
