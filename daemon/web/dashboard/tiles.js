// The left of the panel: the few most useful figures that this car has.

import { element, setAttribute, setText } from '../common/dom.js';
import { DASH, fixed } from '../common/text.js';
import { fraction } from './readings.js';

/**
 * @typedef {import('./readings.js').Readings} Readings
 * @typedef {import('./readings.js').Value} Value
 * @typedef {object} Face What a tile shows.
 * @property {string} label
 * @property {string} text
 * @property {string} [note]
 * @property {[number, number]} [bar] From where to where it is filled, both from 0 to 1.
 * @property {string} [tone]
 * @typedef {object} Tile
 * @property {string[]} names The car must have the first, and for a note the second, if there is one.
 * @property {string} unit
 * @property {(...values: Value[]) => Face} face
 */

const MAX_TILES = 4;
const LOW_PERCENT = 15;
const CHARGING = 2;

/** @param {string} label @param {Value} percent @param {Value} range @returns {Face} */
function reserve(label, percent, range) {
  const tone = percent !== null && percent <= LOW_PERCENT ? 'bad' : 'good';
  return { label, text: fixed(percent), note: `${fixed(range)} km`, bar: [0, fraction(percent, 100)], tone };
}

/** A bar that grows to either side of `middle`. @param {number} middle @param {Value} value @param {number} span */
function around(middle, value, span) {
  const end = fraction(middle + (value ?? 0) / span, 1);
  return /** @type {[number, number]} */ ([Math.min(middle, end), Math.max(middle, end)]);
}

/** @param {Value} regen @param {Value} chargeState @param {Value} charge @returns {Face} */
function power(regen, chargeState, charge) {
  if (chargeState === CHARGING) {
    return { label: 'Charging', text: fixed(charge), bar: around(0.3, -(charge ?? 0), 200), tone: 'good' };
  }
  const drawn = regen === null ? null : -regen;
  const tone = drawn !== null && drawn < 0 ? 'good' : 'accent';
  return { label: 'Power', text: fixed(drawn), bar: around(0.3, drawn, 200), tone };
}

/** @param {Value} angle Positive to the left. @returns {Face} */
function steering(angle) {
  if (angle === null) return { label: 'Steering', text: DASH, bar: [0, 0] };
  const note = ['right', '', 'left'][Math.sign(Math.round(angle)) + 1];
  return { label: 'Steering', text: fixed(Math.abs(angle)), note, bar: around(0.5, -angle, 360) };
}

/** @param {string} name @param {string} label @param {string} unit @param {number} [max] @returns {Tile} */
function plain(name, label, unit, max) {
  const face = (/** @type {Value} */ value) => ({ label, text: fixed(value), bar: max ? around(0, value, max) : undefined });
  return { names: [name], unit, face };
}

/** The most useful first. @type {Tile[]} */
const TILES = [
  { names: ['battery_pct', 'range_ev_km'], unit: '%', face: (level, range) => reserve('Battery', level, range) },
  { names: ['fuel_pct', 'range_fuel_km'], unit: '%', face: (level, range) => reserve('Fuel', level, range) },
  { names: ['regen_power', 'chg_work_state', 'chg_power'], unit: 'kW', face: power },
  plain('engine_rpm', 'Engine', 'rpm', 7000),
  {
    names: ['accelerator_pct', 'speed_brake_pedal'],
    unit: '%',
    face: (travel, brake) => {
      return { label: 'Accelerator', text: fixed(travel), note: brake ? 'braking' : '', bar: around(0, travel, 100) };
    },
  },
  {
    names: ['ac_cabin_temp', 'ac_temp_out'],
    unit: '°C',
    face: (inside, outside) => ({ label: 'Cabin', text: fixed(inside), note: `${fixed(outside)}° out` }),
  },
  { names: ['steering_wheel_angle'], unit: 'deg', face: steering },
  plain('water_temp', 'Coolant', '°C', 130),
  plain('cruise_set_speed', 'Cruise target', 'km/h'),
];

/** @param {Readings} readings */
export function tiles(readings) {
  const chosen = TILES.filter((tile) => readings.has(tile.names[0])).slice(0, MAX_TILES);
  const made = chosen.map((tile) => build(tile, readings));
  return made.length > 0 ? element('section', { class: 'card tiles' }, ...made) : null;
}

/** @param {Tile} tile @param {Readings} readings */
function build({ names, unit, face }, readings) {
  const label = element('h2', { class: 'muted' });
  const number = element('b', { 'data-name': names[0] });
  const note = element('span', { class: 'note clip' });
  note.hidden = names.length > 1 && !readings.has(names[1]);
  const fill = element('i');
  const bar = element('div', { class: 'bar' }, fill);
  readings.bind(names, (...values) => {
    const shown = face(...values);
    setText(label, shown.label);
    setText(number, shown.text);
    setText(note, shown.note ?? '');
    setAttribute(fill, 'class', shown.tone ?? 'accent');
    bar.hidden = !shown.bar;
    const [from, to] = shown.bar ?? [0, 0];
    fill.style.left = `${(from * 100).toFixed(1)}%`;
    fill.style.width = `${((to - from) * 100).toFixed(1)}%`;
  });
  const figures = element('p', {}, number, element('span', { class: 'muted' }, unit), note);
  return element('div', { class: 'tile' }, label, figures, bar);
}
