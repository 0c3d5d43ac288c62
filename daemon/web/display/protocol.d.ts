// What the display page hears from the daemon, and what it tells the frames that it shows.

export interface Scene {
  display: { name: string; width: number; height: number };
  locale: 'en' | 'ar';
  isDark: boolean;
  isDriving: boolean;
  /** From the bottom up. */
  layers: Layer[];
  cursors: Cursor[];
  gesture: Gesture | null;
}

export interface Layer {
  /** Names one load of one page. */
  frame: string;
  app: string;
  name: string;
  /** The daemon knows that its page is running here. */
  isLoaded: boolean;
  /** The driving lock covers it while the car moves. */
  isLockable: boolean;
}

export interface Cursor {
  style: 'dot' | 'glow' | 'ring';
  x: number;
  y: number;
}

export interface Gesture {
  id: string;
  frame: string;
  from: [number, number];
  to: [number, number];
  durationMs: number;
  /** Milliseconds since 1970. By then its caller has been told that it failed. */
  expiresAt: number;
}

/** The value of `display.route`. */
export interface Route {
  origin: string;
  /** What to ask the origin for, without a leading slash. */
  path: string;
  /** What the page finds in `location`, relative to that: a query and fragment, or a whole path with them. */
  address: string;
  isHtml: boolean;
}

/** One step of a gesture, in the frame's CSS pixels. */
export interface Touch {
  carhost: 'touch';
  phase: 'down' | 'move' | 'up' | 'cancel';
  x: number;
  y: number;
  heldMs: number;
  expiresAt: number;
}

/** A frame answers each on the port that comes with it: true if it was carried out. */
export type Order = Touch | { carhost: 'cover'; isCovered: boolean };
