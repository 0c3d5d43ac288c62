// Plays a gesture in this page, with the events and the effects of a finger on a touch screen.
/* exported Finger */

/** Far above the ids that browsers give to real pointers. */
const FINGER_ID = 0x7fff0000;
/** A finger that strays further is swiping, and clicks nothing. */
const TAP_SLOP_PX = 10;
const LONG_PRESS_MS = 500;
const DISABLED_CONTROL = 'button:disabled, input:disabled, select:disabled, textarea:disabled';
const FOCUSABLE = 'a[href], button, input, select, textarea, summary, [tabindex], [contenteditable]';

/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {object} Contact
 * @property {Element} pressed What lay under the finger when it came down.
 * @property {Element} captor Gets the pointer events: the same, unless the page captures the pointer.
 * @property {Point} origin Of the document that `pressed` is in.
 * @property {Point} start
 * @property {Point} at
 * @property {boolean} hasStrayed
 * @property {boolean} isClaimed The page prevented a touch event's default, so there is no scrolling or click.
 */

class Finger {
  /** @type {Contact | undefined} */
  #contact;
  /** @type {WeakSet<object>} */
  #capturing = new WeakSet();

  /**
   * @param {import('../display/protocol').Touch} touch
   * @returns {boolean} Whether the page got it.
   */
  play({ phase, x, y, heldMs, expiresAt }) {
    const isLate = Date.now() > expiresAt;
    if (isLate || phase === 'down' || phase === 'cancel') this.#cancel();
    if (isLate) return false;
    const point = { x: Math.min(x, innerWidth - 1), y: Math.min(y, innerHeight - 1) };
    if (phase === 'down') this.#down(point);
    const contact = this.#contact;
    if (contact && phase === 'move') this.#move(contact, point);
    if (contact && phase === 'up') this.#up(contact, heldMs);
    return contact !== undefined;
  }

  /** @param {Point} point */
  #down(point) {
    const hit = hitTest(document, point, { x: 0, y: 0 });
    if (!hit) return;
    const { element, origin } = hit;
    const contact = {
      pressed: element,
      captor: element,
      origin,
      start: point,
      at: point,
      hasStrayed: false,
      isClaimed: false,
    };
    this.#contact = contact;
    this.#allowCapture(windowOf(element).Element.prototype);
    for (const type of ['pointerover', 'pointerenter', 'pointerdown']) firePointer(contact, type, 1);
    fireTouch(contact, 'touchstart');
  }

  /**
   * @param {Contact} contact
   * @param {Point} point
   */
  #move(contact, point) {
    const from = contact.hasStrayed ? contact.at : contact.start;
    contact.at = point;
    contact.hasStrayed ||= Math.hypot(point.x - from.x, point.y - from.y) > TAP_SLOP_PX;
    firePointer(contact, 'pointermove', 1);
    fireTouch(contact, 'touchmove');
    if (contact.isClaimed || !contact.hasStrayed || slide(contact)) return;
    scrollFrom(contact.pressed, from.x - point.x, from.y - point.y);
  }

  /**
   * @param {Contact} contact
   * @param {number} heldMs
   */
  #up(contact, heldMs) {
    const isLongPress = !contact.hasStrayed && heldMs >= LONG_PRESS_MS;
    const hasOwnMenu = isLongPress && !fireMouse(contact, 'contextmenu', 1);
    this.#lift(contact, 'pointerup', 'touchend');
    if (contact.isClaimed) return;
    if (!contact.hasStrayed && !hasOwnMenu) click(contact);
    if (slide(contact)) contact.pressed.dispatchEvent(new Event('change', { bubbles: true }));
  }

  #cancel() {
    if (this.#contact) this.#lift(this.#contact, 'pointercancel', 'touchcancel');
  }

  /**
   * @param {Contact} contact
   * @param {string} pointerType
   * @param {string} touchType
   */
  #lift(contact, pointerType, touchType) {
    for (const type of [pointerType, 'pointerout', 'pointerleave']) firePointer(contact, type, 0);
    fireTouch(contact, touchType);
    this.#contact = undefined;
  }

  /**
   * The browser's own methods throw for a pointer that it did not make, and drag handlers call them first of all.
   * @param {Element} prototype
   */
  #allowCapture(prototype) {
    if (this.#capturing.has(prototype)) return;
    this.#capturing.add(prototype);
    /** @type {Record<string, (element: Element) => unknown>} */
    const methods = {
      setPointerCapture: (element) => void (this.#contact && (this.#contact.captor = element)),
      releasePointerCapture: () => undefined,
      hasPointerCapture: (element) => this.#contact?.captor === element,
    };
    for (const [name, forFinger] of Object.entries(methods)) {
      const native = Reflect.get(prototype, name);
      /** @type {(this: Element, id: number) => unknown} */
      const either = function (id) {
        return id === FINGER_ID ? forFinger(this) : native.call(this, id);
      };
      Reflect.set(prototype, name, either);
    }
  }
}

/**
 * The innermost element at a point, through open shadow roots and the app's own frames.
 * @param {Document | ShadowRoot} root
 * @param {Point} point
 * @param {Point} origin
 * @returns {{element: Element, origin: Point} | undefined}
 */
function hitTest(root, point, origin) {
  const element = root.elementFromPoint(point.x - origin.x, point.y - origin.y);
  if (!element) return undefined;
  const { shadowRoot, contentDocument } = /** @type {HTMLIFrameElement} */ (element);
  if (shadowRoot && shadowRoot !== root) return hitTest(shadowRoot, point, origin) ?? { element, origin };
  if (!contentDocument) return { element, origin };
  const box = element.getBoundingClientRect();
  const inner = { x: origin.x + box.left + element.clientLeft, y: origin.y + box.top + element.clientTop };
  return hitTest(contentDocument, point, inner) ?? { element, origin };
}

/** @param {Element} element */
function windowOf(element) {
  return element.ownerDocument.defaultView ?? window;
}

/** @param {Contact} contact */
function eventFields({ pressed, at, origin }) {
  const place = { clientX: at.x - origin.x, clientY: at.y - origin.y, screenX: at.x, screenY: at.y };
  return { ...place, bubbles: true, cancelable: true, composed: true, view: windowOf(pressed) };
}

/**
 * @param {Contact} contact
 * @param {string} type
 * @param {number} buttons
 */
function firePointer(contact, type, buttons) {
  // A page that redraws while it is touched still hears of the finger.
  if (!contact.captor.isConnected)
    contact.captor = hitTest(document, contact.at, { x: 0, y: 0 })?.element ?? contact.captor;
  const pointer = { pointerId: FINGER_ID, pointerType: 'touch', isPrimary: true, pressure: buttons / 2, buttons };
  const manner = { bubbles: !/enter|leave/.test(type), button: type === 'pointermove' ? -1 : 0 };
  contact.captor.dispatchEvent(new PointerEvent(type, { ...eventFields(contact), ...pointer, ...manner }));
}

/**
 * A plain event with a touch event's fields: desktop engines have no `Touch` to construct.
 * @param {Contact} contact
 * @param {string} type
 */
function fireTouch(contact, type) {
  const fields = eventFields(contact);
  const { clientX, clientY, screenX, screenY, view } = fields;
  const page = { pageX: clientX + view.scrollX, pageY: clientY + view.scrollY };
  const touch = { identifier: FINGER_ID, target: contact.pressed, clientX, clientY, screenX, screenY, ...page };
  const touches = type === 'touchstart' || type === 'touchmove' ? [touch] : [];
  const event = Object.assign(new UIEvent(type, fields), { touches, targetTouches: touches, changedTouches: [touch] });
  if (!contact.pressed.dispatchEvent(event)) contact.isClaimed = true;
}

/**
 * @param {Contact} contact
 * @param {string} type
 * @param {number} buttons
 * @returns {boolean} False if the page prevented its default.
 */
function fireMouse(contact, type, buttons) {
  const target = contact.pressed.isConnected ? contact.pressed : contact.captor;
  return target.dispatchEvent(new MouseEvent(type, { ...eventFields(contact), buttons, detail: 1 }));
}

/** @param {Contact} contact */
function click(contact) {
  if (contact.pressed.closest(DISABLED_CONTROL)) return;
  const focusable = /** @type {HTMLElement | null} */ (contact.pressed.closest(FOCUSABLE));
  if (fireMouse(contact, 'mousedown', 1)) focusable?.focus({ preventScroll: true });
  fireMouse(contact, 'mouseup', 0);
  fireMouse(contact, 'click', 0);
}

/**
 * Moves the slider under the finger, if there is one: browsers do that only for real input.
 * @param {Contact} contact
 */
function slide({ pressed, at, origin }) {
  if (!pressed.matches('input[type=range]:enabled')) return false;
  const slider = /** @type {HTMLInputElement} */ (pressed);
  const [box, before] = [slider.getBoundingClientRect(), slider.value];
  const [min, max] = [Number(slider.min || 0), Number(slider.max || 100)];
  const fromLeft = (at.x - origin.x - box.left) / box.width;
  slider.valueAsNumber = min + (max - min) * (getComputedStyle(slider).direction === 'rtl' ? 1 - fromLeft : fromLeft);
  if (slider.value !== before) slider.dispatchEvent(new Event('input', { bubbles: true, composed: true }));
  return true;
}

/**
 * Scrolls the nearest box that can go that way, which browsers also do only for real input.
 * @param {Element} element
 * @param {number} left
 * @param {number} top
 */
function scrollFrom(element, left, top) {
  if (getComputedStyle(element).touchAction === 'none') return;
  const { documentElement, scrollingElement } = element.ownerDocument;
  const box = (element === documentElement && scrollingElement) || element;
  const { scrollLeft, scrollTop } = box;
  const [alongX, alongY] = [mayScroll(element, 'overflowX'), mayScroll(element, 'overflowY')];
  box.scrollBy({ left: alongX ? left : 0, top: alongY ? top : 0, behavior: 'instant' });
  if (box.scrollLeft !== scrollLeft || box.scrollTop !== scrollTop) return;
  const root = /** @type {ShadowRoot} */ (element.getRootNode());
  const parent = element.assignedSlot ?? element.parentElement ?? root.host;
  if (parent) scrollFrom(parent, left, top);
}

/**
 * A script can scroll a box that hides its overflow, but a finger cannot.
 * @param {Element} element
 * @param {'overflowX' | 'overflowY'} axis
 */
function mayScroll(element, axis) {
  const { documentElement, body } = element.ownerDocument;
  if (element !== documentElement) return /auto|scroll/.test(getComputedStyle(element)[axis]);
  return [element, body ?? element].every((box) => !/hidden|clip/.test(getComputedStyle(box)[axis]));
}
