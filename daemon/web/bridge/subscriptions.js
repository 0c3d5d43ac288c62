// Makes a subscription outlive its socket. The page keeps the id that it first learnt; the daemon's changes.
/* exported Subscriptions, SUBSCRIPTION_KINDS */

/**
 * @typedef {object} SubscriptionKind
 * @property {string} plugin
 * @property {string} start The action that subscribes.
 * @property {string} end The action that unsubscribes.
 * @property {string} event
 * @property {string} idKey Where the id is, in replies, arguments and events.
 */

/** @type {readonly SubscriptionKind[]} */
const SUBSCRIPTION_KINDS = [
  { plugin: 'car', start: 'subscribe', end: 'unsubscribe', event: 'car.signal', idKey: 'subscriptionId' },
  {
    plugin: 'car',
    start: 'connection.subscribe',
    end: 'connection.unsubscribe',
    event: 'car.connection',
    idKey: 'subscriptionId',
  },
  { plugin: 'display', start: 'subscribe', end: 'unsubscribe', event: 'display', idKey: 'id' },
];

class Subscriptions {
  #calls;
  #emit;
  /** @type {Map<string, Subscription>} */
  #byId = new Map();
  /** @type {Map<string, Subscription>} */
  #byWireId = new Map();
  #resuming = 0;
  /** @type {(() => void)[]} */
  #afterResuming = [];

  /**
   * @param {Calls} calls
   * @param {(envelope: EventEnvelope) => void} emit
   */
  constructor(calls, emit) {
    this.#calls = calls;
    this.#emit = emit;
  }

  /**
   * @param {SubscriptionKind} kind
   * @param {Call} call
   * @param {OnReply} onReply
   */
  start(kind, call, onReply) {
    const kept = snapshotOf(call);
    if (this.#resuming > 0) {
      // Its key may be that of one which the page has ended, and which the daemon cannot be told to end yet.
      this.#afterResuming.push(() => this.start(kind, kept, onReply));
      return;
    }
    this.#calls.send(kept, Infinity, (reply) => {
      if (reply.kind === 'ok') {
        const wireId = reply.value[kind.idKey];
        // A repeated idempotency key gives a subscription that the page already has.
        const subscription = this.#byWireId.get(wireId) ?? new Subscription(kind, wireId, kept, this.#emit);
        this.#byId.set(subscription.id, subscription);
        this.#bind(subscription, wireId);
        reply.value[kind.idKey] = subscription.id;
      }
      onReply(reply);
    });
  }

  /**
   * @param {SubscriptionKind} kind
   * @param {Call} call
   * @param {OnReply} onReply
   */
  end(kind, call, onReply) {
    const subscription = this.#byId.get(call.args?.[kind.idKey]);
    if (subscription?.kind !== kind) return this.#calls.send(call, WAIT_MS, onReply);
    const { id, wireId } = subscription;
    subscription.ended = true;
    this.#byId.delete(id);
    if (wireId === undefined) return queueMicrotask(() => onReply(okReply({ ok: true })));
    this.#byWireId.delete(wireId);
    // It is gone whatever the daemon says: a lost socket ends it too.
    this.#endOnWire(kind, wireId, () => onReply(okReply({ ok: true })));
  }

  /**
   * Passes an event on to the page, unless its subscription has ended.
   * @param {EventEnvelope} envelope
   */
  receive(envelope) {
    for (const kind of SUBSCRIPTION_KINDS) {
      if (kind.event === envelope.event) return this.#byWireId.get(envelope.data[kind.idKey])?.deliver(envelope);
    }
    this.#emit(envelope);
  }

  /** The socket has closed. */
  suspend() {
    const all = [...this.#byId.values()];
    this.#byWireId.clear();
    for (const subscription of all) subscription.wireId = undefined;
    // The state goes first, so that an app knows why its values turn null.
    for (const subscription of all) if (subscription.kind.event === 'car.connection') subscription.goDark();
    for (const subscription of all) subscription.goDark();
  }

  /** The socket has opened. One that this daemon refuses stays null, and is tried again on the next socket. */
  resume() {
    for (const subscription of this.#byId.values()) {
      this.#resuming++;
      this.#calls.send(subscription.call, 0, (reply) => {
        if (reply.kind === 'ok') {
          const wireId = reply.value[subscription.kind.idKey];
          if (subscription.ended) this.#endOnWire(subscription.kind, wireId, () => {});
          else this.#bind(subscription, wireId);
        }
        if (--this.#resuming === 0) for (const start of this.#afterResuming.splice(0)) start();
      });
    }
  }

  /**
   * @param {Subscription} subscription
   * @param {string} wireId
   */
  #bind(subscription, wireId) {
    subscription.wireId = wireId;
    this.#byWireId.set(wireId, subscription);
  }

  /**
   * @param {SubscriptionKind} kind
   * @param {string} wireId
   * @param {OnReply} onReply
   */
  #endOnWire({ plugin, end, idKey }, wireId, onReply) {
    this.#calls.send({ v: 1, plugin, action: end, args: { [idKey]: wireId } }, 0, onReply);
  }
}
