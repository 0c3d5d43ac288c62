// The page that each screen's WebView runs. The daemon keeps what is shown, so a reload loses nothing.

import { call, sleep } from './daemon.js';
import { draw, drawEmpty, drawOffline, element, words } from './stage.js';

const RECONNECT_MS = 250;
/** A display that is refused may be allowed by the next reload of the configuration. */
const REFUSED_RETRY_MS = 2000;
const MINUTE_MS = 60_000;

/** `?home=APP` names the app that an empty display starts with, and that a button leads back to. */
const homeApp = new URLSearchParams(location.search).get('home');

async function goHome() {
  const launched = await call('home', { packageName: homeApp }).catch((error) => ({ error: error.message }));
  if (launched.error) element('caption').textContent = `${homeApp}: ${launched.error}`;
}

async function followDaemon() {
  let drawn = 0;
  let isNew = true;
  for (;;) {
    /** @type {{revision: number, scene: import('./protocol').Scene | null}} */
    let next;
    try {
      next = await call('attach', { drawn });
    } catch (thrown) {
      const { code, message } = /** @type {{code: string, message: string}} */ (thrown);
      const isOffline = code === 'eximia/disconnected';
      if (isOffline) drawOffline();
      else drawEmpty(message);
      [drawn, isNew] = [0, true];
      element('home').hidden = true;
      await sleep(isOffline ? RECONNECT_MS : REFUSED_RETRY_MS);
      continue;
    }
    const { revision, scene } = next;
    if (scene) draw(scene);
    else drawEmpty(words().elsewhere);
    if (homeApp && isNew && scene?.layers.length === 0) goHome();
    element('home').hidden = !homeApp || !scene || scene.layers.at(-1)?.app === homeApp;
    [drawn, isNew] = [revision, false];
  }
}

function runClock() {
  element('clock').textContent = new Date().toLocaleTimeString([], { hour: 'numeric', minute: '2-digit' });
  setTimeout(runClock, MINUTE_MS - (Date.now() % MINUTE_MS));
}

element('home').addEventListener('click', goHome);
document.addEventListener('contextmenu', (event) => event.preventDefault());
runClock();
followDaemon();
