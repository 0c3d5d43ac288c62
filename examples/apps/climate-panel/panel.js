// Sends commands, and shows only what the car then reports: an accepted command is not yet an obeyed one.

const host = window.__i99dashHost;

const COOLEST = 16;
const WARMEST = 32;
const STRONGEST_FAN = 7;

/** @param {number} celsius */
const degrees = (celsius) => `${celsius}°`;

/**
 * The signals that the panel shows, each in the element of that id, and how.
 * @type {Record<string, (value: number) => string>}
 */
const TEXTS = {
  ac_target_temp: degrees,
  ac_cabin_temp: degrees,
  ac_temp_out: degrees,
  ac_fan: (level) => (level ? String(level) : 'Off'),
  ac_power: (on) => (on ? 'On' : 'Off'),
  door_lock: (locked) => (locked ? 'Locked' : 'Unlocked'),
};

/** @type {Record<string, string>} */
const REFUSALS = {
  unsafe_while_moving: 'Only while the car stands still.',
  rate_limited: 'Too many changes at once. Try again in a moment.',
  bus_unavailable: 'The car is not answering.',
  disconnected: 'The car is not answering.',
};

/**
 * Null is unknown, never 0.
 * @type {Record<string, number | null>}
 */
const car = Object.fromEntries(Object.keys(TEXTS).map((name) => [name, null]));

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @param {string} actionId
 * @param {Record<string, number>} args
 */
async function command(actionId, args) {
  const reply = await host.callHandler('car.command', { actionId, args });
  element('notice').textContent = reply.ok ? '' : (REFUSALS[reply.error] ?? reply.message);
}

/** @param {number} step */
function changeTemperature(step) {
  if (car.ac_target_temp === null) return;
  const celsius = Math.min(WARMEST, Math.max(COOLEST, car.ac_target_temp + step));
  command('climate.temp.set', { tempC10: Math.round(celsius * 10) });
}

const fanButtons = Array.from({ length: STRONGEST_FAN + 1 }, (_, level) => {
  const button = document.createElement('button');
  button.textContent = String(level);
  button.setAttribute('aria-label', `Fan ${level}`);
  button.style.height = `${30 + 10 * level}%`;
  button.addEventListener('click', () => command('climate.fan.set', { level }));
  return element('levels').appendChild(button);
});

function draw() {
  for (const [name, value] of Object.entries(car)) {
    element(name).textContent = value === null ? '–' : TEXTS[name](value);
  }
  const { ac_target_temp: target, ac_fan: fan } = car;
  element('cooler').toggleAttribute('disabled', target === null || target <= COOLEST);
  element('warmer').toggleAttribute('disabled', target === null || target >= WARMEST);
  element('marker').hidden = target === null;
  if (target !== null) element('marker').style.left = `${(100 * (target - COOLEST)) / (WARMEST - COOLEST)}%`;
  fanButtons.forEach((button, level) => {
    button.disabled = fan === null;
    button.classList.toggle('lit', fan !== null && level > 0 && level <= fan);
  });
  for (const [id, name] of Object.entries({ power: 'ac_power', lock: 'door_lock' })) {
    element(id).toggleAttribute('disabled', car[name] === null);
    element(id).setAttribute('aria-pressed', String(car[name] === 1));
  }
}

element('cooler').addEventListener('click', () => changeTemperature(-1));
element('warmer').addEventListener('click', () => changeTemperature(1));
element('power').addEventListener('click', () => command('climate.power.toggle', {}));
element('lock').addEventListener('click', () => command('door.lock.all', { locked: car.door_lock ? 0 : 1 }));

window.__i99dashEvents.on('car.signal', ({ data }) => {
  car[data.name] = data.value;
  draw();
});
host.callHandler('car.subscribe', { names: Object.keys(car) });
draw();

export {};
