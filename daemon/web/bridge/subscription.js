// One subscription as the page sees it.
/* exported Subscription */

class Subscription {
  /**
   * The daemon's id for it on the present socket.
   * @type {string | undefined}
   */
  wireId;
  ended = false;
  #emit;
  /**
   * The first events, until the page has had time to learn the id.
   * @type {EventEnvelope[] | undefined}
   */
  #held = [];
  /**
   * What the page was last told.
   * @type {Map<string, number | null>}
   */
  #values = new Map();
  #state = '';

  /**
   * @param {SubscriptionKind} kind
   * @param {string} id
   * @param {Call} call
   * @param {(envelope: EventEnvelope) => void} emit
   */
  constructor(kind, id, call, emit) {
    this.kind = kind;
    this.id = id;
    this.call = call;
    this.#emit = emit;
    inLaterTask(() => {
      for (const envelope of this.#held ?? []) if (!this.ended) emit(envelope);
      this.#held = undefined;
    });
  }

  /** @param {EventEnvelope} envelope */
  deliver(envelope) {
    const { event, data } = envelope;
    if (this.ended) return;
    if (event === 'car.signal') {
      this.#values.set(data.data.name, data.data.value);
    } else if (event === 'car.connection') {
      if (data.state === this.#state) return;
      this.#state = data.state;
    }
    if (this.wireId !== this.id) data[this.kind.idKey] = this.id;
    if (this.#held) this.#held.push(envelope);
    else this.#emit(envelope);
  }

  /** Takes back what the page was told: a stale value is worse than none. */
  goDark() {
    const { event } = this.kind;
    const at = new Date().toISOString();
    if (event === 'car.connection') {
      this.deliver(eventEnvelope(event, { subscriptionId: this.id, state: 'disconnected' }));
    }
    for (const [name, value] of this.#values) {
      if (value === null) continue;
      this.deliver(eventEnvelope(event, { subscriptionId: this.id, data: { name, value: null, at } }));
    }
  }
}
