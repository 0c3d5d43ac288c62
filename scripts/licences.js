// Fails unless every crate that goes into the binary can be had under a permissive licence.
import { execFileSync } from 'node:child_process';

const PERMISSIVE = /\b(MIT|Apache-2\.0( WITH LLVM-exception)?|BSD-[23]-Clause|0BSD|ISC|Zlib|Unlicense|Unicode-3\.0|BSL-1\.0)(?![\w-])/g;

/**
 * Whether an SPDX expression leaves a choice that is permissive throughout.
 * @param {string} expression
 * @returns {boolean}
 */
function isPermissive(expression) {
  const reduced = expression.replace(/\(([^()]*)\)/g, (_, inner) => (isPermissive(inner) ? 'MIT' : 'other'));
  if (reduced !== expression) return isPermissive(reduced);
  return expression.split(/ OR |\//).some((choice) => choice.split(' AND ').every((id) => id.trim() && !id.replace(PERMISSIVE, '').trim()));
}

const tree = ['tree', '--locked', '--package', 'carhost', '--edges', 'normal,build', '--prefix', 'none', '--format', '{p}|{l}|'];
const crates = new Map(
  execFileSync('cargo', tree, { encoding: 'utf8' }).trim().split('\n').map((line) => /** @type {[string, string]} */ (line.split('|', 2))),
);
const others = [...crates].filter(([, licence]) => !isPermissive(licence));
for (const [name, licence] of others) console.error(`${name} is under ${licence || 'no stated licence'}`);
console.log(`${crates.size - others.length} of ${crates.size} crates are under permissive licences`);
process.exitCode = others.length ? 1 : 0;
