// Compiled by `npm run lint`: the declarations accept what authors write, and catch their mistakes.
import type { ConnectionState, EximiaError, SignalEvent } from '../../types';

const read = await __i99dashHost.callHandler('car.read', { names: ['speed_kmh'] });
// @ts-expect-error A failure resolves too, so it must be ruled out first.
read.values;
if (!('error' in read)) {
  read.values.speed_kmh satisfies number | null;
  // @ts-expect-error A value may be null.
  read.values.speed_kmh.toFixed();
}
// @ts-expect-error The key is `names`.
__i99dashHost.callHandler('car.read', { name: 'speed_kmh' });

const made = await flutter_inappwebview.callHandler('surface.create', { params: { displayId: 1 }, idempotencyKey: 'k' });
(made.success ? made.data.surfaceId : made.error.code) satisfies string;
// @ts-expect-error A native family takes `params`.
__i99dashHost.callHandler('surface.create', { displayId: 1 });
__i99dashHost.callHandler('backlight.set', { params: { percent: 30 } });

__i99dashEvents.on('car.signal', (event) => event satisfies SignalEvent)();
SLMEximia.on('car.connection', ({ state }) => state satisfies ConnectionState)();
SLMEximia.exec('backlight', 'get').catch((error: EximiaError) => error.retryable);
window.__slmeximia_reply__ = (envelope) => envelope.kind === 'err' && envelope.error.code;

const token = await todayWebViewBridge.postMessage({ type: 'refreshToken' });
token?.authorization satisfies string | undefined;
// @ts-expect-error Without the grant there is none.
token.authorization;
