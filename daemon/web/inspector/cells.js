// The pieces that several tables draw alike.

import { element, icon, setAttribute, setText } from '../common/dom.js';

const CURVE = 'M3 17l5-8 5 6 8-9';

/** @param {string} hex */
export function bytesOf(hex) {
  return hex.match(/../g) ?? [];
}

/**
 * Shows a frame's bytes, each marked with how lately it changed.
 * @param {HTMLElement} cell
 * @param {string} hex
 * @param {string} [marks]
 */
export function paintBytes(cell, hex, marks = '') {
  const bytes = bytesOf(hex);
  while (cell.children.length > bytes.length) cell.lastChild?.remove();
  bytes.forEach((byte, index) => {
    const span = cell.children[index] ?? cell.appendChild(element('span', { class: 'byte' }));
    setText(span, byte);
    setAttribute(span, 'data-changed', marks[index] ?? '');
  });
}

/**
 * Gives `cell` the button that switches a plot on and off, or none without a `name`.
 * @param {Element} cell
 * @param {string | undefined} name
 * @param {boolean} isPlotted
 */
export function paintPlotButton(cell, name, isPlotted) {
  if (name === undefined) return cell.firstChild?.remove();
  if (!cell.firstElementChild) cell.append(element('button', { class: 'plot', title: 'Plot' }, icon(CURVE)));
  const [button] = cell.children;
  setAttribute(button, 'aria-label', `Plot ${name}`);
  setAttribute(button, 'aria-pressed', isPlotted);
}

/** @param {number} seconds */
export function ageText(seconds) {
  return seconds < 100 ? `${seconds.toFixed(seconds < 10 ? 2 : 1)} s` : `${Math.round(seconds / 60)} min`;
}
