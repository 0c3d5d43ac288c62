// The globals that carhost's bridge.js gives a page.

import type { Envelope, Eximia, Request } from './eximia';
import type { HostBridge, HostEvents } from './i99dash';
import type { TodayBridge } from './today';

export type * from './car';
export type * from './eximia';
export type * from './families';
export type * from './i99dash';
export type * from './today';

declare global {
  var __i99dashHost: HostBridge;
  /** The same as `__i99dashHost`, unless the WebView brought its own. */
  var flutter_inappwebview: HostBridge;
  var __i99dashEvents: HostEvents;

  var todayWebViewBridge: TodayBridge;

  var SLMEximia: Eximia;
  /** Takes the JSON text of a `Request`. */
  var __eximia_bridge__: { exec(json: string): void };
  /** Replace it to get every event, and the replies to raw requests. */
  var __slmeximia_reply__: (envelope: Envelope) => void;

  /** Our handlers are missing where the engine keeps this object read-only. */
  var webkit: {
    messageHandlers: {
      todayWebViewBridge?: TodayBridge;
      eximia?: { postMessage(request: Request): void };
    };
  };

  interface WindowEventMap {
    flutterInAppWebViewPlatformReady: Event;
  }
}
