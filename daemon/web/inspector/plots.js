// The chosen plots, on one time axis that follows the source's clock.

import { byId, inputById, setText } from '../common/dom.js';
import { call } from '../common/host.js';
import { unitSymbol } from '../common/text.js';
import { Chart } from './chart.js';
import { Series } from './series.js';

/**
 * @import { Plotted, Query, Report } from './protocol.js'
 * @import { Choice, Model } from './model.js'
 * @typedef {{choice: Choice, signal: string} | {choice: Choice, byte: number} | {name: string}} Subject
 * @typedef {{subject: Subject, source: Plotted, series: Series, chart: Chart, hue: number, fresh: boolean}} Plot
 */

const MAX_PLOTS = 8;
const HINT = 'Drag to zoom.';

export class Plots {
  /** By title. @type {Map<string, Plot>} */
  plots = new Map();
  /** The times that the user zoomed to. @type {number[] | undefined} */
  zoom;
  now = 0;

  /** @param {Model} model @param {() => void} hurry */
  constructor(model, hurry) {
    this.model = model;
    this.hurry = hurry;
    byId('follow').addEventListener('click', () => this.zoomTo(undefined));
    byId('charts').addEventListener('dblclick', () => this.zoomTo(undefined));
    byId('span').addEventListener('change', () => this.zoomTo(undefined));
    window.addEventListener('resize', () => this.draw());
  }

  /** An id is named only where it is not the message's own, as with J1939. @param {Subject} subject */
  title(subject) {
    if ('name' in subject) return subject.name;
    const { bus, id, message } = subject.choice;
    const prefix = this.model.overview.buses.length > 1 ? `${bus}.` : '';
    if ('byte' in subject) return `${prefix}${id} byte ${subject.byte}`;
    const isOwnId = id === undefined || id === this.model.resolve(subject.choice)?.message?.id;
    return `${prefix}${message}.${subject.signal}${isOwnId ? '' : ` (${id})`}`;
  }

  /** @param {Subject} subject */
  has(subject) {
    return this.plots.size > 0 && this.plots.has(this.title(subject));
  }

  /** @param {Subject} subject */
  toggle(subject) {
    const isFull = !this.has(subject) && this.plots.size >= MAX_PLOTS;
    setText(byId('plot-note'), isFull ? `At most ${MAX_PLOTS} plots: remove one first.` : HINT);
    if (this.has(subject)) this.remove(this.title(subject));
    else if (!isFull) this.add(subject);
    this.draw();
    this.hurry();
  }

  /** @param {Subject} subject */
  add(subject) {
    const source = this.locate(subject);
    if (!source) return;
    const title = this.title(subject);
    const hues = [...this.plots.values()].map((plot) => plot.hue);
    const hue = [...Array(MAX_PLOTS).keys()].find((free) => !hues.includes(free)) ?? 0;
    const remove = () => {
      this.remove(title);
      this.draw();
    };
    const chart = new Chart(title, hue, { remove, zoom: (range) => this.zoomTo(range) });
    this.plots.set(title, { subject, source, series: new Series('name' in subject), chart, hue, fresh: true });
    byId('charts').append(chart.element);
    this.unitOf(source).then((unit) => setText(chart.unit, unit));
  }

  /** @param {Plotted} source @returns {Promise<string>} */
  async unitOf(source) {
    if ('name' in source) return unitSymbol(this.model.overview.names[source.name].units);
    if ('byte' in source) return '';
    const message = await call('inspector.message', { ...source.of }).catch(() => null);
    return message?.signals[source.signal]?.unit ?? '';
  }

  /** @param {string} title */
  remove(title) {
    this.plots.get(title)?.chart.discard();
    this.plots.get(title)?.chart.element.remove();
    this.plots.delete(title);
  }

  /** @param {Subject} subject @returns {Plotted | null} */
  locate(subject) {
    if ('name' in subject) {
      const name = this.model.overview.names.findIndex((entry) => entry.name === subject.name);
      return name < 0 ? null : { name };
    }
    const found = this.model.resolve(subject.choice);
    if (!found) return null;
    if ('byte' in subject) return { of: found.of, byte: subject.byte };
    const signal = found.message?.signals.indexOf(subject.signal) ?? -1;
    return signal < 0 ? null : { of: found.of, signal };
  }

  /** Keeps the plots whose subjects the vehicle still has, without their samples. */
  restart() {
    const subjects = [...this.plots.values()].map((plot) => plot.subject);
    [...this.plots.keys()].forEach((title) => this.remove(title));
    subjects.forEach((subject) => this.add(subject));
    this.zoomTo(undefined);
  }

  /** @param {Query} query */
  prepare(query) {
    const asked = [...this.plots.values()];
    query.plots = asked.map(({ source, fresh }) => ({ ...source, fresh }));
    return (/** @type {Report} */ { plots, reset, lapped, now, replay }) => {
      asked.forEach((plot, place) => {
        if (reset) plot.series = new Series(plot.series.holds);
        if (lapped) plot.series.interrupt();
        plot.series.append(plots[place]);
        plot.fresh = false;
      });
      if (lapped) setText(byId('plot-note'), 'Frames came faster than they were fetched: a gap shows where.');
      const before = this.now;
      this.now = replay?.position ?? now;
      if (reset) this.zoomTo(undefined);
      else if (this.now !== before || plots.some(({ times }) => times.length > 0)) this.draw();
    };
  }

  /** @param {number[] | undefined} range */
  zoomTo(range) {
    this.zoom = range;
    byId('follow').hidden = !range;
    this.draw();
  }

  /** After a change of the theme. */
  rebuild() {
    this.plots.forEach(({ chart }) => chart.discard());
    this.draw();
  }

  draw() {
    byId('plots').hidden = this.plots.size === 0;
    const span = Number(inputById('span').value);
    const range = this.zoom ?? [Math.max(this.now - span, 0), Math.max(this.now, span)];
    this.plots.forEach(({ chart, series }) => chart.draw(series, this.now, range));
  }
}
