// A second socket, open only while assets load. On a small board a 30 MB asset takes seconds to cross:
// on the main socket it would hold back every signal, and the answer to the ping as well.
/* exported AssetLane */

class AssetLane {
  #url;
  /** @type {WebSocket | undefined} */
  #socket;
  #calls = new Calls(this);
  #loading = 0;

  /** @param {string} url */
  constructor(url) {
    this.#url = url;
  }

  get isOpen() {
    return this.#socket?.readyState === WebSocket.OPEN;
  }

  /** @param {string} text */
  send(text) {
    this.#socket?.send(text);
  }

  /**
   * @param {Call} call
   * @param {OnReply} onReply
   */
  load(call, onReply) {
    this.#socket ??= this.#connect();
    this.#loading++;
    this.#calls.send(call, WAIT_MS, (reply) => {
      if (--this.#loading === 0) this.close();
      onReply(reply);
    });
  }

  /** Fails the calls that are under way. The lane has no ping: the main socket tells when the daemon is gone. */
  close() {
    if (this.#socket) abandon(this.#socket);
    this.#socket = undefined;
    this.#calls.failSent();
  }

  #connect() {
    const socket = new WebSocket(this.#url);
    socket.onopen = () => this.#calls.sendWaiting();
    socket.onclose = () => this.close();
    socket.onmessage = ({ data }) => {
      // The page gets broadcast events from the main socket.
      for (const envelope of [JSON.parse(data)].flat()) if (envelope.kind !== 'event') this.#calls.receive(envelope);
    };
    return socket;
  }
}
