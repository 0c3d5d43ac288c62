// The Today bridge. The three token calls resolve to `undefined` except in the top-level frame of an app
// with the `auth` grant.

export interface TodayBridge {
  postMessage(message: { type: 'track'; ename: string; parameters?: Record<string, unknown> }): Promise<undefined>;
  postMessage(message: { type: 'headers' }): Promise<Record<string, string> | undefined>;
  postMessage(message: { type: 'refreshToken' }): Promise<{ authorization: string } | undefined>;
  postMessage(message: { type: 'establishSession'; refresh?: boolean }): Promise<{ ok: boolean } | undefined>;
  /** Any other message does nothing, and resolves to `undefined`. */
  postMessage(message?: unknown): Promise<unknown>;
}
