// Sends each call at most once, and ends each in exactly one `ok` or `err`.
/* exported Calls, WAIT_MS */

/** How long a call waits for the socket to open. */
const WAIT_MS = 5000;
/** The daemon closes the connection on a longer message, and every other call would fail with it. */
const MAX_MESSAGE_BYTES = 16 << 20;

/** @typedef {{text: string, id?: string, onReply?: OnReply, deadline: number, timer?: number}} Outgoing */

class Calls {
  #link;
  /** @type {Set<Outgoing>} */
  #waiting = new Set();
  /** @type {Map<string, OnReply>} */
  #sent = new Map();

  /** @param {{isOpen: boolean, send(text: string): void}} link */
  constructor(link) {
    this.#link = link;
  }

  /**
   * @param {Call} call
   * @param {number} waitMs How long it may wait for the socket.
   * @param {OnReply} onReply Never called before this returns.
   */
  send({ v, plugin, action, args }, waitMs, onReply) {
    const id = uuid();
    let text;
    try {
      text = JSON.stringify({ v, id, plugin, action, args });
      if (isTooLong(text)) throw new RangeError(`over ${MAX_MESSAGE_BYTES} bytes as JSON`);
    } catch (error) {
      const message = `args: ${error instanceof Error ? error.message : error}`;
      const failure = { code: 'eximia/invalid-args', message, retryable: false, details: { field: 'args' } };
      queueMicrotask(() => onReply(errReply(failure)));
      return;
    }
    this.#post({ text, id, onReply, deadline: performance.now() + waitMs });
  }

  /**
   * Sends what is no request, and gets no reply. The daemon logs what is wrong with it.
   * @param {string} text
   */
  sendIllFormed(text) {
    if (!isTooLong(text)) this.#post({ text, deadline: performance.now() + WAIT_MS });
  }

  /** @param {Reply & {id: string}} reply */
  receive(reply) {
    const onReply = this.#sent.get(reply.id);
    if (reply.kind !== 'progress') this.#sent.delete(reply.id);
    onReply?.(reply);
  }

  /** The socket has opened. */
  sendWaiting() {
    for (const outgoing of this.#waiting) {
      // A timer can be late, and a late command must not go out.
      if (performance.now() > outgoing.deadline) this.#giveUp(outgoing);
      else this.#write(outgoing);
    }
  }

  /** The socket has closed. The daemon may have acted on these calls, so none is sent again. */
  failSent() {
    const unanswered = [...this.#sent.values()];
    this.#sent.clear();
    for (const onReply of unanswered) onReply(disconnected('the connection to the host was lost during the call'));
  }

  /** @param {Outgoing} outgoing */
  #post(outgoing) {
    const waitMs = outgoing.deadline - performance.now();
    if (this.#link.isOpen) {
      this.#write(outgoing);
    } else if (waitMs <= 0) {
      queueMicrotask(() => this.#giveUp(outgoing));
    } else {
      this.#waiting.add(outgoing);
      if (waitMs < Infinity) outgoing.timer = setTimeout(() => this.#giveUp(outgoing), waitMs);
    }
  }

  /** @param {Outgoing} outgoing */
  #write(outgoing) {
    this.#stopWaiting(outgoing);
    if (outgoing.id && outgoing.onReply) this.#sent.set(outgoing.id, outgoing.onReply);
    this.#link.send(outgoing.text);
  }

  /** @param {Outgoing} outgoing */
  #giveUp(outgoing) {
    this.#stopWaiting(outgoing);
    outgoing.onReply?.(disconnected('the host is not connected; the call was not sent'));
  }

  /** @param {Outgoing} outgoing */
  #stopWaiting(outgoing) {
    if (this.#waiting.delete(outgoing)) clearTimeout(outgoing.timer);
  }
}

/** @param {string} message */
function disconnected(message) {
  return errReply({ code: 'eximia/disconnected', message, retryable: true });
}

/** @param {string} text */
function isTooLong(text) {
  // A UTF-16 unit takes three bytes of UTF-8 at most, so few texts need encoding to tell.
  return 3 * text.length > MAX_MESSAGE_BYTES && new TextEncoder().encode(text).length > MAX_MESSAGE_BYTES;
}

/** A UUIDv4. `crypto.randomUUID` is missing on a page that came over plain HTTP from another machine. */
function uuid() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = 0x40 | (bytes[6] & 0x0f);
  bytes[8] = 0x80 | (bytes[8] & 0x3f);
  const hex = Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
  return hex.replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}
