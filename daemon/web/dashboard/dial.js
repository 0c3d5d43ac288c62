// The middle of the panel: speed, gear and odometer.

import { element, setAttribute, setText, svgElement } from '../common/dom.js';
import { DASH, fixed } from '../common/text.js';
import { fraction } from './readings.js';

/** @typedef {import('./readings.js').Readings} Readings */

const TOP_SPEED = 200;
const SWEEP_DEGREES = 250;
const RADIUS = 182;
/** In the order of `gearbox_auto_mode`, which counts from 1. */
const GEARS = ['P', 'R', 'N', 'D', 'M', 'S'];

/** @param {Readings} readings */
export function dial(readings) {
  const parts = [
    readings.has('speed_kmh') ? speedometer(readings) : [],
    readings.has('gearbox_auto_mode') ? gear(readings) : [],
    readings.has('stat_total_km') ? odometer(readings) : [],
  ].flat();
  return parts.length > 0 ? element('section', { class: 'dial' }, ...parts) : null;
}

/** The point of the scale for a speed. @param {number} speed @param {number} radius */
function point(speed, radius) {
  const angle = ((speed / TOP_SPEED - 0.5) * SWEEP_DEGREES * Math.PI) / 180;
  return [radius * Math.sin(angle), -radius * Math.cos(angle)].map((part) => part.toFixed(1));
}

/** @param {number} speed */
function arcTo(speed) {
  const isLong = (speed / TOP_SPEED) * SWEEP_DEGREES > 180;
  return `M${point(0, RADIUS)}A${RADIUS},${RADIUS} 0 ${Number(isLong)} 1 ${point(speed, RADIUS)}`;
}

function scale() {
  const marks = [];
  for (let speed = 0; speed <= TOP_SPEED; speed += 5) {
    const isMajor = speed % 20 === 0;
    const d = `M${point(speed, RADIUS - 15)}L${point(speed, RADIUS - (isMajor ? 27 : 21))}`;
    marks.push(svgElement('path', { class: isMajor ? 'tick major' : 'tick', d }));
    const [x, y] = point(speed, RADIUS - 47);
    // No figure at the start: a 0 in sight could pass for the reading.
    if (isMajor && speed > 0) marks.push(svgElement('text', { class: 'figure', x, y, dy: 5 }, String(speed)));
  }
  return svgElement('g', { 'aria-hidden': 'true' }, ...marks);
}

function gradient() {
  const stops = [svgElement('stop', { class: 'good' }), svgElement('stop', { class: 'accent', offset: 1 })];
  const course = { gradientUnits: 'userSpaceOnUse', x1: -RADIUS, y1: RADIUS / 2, x2: -RADIUS / 3, y2: -RADIUS };
  return svgElement('linearGradient', { id: 'sweep', ...course }, ...stops);
}

/** @param {Readings} readings */
function speedometer(readings) {
  const arc = svgElement('path', { class: 'arc', stroke: 'url(#sweep)' });
  const number = svgElement('text', { class: 'speed', 'data-name': 'speed_kmh', y: 32 });
  readings.bind(['speed_kmh'], (speed) => {
    setText(number, fixed(speed));
    setAttribute(arc, 'd', speed === null ? '' : arcTo(Math.max(fraction(speed, TOP_SPEED) * TOP_SPEED, 0.1)));
  });
  const track = svgElement('path', { class: 'track', d: arcTo(TOP_SPEED) });
  const unit = svgElement('text', { class: 'unit', y: 68 }, 'km/h');
  return svgElement('svg', { viewBox: '-195 -195 390 312' }, gradient(), track, arc, scale(), number, unit);
}

/** @param {Readings} readings */
function gear(readings) {
  const letters = GEARS.slice(0, 4).map((letter) => element('span', {}, letter));
  readings.bind(['gearbox_auto_mode'], (mode) => {
    const chosen = GEARS[(mode ?? 0) - 1];
    // M and S take the place of D. An unknown gear leaves no letter to be misread.
    const texts = chosen ? [...GEARS.slice(0, 3), GEARS.indexOf(chosen) > 3 ? chosen : 'D'] : [DASH];
    letters.forEach((letter, place) => {
      letter.hidden = place >= texts.length;
      setText(letter, texts[place] ?? '');
      setAttribute(letter, 'aria-current', chosen !== undefined && texts[place] === chosen);
    });
  });
  return element('p', { class: 'gear', 'data-name': 'gearbox_auto_mode' }, ...letters);
}

/** @param {Readings} readings */
function odometer(readings) {
  const number = element('span', { 'data-name': 'stat_total_km' });
  const grouped = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
  readings.bind(['stat_total_km'], (km) => setText(number, km === null ? DASH : grouped.format(km)));
  return element('p', { class: 'odometer muted' }, number, ' km');
}
