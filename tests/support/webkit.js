// WebKitGTK through WebKitWebDriver. It needs a display: run the tests under `xvfb-run`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';

import { until } from './daemon.js';

/** WebKitWebDriver cannot pick a port itself. */
async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function command(method, url, body) {
  const response = await fetch(url, { method, body: body && JSON.stringify(body) });
  const { value } = await response.json();
  if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
  return value;
}

async function startDriver(t) {
  if (!process.env.DISPLAY) throw new Error('WebKitGTK needs a display: run this under xvfb-run');
  const port = await freePort();
  // An automation session keeps nothing on disk, so the browser needs no folder of its own.
  const env = { ...process.env, NO_AT_BRIDGE: '1', WEBKIT_DISABLE_COMPOSITING_MODE: '1', no_proxy: '*' };
  const driver = spawn('WebKitWebDriver', [`--port=${port}`], { env, stdio: 'ignore', detached: true });
  await once(driver, 'spawn');
  // The driver and the browser that it starts are one process group.
  t.after(() => process.kill(-driver.pid, 'SIGKILL'));
  const url = `http://127.0.0.1:${port}`;
  await until(() => command('GET', `${url}/status`).catch(() => false), 'WebKitWebDriver listens');
  return url;
}

/** A browser of its own that has loaded `url`. `evaluate` is as Playwright's, for JSON values. */
export async function openWebKit(t, url) {
  const driver = await startDriver(t);
  const capabilities = { alwaysMatch: { timeouts: { script: 60_000 } } };
  const { sessionId } = await command('POST', `${driver}/session`, { capabilities });
  const post = (path, body = {}) => command('POST', `${driver}/session/${sessionId}/${path}`, body);
  const get = (path) => command('GET', `${driver}/session/${sessionId}/${path}`);
  const find = (selector) => post('element', { using: 'css selector', value: selector });
  const page = {
    goto: (to) => post('url', { url: to }),
    evaluate: (code, arg = null) => post('execute/sync', { script: `return (${code})(arguments[0])`, args: [arg] }),
    cookies: () => get('cookie'),
    screenshot: async () => Buffer.from(await get('screenshot'), 'base64'),
    resize: (width, height) => post('window/rect', { width, height }),
    /** Waits until the text of the first match of `selector` matches `pattern`. */
    async shows(selector, pattern) {
      let text;
      const read = () => page.evaluate((css) => {
        const element = document.querySelector(css);
        return (element?.innerText ?? element?.textContent ?? '').trim();
      }, selector);
      await until(async () => pattern.test((text = await read())), () => `${pattern} in ${selector}: ${text}`);
    },
    /** Runs `steps` with the commands aimed at the frame that `selector` finds. */
    async inFrame(selector, steps) {
      await post('frame', { id: await until(() => find(selector).catch(() => false), `a frame ${selector}`) });
      try {
        return await steps();
      } finally {
        await post('frame', { id: null });
      }
    },
  };
  await page.goto(url);
  return page;
}
