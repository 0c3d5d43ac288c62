// A table of any length that has elements only for the rows in sight.

import { element, setAttribute, setText } from '../common/dom.js';

/** As in panes.css. */
const ROW_PIXELS = 26;
/** More than any screen shows, and less than one pull may ask for. */
const MAX_ROWS = 200;

/** @template Item */
export class LongTable {
  /** @type {Item[]} */
  items = [];
  /** The items that have a row, in the rows' order. @type {Item[]} */
  inSight = [];

  /**
   * @param {object} options
   * @param {string} options.name
   * @param {(Node | string)[]} options.headings
   * @param {(item: Item, cells: HTMLElement[], row: HTMLElement) => void} options.paint
   * @param {(item: Item, clicked: Element) => void} options.onClick
   * @param {() => void} [options.onScroll]
   */
  constructor({ name, headings, paint, onClick, onScroll }) {
    this.paint = paint;
    this.columns = headings.length;
    const heads = headings.map((heading) => element('span', { role: 'columnheader' }, heading));
    this.body = element('div', { role: 'rowgroup' });
    this.hint = element('p', { class: 'hint' });
    const head = element('div', { class: 'row head', role: 'row' }, ...heads);
    this.scroller = element('div', { class: 'scroller' }, head, this.body, this.hint);
    this.element = element('div', { class: `long-table ${name}`, role: 'table', 'aria-label': name }, this.scroller);

    this.scroller.addEventListener('scroll', () => {
      this.draw();
      onScroll?.();
    });
    const activate = (/** @type {Event} */ event) => {
      const clicked = /** @type {Element} */ (event.target);
      const item = this.inSight[[...this.body.children].findIndex((row) => row.contains(clicked))];
      if (item !== undefined) onClick(item, clicked);
      this.draw();
    };
    this.body.addEventListener('click', activate);
    this.body.addEventListener('keydown', (event) => {
      if (event.key === 'Enter' && !(event.target instanceof HTMLButtonElement)) activate(event);
    });
  }

  /** @param {Item[]} items @param {string} whyEmpty */
  show(items, whyEmpty) {
    this.items = items;
    this.hint.hidden = items.length > 0;
    setText(this.hint, whyEmpty);
    setAttribute(this.element, 'aria-rowcount', items.length + 1);
    this.body.style.height = `${items.length * ROW_PIXELS}px`;
    this.draw();
  }

  draw() {
    const first = Math.floor(this.scroller.scrollTop / ROW_PIXELS);
    const room = Math.min(Math.ceil(this.scroller.clientHeight / ROW_PIXELS) + 1, MAX_ROWS);
    this.inSight = this.items.slice(first, first + room);
    this.body.style.paddingTop = `${first * ROW_PIXELS}px`;
    while (this.body.children.length > this.inSight.length) this.body.lastChild?.remove();
    this.inSight.forEach((item, place) => {
      const row = /** @type {HTMLElement} */ (this.body.children[place] ?? this.body.appendChild(this.newRow()));
      this.paint(item, /** @type {HTMLElement[]} */ ([...row.children]), row);
    });
  }

  newRow() {
    const cells = Array.from({ length: this.columns }, () => element('span', { role: 'cell' }));
    return element('div', { class: 'row', role: 'row', tabindex: 0 }, ...cells);
  }
}
