// The names under `webkit.messageHandlers`.
/* exported addWebkitHandler */

/** WebKit makes its own objects anew, without our additions, once no script refers to them. */
const webkitObjects = new Set();

/**
 * Adds the handler where the engine allows, and never in place of a native one.
 * @param {'eximia' | 'todayWebViewBridge'} name
 * @param {{postMessage: (message: any) => any}} handler
 */
function addWebkitHandler(name, handler) {
  try {
    const webkit = (window.webkit ??= { messageHandlers: {} });
    const handlers = (webkit.messageHandlers ??= {});
    handlers[name] ??= handler;
    webkitObjects.add(webkit).add(handlers);
  } catch {
    // The engine keeps them read-only. The plain globals serve the page.
  }
}
