// Starts the machine's own Chromium, headless and off the network.
import fs from 'node:fs';
import path from 'node:path';

import { chromium } from 'playwright-core';

const QUIET_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const places = names.flatMap((name) => process.env.PATH.split(path.delimiter).map((dir) => path.join(dir, name)));
  const found = process.env.CARHOST_CHROMIUM ?? places.find((place) => fs.existsSync(place));
  if (!found) throw new Error('no Chromium on PATH: install it, or set CARHOST_CHROMIUM');
  return found;
}

/** A Playwright browser. */
export function launchChromium() {
  return chromium.launch({ executablePath: findChromium(), args: QUIET_FLAGS });
}
