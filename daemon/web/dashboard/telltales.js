// The row of lamps above the dial, between the two indicators.

import { element, icon, setAttribute } from '../common/dom.js';
import { switchState } from './readings.js';

const HEADLAMP = 'M13 6c-1.5 3-1.5 9 0 12 5 0 9-2.5 9-6s-4-6-9-6z';
const BRAKE = 'M12 5a7 7 0 1 0 0 14 7 7 0 0 0 0-14zM4 5.5a11 11 0 0 0 0 13M20 5.5a11 11 0 0 1 0 13';

/** Each lamp follows the first of its names that the car has. One that is `inverted` lights at 0. */
const LAMPS = [
  { names: ['turn_left'], label: 'Left indicator', look: 'good arrow', path: 'M2 12l9-8v5h11v6H11v5z' },
  { names: ['low_beam'], label: 'Low beam', look: 'good', path: `${HEADLAMP}M8 7l-6 2M8 11.5l-6 2M8 16l-6 2` },
  { names: ['high_beam'], label: 'High beam', look: 'accent', path: `${HEADLAMP}M8 7.5H2M8 12H2M8 16.5H2` },
  {
    names: ['park_brake', 'epb_state'],
    label: 'Parking brake',
    look: 'bad',
    path: `${BRAKE}M10.3 15.5v-7h2.2a2 2 0 0 1 0 4.2h-2.2`,
  },
  {
    names: ['belt_main'],
    label: 'Seat belt undone',
    look: 'bad',
    inverted: true,
    path: 'M12 2.5a2.5 2.5 0 1 0 0 5 2.5 2.5 0 0 0 0-5zM7 21v-7a4 4 0 0 1 4-4h2a4 4 0 0 1 4 4v7M19 8L6 18.5h13',
  },
  { names: ['turn_right'], label: 'Right indicator', look: 'good arrow', path: 'M22 12l-9-8v5H2v6h11v5z' },
];

/** @param {import('./readings.js').Readings} readings */
export function telltales(readings) {
  return LAMPS.flatMap(({ names, label, look, inverted, path }) => {
    const name = readings.first(...names);
    if (!name) return [];
    const lamp = element('span', { class: `lamp ${look}`, role: 'img', 'data-name': name }, icon(path));
    readings.bind([name], (value) => {
      const state = switchState(inverted && value !== null ? Number(value === 0) : value);
      setAttribute(lamp, 'data-state', state);
      setAttribute(lamp, 'aria-label', `${label}: ${state}`);
    });
    return lamp;
  });
}
