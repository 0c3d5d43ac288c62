// The dashboard: asks what this car has, and builds the instruments for just that.

import { byId, setText } from '../common/dom.js';
import { RETRY_MS, call, watchConnection } from '../common/host.js';
import { installTheme } from '../common/theme.js';
import { carView } from './car-view.js';
import { dial } from './dial.js';
import { showDock } from './dock.js';
import { Readings } from './readings.js';
import { SignalBoard } from './signal-board.js';
import { telltales } from './telltales.js';
import { tiles } from './tiles.js';

/** @type {{names: string, readings: Readings, board: SignalBoard | null} | undefined} */
let shown;
let retry = 0;

/** @param {import('./signal-board.js').Entry[]} entries */
function showInstruments(entries) {
  const names = entries.map((entry) => entry.name);
  if (shown?.names !== names.join()) {
    shown?.readings.stop();
    shown?.board?.stop();
    const readings = new Readings(names);
    const panels = [tiles(readings), dial(readings), carView(readings)].flatMap((panel) => panel ?? []);
    const board = panels.length === 0 ? new SignalBoard(entries) : null;
    byId('instruments').replaceChildren(...(board ? [board.element] : panels));
    byId('telltales').replaceChildren(...telltales(readings));
    readings.start();
    shown = { names: names.join(), readings, board };
  }
}

/** Runs at each change of the connection, since a daemon that is back may serve another car and other apps. */
async function refresh() {
  clearTimeout(retry);
  try {
    const asked = ['car.list', 'car.identity'].map((handler) => call(handler));
    // The instruments depend on neither, and another machine is not told of the apps.
    const installed = call('host.apps').catch(() => ({ apps: [] }));
    const screens = call('display.list').catch(() => ({ displays: [] }));
    const [list, identity, { apps }, { displays }] = await Promise.all([...asked, installed, screens]);
    setText(byId('vehicle'), identity.modelDisplay || identity.brand || 'carhost');
    showInstruments(list.names);
    showDock(apps, displays);
  } catch {
    retry = window.setTimeout(refresh, RETRY_MS);
  }
}

installTheme(byId('theme'));
watchConnection(byId('connection'), refresh);
// A reload may have changed the car or the apps without a change of the connection.
SLMEximia.on('resume', refresh);
