// Shows one of the lists at a time. The search box filters whichever that is.

import { byId, element, inputById, setAttribute } from '../common/dom.js';
import { onKey } from './keys.js';

/**
 * @import { Query, View } from './protocol.js'
 * @typedef {View & {table: import('./long-table.js').LongTable<any>, search(text: string): void}} List
 */

export class Tabs {
  /** @param {import('./model.js').Model} model @param {Record<string, List>} lists @param {() => void} hurry */
  constructor(model, lists, hurry) {
    this.model = model;
    this.lists = Object.values(lists);
    this.shown = this.lists[0];
    const search = inputById('search');
    const show = (/** @type {List} */ chosen) => {
      this.shown = chosen;
      this.lists.forEach((list, index) => {
        list.table.element.hidden = list !== chosen;
        setAttribute(byId('tabs').children[index], 'aria-selected', list === chosen);
      });
      byId('unseen-choice').hidden = chosen !== this.lists[0];
      chosen.search(search.value);
      hurry();
    };
    for (const [name, list] of Object.entries(lists)) {
      const tab = element('button', { role: 'tab' }, name);
      tab.addEventListener('click', () => show(list));
      byId('tabs').append(tab);
      byId('lists').append(list.table.element);
    }
    search.addEventListener('input', () => {
      this.shown.table.scroller.scrollTop = 0;
      show(this.shown);
    });
    onKey('/', () => search.focus());
    show(this.shown);
  }

  restart() {
    this.lists.forEach((list) => list.restart());
  }

  /** @param {Query} query */
  prepare(query) {
    byId('lists').style.setProperty('--id-characters', String(this.model.idCharacters));
    byId('lists').style.setProperty('--frame-bytes', String(this.model.frameBytes));
    return this.shown.prepare(query);
  }
}
