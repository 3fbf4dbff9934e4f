import { type Bitmap, infoHeader, opaqueBitmap } from "../bitmap.js";
import { DesktopFailure } from "../desktop-failure.js";
import { heightOf, type Rect, rectAt, widthOf } from "../geometry.js";
import * as win from "./bindings/api.js";
import { whyUnattended } from "./session-state.js";

const PER_MONITOR_AWARE = -3;
const PER_MONITOR_AWARE_V2 = -4;
const SM_XVIRTUALSCREEN = 76;
const SRCCOPY_WITH_LAYERED_WINDOWS = 0x00cc0020 | 0x40000000;

/**
 * Makes this thread DPI-aware. Otherwise Windows scales coordinates and captures on a high-resolution
 * monitor.
 */
export function useRealPixels(): void {
  try {
    if (!win.SetThreadDpiAwarenessContext(PER_MONITOR_AWARE_V2)) {
      win.SetThreadDpiAwarenessContext(PER_MONITOR_AWARE);
    }
  } catch {
    // Windows before 10 (1607) lacks the call.
  }
}

export function virtualScreen(): Rect {
  const metric = (offset: number): number => win.GetSystemMetrics(SM_XVIRTUALSCREEN + offset);
  return rectAt(metric(0), metric(1), metric(2), metric(3));
}

export function captureScreen(area: Rect): Bitmap {
  // In a locked or disconnected session BitBlt may well succeed, with the lock screen or with black.
  const problem = whyUnattended();
  if (problem) throw new DesktopFailure(`the screen cannot be read: ${problem}`);
  const [width, height] = [widthOf(area), heightOf(area)];
  const pixels = Buffer.alloc(width * height * 4);
  const screen = win.GetDC(0);
  const memory = win.CreateCompatibleDC(screen);
  const bitmap = win.CreateCompatibleBitmap(screen, width, height);
  try {
    if (screen && !(memory && bitmap)) {
      throw new DesktopFailure(`Windows has no memory for ${width}x${height} pixels; capture a smaller area`);
    }
    const previous = win.SelectObject(memory, bitmap);
    const { left, top } = area;
    const copied = win.BitBlt(memory, 0, 0, width, height, screen, left, top, SRCCOPY_WITH_LAYERED_WINDOWS);
    // GetDIBits does not read a bitmap that is still selected.
    win.SelectObject(memory, previous);
    const format = Buffer.concat([infoHeader(width, -height, 32), Buffer.alloc(16)]);
    if (!copied || win.GetDIBits(screen, bitmap, 0, height, pixels, format, 0) !== height) {
      throw new DesktopFailure("the screen cannot be read; keep the session unlocked and connected");
    }
    return opaqueBitmap(width, height, pixels);
  } finally {
    win.DeleteObject(bitmap);
    win.DeleteDC(memory);
    win.ReleaseDC(0, screen);
  }
}
