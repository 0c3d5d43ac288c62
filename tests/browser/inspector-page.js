// The inspector's page as a tester works it.
import { openPage } from '../support/browser.js';
import { until } from '../support/daemon.js';

export async function openInspector(t, daemon, options = {}) {
  const page = await openPage(t, `${daemon.url}/inspector`, { viewport: { width: 1366, height: 768 }, ...options });
  await page.locator('#buses', { hasText: 'frames' }).waitFor();
  const cells = (rows, name) =>
    rows.evaluateAll((all, wanted) => {
      const texts = all.map((row) => [...row.children].map((cell) => cell.textContent));
      return texts.find((row) => row.slice(0, 3).includes(wanted));
    }, name);
  return Object.assign(page, {
    /** The cells of the listed row that has this id or name. */
    row: (name) => cells(page.locator('.long-table:visible .row'), name),
    /** The raw value, value and meaning of a signal of the chosen message. */
    signal: async (name) => (await cells(page.locator('#signals tr'), name))?.slice(2),
    choose: (name) => page.getByRole('cell', { name, exact: true }).first().click(),
    search: (text) => page.getByRole('searchbox').fill(text),
    press: (name) => page.getByRole('button', { name, exact: true }).click(),
    tab: (name) => page.getByRole('tab', { name }).click(),
    samples: async (title) => Number(await page.getByRole('figure', { name: title }).getAttribute('data-samples')),
    /** Waits for a paused replay to stand at this time. */
    standsAt: (seconds) => until(async () => (await page.inputValue('#position')) === seconds.toFixed(6), `at ${seconds}`),
    async seek(seconds) {
      await page.fill('#position', String(seconds));
      await page.keyboard.press('Enter');
      await page.standsAt(seconds);
    },
  });
}

/** Waits until `probe` gives `expected`. */
export function becomes(probe, expected) {
  let last;
  const isThere = async () => (last = JSON.stringify(await probe())) === JSON.stringify(expected);
  return until(isThere, () => `${JSON.stringify(expected)}, but ${last}`);
}
