// The i99dash bridge.

import type { ConnectionEvent, FlatHandlers, SignalEvent } from './car';
import type { DisplayEvent, FamilyHandlers } from './families';

/** A flat handler's failure. Its promise resolves to this. The error's details are further keys. */
export interface FlatFailure {
  /** The reason in snake case, such as `too_many_names`. */
  error: string;
  message: string;
  /** From `car.command` only. */
  ok?: false;
}

export type FamilyResult<Data> =
  | { success: true; data: Data }
  | { success: false; error: { code: string; message: string } };

/** Any name but those of `Known`, so that a wrong payload for a known name is a type error. */
type Other<Name, Known> = Name extends keyof Known ? never : Name;

export interface HostBridge {
  callHandler<Name extends keyof FlatHandlers>(
    name: Name,
    payload?: FlatHandlers[Name]['args'] & { idempotencyKey?: string },
  ): Promise<FlatHandlers[Name]['value'] | FlatFailure>;
  callHandler<Name extends keyof FamilyHandlers>(
    name: Name,
    payload?: { params?: FamilyHandlers[Name]['params']; idempotencyKey?: string },
  ): Promise<FamilyResult<FamilyHandlers[Name]['data']>>;
  /** A plugin's action, called as a native family is. An unknown handler rejects. */
  callHandler<Name extends string>(name: Other<Name, FlatHandlers & FamilyHandlers>, payload?: unknown): Promise<any>;
}

export interface Channels {
  'car.signal': SignalEvent;
  'car.connection': ConnectionEvent;
  display: DisplayEvent;
}

export interface HostEvents {
  /** Returns its own undo. */
  on<Channel extends string>(
    channel: Channel,
    listener: (payload: Channel extends keyof Channels ? Channels[Channel] : any) => void,
  ): () => void;
  dispatch(channel: string, payload: unknown): void;
}
