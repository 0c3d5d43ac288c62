// Keeps one WebSocket to the daemon open, and notices when the daemon is gone or frozen.
/* exported Link, abandon */

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 1000;
/** Above the 5 s by which Chromium may delay a connection after many have failed. */
const CONNECT_TIMEOUT_MS = 10_000;
const QUIET_CHECK_MS = 500;
const PING_TIMEOUT_MS = 3000;
/** After the page itself was busy or frozen, a timer may run ahead of the answer that waits behind it. */
const LATE_ANSWER_MS = 100;

/**
 * @typedef {object} LinkOwner
 * @property {() => void} opened
 * @property {() => void} closed Also after each attempt that failed.
 * @property {() => void} quiet Should ask the daemon for some answer.
 * @property {(envelope: any) => void} received
 */

class Link {
  #url;
  #owner;
  /** @type {WebSocket | undefined} */
  #socket;
  #timer = 0;
  #retryMs = FIRST_RETRY_MS;
  /** Whether a message came since the last check: a flag, so that a message costs no timer or clock. */
  #heard = false;
  #pingedAt = 0;

  /**
   * @param {string} url
   * @param {LinkOwner} owner
   */
  constructor(url, owner) {
    this.#url = url;
    this.#owner = owner;
  }

  get isOpen() {
    return this.#socket?.readyState === WebSocket.OPEN;
  }

  /** @param {string} text */
  send(text) {
    this.#socket?.send(text);
  }

  connect() {
    try {
      this.#socket = new WebSocket(this.#url);
    } catch (error) {
      // The page may not connect, such as an https page to ws:. No retry would change that.
      console.error(`carhost: cannot connect to ${this.#url}`, error);
      this.#owner.closed();
      return;
    }
    this.#socket.onopen = () => {
      this.#retryMs = FIRST_RETRY_MS;
      this.#watch();
      this.#owner.opened();
    };
    this.#socket.onmessage = (message) => this.#receive(message.data);
    this.#socket.onclose = this.#socket.onerror = () => this.#drop();
    this.#after(CONNECT_TIMEOUT_MS, () => this.#drop());
  }

  /** @param {string} text */
  #receive(text) {
    this.#heard = true;
    const parsed = JSON.parse(text);
    if (Array.isArray(parsed)) for (const envelope of parsed) this.#owner.received(envelope);
    else this.#owner.received(parsed);
  }

  #watch() {
    this.#heard = false;
    this.#after(QUIET_CHECK_MS, () => {
      if (this.#heard) return this.#watch();
      this.#pingedAt = performance.now();
      this.#owner.quiet();
      this.#awaitAnswer();
    });
  }

  #awaitAnswer() {
    this.#after(QUIET_CHECK_MS, () => {
      if (this.#heard) this.#watch();
      else if (performance.now() - this.#pingedAt < PING_TIMEOUT_MS) this.#awaitAnswer();
      else this.#after(LATE_ANSWER_MS, () => (this.#heard ? this.#watch() : this.#drop()));
    });
  }

  #drop() {
    if (this.#socket) abandon(this.#socket);
    this.#socket = undefined;
    this.#after(this.#retryMs, () => this.connect());
    this.#retryMs = Math.min(2 * this.#retryMs, LONGEST_RETRY_MS);
    this.#owner.closed();
  }

  /**
   * The link has one next step at a time.
   * @param {number} ms
   * @param {() => void} step
   */
  #after(ms, step) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(step, ms);
  }
}

/**
 * Closes a socket and hears no more of it: a frozen daemon would never complete the closing handshake.
 * @param {WebSocket} socket
 */
function abandon(socket) {
  socket.onopen = socket.onmessage = socket.onclose = socket.onerror = null;
  socket.close();
}
