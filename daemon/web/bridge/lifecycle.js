// The events that come from the page itself and not from the daemon.
/* exported watchLifecycle, announceReady */

/** @param {Connection} connection */
function watchLifecycle(connection) {
  const emit = (/** @type {string} */ event) => connection.emit(eventEnvelope(event, null));
  const isHidden = () => document.hidden || document.visibilityState === 'hidden';
  document.addEventListener('visibilitychange', () => emit(isHidden() ? 'pause' : 'resume'));
  window.addEventListener('online', () => emit('online'));
  window.addEventListener('offline', () => emit('offline'));
}

/** Fires once, when the page's own scripts have had the chance to listen: this one runs ahead of them. */
function announceReady() {
  let announced = false;
  const announce = () => {
    if (announced) return;
    announced = true;
    window.dispatchEvent(new Event('flutterInAppWebViewPlatformReady'));
  };
  if (document.readyState === 'complete') return announce();
  document.addEventListener('DOMContentLoaded', () => inLaterTask(announce));
  window.addEventListener('load', announce);
}
