// What the `inspector` handlers take and give. docs/inspector.md explains them.

export interface Overview {
  hasProfile: boolean;
  log: string | null;
  buses: { name: string; messages: { name: string; id: string; signals: string[] }[] }[];
  names: { name: string; category: string; units: string | null }[];
}

export interface SignalDefinition {
  name: string;
  /** Byte × 8 + bit, the most significant first. */
  bits: number[];
  factor: number;
  offset: number;
  unit: string;
  comment: string;
  labels: [raw: string, label: string][];
  multiplexer: boolean;
  multiplexed: boolean;
}

export interface MessageDefinition {
  name: string;
  length: number;
  cycleMs: number | null;
  comment: string;
  signals: SignalDefinition[];
}

export interface Target {
  bus: number;
  message?: number;
  id?: string;
}

export type Plotted = { of: Target; signal: number } | { of: Target; byte: number } | { name: number };

export type Query = {
  cursor?: object;
  signals?: { of: Target; fresh: boolean };
  plots?: (Plotted & { fresh: boolean })[];
  names?: number[];
  trace?: number;
};

export interface Frame {
  bus: number;
  id: string;
  kind: 'data' | 'remote' | 'error';
  message: number | null;
  time: number;
  data: string;
}

export interface Row extends Frame {
  marks: string;
  count: number;
  rate: number | null;
}

export interface Reading {
  signal: number;
  time: number;
  raw: number | string | null;
  value: number | string | null;
  label: string | null;
}

export interface Samples {
  times: number[];
  values: (number | null)[];
}

export interface Replay {
  position: number;
  length: number | null;
  speed: number | null;
  paused: boolean;
  busy: boolean;
  ended: boolean;
}

export interface Report {
  cursor: object;
  reset: boolean;
  lapped: boolean;
  now: number;
  rows: Row[];
  signals: { signals: Reading[]; complete: boolean } | null;
  plots: Samples[];
  trace: Frame[];
  values: { value: number | null; reason?: string; explanation?: string }[];
  buses: {
    state: string;
    link: string;
    frames: number;
    dropped: number;
    errorFrames: number;
    checksumFailures: number;
    counterRepeats: number;
  }[];
  skippedLines: number;
  unmatchedFrames: number;
  unlistedFrames: number;
  replay: Replay | null;
}

/** A part of the page. */
export interface View {
  /** The model has a vehicle anew, or none: indexes and values from before mean nothing. */
  restart(): void;
  /** Adds what it needs to the next pull, and returns what takes the reply. */
  prepare(query: Query): (report: Report) => void;
}

declare global {
  /** From vendor/uplot. */
  const uPlot: any;
}
