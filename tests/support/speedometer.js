// A mini-app written as third parties write them, which knows nothing of this host.

/** Shows `#speed_kmh`, `#ac_target_temp` and `#state`. Like the SDK, it drops events for ids that it doesn't know. */
export const SPEEDOMETER = `<p id="speed_kmh"></p><p id="ac_target_temp"></p><p id="state"></p>
<script>
  (async function () {
    var host = window.__i99dashHost || window.flutter_inappwebview;
    var routes = {};
    function show(id, text) { document.getElementById(id).textContent = text; }
    function route(payload) { if (routes[payload.subscriptionId]) routes[payload.subscriptionId](payload); }
    async function call(name, payload) { return await host.callHandler(name, payload); }
    window.__i99dashEvents.on('car.signal', route);
    window.__i99dashEvents.on('car.connection', route);

    var signals = await call('car.subscribe', { names: ['speed_kmh', 'ac_target_temp'], idempotencyKey: 'k' + Math.random() });
    routes[signals.subscriptionId] = function (event) { show(event.data.name, event.data.value ?? '-'); };
    var connection = await call('car.connection.subscribe', null);
    routes[connection.subscriptionId] = function (event) { show('state', event.state); };
  })();
</script>`;

/** Runs in the page: all that it shows, on one line. */
export const speedometerText = () => [...document.querySelectorAll('p')].map((p) => p.textContent).join(' ');
