// What a page needs when it is shown inside a display: its long route, its gestures, and word of being covered.
// `web/display/frame.js` is the other end.
/* exported installFramed */

/** The display names its frames so. Whatever follows is an address for the page that no HTTP request could carry. */
const FRAME_NAME = 'carhost-display';
/** A picture or font that never comes must not keep the page off the display. */
const LOAD_PATIENCE_MS = 3000;

function installFramed() {
  if (window === window.top || window.parent !== window.top || !window.name.startsWith(FRAME_NAME)) return;
  const address = window.name.slice(FRAME_NAME.length);
  window.name = FRAME_NAME;
  if (address) history.replaceState(null, '', address);

  const sayRunning = () => {
    clearTimeout(patience);
    window.parent.postMessage({ carhost: 'running' }, '*');
  };
  const patience = setTimeout(sayRunning, LOAD_PATIENCE_MS);
  window.addEventListener('load', sayRunning);

  const finger = new Finger();
  const setCovered = reportCoverAsHidden();
  /** @param {MessageEvent<import('../display/protocol').Order>} event */
  const obey = (event) => {
    if (event.source !== window.parent || !isHostOrigin(event.origin) || !event.data?.carhost) return;
    event.stopImmediatePropagation();
    const order = event.data;
    if (order.carhost === 'cover') setCovered(order.isCovered);
    const isDone = order.carhost !== 'touch' || finger.play(order);
    event.ports[0]?.postMessage(isDone);
  };
  window.addEventListener('message', obey, true);
}

/** @param {string} origin */
function isHostOrigin(origin) {
  const { port } = new URL(DAEMON_ORIGIN);
  return ['127.0.0.1', 'localhost'].some((name) => origin === new URL(`http://${name}:${port}`).origin);
}

/**
 * A browser calls a frame visible whatever lies over it, so a covered page would never pause.
 * @returns {(isCovered: boolean) => void}
 */
function reportCoverAsHidden() {
  let covered = false;
  const isHidden = () => covered || Reflect.get(Document.prototype, 'hidden', document);
  Object.defineProperties(document, {
    hidden: { configurable: true, get: isHidden },
    visibilityState: { configurable: true, get: () => (isHidden() ? 'hidden' : 'visible') },
  });
  return (isCovered) => {
    const was = isHidden();
    covered = isCovered;
    if (isHidden() !== was) document.dispatchEvent(new Event('visibilitychange', { bubbles: true }));
  };
}
