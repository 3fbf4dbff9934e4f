// What Windows can tell about a window without asking its program, which may be hung.
import type { Bounds } from "../desktop.js";
import { WidgetGone } from "../desktop-failure.js";
import { isEmpty, type Rect } from "../geometry.js";
import * as win from "./api.js";
import { readWide } from "./library.js";

const GW_HWNDNEXT = 2;
const GW_CHILD = 5;
const GA_PARENT = 1;
const GA_ROOT = 2;
const GWL_STYLE = -16;
const DWMWA_EXTENDED_FRAME_BOUNDS = 9;
const DWMWA_CLOAKED = 14;
const WINDOWINFO_BYTES = 60;

export const parentOf = (hwnd: number): number => win.GetAncestor(hwnd, GA_PARENT);
export const rootOf = (hwnd: number): number => win.GetAncestor(hwnd, GA_ROOT);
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

/** Front to back. Windows may be reordered meanwhile, so the walk ends at one that it has seen. */
export function visibleChildren(parent: number): number[] {
  const children = new Set<number>();
  let child = win.GetWindow(parent, GW_CHILD);
  for (; child && !children.has(child); child = win.GetWindow(child, GW_HWNDNEXT)) children.add(child);
  return [...children].filter((hwnd) => win.IsWindowVisible(hwnd));
}

/** Suspended Store apps and windows on other virtual desktops count as visible, but are cloaked. */
export function isCloaked(hwnd: number): boolean {
  const cloaked = Buffer.alloc(4);
  return win.DwmGetWindowAttribute(hwnd, DWMWA_CLOAKED, cloaked, 4) === 0 && cloaked.readUInt32LE() !== 0;
}

/** Some programs own a visible window of no size, only to get a taskbar button. */
export function hasArea(hwnd: number): boolean {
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

function readRect(buffer: Buffer, offset: number): Rect {
  const field = (index: number): number => buffer.readInt32LE(offset + index * 4);
  return { left: field(0), top: field(1), right: field(2), bottom: field(3) };
}
