// The car and host handlers.

/** ISO 8601, in UTC, with milliseconds. */
export type Timestamp = string;
/** Null when unknown, timed out or invalid. Unknown is never 0. */
export type SignalValue = number | null;
export type ConnectionState = 'unknown' | 'connected' | 'degraded' | 'disconnected';

export interface CatalogEntry {
  name: string;
  category: string;
  description: string;
  units?: string;
  range?: { min: number; max: number };
  writeable: boolean;
  writeActionId?: string;
  threeD: boolean;
}

export interface CarList {
  bridgeVersion: string;
  brand: string;
  categories: string[];
  names: CatalogEntry[];
  /** The same as `names`. */
  entries: CatalogEntry[];
}

export interface CarIdentity {
  brand: string;
  modelCode: string | null;
  modelDisplay: string | null;
  modelAssetPath: string | null;
  clips: string[];
  variants: { paint: string[]; wheels: string[]; glass: string[] };
}

export interface CarAsset {
  path: string;
  contentType: string;
  size: number;
  bytesBase64: string;
  bytesEncoding: 'base64';
}

/** Strings are empty when unset. */
export interface Context {
  userId: string;
  activeCarId: string;
  locale: 'en' | 'ar';
  isDark: boolean;
  appVersion: string;
  appId: string;
}

export interface Capabilities {
  bridgeVersion: string;
  families: string[];
  /** Every handler's name. Not enumerable, so JSON and spreading leave it out. */
  handlers: string[];
}

export interface SignalEvent {
  subscriptionId: string;
  data: { name: string; value: SignalValue; at: Timestamp };
}

export interface ConnectionEvent {
  subscriptionId: string;
  state: ConnectionState;
}

/** The handlers that take and give flat payloads. */
export interface FlatHandlers {
  'car.list': { args: { category?: string; threeDOnly?: boolean }; value: CarList };
  'car.read': { args: { names: readonly string[] }; value: { values: Record<string, SignalValue>; at: Timestamp } };
  'car.subscribe': {
    args: { names: readonly string[]; minIntervalMs?: number };
    value: { subscriptionId: string; rejected?: string[] };
  };
  'car.unsubscribe': { args: { subscriptionId: string }; value: { ok: true } };
  'car.connection.subscribe': { args: {}; value: { subscriptionId: string } };
  'car.connection.unsubscribe': { args: { subscriptionId: string }; value: { ok: true } };
  'car.identity': { args: {}; value: CarIdentity };
  'car.asset': { args: { path: string }; value: CarAsset };
  'car.command': { args: { actionId: string; args?: Record<string, number | boolean> }; value: { ok: true } };
  getContext: { args: {}; value: Context };
  capabilities: { args: {}; value: Capabilities };
}
