// The line in the header: each bus's frames, and whatever went wrong with them.

import { byId, setText } from '../common/dom.js';

/** @param {Record<string, number>} counts */
function nonZero(counts) {
  return Object.entries(counts).flatMap(([what, count]) => (count > 0 ? `${count.toLocaleString('en')} ${what}` : []));
}

/** @param {import('./protocol.js').Report['buses'][0]} bus */
function describe(bus) {
  const faults = nonZero({
    dropped: bus.dropped,
    'error frames': bus.errorFrames,
    'bad checksums': bus.checksumFailures,
    'repeated counters': bus.counterRepeats,
  });
  const link = bus.link === 'up' ? [] : [bus.link];
  return [`${bus.frames.toLocaleString('en')} frames`, ...link, ...faults].join(', ');
}

/** @param {import('./model.js').Model} model @returns {import('./protocol.js').View} */
export function busSummary(model) {
  const line = byId('buses');
  return {
    restart: () => setText(line, ''),
    prepare: () => (report) => {
      const buses = report.buses.map((bus, index) => `${model.overview.buses[index].name}: ${describe(bus)}`);
      const totals = nonZero({
        'ids seen': model.rows.size,
        'frames of ids past the limit': report.unlistedFrames,
        'frames on no bus': report.unmatchedFrames,
        'lines skipped': report.skippedLines,
      });
      setText(line, [...buses, ...totals].join(' · '));
    },
  };
}
