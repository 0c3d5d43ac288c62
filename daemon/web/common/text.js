// Numbers and units as people read them, and search.

/** Stands for an unknown value, which must never look like 0. */
export const DASH = '–';

/** @type {Map<string | null | undefined, string>} */
const UNIT_SYMBOLS = new Map([
  ['percent', '%'],
  ['celsius', '°C'],
  ['degrees', '°'],
  ['degrees/s', '°/s'],
  ['kpa', 'kPa'],
  ['kw', 'kW'],
  ['kwh', 'kWh'],
  ['wh', 'Wh'],
  ['volts', 'V'],
  ['amps', 'A'],
]);

/** @param {string | null | undefined} units */
export function unitSymbol(units) {
  return UNIT_SYMBOLS.get(units) ?? units ?? '';
}

/** @param {number | null | undefined} value @param {number} [decimals] */
export function fixed(value, decimals = 0) {
  if (typeof value !== 'number') return DASH;
  // Going through Number drops the sign of "-0".
  return Number(value.toFixed(decimals)).toFixed(decimals);
}

/**
 * All of a value but the noise of binary fractions. Integers past 2^53 come as strings.
 * @param {number | string | null | undefined} value
 */
export function precise(value) {
  if (typeof value !== 'number') return value ?? DASH;
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(12)));
}

/** A test for lower-case text that holds every word of `query`. @param {string} query */
export function matcher(query) {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  return (/** @type {string} */ text) => words.every((word) => text.includes(word));
}
