// Judges what the soak measured, and prints it as a table.
import { FRAMES_PER_SECOND } from './bus.js';

/** Each stalled client holds on to a hub that a reload replaced. Ten minutes still show a leak of two bytes a frame. */
const MEMORY_SLACK_KIB = 4096;
/** About as many visitors as can be connected at one moment. */
const FILE_SLACK = 12;

/** The lowest reading of the second quarter, when the crowd is at work, and of the last. Only a leak moves it. */
function floors(samples, key) {
  const quarter = (index) => samples.slice((index * samples.length) / 4, ((index + 1) * samples.length) / 4);
  return [1, 3].map((index) => Math.min(...quarter(index).map((sample) => sample[key])));
}

const mib = (kib) => `${(kib / 1024).toFixed(1)} MiB`;

/** Rows of [passed, check, what was seen]. */
export function judge({ seconds, sent, received, samples, files, reloads, witnesses, survivors, habits, exit }) {
  const [earlyMemory, lateMemory] = floors(samples, 'residentKib');
  const [earlyFiles, lateFiles] = floors(samples, 'files');
  const peak = Math.max(...samples.map((sample) => sample.residentKib));
  const rate = Math.round(sent / seconds);
  return [
    [rate >= 0.95 * FRAMES_PER_SECOND, 'the bus was full', `${rate} frames/s for ${seconds} s`],
    [received === sent, 'every frame was read', `${received} of ${sent}`],
    [reloads.good > 0 && reloads.bad > 0, 'reloads', `${reloads.good} taken, ${reloads.bad} broken ones refused`],
    [
      lateMemory <= earlyMemory + MEMORY_SLACK_KIB,
      'memory is flat',
      `${mib(earlyMemory)} early, ${mib(lateMemory)} late, ${mib(peak)} at most`,
    ],
    [lateFiles <= earlyFiles + FILE_SLACK, 'open files are flat', `${earlyFiles} early, ${lateFiles} late`],
    [files.after === files.before, 'no file is left open', `${files.before} before the crowd, ${files.after} after`],
    ...witnesses.map(({ transport, changes, faults, firstFault, isCurrent }) => [
      faults === 0 && isCurrent,
      `no change missed (${transport})`,
      [`${changes} heard, ${faults} gaps`, firstFault, !isCurrent && 'ends on old values'].filter(Boolean).join('; '),
    ]),
    [
      survivors.stale.length === 0,
      'survivors end on the newest values',
      [`${survivors.count - survivors.stale.length} of ${survivors.count}`, ...survivors.stale].join('; not '),
    ],
    ...habits.map(({ habit, rounds, error }) => [rounds > 0 && !error, habit, error ?? `rounds: ${rounds}`]),
    [exit[0] === 0, 'the daemon stops cleanly', `exit ${exit[0] ?? exit[1]}`],
  ];
}

/** Prints the rows, and gives whether all passed. */
export function print(rows) {
  const width = Math.max(...rows.map(([, check]) => check.length));
  for (const [passed, check, seen] of rows) console.log(`${passed ? 'ok  ' : 'FAIL'}  ${check.padEnd(width)}  ${seen}`);
  const failures = rows.filter(([passed]) => !passed).length;
  console.log(failures ? `\nThe soak failed ${failures} of ${rows.length} checks.` : '\nThe soak passed.');
  return failures === 0;
}
