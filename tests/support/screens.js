// A car with three displays and a few apps, for the tests of the native families.
import fs from 'node:fs';

import { appFiles, callHandler, openPage } from './browser.js';
import { frames, PROFILE, startCar } from './car.js';
import { until } from './daemon.js';
import { connect } from './socket.js';

export const CENTRE = { id: 0, name: 'Centre', role: 'ivi', width: 800, height: 480 };
export const PASSENGER = { id: 2, name: 'Passenger', role: 'passenger', width: 640, height: 400 };
export const CLUSTER = { id: 4, name: 'Cluster_1', role: 'cluster', width: 960, height: 360 };

const FAMILIES = ['surface', 'cursor', 'gesture', 'pkg'];

const UNKNOWN_SPEED = '100#ffff';
const OWN_PROFILE = PROFILE.replace('"DRIVE.SPEED"', '"DRIVE.SPEED", invalid_raw = [0xffff]');

/** A page of one colour, with a button in its top left corner, that notes in `heard` what reaches it. */
export const touchPage = (colour) => `<body style="margin:0;background:${colour}">
  <button style="position:absolute;left:20px;top:20px;width:100px;height:60px" onclick="presses++">Press</button>
  <script>
    var presses = 0, heard = [];
    for (const type of ['pointerdown', 'pointermove', 'pointerup', 'pointercancel', 'click']) {
      addEventListener(type, (event) => heard.push({ type, x: event.clientX, y: event.clientY, at: event.timeStamp }));
    }
  </script>`;

const APPS = {
  ...appFiles('remote', touchPage('#f00')),
  'apps/remote/green.html': `<!doctype html>${touchPage('#0f0')}`,
  ...appFiles('video', touchPage('#00f')),
  ...appFiles('gauge', touchPage('#ff0'), { safeWhileDriving: true }),
};

function configText({ displays = [CENTRE, PASSENGER, CLUSTER], grants = {}, apps = '', more = '' }) {
  const keys = (fields) => Object.entries(fields).map(([key, value]) => `${key} = ${JSON.stringify(value)}`);
  return [
    ...['profile = "vehicle.toml"', '[apps]', apps, more],
    ...['[apps.grants]', ...keys({ remote: FAMILIES, ...grants })],
    ...displays.flatMap((display) => ['[[display]]', ...keys(display)]),
  ].join('\n');
}

/**
 * The daemon, with the apps `remote` (all four grants), `video` (none) and `gauge` (none, safe while driving).
 * `files` adds to them; `displays`, `grants`, `apps` (keys of that table) and `more` shape the configuration.
 */
export async function startScreens(t, { files = {}, ...config } = {}) {
  const own = { 'carhost.toml': configText(config), 'vehicle.toml': OWN_PROFILE };
  const daemon = await startCar(t, { files: { ...own, ...APPS, ...files } });
  const remote = await connect(t, daemon, { app: 'remote' });
  return Object.assign(daemon, {
    /** A socket client that is the app `remote`. */
    remote,
    /** Resolves once the daemon has the speed. Null makes it unknown. */
    drive(kmh) {
      daemon.send(kmh === null ? UNKNOWN_SPEED : frames.speed(kmh));
      return remote.reads('speed_kmh', kmh);
    },
    reload(changes) {
      fs.writeFileSync(daemon.file('carhost.toml'), configText({ ...config, ...changes }));
      daemon.child.kill('SIGHUP');
    },
  });
}

/** A display's page in a window of its size, once the daemon has it attached. */
export async function openDisplay(t, daemon, { id, name, width, height }, { query = '', ...options } = {}) {
  const page = await openPage(t, `${daemon.url}/display/${id}${query}`, { viewport: { width, height }, ...options });
  await page.waitForFunction((title) => document.title === title, name);
  return page;
}

/** An app's own page, as a function that calls a native family the way the SDK does. */
export async function openApp(t, daemon, app) {
  const page = await openPage(t, daemon.appUrl(app));
  return (handler, params = {}) => callHandler(page, handler, { params, idempotencyKey: crypto.randomUUID() });
}

/** The newest frame of an app on a display's page, once there is one. */
export function frameOf(page, app) {
  return until(
    () => page.frames().findLast((frame) => frame.url().startsWith(`http://${app}.localhost`)),
    `a frame of ${app}`,
  );
}

/** The colour that a page really shows at a point, as 'r,g,b'. */
export async function colourAt(page, x, y) {
  const png = await page.screenshot({ clip: { x, y, width: 1, height: 1 } });
  return page.evaluate(
    async (bytes) => {
      const canvas = document.createElement('canvas').getContext('2d');
      canvas.drawImage(await createImageBitmap(new Blob([Uint8Array.from(bytes)])), 0, 0);
      return canvas.getImageData(0, 0, 1, 1).data.slice(0, 3).join();
    },
    [...png],
  );
}

export const [RED, GREEN, BLUE, YELLOW] = ['255,0,0', '0,255,0', '0,0,255', '255,255,0'];

/** Waits until the display shows an app's colour, or with null, none of them. */
export function shows(page, colour) {
  let seen;
  const isRight = () => (colour ? seen === colour : ![RED, GREEN, BLUE, YELLOW].includes(seen));
  return until(
    async () => (seen = await colourAt(page, 150, 200)) && isRight(),
    () => `${colour}, but ${seen}`,
  );
}

/** Stands in for a display's page on the socket. It loads and plays everything at once, unless it is `frozen`. */
export async function mockDisplay(t, daemon, displayId) {
  const client = await connect(t, daemon, { app: 'host' });
  const display = { client, frozen: false, ...(await client.call('display.attach', { displayId })) };
  (async () => {
    for (;;) {
      await until(() => !display.frozen, 'a thaw', Infinity);
      const { layers = [], gesture } = display.scene ?? {};
      for (const { frame, isLoaded } of layers)
        if (!isLoaded) client.request('display.report', { displayId, loaded: frame });
      if (gesture) client.request('display.report', { displayId, played: gesture.id });
      Object.assign(display, await client.call('display.attach', { displayId, drawn: display.revision }));
    }
  })().catch(() => 'The connection or the display is gone.');
  t.after(() => (display.frozen = false));
  return display;
}
