// Installs the globals, once however often the script is loaded.

const INSTALLED = Symbol.for('carhost.bridge');

function bridgeUrl() {
  const url = new URL('/bridge', DAEMON_ORIGIN);
  url.protocol = 'ws:';
  if (window !== window.top) url.search = 'frame=sub';
  return url.href;
}

if (!(INSTALLED in window)) {
  Object.defineProperty(window, INSTALLED, { value: true });
  installFramed();
  const connection = new Connection(bridgeUrl());
  installI99dash(connection);
  installToday(connection);
  installEximia(connection);
  watchLifecycle(connection);
  connection.open();
  announceReady();
}
