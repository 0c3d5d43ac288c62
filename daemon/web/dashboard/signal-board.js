// Takes the instruments' place when the car has none of their names, as in a run with only a DBC.

import { element, setText } from '../common/dom.js';
import { call, watchValues } from '../common/host.js';
import { DASH, matcher, precise, unitSymbol } from '../common/text.js';

/** @typedef {{name: string, units?: string}} Entry */

const PAGE_SIZE = 16;
const INTERVAL_MS = 200;
const NAMES_PER_READ = 64;
/** The search for live signals slows down: most have shown up within seconds. */
const FIRST_SURVEY_GAP_MS = 1000;
const LAST_SURVEY_GAP_MS = 30_000;

export class SignalBoard {
  /** @param {Entry[]} entries */
  constructor(entries) {
    this.entries = entries;
    /** The names that have had a value. A DBC describes far more than one bus carries, so they come first. */
    this.live = new Set();
    this.page = 0;
    this.shownNames = '';
    this.isStopped = false;
    this.stopWatching = () => {};
    this.search = element('input', { type: 'search', placeholder: 'Find a signal', 'aria-label': 'Find a signal' });
    this.place = element('span', { class: 'muted' });
    this.back = element('button', { 'aria-label': 'Previous page' }, '‹');
    this.next = element('button', { 'aria-label': 'Next page' }, '›');
    this.grid = element('div', { class: 'grid' });
    const hint = element('p', { class: 'muted clip' }, 'For gauges, draft a profile: carhost init');
    const controls = element('div', { class: 'controls' }, this.search, hint, this.place, this.back, this.next);
    this.element = element('section', { class: 'board' }, controls, this.grid);

    this.search.addEventListener('input', () => this.show(0));
    this.back.addEventListener('click', () => this.show(this.page - 1));
    this.next.addEventListener('click', () => this.show(this.page + 1));
    this.show(0);
    this.survey(FIRST_SURVEY_GAP_MS);
  }

  stop() {
    this.isStopped = true;
    this.stopWatching();
  }

  /** @param {number} gapMs Until the next time. */
  async survey(gapMs) {
    const silent = this.entries.map(({ name }) => name).filter((name) => !this.live.has(name));
    for (let start = 0; start < silent.length && !this.isStopped; start += NAMES_PER_READ) {
      const reply = await call('car.read', { names: silent.slice(start, start + NAMES_PER_READ) }).catch(() => null);
      if (!reply) break;
      Object.entries(reply.values).forEach(([name, value]) => value === null || this.live.add(name));
    }
    if (this.isStopped || silent.length === 0) return;
    this.show(this.page);
    setTimeout(() => this.survey(Math.min(gapMs * 2, LAST_SURVEY_GAP_MS)), gapMs);
  }

  /** @param {number} page */
  show(page) {
    const matches = matcher(this.search.value);
    const found = this.entries.filter(({ name }) => matches(name.toLowerCase()));
    found.sort((a, b) => Number(this.live.has(b.name)) - Number(this.live.has(a.name)));
    const start = page * PAGE_SIZE;
    const shown = found.slice(start, start + PAGE_SIZE);
    this.page = page;
    this.back.disabled = page === 0;
    this.next.disabled = start + PAGE_SIZE >= found.length;
    setText(this.place, found.length > 0 ? `${start + 1}–${start + shown.length} of ${found.length}` : 'No signals');
    const names = shown.map(({ name }) => name).join();
    if (names !== this.shownNames) this.watch(shown);
    this.shownNames = names;
  }

  /** @param {Entry[]} entries */
  watch(entries) {
    const numbers = new Map();
    const cards = entries.map(({ name, units }) => {
      const number = element('b', { 'data-name': name }, DASH);
      numbers.set(name, number);
      const dot = name.lastIndexOf('.');
      return element(
        'div',
        { class: 'card', title: name },
        element('small', { class: 'muted clip' }, name.slice(0, Math.max(dot, 0))),
        element('h2', { class: 'clip' }, name.slice(dot + 1)),
        element('p', { class: 'clip' }, number, ' ', element('span', { class: 'muted' }, unitSymbol(units))),
      );
    });
    this.grid.replaceChildren(...cards);
    this.stopWatching();
    this.stopWatching = () => {};
    if (entries.length === 0) return;
    this.stopWatching = watchValues([...numbers.keys()], INTERVAL_MS, (name, value) => {
      setText(numbers.get(name), precise(value));
    });
  }
}
