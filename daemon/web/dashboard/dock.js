// The links along the bottom: apps, displays and the inspector.

import { byId, element, icon } from '../common/dom.js';

const SCREEN = 'M3 5h18v11H3zM8 20h8';
const TRACE = 'M2 13h4l3-8 5 15 3-7h5';

/**
 * @param {{name: string, url: string, icon: string | null}[]} apps
 * @param {{id: number, name: string}[]} displays
 */
export function showDock(apps, displays) {
  const appLinks = apps.map((app) => link(app.url, appIcon(app), app.name));
  byId('apps').replaceChildren(...(apps.length > 0 ? appLinks : [element('p', { class: 'muted' }, 'No apps installed')]));

  const displayLinks = displays.map((display) => link(`/display/${display.id}`, icon(SCREEN), display.name));
  // A display is watched beside the page that puts things on it.
  displayLinks.forEach((anchor) => (anchor.target = '_blank'));
  byId('tools').replaceChildren(...displayLinks, link('/inspector', icon(TRACE), 'Inspector'));
}

/** @param {string} href @param {Element} picture @param {string} name */
function link(href, picture, name) {
  return element('a', { href, title: name }, picture, element('span', { class: 'clip', dir: 'auto' }, name));
}

/** @param {{name: string, icon: string | null}} app */
function appIcon(app) {
  const initial = element('span', { class: 'app-icon', 'aria-hidden': 'true' }, [...app.name][0] ?? '');
  if (!app.icon) return initial;
  const image = element('img', { class: 'app-icon', src: app.icon, alt: '' });
  image.addEventListener('error', () => image.replaceWith(initial));
  return image;
}
