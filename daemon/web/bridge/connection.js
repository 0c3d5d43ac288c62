// The one connection behind the three page APIs.
/* exported Connection, asName */

/** A command that comes late may no longer be what the driver wants. */
const COMMAND_WAIT_MS = 1000;
const PING = { v: 1, plugin: 'host', action: 'ping' };

class Connection {
  #link;
  #calls;
  #subscriptions;
  #assets;
  #isFirstConnect = true;
  /** @type {((envelope: EventEnvelope) => void)[]} */
  #faces = [];

  /** @param {string} url */
  constructor(url) {
    this.#link = new Link(url, {
      opened: () => {
        this.#isFirstConnect = false;
        this.#subscriptions.resume();
        this.#calls.sendWaiting();
      },
      closed: () => {
        this.#isFirstConnect = false;
        this.#subscriptions.suspend();
        this.#calls.failSent();
        this.#assets.close();
      },
      quiet: () => this.#calls.send(PING, 0, () => {}),
      received: (envelope) => {
        if (envelope.kind === 'event') this.#subscriptions.receive(envelope);
        else this.#calls.receive(envelope);
      },
    });
    this.#calls = new Calls(this.#link);
    this.#assets = new AssetLane(url);
    this.#subscriptions = new Subscriptions(this.#calls, (envelope) => this.emit(envelope));
  }

  open() {
    this.#link.connect();
  }

  /** @param {(envelope: EventEnvelope) => void} face */
  onEvent(face) {
    this.#faces.push(face);
  }

  /** @param {EventEnvelope} envelope */
  emit(envelope) {
    for (const face of this.#faces) callPage(face, envelope);
  }

  /**
   * @param {Call} call
   * @param {OnReply} onReply
   */
  request(call, onReply) {
    if (call.v !== 1) return this.#calls.send(call, WAIT_MS, onReply);
    for (const kind of SUBSCRIPTION_KINDS) {
      if (kind.plugin !== call.plugin) continue;
      if (kind.start === call.action) return this.#subscriptions.start(kind, call, onReply);
      if (kind.end === call.action) return this.#subscriptions.end(kind, call, onReply);
    }
    switch (handlerOf(call)) {
      case 'car.command':
        return this.#calls.send(call, this.#isFirstConnect ? COMMAND_WAIT_MS : 0, onReply);
      case 'car.asset':
        return this.#loadAsset(snapshotOf(call), onReply);
      case 'today.establishSession':
        return this.#calls.send(call, WAIT_MS, redeemingTicket(onReply));
      default:
        return this.#calls.send(call, WAIT_MS, onReply);
    }
  }

  /**
   * Resolves to the call's value, or rejects with an Error that has the failure's fields.
   * @param {string} plugin
   * @param {string} action
   * @param {unknown} [args]
   * @param {(progress: any) => void} [onProgress]
   * @returns {Promise<any>}
   */
  call(plugin, action, args, onProgress) {
    return new Promise((resolve, reject) => {
      this.request({ v: 1, plugin: asName(plugin), action: asName(action), args }, (reply) => {
        if (reply.kind === 'ok') resolve(reply.value);
        else if (reply.kind === 'err') reject(toError(reply.error));
        else if (onProgress) callPage(onProgress, reply.progress);
      });
    });
  }

  /** @param {string} text */
  sendIllFormed(text) {
    this.#calls.sendIllFormed(text);
  }

  /**
   * The ping makes it wait for the daemon as any other call does.
   * @param {Call} call
   * @param {OnReply} onReply
   */
  #loadAsset(call, onReply) {
    this.#calls.send(PING, WAIT_MS, (pong) => (pong.kind === 'ok' ? this.#assets.load(call, onReply) : onReply(pong)));
  }
}

/**
 * The daemon drops a request whose names are not Unicode strings, and the call would never end.
 * @param {unknown} name
 */
function asName(name) {
  return String(name).replace(/\p{Surrogate}/gu, '\ufffd');
}
