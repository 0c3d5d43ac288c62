import fs from 'node:fs';
import path from 'node:path';

import js from '@eslint/js';
import globals from 'globals';

/** The parts of bridge.js share one scope. Each names what the others may use in an `exported` comment. */
function bridgeExports() {
  const read = (name) => fs.readFileSync(path.join(import.meta.dirname, 'daemon/web/bridge', name), 'utf8');
  const parts = read('order.txt').trim().split(/\s+/);
  return parts.flatMap((part) => read(part).match(/\/\* exported (.+?) \*\//)?.[1].split(', ') ?? []);
}

const readonly = (names) => Object.fromEntries(names.map((name) => [name, 'readonly']));

const page = {
  ...globals.browser,
  ...readonly(['__i99dashHost', '__i99dashEvents', 'flutter_inappwebview', 'todayWebViewBridge']),
  ...readonly(['SLMEximia', '__eximia_bridge__', 'webkit']),
  __slmeximia_reply__: 'writable',
};

// tsconfig.json keeps the language to ES2022. These are the tempting DOM features that came later.
const message = 'Chromium 95 lacks it.';
const newerGlobals = ['structuredClone', 'navigation', 'Highlight'].map((name) => ({ name, message }));
const newerProperties = [
  ...['AbortSignal.timeout', 'AbortSignal.any', 'AbortSignal.abort', 'URL.canParse', 'URL.parse', 'Response.json']
    .map((name) => name.split('.'))
    .map(([object, property]) => ({ object, property, message })),
  ...['checkVisibility', 'inert', 'roundRect', 'showPicker', 'showPopover', 'startViewTransition', 'throwIfAborted']
    .map((property) => ({ property, message })),
];

export default [
  { ignores: ['**/target/', 'daemon/web/vendor/'] },
  js.configs.recommended,
  {
    linterOptions: { reportUnusedDisableDirectives: 'error' },
    rules: { eqeqeq: 'error', 'no-var': 'error', 'prefer-const': 'error', 'no-throw-literal': 'error' },
  },
  {
    files: ['daemon/web/**/*.js', 'examples/**/*.js'],
    languageOptions: { ecmaVersion: 2022, globals: page },
    rules: {
      'no-restricted-globals': ['error', ...newerGlobals],
      'no-restricted-properties': ['error', ...newerProperties],
    },
  },
  {
    files: ['daemon/web/bridge/*.js'],
    languageOptions: { sourceType: 'script', globals: readonly(['DAEMON_ORIGIN', ...bridgeExports()]) },
    rules: { 'no-redeclare': ['error', { builtinGlobals: false }] },
  },
  {
    // They run in Node, and hand functions to the browser.
    files: ['*.js', 'tests/**/*.js', 'bench/**/*.js', 'scripts/**/*.js'],
    languageOptions: { globals: { ...globals.node, ...page } },
    rules: { 'no-redeclare': ['error', { builtinGlobals: false }] },
  },
];
