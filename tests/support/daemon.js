// Runs the built binary for a test, and ends it when the test ends.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const root = path.resolve(import.meta.dirname, '../..');
export const binary = process.env.CARHOST_BIN ?? path.join(root, 'target/debug/carhost');

/** A folder that goes away with the test, holding `files` ({relative path: content}). */
export function folder(t, files = {}) {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'carhost-'));
  t.after(() => fs.rmSync(dir, { recursive: true, force: true, maxRetries: 3 }));
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
    fs.writeFileSync(path.join(dir, name), content, { mode: String(content).startsWith('#!') ? 0o755 : 0o644 });
  }
  return dir;
}

/** Runs a command to its end: {status, stdout, stderr}. */
export function carhost(args, options = {}) {
  return spawnSync(binary, args, { encoding: 'utf8', timeout: 120_000, maxBuffer: 1 << 30, ...options });
}

/** The first truthy result of `probe`. The bound only ends a test that would hang. */
export async function until(probe, what = String(probe), boundMs = 30_000) {
  const end = Date.now() + boundMs;
  for (;;) {
    const result = await probe();
    if (result) return result;
    if (Date.now() > end) throw new Error(`never happened: ${typeof what === 'function' ? what() : what}`);
    await sleep(10);
  }
}

/**
 * Starts `carhost ...args` on a free port unless `--listen` is given, and resolves once it listens.
 * `prefix` is a command to run it under, such as `['prlimit', '--data=…']`.
 */
export async function start(t, args, { prefix = [], ...options } = {}) {
  const listen = args.includes('--listen') ? [] : ['--listen', '127.0.0.1:0'];
  const [program, ...rest] = [...prefix, binary, ...args, ...listen];
  const child = spawn(program, rest, options);
  const closed = once(child, 'close');
  const daemon = {
    child,
    stdout: '',
    stderr: '',
    /** Writes frames such as '123#0A0B' to a daemon started with `--replay -`. */
    send(...frames) {
      child.stdin.write(frames.map((frame) => `(0.000000) ${frame.includes(' ') ? '' : 'can0 '}${frame}\n`).join(''));
    },
    /** Resolves to [exit code, signal]. */
    stop(signal = 'SIGTERM') {
      child.kill(signal);
      return closed;
    },
    logged: (pattern) => until(() => daemon.stderr.match(pattern), () => `${pattern} in:\n${daemon.stderr}`),
  };
  t.after(() => daemon.stop('SIGKILL'));
  child.stdin.on('error', () => {});
  child.stdout.on('data', (text) => (daemon.stdout += text));
  child.stderr.on('data', (text) => (daemon.stderr += text));
  const [, url, port] = await until(() => {
    if (child.exitCode !== null) throw new Error(`carhost exited with ${child.exitCode}:\n${daemon.stderr}`);
    return daemon.stdout.match(/listening on (http:\S+:(\d+))\n/);
  });
  return Object.assign(daemon, { url, port: Number(port), appUrl: (id) => `http://${id}.localhost:${port}` });
}
