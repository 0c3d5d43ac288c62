// What the page knows of the vehicle and of the frames seen so far.

/**
 * @import { Frame, Overview, Report, Row, Target } from './protocol.js'
 * @typedef {object} Message
 * @property {number} bus
 * @property {number} index
 * @property {string} name
 * @property {string} id
 * @property {string[]} signals
 * @property {string[]} signalTexts In lower case, for search.
 * @property {Row[]} rows One for each id that it has come with.
 * @typedef {object} Choice An id that was seen, or a message that was not. It goes by names, to outlast a reload.
 * @property {string} bus
 * @property {string} [id]
 * @property {Frame['kind']} kind
 * @property {string} [message]
 */

/** An id counts as silent after this many of its own periods, but never within a second. */
const SILENT_PERIODS = 5;

/** @param {Pick<Frame, 'bus' | 'id' | 'kind'>} frame */
export function rowKey({ bus, id, kind }) {
  return `${bus} ${id} ${kind}`;
}

export class Model {
  /** @type {Overview} */
  overview = { hasProfile: false, log: null, buses: [], names: [] };
  /** By bus. @type {Message[][]} */
  messages = [];
  /** @type {Map<string, Row>} */
  rows = new Map();
  /** Changes whenever the set of rows does. */
  version = 0;
  now = 0;
  /** Of the longest id text and frame so far, which set the columns' widths. */
  idCharacters = 3;
  frameBytes = 8;

  /** Takes a vehicle, or only forgets the frames. @param {Overview} [overview] */
  restart(overview = this.overview) {
    this.overview = overview;
    this.messages = overview.buses.map(({ messages }, bus) =>
      messages.map((message, index) => {
        const signalTexts = message.signals.map((signal) => signal.toLowerCase());
        return { ...message, bus, index, signalTexts, rows: [] };
      }),
    );
    this.messages.flat().forEach(({ bus, id }) => this.makeRoomFor(bus, id));
    this.forgetRows();
  }

  /** @param {number} bus @param {string} id */
  makeRoomFor(bus, id) {
    this.idCharacters = Math.max(this.idCharacters, this.idText(bus, id).length);
  }

  forgetRows() {
    this.rows.clear();
    this.messages.flat().forEach((message) => (message.rows = []));
    this.version += 1;
  }

  /** @param {Report} report */
  update(report) {
    if (report.reset) this.forgetRows();
    this.now = report.now;
    for (const row of report.rows) {
      const known = this.rows.get(rowKey(row));
      if (known) {
        Object.assign(known, row);
      } else {
        this.rows.set(rowKey(row), row);
        this.messageOf(row)?.rows.push(row);
        this.version += 1;
        this.makeRoomFor(row.bus, row.id);
      }
      this.frameBytes = Math.max(this.frameBytes, row.data.length / 2);
    }
  }

  /** @param {Frame} frame */
  messageOf({ bus, message }) {
    return message === null ? undefined : this.messages[bus][message];
  }

  /** @param {Frame} frame */
  nameOf(frame) {
    return this.messageOf(frame)?.name ?? (frame.kind === 'data' ? 'unknown' : `${frame.kind} frame`);
  }

  /** The bus is named only where there are several. @param {number} bus @param {string} id */
  idText(bus, id) {
    return this.overview.buses.length > 1 ? `${this.overview.buses[bus].name} ${id}` : id;
  }

  /** @param {Row} row */
  isSilent({ time, rate }) {
    return this.now - time > Math.max(1, rate ? SILENT_PERIODS / rate : 0);
  }

  /** @param {Frame | Message} chosen @returns {Choice} */
  choose(chosen) {
    const bus = this.overview.buses[chosen.bus].name;
    if ('index' in chosen) return { bus, kind: 'data', message: chosen.name };
    return { bus, id: chosen.id, kind: chosen.kind, message: this.messageOf(chosen)?.name };
  }

  /**
   * What a choice stands for now. Null if the vehicle no longer has it.
   * @param {Choice} choice
   * @returns {{of: Target, message?: Message, row?: Row} | null}
   */
  resolve({ bus: busName, id, kind, message: messageName }) {
    const bus = this.overview.buses.findIndex(({ name }) => name === busName);
    const row = id === undefined ? undefined : this.rows.get(rowKey({ bus, id, kind }));
    const message = row ? this.messageOf(row) : this.messages[bus]?.find(({ name }) => name === messageName);
    if (bus < 0 || (id === undefined && !message)) return null;
    return { of: { bus, id, message: message?.index }, message, row: id === undefined ? message?.rows[0] : row };
  }
}
