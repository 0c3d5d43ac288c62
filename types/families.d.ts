// The native families: display, surface, cursor, gesture and pkg.

export type DisplayRole = 'ivi' | 'passenger' | 'cluster';
export type CursorStyle = 'dot' | 'glow' | 'ring';

export interface Display {
  id: number;
  name: string;
  width: number;
  height: number;
  densityDpi: number;
  isDefault: boolean;
  isPresentation: boolean;
  isCluster: boolean;
  role: DisplayRole;
}

export type DisplayEvent =
  | { type: 'snapshot'; displays: Display[] }
  | { type: 'added' | 'changed' | 'removed'; displayId: number; display?: Display };

export interface Surface {
  surfaceId: string;
  displayId: number;
  path: 'presentation' | 'overlay';
  route: string;
}

export interface Package {
  packageName: string;
  label: string;
  versionName: string;
  versionCode: number;
  isSystem: boolean;
  iconHash?: string;
}

export interface UsageRow {
  packageName: string;
  totalTimeInForegroundMs: number;
  lastTimeUsedMs: number;
}

export interface Launch {
  params: { packageName: string; displayId?: number; targetRole?: 'passenger' };
  data: { ok: boolean; path: 'intent-launch' | 'am-start' | 'denied'; error?: string };
}

export interface Gesture<Params> {
  params: { displayId: number } & Params;
  data: { dispatched: boolean; reason?: string };
}

export interface FamilyHandlers {
  'display.list': {
    params: {};
    data: { displays: Display[]; vehicle: { dilinkFamily: 'unknown'; capabilities: string[] } };
  };
  'display.subscribe': { params: {}; data: { id: string } };
  'display.unsubscribe': { params: { id: string }; data: { ok: boolean } };
  'surface.create': { params: { displayId: number; route?: string }; data: Surface };
  'surface.navigate': { params: { surfaceId: string; route: string }; data: { ok: boolean; route: string } };
  'surface.destroy': { params: { surfaceId: string }; data: { ok: boolean } };
  'surface.list': { params: {}; data: { surfaces: Surface[] } };
  'cursor.attach': { params: { targetDisplayId?: number; style?: CursorStyle }; data: { ok: boolean } };
  'cursor.move': { params: { x: number; y: number }; data: { ok: boolean } };
  'cursor.style': { params: { style: CursorStyle }; data: { ok: boolean } };
  'cursor.detach': { params: {}; data: { ok: boolean } };
  'gesture.tap': Gesture<{ x: number; y: number }>;
  'gesture.longPress': Gesture<{ x: number; y: number; durationMs?: number }>;
  'gesture.swipe': Gesture<{ fromX: number; fromY: number; toX: number; toY: number; durationMs?: number }>;
  'pkg.list': { params: { includeSystem?: boolean }; data: { packages: Package[] } };
  'pkg.icon': { params: { packageName: string }; data: { ok: boolean; pngBase64?: string } };
  'pkg.foreground': { params: {}; data: { packageName: string | null; activityClass: string; atMillis: number } };
  'pkg.usage': { params: { windowMs?: number }; data: { rows: UsageRow[]; windowMs: number } };
  'pkg.launch': Launch;
  'pkg.move': Launch;
  'pkg.launch_cluster': Launch;
  'pkg.move_cluster': Launch;
  'pkg.stop': Launch;
}
