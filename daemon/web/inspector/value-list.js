// The values that apps get, and for each null the reason.

import { setAttribute, setText } from '../common/dom.js';
import { matcher, precise, unitSymbol } from '../common/text.js';
import { paintPlotButton } from './cells.js';
import { LongTable } from './long-table.js';

/** @import { Query, Report } from './protocol.js' */

export class ValueList {
  text = '';
  /** Of the names in sight at the last pull, by index. @type {Map<number, Report['values'][0]>} */
  values = new Map();

  /** @param {import('./model.js').Model} model @param {import('./plots.js').Plots} plots @param {() => void} hurry */
  constructor(model, plots, hurry) {
    this.model = model;
    this.plots = plots;
    /** @type {LongTable<number>} */
    this.table = new LongTable({
      name: 'values',
      headings: ['', 'Name', 'Value', 'Unit', 'Why null'],
      paint: (index, cells) => this.paint(index, cells),
      onClick: (index, clicked) => clicked.closest('button') && plots.toggle({ name: model.overview.names[index].name }),
      onScroll: hurry,
    });
  }

  restart() {
    this.search(this.text);
  }

  /** @param {string} text */
  search(text) {
    this.text = text;
    this.values.clear();
    const matches = matcher(text);
    const found = this.model.overview.names.flatMap(({ name, category }, index) =>
      matches(`${name} ${category}`.toLowerCase()) ? index : [],
    );
    this.table.show(found, 'Nothing matches.');
  }

  /** @param {Query} query */
  prepare(query) {
    const names = this.table.inSight;
    query.names = names;
    return (/** @type {Report} */ report) => {
      this.values = new Map(names.map((name, place) => [name, report.values[place]]));
      this.table.draw();
    };
  }

  /** @param {number} index @param {HTMLElement[]} cells */
  paint(index, [plotCell, ...cells]) {
    const { name, units } = this.model.overview.names[index];
    const reading = this.values.get(index);
    paintPlotButton(plotCell, name, this.plots.has({ name }));
    [name, precise(reading?.value), unitSymbol(units), reading?.explanation ?? ''].forEach((text, place) => {
      setText(cells[place], text);
      setAttribute(cells[place], 'title', text);
    });
  }
}
