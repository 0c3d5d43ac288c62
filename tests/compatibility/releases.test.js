// What users stored with each release, and what their programs said to it, still gives the same results.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';

import { carhost, folder, start, until } from '../support/daemon.js';
import { connect } from '../support/socket.js';

/** Stands in a fixture for a text that differs from run to run. */
const ANY_TEXT = '*';

/** `actual` without the keys that `expected` lacks: a later release may add some. */
function narrowed(actual, expected) {
  if (expected === ANY_TEXT && typeof actual === 'string') return ANY_TEXT;
  if (Array.isArray(actual)) return actual.map((item, index) => narrowed(item, expected?.[index]));
  if (!actual || !expected || typeof expected !== 'object') return actual;
  return Object.fromEntries(Object.keys(expected).map((key) => [key, narrowed(actual[key], expected[key])]));
}

const assertKept = (actual, expected, what) => assert.deepEqual(narrowed(actual, expected), expected, what);
const jsonLines = (text) => text.trim().split('\n').map((line) => JSON.parse(line));

for (const release of fs.readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name))) {
  const cwd = path.join(import.meta.dirname, release);
  const read = (name) => fs.readFileSync(path.join(cwd, name), 'utf8');

  describe(release, () => {
    test('its configuration, profile and manifest load whole', () => {
      const { stdout, stderr } = carhost(['check', '--config', 'carhost.toml', '--json'], { cwd });
      assertKept(JSON.parse(stdout), JSON.parse(read('checked.json')), stderr);
    });

    test('its recorded log reads back frame for frame, and decodes to the same values', () => {
      assert.equal(carhost(['convert', 'recorded.log'], { cwd }).stdout, read('recorded.log'));
      const { stdout } = carhost(['decode', '--profile', 'vehicle.toml', 'recorded.log'], { cwd });
      assertKept(jsonLines(stdout), jsonLines(read('decoded.jsonl')));
    });

    test('its protocol exchange goes the same way', async (t) => {
      const [socket, sent] = ['bridge.sock', 'sent.log'].map((name) => path.join(folder(t), name));
      // So slow that the replay stays at the log's first moment.
      const replay = ['--replay', 'recorded.log', '--speed', '0.000001', '--transmit-log', sent];
      const daemon = await start(t, ['run', '--config', 'carhost.toml', '--socket', socket, ...replay], { cwd });
      const client = await connect(t, daemon, { app: 'gauge' });
      await client.reads('trailer_t', 1.5);
      for (const { send, receive } of jsonLines(read('exchange.jsonl'))) {
        client.received.length = 0;
        client.send(send);
        await until(() => client.received.length >= receive.length);
        assertKept(client.received, receive, JSON.stringify(send));
      }
      assert.equal(fs.readFileSync(sent, 'utf8').replace(/^\S+ /gm, ''), read('sent.txt'));
    });
  });
}
