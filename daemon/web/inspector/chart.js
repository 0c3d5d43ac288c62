// One plot on the screen: its name and present value, and a uPlot.

/* global uPlot */

import { element, setAttribute, setText } from '../common/dom.js';
import { precise } from '../common/text.js';

const HEIGHT = 92;

/**
 * The last sample up to `time`. The nearest might be one that had not come yet.
 * @param {any} plot
 * @param {number} _series
 * @param {number} nearest
 * @param {number} time
 */
function sampleInForce(plot, _series, nearest, time) {
  const index = plot.data[0][nearest] > time ? nearest - 1 : nearest;
  return index < 0 ? null : index;
}

export class Chart {
  /** @type {any} */
  plot;
  lastValue = '';
  value = element('b');
  unit = element('span', { class: 'muted' });
  time = element('span', { class: 'muted' });
  area = element('div');

  /**
   * @param {string} title
   * @param {number} hue
   * @param {{remove(): void, zoom(range: number[]): void}} actions
   */
  constructor(title, hue, { remove, zoom }) {
    this.zoom = zoom;
    const close = element('button', { 'aria-label': `Remove ${title}`, title: 'Remove' }, '×');
    close.addEventListener('click', remove);
    const name = title.split(/(?=\.)/).flatMap((part) => [part, element('wbr')]);
    const reading = element('p', {}, this.value, ' ', this.unit, ' ', this.time);
    const caption = element('figcaption', {}, element('span', {}, ...name), reading, close);
    this.element = element('figure', { 'data-hue': hue, 'aria-label': title }, caption, this.area);
  }

  /** @param {import('./series.js').Series} series @param {number} now @param {number[]} range */
  draw(series, now, [min, max]) {
    const width = this.area.clientWidth;
    this.plot ??= new uPlot(this.options(width), [[], []], this.area);
    this.plot.batch(() => {
      if (this.plot.width !== width) this.plot.setSize({ width, height: HEIGHT });
      this.plot.setData(series.columns(now), false);
      this.plot.setScale('x', { min, max });
    });
    this.lastValue = precise(series.last);
    this.showValue();
    setAttribute(this.element, 'data-samples', series.times.length);
  }

  /** The sample under the pointer, else the newest. */
  showValue() {
    const index = this.plot?.cursor.idxs?.[1] ?? null;
    const [time, value] = index === null ? [] : [this.plot.data[0][index], this.plot.data[1][index]];
    setText(this.value, time === undefined ? this.lastValue : precise(value));
    setText(this.time, time === undefined ? '' : `at ${time.toFixed(3)} s`);
  }

  /** The next drawing starts anew, in the colours of that time. */
  discard() {
    this.plot?.destroy();
    this.plot = undefined;
  }

  /** @param {number} width */
  options(width) {
    const colour = (/** @type {string} */ name) => getComputedStyle(this.element).getPropertyValue(name).trim();
    const grid = { stroke: colour('--line'), width: 1 };
    const axis = { stroke: colour('--muted'), font: '11px sans-serif', grid, ticks: { show: false }, gap: 3 };
    const labels = (/** @type {string} */ unit) => (/** @type {unknown} */ _, /** @type {number[]} */ ticks) =>
      ticks.map((tick) => precise(tick) + unit);
    return {
      width,
      height: HEIGHT,
      padding: [8, 16, 0, 0],
      legend: { show: false },
      scales: { x: { time: false } },
      axes: [
        { ...axis, size: 18, space: 80, values: labels(' s') },
        { ...axis, size: 62, space: 18, values: labels('') },
      ],
      series: [{}, { stroke: colour('--hue'), width: 1.5, paths: uPlot.paths.stepped({ align: 1 }) }],
      cursor: {
        y: false,
        // A shared drag would zoom once for each chart.
        sync: { key: 'time', filters: { pub: (/** @type {string} */ type) => type === 'mousemove' } },
        drag: { setScale: false },
        bind: { dblclick: () => null },
        dataIdx: sampleInForce,
      },
      hooks: { setCursor: [() => this.showValue()], setSelect: [() => this.zoomToSelection()] },
    };
  }

  zoomToSelection() {
    const { left, width } = this.plot.select;
    this.plot.setSelect({ width: 0, height: 0 }, false);
    if (width > 2) this.zoom([left, left + width].map((x) => this.plot.posToVal(x, 'x')));
  }
}
