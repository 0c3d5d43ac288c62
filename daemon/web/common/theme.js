// Light or dark: the viewer's own choice in this tab, else the host's `context.dark`.

import { icon } from './dom.js';
import { call } from './host.js';

const KEY = 'carhost-theme';
const SUN = 'M12 8a4 4 0 1 0 0 8 4 4 0 0 0 0-8M12 2v2M12 20v2M2 12h2M20 12h2M5 5l1.5 1.5M19 5l-1.5 1.5M5 19l1.5-1.5M19 19l-1.5-1.5';

/** @param {HTMLElement} toggle @param {() => void} [onChange] */
export function installTheme(toggle, onChange) {
  const root = document.documentElement;
  const apply = (/** @type {string} */ theme) => {
    root.dataset.theme = theme;
    onChange?.();
  };
  toggle.append(icon(SUN));
  toggle.addEventListener('click', () => {
    const theme = root.dataset.theme === 'light' ? 'dark' : 'light';
    apply(theme);
    storage()?.setItem(KEY, theme);
  });
  const chosen = storage()?.getItem(KEY);
  if (chosen) return apply(chosen);
  call('host.getContext').then(
    (context) => root.dataset.theme ?? apply(context.isDark ? 'dark' : 'light'),
    () => apply('dark'),
  );
}

/** Some WebViews run with storage switched off. */
function storage() {
  try {
    return window.sessionStorage;
  } catch {
    return null;
  }
}
