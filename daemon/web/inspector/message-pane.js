// The chosen frame: its signals with raw and physical values and labels, beside the picture of its bits.

import { byId, element, setAttribute, setText } from '../common/dom.js';
import { call } from '../common/host.js';
import { precise } from '../common/text.js';
import { BitGrid, hueOf } from './bit-grid.js';
import { ageText, paintPlotButton } from './cells.js';

/**
 * @import { MessageDefinition, Query, Reading, Report, Row, SignalDefinition } from './protocol.js'
 * @import { Choice, Message, Model } from './model.js'
 * @typedef {object} Shown All that belongs to one choice, so that a late reply cannot land on the next.
 * @property {Message} [message]
 * @property {MessageDefinition} [definition]
 * @property {Map<number, Reading>} readings
 * @property {boolean} fresh
 */

/** The bytes of a longer message are not all kept. */
const MAX_PICTURED_BYTES = 64;

export class MessagePane {
  /** @type {Choice | undefined} */
  choice;
  /** @type {ReturnType<Model['resolve']>} */
  found = null;
  /** @type {Shown} */
  shown = { readings: new Map(), fresh: true };
  /** The name of the signal that stands out. @type {string | undefined} */
  focus;

  /** @param {Model} model @param {import('./plots.js').Plots} plots @param {() => void} hurry */
  constructor(model, plots, hurry) {
    this.model = model;
    this.plots = plots;
    this.hurry = hurry;
    this.grid = new BitGrid(byId('bits'), (byte) => {
      if (this.found?.row?.kind === 'data') plots.toggle({ choice: model.choose(this.found.row), byte });
    });
  }

  /** @param {Choice} choice @param {string} [signal] */
  select(choice, signal) {
    this.choice = choice;
    this.focus = signal;
    this.restart();
    this.hurry();
  }

  /** @param {Row | undefined} row @param {Message | undefined} message */
  shows(row, message) {
    return row ? row === this.found?.row : message === this.found?.message;
  }

  restart() {
    this.found = this.choice ? this.model.resolve(this.choice) : null;
    this.shown = { message: this.found?.message, readings: new Map(), fresh: true };
    byId('signals').replaceChildren();
    this.paint();
    if (this.found?.message) this.describe(this.shown, this.found.of);
  }

  /** @param {Shown} shown @param {import('./protocol.js').Target} of */
  async describe(shown, of) {
    // Without the daemon the next pull fails too, and starts everything over.
    shown.definition = await call('inspector.message', { ...of }).catch(() => undefined);
    if (shown !== this.shown || !shown.definition) return;
    byId('signals').replaceChildren(...shown.definition.signals.map((signal, index) => this.line(signal, index)));
    this.paint();
    byId('signals').querySelector('[aria-current=true]')?.scrollIntoView({ block: 'nearest' });
  }

  /** @param {SignalDefinition} signal @param {number} index */
  line({ name }, index) {
    const swatch = element('i', { class: 'swatch', 'data-hue': hueOf(index) });
    const cells = ['number muted', 'number', 'muted'].map((look) => element('td', { class: look }));
    const line = element('tr', {}, element('td'), element('th', { scope: 'row' }, swatch, name), ...cells);
    line.addEventListener('click', ({ target }) => {
      const isPlotButton = /** @type {Element} */ (target).closest('button');
      if (isPlotButton && this.choice) this.plots.toggle({ choice: this.choice, signal: name });
      this.focus = name;
      this.paint();
    });
    return line;
  }

  /** @param {Query} query */
  prepare(query) {
    const { shown, found } = this;
    if (found?.message) query.signals = { of: found.of, fresh: shown.fresh };
    return (/** @type {Report} */ { signals, reset, lapped }) => {
      if (reset || lapped || !signals?.complete) shown.readings.clear();
      signals?.signals.forEach((reading) => shown.readings.set(reading.signal, reading));
      // What was cleared may not come again by itself.
      shown.fresh = lapped;
      this.found = this.choice ? this.model.resolve(this.choice) : null;
      // After a reload, an id may turn out to have another message.
      if (this.found?.message === this.shown.message) this.paint();
      else this.restart();
    };
  }

  paint() {
    const { found, model } = this;
    byId('message-hint').hidden = found !== null;
    byId('message-body').hidden = byId('definition').hidden = found === null;
    const name = found?.row ? model.nameOf(found.row) : (found?.message?.name ?? found?.of.id);
    setText(byId('message-name'), name ?? 'Message');
    setText(byId('message-facts'), this.facts());
    if (!found) return;

    const { definition, readings } = this.shown;
    const signals = (definition?.signals ?? []).map((signal, index) => ({ ...signal, index }));
    const focused = signals.find((signal) => signal.name === this.focus);
    const isInLastFrame = (/** @type {number} */ index) => found.row && readings.get(index)?.time === found.row.time;
    const pictured = signals.filter(({ multiplexed, index }) => !multiplexed || isInLastFrame(index));
    const length = Math.min(definition?.length ?? 0, MAX_PICTURED_BYTES);
    this.grid.paint(length, found.row, pictured.concat(focused ?? []), focused?.index ?? -1);
    byId('signals').classList.toggle('silent', !found.row || model.isSilent(found.row));
    [...byId('signals').children].forEach((line, index) => this.paintSignal(line, signals[index], readings.get(index)));

    const aboutMessage = found.message ? definition?.comment : 'No DBC describes this frame. Click a byte to plot it.';
    setText(byId('definition'), focused ? explain(focused) : aboutMessage || 'Click a signal for its definition.');
  }

  /** @param {Element} line @param {SignalDefinition} signal @param {Reading | undefined} reading */
  paintSignal(line, { name, unit }, reading) {
    const [plotCell, , raw, value, meaning] = line.children;
    setAttribute(line, 'aria-current', name === this.focus);
    paintPlotButton(plotCell, name, this.choice !== undefined && this.plots.has({ choice: this.choice, signal: name }));
    setText(raw, precise(reading?.raw));
    setText(value, precise(reading?.value));
    setAttribute(value, 'title', reading ? `at ${reading.time.toFixed(3)} s` : '');
    setText(meaning, [unit, reading?.label].filter(Boolean).join(' · '));
  }

  facts() {
    if (!this.found) return '';
    const { of, row, message } = this.found;
    const cycle = this.shown.definition?.cycleMs;
    const last = row ? `last at ${row.time.toFixed(3)} s, ${ageText(this.model.now - row.time)} ago` : 'not seen';
    return [this.model.idText(of.bus, row?.id ?? of.id ?? message?.id ?? ''), cycle && `every ${cycle} ms`, last]
      .filter(Boolean)
      .join(' · ');
  }
}

/** @param {SignalDefinition} signal */
function explain({ name, bits, factor, offset, comment, labels, multiplexer, multiplexed }) {
  const parts = [
    `${name}: ${bits.length} ${bits.length === 1 ? 'bit' : 'bits'}`,
    `raw × ${factor} ${offset < 0 ? '−' : '+'} ${Math.abs(offset)}`,
    multiplexer && 'multiplexer',
    multiplexed && 'multiplexed',
    labels.map(([raw, label]) => `${raw} = ${label}`).join(', '),
    comment,
  ];
  return parts.filter(Boolean).join(' · ');
}
