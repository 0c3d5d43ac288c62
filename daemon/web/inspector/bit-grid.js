// A picture of a frame's bits: a line for each byte, coloured by the signal that each bit belongs to.

import { element, setAttribute, setText } from '../common/dom.js';
import { DASH } from '../common/text.js';
import { bytesOf } from './cells.js';

const BITS = [7, 6, 5, 4, 3, 2, 1, 0];
/** As many as panes.css defines. */
const HUES = 8;

/** @param {number} signal Its index in the message. */
export function hueOf(signal) {
  return signal % HUES;
}

export class BitGrid {
  /** @type {{value: HTMLElement, bits: HTMLElement[]}[]} */
  lines = [];

  /** @param {HTMLElement} grid @param {(byte: number) => void} onPlot */
  constructor(grid, onPlot) {
    this.grid = grid;
    this.onPlot = onPlot;
  }

  /** @param {number} length */
  resize(length) {
    this.lines = Array.from({ length }, (_, byte) => {
      const value = element('button', { class: 'byte', 'aria-label': `Plot byte ${byte}`, title: 'Plot this byte' });
      value.addEventListener('click', () => this.onPlot(byte));
      return { value, bits: BITS.map(() => element('span', { class: 'bit' })) };
    });
    const label = (/** @type {number | string} */ text) => element('small', { class: 'muted' }, String(text));
    const lines = this.lines.flatMap(({ value, bits }, byte) => [label(byte), ...bits, value]);
    this.grid.replaceChildren(label(''), ...BITS.map(label), label('hex'), ...lines);
  }

  /**
   * @param {number} length The bytes to show even if the frame has fewer.
   * @param {import('./protocol.js').Row | undefined} row
   * @param {{index: number, name: string, bits: number[]}[]} signals Where they overlap, the last is shown.
   * @param {number} focus The index of the signal that stands out, or -1.
   */
  paint(length, row, signals, focus) {
    const bytes = bytesOf(row?.data ?? '');
    if (this.lines.length !== Math.max(length, bytes.length)) this.resize(Math.max(length, bytes.length));
    const owners = new Map(signals.flatMap((signal) => signal.bits.map((position) => [position, signal])));
    this.lines.forEach(({ value, bits }, byte) => {
      setText(value, bytes[byte] ?? DASH);
      setAttribute(value, 'data-changed', row?.marks[byte] ?? '');
      BITS.forEach((bit, column) => {
        const [cell, owner] = [bits[column], owners.get(byte * 8 + bit)];
        setText(cell, byte < bytes.length ? String((parseInt(bytes[byte], 16) >> bit) & 1) : DASH);
        setAttribute(cell, 'data-hue', owner ? hueOf(owner.index) : '');
        setAttribute(cell, 'title', owner?.name ?? '');
        cell.classList.toggle('focus', owner?.index === focus);
        cell.classList.toggle('first', owner?.bits[0] === byte * 8 + bit && owner.bits.length > 1);
      });
    });
  }
}
