// What Windows can tell about a window without asking its program, which may be hung.
import type { Bounds } from "../desktop.js";
import { WidgetGone, WidgetHidden } from "../desktop-failure.js";
import { isEmpty, type Point, type Rect, widthOf } from "../geometry.js";
import * as win from "./bindings/api.js";
import { POINTER_BYTES, readWide } from "./bindings/dll.js";

const GW_HWNDNEXT = 2;
const GW_HWNDPREV = 3;
const GW_CHILD = 5;
const GA_PARENT = 1;
const GA_ROOT = 2;
const GWL_STYLE = -16;
const DWMWA_EXTENDED_FRAME_BOUNDS = 9;
const DWMWA_CLOAKED = 14;
const WS_CAPTION = 0xc00000;
const SM_CYCAPTION = 4;
const WINDOWINFO_BYTES = 60;

export const parentOf = (hwnd: number): number => win.GetAncestor(hwnd, GA_PARENT);
export const rootOf = (hwnd: number): number => win.GetAncestor(hwnd, GA_ROOT);
export const previousSiblingOf = (hwnd: number): number => win.GetWindow(hwnd, GW_HWNDPREV);
export const hasChildren = (hwnd: number): boolean => win.GetWindow(hwnd, GW_CHILD) !== 0;
export const styleOf = (hwnd: number): number => win.GetWindowLongW(hwnd, GWL_STYLE);

export function classOf(hwnd: number): string {
  return readWide(257, (buffer, size) => win.GetClassNameW(hwnd, buffer, size));
}

/** Frameworks rename the standard classes (TComboBox, WindowsForms10.EDIT.app), so both names are tried. */
export function isKindOf(hwnd: number, kind: RegExp): boolean {
  const baseClass = readWide(257, (buffer, size) => win.RealGetWindowClassW(hwnd, buffer, size));
  return kind.test(classOf(hwnd)) || kind.test(baseClass);
}

export function titleOf(hwnd: number): string {
  return readWide(4096, (buffer, size) => win.InternalGetWindowText(hwnd, buffer, size));
}

export function pidOf(hwnd: number): number {
  const pid = Buffer.alloc(4);
  win.GetWindowThreadProcessId(hwnd, pid);
  return pid.readUInt32LE();
}

/** A window's visible children, front to back. They may be reordered meanwhile, so a repeat ends the walk. */
export function visibleChildren(parent: number): number[] {
  const children = new Set<number>();
  let child = win.GetWindow(parent, GW_CHILD);
  for (; child && !children.has(child); child = win.GetWindow(child, GW_HWNDNEXT)) children.add(child);
  return [...children].filter((hwnd) => win.IsWindowVisible(hwnd));
}

/** A window's visible descendants, parents first. */
export function descendants(parent: number): number[] {
  return visibleChildren(parent).flatMap((child) => [child, ...descendants(child)]);
}

/** The window itself, then those that hold it, up to its top window. */
export function lineageOf(hwnd: number): number[] {
  const parent = parentOf(hwnd);
  return parent && parent !== win.GetDesktopWindow() ? [hwnd, ...lineageOf(parent)] : [hwnd];
}

/** Throws if a window is gone or hidden. Many programs only hide a window that the user closes. */
export function assertShown(hwnd: number): void {
  if (!win.IsWindowVisible(hwnd)) throw win.IsWindow(hwnd) ? new WidgetHidden() : new WidgetGone();
}

/** In the window's thread, which window has the keyboard and which one's menu is open. 0 for none. */
export function inputStateOf(hwnd: number): { focused: number; menuOwner: number } {
  const info = Buffer.alloc(24 + 6 * POINTER_BYTES);
  info.writeUInt32LE(info.length);
  win.GetGUIThreadInfo(win.GetWindowThreadProcessId(hwnd, null), info);
  return { focused: info.readInt32LE(8 + POINTER_BYTES), menuOwner: info.readInt32LE(8 + 3 * POINTER_BYTES) };
}

/** The open top windows, front to back. */
export function topWindows(): number[] {
  const shown = visibleChildren(win.GetDesktopWindow()).filter((hwnd) => !isCloaked(hwnd) && hasArea(hwnd));
  return [...new Set(shown.map((hwnd) => (classOf(hwnd) === "Ghost" ? hungWindowOf(hwnd) : hwnd)))].filter(
    Boolean,
  );
}

/** Windows covers a hung window with a picture of it, a "ghost", which has its title but is not the program's. */
function hungWindowOf(ghost: number): number {
  try {
    return win.HungWindowFromGhostWindow(ghost);
  } catch {
    // The call is not documented, and Wine lacks it.
    return 0;
  }
}

/** Suspended Store apps and windows on other virtual desktops count as visible, but are cloaked. */
function isCloaked(hwnd: number): boolean {
  const cloaked = Buffer.alloc(4);
  return win.DwmGetWindowAttribute(hwnd, DWMWA_CLOAKED, cloaked, 4) === 0 && cloaked.readUInt32LE() !== 0;
}

/** Some programs own a visible window of no size, only to get a taskbar button. */
function hasArea(hwnd: number): boolean {
  const rect = Buffer.alloc(16);
  return win.GetWindowRect(hwnd, rect) !== 0 && !isEmpty(readRect(rect, 0));
}

export function boundsOf(hwnd: number): Bounds {
  const info = Buffer.alloc(WINDOWINFO_BYTES);
  info.writeUInt32LE(WINDOWINFO_BYTES);
  if (!win.GetWindowInfo(hwnd, info)) throw new WidgetGone();
  // The plain rectangle of a top window includes borders that Windows 10 and later do not draw.
  const drawn = Buffer.alloc(16);
  const isDrawnKnown =
    rootOf(hwnd) === hwnd && win.DwmGetWindowAttribute(hwnd, DWMWA_EXTENDED_FRAME_BOUNDS, drawn, 16) === 0;
  return { outer: isDrawnKnown ? readRect(drawn, 0) : readRect(info, 4), client: readRect(info, 20) };
}

/** A window's rectangle, with the borders that are not drawn. */
export function frameOf(hwnd: number): Rect {
  const rect = Buffer.alloc(16);
  if (!win.GetWindowRect(hwnd, rect)) throw new WidgetGone();
  return readRect(rect);
}

export function hasTitleBar(hwnd: number): boolean {
  return (styleOf(hwnd) & WS_CAPTION) === WS_CAPTION;
}

/** A menu bar lies outside the client area. Undefined if the window has none. */
export function topOfMenuBar(hwnd: number): number | undefined {
  if (!win.GetMenu(hwnd)) return undefined;
  const frame = frameOf(hwnd);
  const border = boundsOf(hwnd).client.left - frame.left;
  const title = hasTitleBar(hwnd) ? win.GetSystemMetrics(SM_CYCAPTION) : 0;
  return frame.top + border + title;
}

/** Converts a control's client coordinates to the screen's. Windows may stretch the control on the screen. */
export function toScreen(hwnd: number, rect: Rect): Rect {
  const { client } = boundsOf(hwnd);
  const scale = widthOf(client) / ownClientWidth(hwnd) || 1;
  const x = (value: number): number => client.left + Math.round(value * scale);
  const y = (value: number): number => client.top + Math.round(value * scale);
  return { left: x(rect.left), top: y(rect.top), right: x(rect.right), bottom: y(rect.bottom) };
}

function ownClientWidth(hwnd: number): number {
  const rect = Buffer.alloc(16);
  let ours = 0;
  try {
    ours = win.SetThreadDpiAwarenessContext(win.GetWindowDpiAwarenessContext(hwnd));
  } catch {
    // Windows before 10 (1607) lacks the calls.
  }
  win.GetClientRect(hwnd, rect);
  if (ours) win.SetThreadDpiAwarenessContext(ours);
  return widthOf(readRect(rect));
}

export function readRect(buffer: Buffer, offset = 0): Rect {
  const field = (index: number): number => buffer.readInt32LE(offset + index * 4);
  return { left: field(0), top: field(1), right: field(2), bottom: field(3) };
}

export function middleOf({ left, top, right, bottom }: Rect): Point {
  return { x: (left + right) >> 1, y: (top + bottom) >> 1 };
}
