// The page that the surface shows. An unknown value is a dash, never a zero.

const TOP_SPEED = 200;
const SWEEP_DEGREES = 240;
const GEARS = ' PRNDMS';

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * For each signal, how the element of that id shows it.
 * @type {Record<string, (shown: HTMLElement, value: number | null) => void>}
 */
const DRAW = {
  speed_kmh(shown, kmh) {
    shown.textContent = kmh === null ? '–' : String(Math.round(kmh));
    element('sweep').style.strokeDashoffset = String(1 - Math.min(1, Math.max(0, kmh ?? 0) / TOP_SPEED));
  },
  gearbox_auto_mode: (shown, gear) => (shown.textContent = (gear && GEARS[gear]) || '–'),
  ac_temp_out: (shown, celsius) => (shown.textContent = celsius === null ? '–' : `${celsius}°`),
  turn_left: (shown, on) => shown.classList.toggle('on', on === 1),
  turn_right: (shown, on) => shown.classList.toggle('on', on === 1),
};

/**
 * @param {string} tag
 * @param {Record<string, number>} attributes
 */
function addToScale(tag, attributes) {
  const shape = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value.toFixed(1));
  return element('ticks').appendChild(shape);
}

for (let kmh = 0; kmh <= TOP_SPEED; kmh += 10) {
  const angle = ((kmh / TOP_SPEED - 0.5) * SWEEP_DEGREES * Math.PI) / 180;
  const [x, y] = [Math.sin(angle), -Math.cos(angle)];
  const isNumbered = kmh % 20 === 0;
  const inner = isNumbered ? 149 : 154;
  addToScale('line', { x1: inner * x, y1: inner * y, x2: 160 * x, y2: 160 * y });
  if (isNumbered) addToScale('text', { x: 130 * x, y: 132 * y }).textContent = String(kmh);
}

window.__i99dashEvents.on('car.signal', ({ data }) => DRAW[data.name](element(data.name), data.value));
window.__i99dashHost.callHandler('car.subscribe', { names: Object.keys(DRAW) });

export {};
