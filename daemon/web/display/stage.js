// Draws a scene: the idle face, the frames, the cover and the cursors.

import { Frame } from './frame.js';
import { playGesture } from './gesture.js';
import { WORDS } from './words.js';

/** @typedef {import('./protocol').Scene} Scene */

/** @param {string} id */
export const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Map<string, Frame>} */
const frames = new Map();
/** @type {Scene | undefined} */
let drawn;
/** Display pixels to a CSS pixel of the stage. */
let pixelRatio = 1;

export const words = () => WORDS[drawn?.locale ?? 'en'];

/** @param {Scene} scene */
export function draw(scene) {
  const previous = drawn;
  drawn = scene;
  // A moving cursor brings sixty scenes a second, and those should cost no layout.
  const allButCursors = (/** @type {Scene | undefined} */ it) => JSON.stringify({ ...it, cursors: [] });
  if (allButCursors(scene) !== allButCursors(previous)) drawSurroundings(scene);
  drawLayers(scene.layers, scene.isDriving && 'locked');
  for (const layer of scene.layers) if (!layer.isLoaded) frames.get(layer.frame)?.reportRunning();
  drawCursors(scene);
  const { gesture } = scene;
  if (gesture && gesture.id !== previous?.gesture?.id) playGesture(gesture, frames.get(gesture.frame), pixelRatio);
  setText('caption', scene.display.name);
}

/** Without the daemon nobody knows the speed, so what the driving lock would cover is covered. */
export function drawOffline() {
  drawLayers(drawn?.layers ?? [], 'offline');
  element('cursors').replaceChildren();
  setText('caption', words().offline);
}

/** @param {string} why this page shows nothing */
export function drawEmpty(why) {
  drawLayers([], false);
  drawn &&= { ...drawn, layers: [], cursors: [] };
  element('cursors').replaceChildren();
  setText('caption', why);
}

/** @param {Scene} scene */
function drawSurroundings({ display, locale, isDark }) {
  document.title = display.name;
  Object.assign(document.documentElement, { lang: locale, dir: locale === 'ar' ? 'rtl' : 'ltr' });
  document.documentElement.classList.toggle('light', !isDark);
  element('home').setAttribute('aria-label', words().home);
  fit(display);
}

/**
 * A window of the display's size is filled. In any other, the display is shown whole and to scale.
 * @param {Scene['display']} display
 */
function fit(display) {
  const matches = (/** @type {number} */ css, /** @type {number} */ pixels) =>
    Math.abs(css - pixels / devicePixelRatio) <= 1;
  pixelRatio = matches(innerWidth, display.width) && matches(innerHeight, display.height) ? devicePixelRatio : 1;
  const [width, height] = [display.width / pixelRatio, display.height / pixelRatio];
  const scale = Math.min(innerWidth / width, innerHeight / height);
  Object.assign(element('stage').style, {
    width: `${width}px`,
    height: `${height}px`,
    fontSize: `${Math.min(width / 45, height / 22)}px`,
    transform: `translate(${(innerWidth - scale * width) / 2}px, ${(innerHeight - scale * height) / 2}px) scale(${scale})`,
  });
}

/**
 * @param {Scene['layers']} layers
 * @param {false | 'locked' | 'offline'} lock Why lockable layers are covered, if they are.
 */
function drawLayers(layers, lock) {
  for (const [id, frame] of frames) {
    if (layers.some((layer) => layer.frame === id)) continue;
    frame.close();
    frames.delete(id);
  }
  const top = layers.at(-1);
  const cover = top?.isLockable === true && lock;
  layers.forEach((layer, height) => {
    const frame = frames.get(layer.frame) ?? new Frame(layer);
    frames.set(layer.frame, frame);
    frame.show(element('frames'), height, layer !== top || cover !== false);
  });
  element('idle').toggleAttribute('hidden', top !== undefined);
  element('cover').toggleAttribute('hidden', !cover);
  if (!cover) return;
  setText('cover-title', words()[cover]);
  // Isolated, so that a name in the other script does not reorder the sentence.
  setText('cover-text', words()[`${cover}App`](`\u2068${top.name}\u2069`));
}

/** @param {Scene} scene */
function drawCursors({ cursors, display }) {
  const parent = element('cursors');
  while (parent.children.length > cursors.length) parent.lastElementChild?.remove();
  const place = (/** @type {number} */ at, /** @type {number} */ size) => Math.min(Math.max(at, 0), size) / pixelRatio;
  cursors.forEach(({ style, x, y }, index) => {
    const cursor = /** @type {HTMLElement} */ (
      parent.children[index] ?? parent.appendChild(document.createElement('div'))
    );
    cursor.className = `cursor ${style}`;
    cursor.style.transform = `translate(${place(x, display.width)}px, ${place(y, display.height)}px) translate(-50%, -50%)`;
  });
}

/**
 * @param {string} id
 * @param {string} text
 */
function setText(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text;
}

window.addEventListener('resize', () => {
  if (!drawn) return;
  fit(drawn.display);
  drawCursors(drawn);
});
