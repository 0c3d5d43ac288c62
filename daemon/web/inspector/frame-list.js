// The frames by id, and under a search the signals that match.

import { element, inputById, setAttribute, setText } from '../common/dom.js';
import { DASH, matcher } from '../common/text.js';
import { ageText, paintBytes, paintPlotButton } from './cells.js';
import { LongTable } from './long-table.js';
import { rowKey } from './model.js';

/**
 * @import { Query, Report, Row } from './protocol.js'
 * @import { Choice, Message, Model } from './model.js'
 * @typedef {{bus: number, id: string, name: string, choice: Choice, row?: Row, message?: Message, signal?: string}} Item
 */

const ENDED = 'The log has ended. Play it again, or seek.';
const NO_FRAMES = 'No frame has come since the inspector was opened.';

/** @param {string} a @param {string} b */
const byText = (a, b) => Number(a > b) - Number(a < b);

/** The columns that sort the list. @type {Record<string, (a: Item, b: Item) => number>} */
const ORDERS = {
  Id: (a, b) => a.bus - b.bus || a.id.length - b.id.length || byText(a.id, b.id),
  Message: (a, b) => byText(a.name, b.name),
  Hz: (a, b) => (b.row?.rate ?? 0) - (a.row?.rate ?? 0),
  Count: (a, b) => (b.row?.count ?? 0) - (a.row?.count ?? 0),
};

export class FrameList {
  text = '';
  order = ORDERS.Id;
  /** Of the model, when the items were listed. */
  version = -1;
  /** The row of the frame that a paused replay played last. */
  lastKey = '';
  hasEnded = false;

  /**
   * @param {Model} model
   * @param {import('./message-pane.js').MessagePane} pane
   * @param {import('./plots.js').Plots} plots
   */
  constructor(model, pane, plots) {
    this.model = model;
    this.pane = pane;
    this.plots = plots;
    const [id, message, rate, count] = Object.keys(ORDERS).map((column) => this.sortButton(column));
    /** @type {LongTable<Item>} */
    this.table = new LongTable({
      name: 'frames',
      headings: [id, message, rate, count, 'Age', 'Data'],
      paint: (item, cells, row) => this.paint(item, cells, row),
      onClick: ({ choice, signal }, clicked) => {
        if (signal !== undefined && clicked.closest('button')) plots.toggle({ choice, signal });
        pane.select(choice, signal);
      },
    });
    inputById('unseen').addEventListener('change', () => this.list());
  }

  /** @param {string} column */
  sortButton(column) {
    const button = element('button', { title: 'Sort' }, column);
    button.addEventListener('click', () => {
      this.order = ORDERS[column];
      this.list();
    });
    return button;
  }

  restart() {
    this.list();
  }

  /** @param {string} text */
  search(text) {
    this.text = text;
    this.list();
  }

  /** @param {Query} query */
  prepare(query) {
    query.trace = 1;
    return (/** @type {Report} */ { trace, replay }) => {
      this.lastKey = replay?.paused && trace.length > 0 ? rowKey(trace[0]) : '';
      const hadEnded = this.hasEnded;
      this.hasEnded = Boolean(replay?.ended);
      if (this.version === this.model.version && hadEnded === this.hasEnded) this.table.draw();
      else this.list();
    };
  }

  list() {
    const { model } = this;
    this.version = model.version;
    const isSearch = this.text.trim() !== '';
    const seen = [...model.rows.values()].map((row) => {
      const { bus, id } = row;
      return { bus, id, name: model.nameOf(row), choice: model.choose(row), row, message: model.messageOf(row) };
    });
    const described = isSearch || inputById('unseen').checked ? model.messages.flat() : [];
    const unseen = described.flatMap((message) => {
      const { bus, id, name, rows } = message;
      return rows.length > 0 ? [] : { bus, id, name, choice: model.choose(message), message };
    });
    const items = [seen, unseen].flatMap((/** @type {Item[]} */ part) => part.sort(ORDERS.Id).sort(this.order));
    if (isSearch) this.table.show(this.matching(items), 'Nothing matches.');
    else this.table.show(items, this.hasEnded ? ENDED : NO_FRAMES);
  }

  /** A signal is listed when it takes its name to complete the match. @param {Item[]} items */
  matching(items) {
    const matches = matcher(this.text.replace(/\b0x(?=[\da-f])/gi, '').replaceAll('.', ' '));
    return items.flatMap((item) => {
      const own = `${this.model.idText(item.bus, item.id)} ${item.name}`.toLowerCase();
      const isMatch = matches(own);
      const { signals = [], signalTexts = [] } = item.message ?? {};
      const found = signals.filter((_, index) => matches(`${isMatch ? '' : own} ${signalTexts[index]}`));
      return isMatch || found.length > 0 ? [item, ...found.map((signal) => ({ ...item, signal }))] : [];
    });
  }

  /** @param {Item} item @param {HTMLElement[]} cells @param {HTMLElement} line */
  paint({ bus, id, name, choice, row, message, signal }, [idCell, nameCell, ...rest], line) {
    const isSignal = signal !== undefined;
    const isSilent = !row || this.model.isSilent(row);
    const isLast = !isSignal && row !== undefined && rowKey(row) === this.lastKey;
    const looks = { signal: isSignal, silent: isSilent, unknown: !message, last: isLast };
    Object.entries(looks).forEach(([look, holds]) => line.classList.toggle(look, holds));
    setAttribute(line, 'aria-current', !isSignal && this.pane.shows(row, message));

    if (isSignal !== (idCell.firstElementChild !== null)) idCell.replaceChildren();
    if (isSignal) paintPlotButton(idCell, `${name}.${signal}`, this.plots.has({ choice, signal }));
    else setText(idCell, this.model.idText(bus, id));
    setText(nameCell, signal ?? name);
    setAttribute(nameCell, 'title', signal ?? name);

    const [rateCell, countCell, ageCell, dataCell] = rest;
    const rate = isSilent || !row?.rate ? DASH : row.rate.toFixed(row.rate < 10 ? 1 : 0);
    const figures = [rate, String(row?.count ?? 0), row ? ageText(this.model.now - row.time) : DASH];
    [rateCell, countCell, ageCell].forEach((cell, place) => setText(cell, isSignal ? '' : figures[place]));
    paintBytes(dataCell, isSignal || !row ? '' : row.data, row?.marks);
  }
}
