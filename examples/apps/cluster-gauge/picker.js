// Lists the car's displays, and puts gauge.html on the ones that the user picks.

/**
 * @typedef {{id: number, name: string, role: string, width: number, height: number}} Display
 * @typedef {{surfaceId: string, displayId: number}} Surface
 */

const list = /** @type {HTMLElement} */ (document.getElementById('displays'));
const notice = /** @type {HTMLElement} */ (document.getElementById('notice'));
const template = /** @type {HTMLTemplateElement} */ (document.getElementById('display'));

/**
 * Calls a handler of a native family, and throws its refusal.
 * @param {string} handler
 * @param {object} [params]
 * @returns {Promise<any>}
 */
async function call(handler, params = {}) {
  const reply = await window.__i99dashHost.callHandler(handler, { params });
  if (!reply.success) throw new Error(reply.error.message);
  return reply.data;
}

/** @param {Error} error */
function complain(error) {
  notice.textContent = error.message;
}

/**
 * @param {Display} display
 * @param {Surface | undefined} surface the gauge, if it is on that display
 */
function card(display, surface) {
  const item = /** @type {HTMLElement} */ (template.content.children[0].cloneNode(true));
  const [outline, name, details, button] = /** @type {HTMLElement[]} */ (Array.from(item.children));
  item.classList.toggle('shown', Boolean(surface));
  outline.style.height = `${(14 * display.height) / display.width}rem`;
  name.textContent = display.name;
  details.textContent = `${display.role} · ${display.width} × ${display.height} · /display/${display.id}`;
  button.textContent = surface ? `Remove from ${display.name}` : `Show on ${display.name}`;
  button.addEventListener('click', () => {
    notice.textContent = '';
    button.toggleAttribute('disabled', true);
    const change = surface
      ? call('surface.destroy', { surfaceId: surface.surfaceId })
      : call('surface.create', { displayId: display.id, route: '/gauge.html' });
    change.catch(complain).then(refresh).catch(complain);
  });
  return item;
}

/** Surfaces outlive the page that made them, so the host is asked what there is. */
async function refresh() {
  /** @type {[{displays: Display[]}, {surfaces: Surface[]}]} */
  const [{ displays }, { surfaces }] = await Promise.all([call('display.list'), call('surface.list')]);
  // On the screen that shows this page, the gauge would hide the button that removes it.
  const others = displays.filter(({ role }) => role !== 'ivi' || window === top);
  list.replaceChildren(
    ...others.map((display) =>
      card(
        display,
        surfaces.find((each) => each.displayId === display.id),
      ),
    ),
  );
  if (others.length === 0) notice.textContent = 'This car has no second display.';
}

// The subscription's first event draws the list.
window.__i99dashEvents.on('display', () => refresh().catch(complain));
call('display.subscribe').catch(complain);

export {};
