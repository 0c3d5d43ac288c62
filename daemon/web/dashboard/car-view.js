// The right of the panel: the car from above, with its doors and a figure at each wheel.

import { element, setAttribute, setText, svgElement } from '../common/dom.js';
import { DASH, fixed } from '../common/text.js';
import { switchState } from './readings.js';

/** @typedef {import('./readings.js').Readings} Readings */

// The nose points up, and x = 0 is the centre line.
const BODY = 'M0 8C34 8 50 22 52 58L54 150 53 262C52 298 36 308 0 308S-52 298-53 262L-54 150-52 58C-50 22-34 8 0 8Z';
const GLASS =
  'M-42 98Q0 78 42 98L35 130Q0 120-35 130ZM-34 232Q0 239 34 232L39 258Q0 270-39 258Z' +
  'M46 112L39 138V224L45 244ZM-46 112L-39 138V224L-45 244Z';

const CORNERS = [
  { suffix: 'lf', side: -1, wheelY: 66, hingeY: 110, label: 'Front left door' },
  { suffix: 'rf', side: 1, wheelY: 66, hingeY: 110, label: 'Front right door' },
  { suffix: 'lr', side: -1, wheelY: 258, hingeY: 170, label: 'Rear left door' },
  { suffix: 'rr', side: 1, wheelY: 258, hingeY: 170, label: 'Rear right door' },
];

const OPENINGS = [
  ...CORNERS.map(({ suffix, side, hingeY, label }) => ({
    name: `door_${suffix}`,
    label,
    closed: `M${side * 54} ${hingeY}v51`,
    open: `M${side * 54} ${hingeY}l${side * 36} 38`,
  })),
  { name: 'hood', label: 'Bonnet', closed: 'M-30 24Q0 12 30 24', open: 'M-36 34Q0 14 36 34L40 82Q0 66-40 82Z' },
  { name: 'trunk', label: 'Boot', closed: 'M-30 294Q0 303 30 294', open: 'M-39 270Q0 282 39 270L35 293Q0 305-35 293Z' },
];

const WHEEL_FIGURES = [
  { prefix: 'tpms_pressure_', title: 'Tyres', unit: 'kPa' },
  { prefix: 'wheel_speed_', title: 'Wheels', unit: 'km/h' },
];

/** @param {Readings} readings */
export function carView(readings) {
  const openings = OPENINGS.filter(({ name }) => readings.has(name));
  const figures = WHEEL_FIGURES.find(({ prefix }) => CORNERS.some(({ suffix }) => readings.has(prefix + suffix)));
  if (openings.length === 0 && !figures) return null;
  const picture = svgElement(
    'svg',
    { viewBox: '-140 0 280 316' },
    ...CORNERS.map(({ side, wheelY }) =>
      svgElement('rect', { class: 'wheel', x: side * 53 - 8, y: wheelY - 22, width: 16, height: 44, rx: 6 }),
    ),
    svgElement('path', { class: 'body', d: BODY }),
    svgElement('path', { class: 'glass', d: GLASS }),
    ...openings.map((opening) => door(opening, readings)),
    ...(figures ? wheelFigures(figures, readings) : []),
  );
  const title = element('h2', { class: 'muted' }, element('span', {}, figures?.title ?? 'Doors'), ...lock(readings));
  return element('section', { class: 'card car' }, title, picture, ...summary(openings, readings));
}

/** @param {typeof OPENINGS[0]} opening @param {Readings} readings */
function door({ name, closed, open }, readings) {
  const shape = svgElement('path', { class: 'door', 'data-name': name });
  readings.bind([name], (value) => {
    setAttribute(shape, 'd', value ? open : closed);
    setAttribute(shape, 'data-state', switchState(value));
  });
  return shape;
}

/** @param {typeof WHEEL_FIGURES[0]} figures @param {Readings} readings */
function wheelFigures({ prefix, unit }, readings) {
  return CORNERS.filter(({ suffix }) => readings.has(prefix + suffix)).flatMap(({ suffix, side, wheelY }) => {
    const number = svgElement('text', { class: 'figure', 'data-name': prefix + suffix, x: side * 102, y: wheelY + 2 });
    readings.bind([prefix + suffix], (value) => setText(number, fixed(value)));
    return [number, svgElement('text', { class: 'unit', x: side * 102, y: wheelY + 23 }, unit)];
  });
}

/** @param {Readings} readings */
function lock(readings) {
  if (!readings.has('door_lock')) return [];
  const text = element('span', { 'data-name': 'door_lock' });
  const texts = { unknown: `Lock ${DASH}`, off: 'Unlocked', on: 'Locked' };
  readings.bind(['door_lock'], (value) => setText(text, texts[switchState(value)]));
  return [text];
}

/** Says "closed" only when every door is known to be. @param {typeof OPENINGS} openings @param {Readings} readings */
function summary(openings, readings) {
  if (openings.length === 0) return [];
  const line = element('p', { id: 'doors', class: 'clip' });
  readings.bind(
    openings.map(({ name }) => name),
    (...values) => {
      const open = openings.filter((_, index) => values[index]);
      const calm = values.includes(null) ? `Doors ${DASH}` : 'Doors closed';
      setText(line, [calm, `${open[0]?.label} open`][open.length] ?? `${open.length} doors open`);
      line.classList.toggle('bad', open.length > 0);
    },
  );
  return [line];
}
