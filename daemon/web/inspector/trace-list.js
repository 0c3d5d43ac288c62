// The last frames in the order that they came, the newest on top.

import { setText } from '../common/dom.js';
import { matcher } from '../common/text.js';
import { paintBytes } from './cells.js';
import { LongTable } from './long-table.js';

/** @import { Frame, Query, Report } from './protocol.js' */

const FRAMES = 500;

export class TraceList {
  matches = matcher('');

  /** @param {import('./model.js').Model} model @param {import('./message-pane.js').MessagePane} pane */
  constructor(model, pane) {
    this.model = model;
    /** @type {LongTable<Frame>} */
    this.table = new LongTable({
      name: 'trace',
      headings: ['Time', 'Id', 'Message', 'Data'],
      paint: (frame, [time, id, name, data], row) => {
        row.classList.toggle('unknown', frame.message === null);
        setText(time, frame.time.toFixed(6));
        setText(id, model.idText(frame.bus, frame.id));
        setText(name, model.nameOf(frame));
        paintBytes(data, frame.data);
      },
      onClick: (frame) => pane.select(model.choose(frame)),
    });
  }

  restart() {
    this.table.show([], '');
  }

  /** @param {string} text */
  search(text) {
    this.matches = matcher(text);
    this.restart();
  }

  /** @param {Query} query */
  prepare(query) {
    query.trace = FRAMES;
    const text = (/** @type {Frame} */ frame) => `${this.model.idText(frame.bus, frame.id)} ${this.model.nameOf(frame)}`;
    return (/** @type {Report} */ { trace }) => {
      const found = trace.filter((frame) => this.matches(text(frame).toLowerCase()));
      const whyEmpty = trace.length > 0 ? `None of the last ${trace.length} frames matches.` : 'No frame yet.';
      this.table.show(found.reverse(), whyEmpty);
    };
  }
}
