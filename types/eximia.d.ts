// The Eximia bridge, and the envelopes of its raw transports.

import type { Channels } from './i99dash';

export interface Failure {
  /** `<plugin>/<kebab-reason>`, such as `eximia/permission-denied`. */
  code: string;
  message: string;
  /** The same call may succeed later. */
  retryable: boolean;
  details?: Record<string, unknown>;
}

/** What `exec` rejects with. */
export type EximiaError = Error & Failure;

export interface Request {
  v: 1;
  id: string;
  plugin: string;
  action: string;
  args?: object;
}

export interface EventEnvelope {
  v: 1;
  kind: 'event';
  event: string;
  data: any;
}

export type Envelope =
  | { v: 1; id: string; kind: 'ok'; value: any }
  | { v: 1; id: string; kind: 'err'; error: Failure }
  | { v: 1; id: string; kind: 'progress'; progress: any }
  | EventEnvelope;

export type LifecycleEvent =
  | 'resume'
  | 'pause'
  | 'online'
  | 'offline'
  | 'keyboardShow'
  | 'keyboardHide'
  | 'backbutton'
  | 'deeplink'
  | 'notification';

export interface Eximia {
  /** Resolves to the call's value, or rejects with an `EximiaError`. */
  exec(plugin: string, action: string, args?: object, options?: { onProgress?: (progress: any) => void }): Promise<any>;
  /** Gives `listener` each event's `data`, and returns its own undo. */
  on<Event extends LifecycleEvent | keyof Channels | (string & {})>(
    event: Event,
    listener: (data: Event extends keyof Channels ? Channels[Event] : any) => void,
  ): () => void;
}
