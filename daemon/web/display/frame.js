// One page of an app on the display. `web/bridge/framed.js` is the other end.

import { call, report } from './daemon.js';

const FRAME_NAME = 'carhost-display';
const MAX_URL_QUERY = 2000;
const ANSWER_MS = 5000;

/**
 * The server would refuse a long query, and has no file for a view's path. Those travel in the frame's name.
 * @param {import('./protocol').Route} route
 */
const fitsInUrl = ({ address }) => address.length <= MAX_URL_QUERY && !address.startsWith('/');

export class Frame {
  #id;
  #element = document.createElement('iframe');
  /** @type {import('./protocol').Route | undefined} */
  #route;
  #isOpening = false;
  #isRunning = false;
  #isCovered = false;
  /** @type {Set<(answer: boolean) => void>} */
  #awaitingAnswer = new Set();

  /** @param {import('./protocol').Layer} layer */
  constructor(layer) {
    this.#id = layer.frame;
    this.#element.title = layer.name;
    this.#element.className = 'loading';
    // No dialogs, pop-ups, full screen or leaving the display: each would get past the driving lock.
    this.#element.setAttribute('sandbox', 'allow-scripts allow-same-origin allow-forms');
    this.#element.allow = 'autoplay';
    this.#element.addEventListener('load', () => this.#onLoad());
    window.addEventListener('message', this.#onMessage);
  }

  get takesTouch() {
    return this.#isRunning && !this.#isCovered && this.#route?.isHtml === true;
  }

  /**
   * Brings the frame in line with a scene. It is never moved in the document, which would reload its page.
   * @param {HTMLElement} parent
   * @param {number} height Its place in the stack.
   * @param {boolean} isCovered
   */
  show(parent, height, isCovered) {
    this.#element.style.zIndex = String(height);
    this.#element.classList.toggle('covered', isCovered);
    if (this.#isCovered !== isCovered) {
      this.#isCovered = isCovered;
      if (isCovered) this.#element.blur();
      if (this.#isRunning) this.#tellCover();
    }
    if (!this.#route && !this.#isOpening) this.#open(parent);
  }

  /** Tells the daemon that the page is running, if it is. */
  reportRunning() {
    if (this.#isRunning) report({ loaded: this.#id });
  }

  close() {
    window.removeEventListener('message', this.#onMessage);
    this.#element.remove();
    this.#isOpening = this.#isRunning = false;
    this.#awaitingAnswer.forEach((answer) => answer(false));
  }

  /**
   * Gives the page an order. Only the app's own origin can get it, wherever the frame has gone since.
   * @param {import('./protocol').Order} order
   * @param {number} limitMs
   * @returns {Promise<boolean>} Whether the page carried it out in time.
   */
  ask(order, limitMs) {
    return new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      const answer = (/** @type {boolean} */ isDone) => {
        clearTimeout(timer);
        port1.close();
        this.#awaitingAnswer.delete(answer);
        resolve(isDone);
      };
      const timer = setTimeout(answer, limitMs, false);
      this.#awaitingAnswer.add(answer);
      port1.onmessage = ({ data }) => answer(data === true);
      const page = this.#element.contentWindow;
      if (page && this.#route) page.postMessage(order, this.#route.origin, [port2]);
      else answer(false);
    });
  }

  /** @param {HTMLElement} parent */
  async #open(parent) {
    this.#isOpening = true;
    // If the call fails, the next scene either drops this frame or tries again.
    this.#route = await call('route', { frame: this.#id }).catch(() => undefined);
    if (this.#route && this.#isOpening) this.#load(parent, this.#route);
    this.#isOpening = false;
  }

  /**
   * @param {HTMLElement} parent
   * @param {import('./protocol').Route} route
   */
  #load(parent, route) {
    const [inUrl, inName] = fitsInUrl(route) ? [route.address, ''] : ['', route.address];
    this.#element.name = FRAME_NAME + inName;
    this.#element.src = `${route.origin}/${route.path}${inUrl}`;
    parent.append(this.#element);
  }

  async #onLoad() {
    const route = this.#route;
    if (!route?.isHtml) return this.#noteRunning();
    if (!this.#isRunning || fitsInUrl(route)) return;
    // A page that reloads itself asks the server for its whole address, and gets an error page that answers nothing.
    if (await this.#tellCover()) return;
    const parent = this.#element.parentElement;
    if (parent) this.#load(parent, route);
  }

  /** @param {MessageEvent} event */
  #onMessage = ({ source, origin, data }) => {
    if (source !== this.#element.contentWindow || origin !== this.#route?.origin || data?.carhost !== 'running') return;
    this.#noteRunning();
    this.#tellCover();
  };

  #noteRunning() {
    if (this.#isRunning) return;
    this.#isRunning = true;
    this.#element.classList.remove('loading');
    this.reportRunning();
  }

  #tellCover() {
    return this.ask({ carhost: 'cover', isCovered: this.#isCovered }, ANSWER_MS);
  }
}
