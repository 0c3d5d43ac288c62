// check on the configuration and the apps, which run loads the same way.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { DBC, PROFILE, app, carFolder } from '../support/car.js';
import { carhost, folder, root } from '../support/daemon.js';

function check(t, { config, files }, ...flags) {
  const result = carhost(['check', '--config', 'carhost.toml', '--apps', 'apps', '--json', ...flags], {
    cwd: carFolder(t, { config, files }),
  });
  return { ...result, report: result.stdout && JSON.parse(result.stdout) };
}

test('check counts what it loaded, and the example passes --strict', (t) => {
  const { status, report } = check(t, { files: app('gauge') }, '--strict');
  assert.deepEqual([status, report], [0, { buses: 1, messages: 5, signals: 10, names: 4, actions: 2, apps: ['gauge'], warnings: [] }]);
  const example = carhost(['check', '--strict', '--config', `${root}/examples/demo-car/carhost.toml`]);
  assert.match(example.stdout, /2 apps; 0 warnings/, example.stderr);
});

test('a wrong configuration is an error with file, line and cause', (t) => {
  const cases = [
    ['[bridge]\nlistn = "127.0.0.1:1"', /:3: .*listn.*listen/],
    ['[comands]', /:2: .*commands/],
    ['[bridge]\nlisten = "everywhere"', /:3: .*no IP address/],
    ['[bridge]\nallow_origins = ["*"]', /:3: .*no bare origin/],
    ['[bridge]\n\ntoken_file = "missing"', /:4: missing/],
    ['[context]\nlocale = "fr"', /:3: .*fr/],
    ['[commands]\nenabled = "yes"', /:3: .*bool/],
    ['[apps.grants]\ngauge = ["surface:all"]', /:3: .*is no grant/],
    ['[interfaces]\ncam0 = "vcan0"', /:3: .*did you mean "can0"/],
    ['[[display]]\nid = 1\n[[display]]\nid = 1', /:5: two displays/],
    ['[[display]]\nid = 1\nwidth = 16385', /:4: width must be from 1 to 16384/],
  ];
  for (const [config, message] of cases) {
    const { status, stderr } = check(t, { config });
    assert.equal(status, 1, config);
    assert.match(stderr, new RegExp(`carhost\\.toml${message.source}`));
  }
});

test('a likely slip is a warning, which fails only --strict', (t) => {
  const config = '[bridge]\nwebview_users = ["nobody-at-all"]\n[apps.grants]\ngage = ["surfac", "command:clima.*"]';
  const { status, report } = check(t, { config, files: app('gauge') });
  assert.equal(status, 0);
  assert.match(report.warnings.join('\n'), /:3: .*no user.*\n.*:5: .*mean "gauge".*\n.*mean "surface".*\n.*no action/);
  assert.equal(check(t, { config, files: app('gauge') }, '--strict').status, 1);
});

test('a path that leads nowhere is a warning', (t) => {
  const config = '[auth]\ncommand = ["./helper"]\n[track]\nfile = "logs/track.jsonl"';
  const files = { 'apps/manifest.json': '{}', 'vehicle.toml': PROFILE.replace('"assets"', '"models"') };
  const { warnings } = check(t, { config, files }).report;
  assert.match(warnings.join('\n'), /^models: .*\napps: .*own folder.*\n.*:3: .*helper does not exist\n.*:5: logs is no folder$/);
});

test('an argument whose range takes its signal too far is a warning', (t) => {
  const warningsWith = (value) => check(t, { files: { 'vehicle.toml': PROFILE.replace('tempC10 / 10', value) } }).report.warnings;
  assert.match(warningsWith('tempC10').join(), /`TARGET` be 160, which does not fit/);
  assert.match(warningsWith('tempC10 / 5').join(), /`TARGET` be 64, outside the DBC's range of 16 to 32/);
});

test('a bad manifest is reported and stops no other app', (t) => {
  const origins = (count) => Array.from({ length: count }, (_, index) => `https://${index}.example`);
  const bad = {
    'bad-id': [{ id: 'Bad Id' }, /id: .*does not match/],
    'bad-name': [{ name: 'Plain' }, /name: /],
    'bad-network': [{ network: ["https://a.example; script-src *"] }, /network.*no bare origin/],
    'plain-http': [{ network: ['http://a.example'] }, /not https/],
    'too-many': [{ network: origins(65) }, /more than 64/],
    'too-large': [{ pad: 'x'.repeat(1 << 20) }, /larger than/],
    impostor: [{ id: 'good' }, /belongs to/],
    reserved: [{ id: 'host' }, /host's own/],
  };
  const files = { ...app('good', { network: origins(64), other: 1 }), ...app('no-page', {}, {}), 'apps/cut/manifest.json': '{\n"id":' };
  for (const [id, [manifest]] of Object.entries(bad)) Object.assign(files, app(id, manifest));
  const { status, report } = check(t, { files });
  assert.deepEqual([status, report.apps, report.warnings.length], [0, ['good'], 10]);
  for (const [id, [, cause]] of Object.entries({ ...bad, 'no-page': [0, /no index\.html/], cut: [0, /:2: not JSON/] })) {
    assert.match(report.warnings.find((warning) => warning.startsWith(`apps/${id}/manifest.json`)), cause);
  }
});

test('a configuration takes 1 MiB', (t) => {
  const ofSize = (bytes) => check(t, { files: { 'carhost.toml': 'profile = "vehicle.toml"\n#'.padEnd(bytes, 'x') } });
  assert.equal(ofSize(1 << 20).status, 0);
  assert.match(ofSize((1 << 20) + 1).stderr, /carhost\.toml: larger than/);
});

test('files read the same however they were saved, in a folder with spaces and accents', (t) => {
  const forms = [
    (text) => `\uFEFF${text}`,
    (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
    (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
    (text) => Buffer.from(`\r\n\r\n${text}`, 'latin1'),
  ];
  const files = {
    'carhost.toml': 'profile = "véhicule.toml"\n[apps]\ndir = "apps"\n',
    'véhicule.toml': PROFILE.replace('assets = "assets"\n', ''),
    'car.dbc': DBC,
    ...app('meteo', { name: { en: 'Météo' } }),
  };
  for (const save of forms) {
    const dir = folder(t, Object.fromEntries(Object.entries(files).map(([name, text]) => [`ma caméra/${name}`, save(text)])));
    const { stdout, stderr } = carhost(['check', '--strict', '--config', `${dir}/ma caméra/carhost.toml`]);
    assert.equal(stdout, 'loaded 1 bus, 5 messages, 10 signals, 4 names, 2 actions, 1 app; 0 warnings\n', stderr);
  }
});
